//! Whether a plan can run with nobody at the keyboard.

use fast4_text::{Diagnostic, printable};
use fast4_topology::{Feed, Kind, Plan};

/// Checks that all of a plan's input is in its files.
///
/// # Errors
///
/// A source reads the keyboard without a script, and so would end at once with no messages.
pub fn check_unattended(plan: &Plan) -> Result<(), Diagnostic> {
    let typed = plan.nodes().iter().find(|node| match &node.kind {
        Kind::Source(source) => matches!(source.feed, Feed::Keyboard { script: None, .. }),
        _ => false,
    });
    typed.map_or(Ok(()), |node| {
        let name = printable(&node.name);
        let error = format!("source `{name}` waits for a typist, and only `fast4 run` has one");
        Err(Diagnostic::error(error).help("give it a `script`, or `messages`"))
    })
}
