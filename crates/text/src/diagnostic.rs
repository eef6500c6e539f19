//! Errors and notes that point into a file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Text, printable};

/// Whether to use colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// No escape sequences.
    Plain,
    /// ANSI colours.
    Coloured,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    text: Text,
    first_line: usize,
    span: Range<usize>,
    label: String,
}

/// One thing to tell the user about a file: its cause, its places, and what to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    is_error: bool,
    message: String,
    places: Vec<Place>,
    help: Vec<String>,
}

impl Diagnostic {
    /// Something that stops the file from being used.
    pub fn error(message: impl Into<String>) -> Self {
        Self { is_error: true, message: message.into(), places: Vec::new(), help: Vec::new() }
    }

    /// Something that the user should know, such as a row that was passed over.
    pub fn note(message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(message) }
    }

    /// Adds a place, as a range of bytes. The first is the main one. `label` may be empty.
    #[must_use]
    pub fn at(self, text: &Text, span: Range<usize>, label: impl Into<String>) -> Self {
        self.at_line(text, 1, span, label)
    }

    /// As [`Diagnostic::at`], where `text` is only the part of a file from this line on.
    #[must_use]
    pub fn at_line(
        mut self,
        text: &Text,
        first_line: usize,
        span: Range<usize>,
        label: impl Into<String>,
    ) -> Self {
        self.places.push(Place { text: text.clone(), first_line, span, label: label.into() });
        self
    }

    /// Adds advice.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// The cause, in a sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The whole of it, with the lines that it points to.
    pub fn render(&self, style: Style) -> String {
        let level = if self.is_error { Level::ERROR } else { Level::NOTE };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        for (nth, place) in self.places.iter().enumerate() {
            let kind = if nth == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let snippet = Snippet::source(place.text.as_str())
                .path(printable(place.text.name()))
                .line_start(place.first_line);
            let mark = kind.span(place.span.clone()).label(printable(&place.label));
            group = group.element(snippet.annotation(mark));
        }
        let group =
            group.elements(self.help.iter().map(|help| Level::HELP.message(printable(help))));
        let renderer = if style == Style::Plain { Renderer::plain() } else { Renderer::styled() };
        renderer.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

impl std::error::Error for Diagnostic {}

/// All that is wrong with a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Adds one.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each in turn.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    /// All of them, with a blank line between each and the next.
    pub fn render(&self, style: Style) -> String {
        self.iter().map(|diagnostic| diagnostic.render(style)).collect::<Vec<_>>().join("\n\n")
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.0.extend(diagnostics);
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

impl std::error::Error for Diagnostics {}
