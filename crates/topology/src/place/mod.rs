//! Giving every node a processor.
//!
//! Servers do the work, so they are what is spread. The other nodes go where their channels are
//! shortest. Each attempt takes time linear in the network, and their number is fixed.

mod pins;
mod search;
mod spread;

use std::collections::BTreeSet;

use fast4_board::{Demand, ProcessorId, Routes, Wiring};
use search::Search;

use crate::keys::Role;
use crate::network::Network;
use crate::problem::{Problem, Problems};
use crate::read::{Board, Settings};

const T0: ProcessorId = ProcessorId(0);

/// What every way of placing starts from.
struct Site<'a> {
    network: &'a Network,
    wiring: &'a Wiring,
    /// The processors that wires join to T0, along as long a path as is easily found.
    path: Vec<ProcessorId>,
    /// The nodes that have no choice.
    pins: Vec<Option<ProcessorId>>,
}

/// Each node's processor, such that every channel has a way.
pub(crate) fn place(
    network: &Network,
    settings: &Settings,
    problems: &mut Problems,
) -> Option<Vec<ProcessorId>> {
    pins::check_keyboards(network, problems);
    let board = settings.board.as_ref()?;
    let path = spread::path(&board.wiring);
    let pins = pins::pins(network, board, &path, problems).filter(|_| network.is_sound)?;
    let site = Site { network, wiring: &board.wiring, path, pins };
    let places =
        site.pins.iter().copied().collect::<Option<_>>().unwrap_or_else(|| site.choose(settings));
    // Every processor in use is joined to T0, so routing always finds a way.
    (settings.routing || check_wires(network, board, &places, problems)).then_some(places)
}

impl Site<'_> {
    fn is_server(&self, node: usize) -> bool {
        self.network.role(node) == Some(Role::Server)
    }

    fn choose(&self, settings: &Settings) -> Vec<ProcessorId> {
        let blocks = self.blocks();
        let members = &self.network.members;
        let is_chain = members.iter().all(|it| it.inputs.len() <= 1 && it.outputs.len() <= 1);
        let are_direct = Search::is_direct(self, &blocks);
        if are_direct && (is_chain || self.path.len() == 1) {
            return blocks;
        }
        let servers = (0..members.len()).filter(|&node| self.is_server(node)).count();
        let share = servers.div_ceil(self.path.len());
        // Reports need the wires into T0, so those are a last resort.
        let search = |most| {
            let spared = settings.reports.then(|| Search::run(self, most, true)).flatten();
            spared.or_else(|| Search::run(self, most, false))
        };
        match search(share) {
            Some(places) => places,
            None if are_direct || settings.routing => blocks,
            None => [share + 1, 2 * share + 1, usize::MAX]
                .into_iter()
                .find_map(search)
                .unwrap_or_else(|| self.together()),
        }
    }
}

/// Whether every channel has a wire to itself.
fn check_wires(
    network: &Network,
    board: &Board,
    places: &[ProcessorId],
    problems: &mut Problems,
) -> bool {
    let edges: Vec<_> =
        network.edges.iter().filter(|edge| places[edge.from] != places[edge.to]).collect();
    let demands = edges
        .iter()
        .map(|edge| Demand::new(network.channel_name(edge), places[edge.from], places[edge.to]));
    let Err(errors) = Routes::direct(&board.wiring, &demands.collect::<Vec<_>>()) else {
        return true;
    };
    let mut reported = BTreeSet::new();
    for error in errors {
        let origin = edges[error.demand].origin;
        if reported.insert(origin) {
            let problem = Problem::new(origin, error.error.to_string());
            problems.add(problem.help("move one of its nodes, or allow `routing`"));
        }
    }
    false
}
