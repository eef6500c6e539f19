//! The nodes whose processors are not ours to choose.

use std::collections::BTreeSet;

use fast4_board::ProcessorId;

use super::T0;
use crate::Feed;
use crate::network::Network;
use crate::problem::{Problem, Problems};
use crate::read::Board;

fn feed(network: &Network, node: usize) -> Option<&Feed> {
    Some(&network.group(node).source.as_ref()?.get(network.members[node].copy).feed)
}

pub(super) fn check_keyboards(network: &Network, problems: &mut Problems) {
    let is_typed = |&node: &usize| matches!(feed(network, node), Some(Feed::Keyboard { .. }));
    let mut typed = (0..network.members.len()).filter(is_typed);
    if let (Some(first), Some(second)) = (typed.next(), typed.next()) {
        let message = format!("there is one keyboard, and {} has it", network.describe(first));
        problems.add(Problem::new(network.group(second).at, message));
    }
}

/// Each node's `on`, or T0 for a source that needs the host.
pub(super) fn pins(
    network: &Network,
    board: &Board,
    reachable: &[ProcessorId],
    problems: &mut Problems,
) -> Option<Vec<Option<ProcessorId>>> {
    let nodes = 0..network.members.len();
    let on = |node: usize| Some(*network.group(node).on.as_ref()?.get(network.members[node].copy));
    let mut in_file =
        nodes.clone().filter_map(on).filter(|(_, origin)| origin.overridden().is_none());
    let misfit = in_file.find(|&(processor, _)| board.wiring.check(processor).is_err());
    let dropped = board.overridden.zip(misfit);
    if let Some((flag, (processor, _))) = dropped {
        let message = format!(
            "this board has no {processor}, so the file's `on` keys are ignored and its nodes placed automatically"
        );
        problems.note(&Problem::new(flag, message));
    }
    let reachable: BTreeSet<_> = reachable.iter().collect();
    let mut faulty = BTreeSet::new();
    let pins = nodes.map(|node| {
        let needs = match feed(network, node) {
            Some(Feed::File(_)) => Some("a file"),
            Some(Feed::Keyboard { .. }) => Some("the keyboard"),
            _ => None,
        };
        let kept =
            on(node).filter(|(_, origin)| dropped.is_none() || origin.overridden().is_some());
        let Some((processor, origin)) = kept else { return needs.map(|_| T0) };
        let problem = match (board.wiring.check(processor), needs) {
            (Err(error), _) => Problem::new(origin, error.to_string()),
            (_, Some(needs)) if processor != T0 => {
                let message = format!(
                    "{} reads {needs}, and only T0 reaches the host",
                    network.describe(node)
                );
                Problem::new(origin, message).help("put it on T0")
            }
            _ if !reachable.contains(&processor) => Problem::new(
                origin,
                format!("no wires lead from T0 to {processor}, so it cannot be loaded"),
            )
            .help(board.wiring.describe(processor)),
            _ => return Some(processor),
        };
        if faulty.insert(origin) {
            problems.add(problem);
        }
        None
    });
    let pins = pins.collect();
    faulty.is_empty().then_some(pins)
}
