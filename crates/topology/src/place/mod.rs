//! Giving every node a processor.
//!
//! Servers do the work, so they are what is spread. The other nodes go where their channels are
//! shortest. Each attempt takes time linear in the network, and their number is fixed.

mod machines;
mod pins;
mod search;
mod spread;

use std::collections::{BTreeMap, BTreeSet};

use fast4_board::{Demand, ProcessorId, Routes, Wiring};
use search::{Rules, Search};

use crate::Wire;
use crate::keys::Role;
use crate::network::{Edge, Network};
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

/// Where everything goes.
pub(crate) struct Placed {
    /// Each node's processor.
    pub(crate) places: Vec<ProcessorId>,
    /// By channel, for those of machine code.
    pub(crate) wires: BTreeMap<usize, Wire>,
}

/// Places the nodes, such that every channel has a way.
pub(crate) fn place(
    network: &Network,
    settings: &Settings,
    problems: &mut Problems,
) -> Option<Placed> {
    pins::check_keyboards(network, problems);
    let board = settings.board.as_ref()?;
    let path = spread::path(&board.wiring);
    let pins = pins::pins(network, board, &path, problems).filter(|_| network.is_sound)?;
    let site = Site { network, wiring: &board.wiring, path, pins };
    if let Some(first) = (0..site.pins.len()).find(|&node| site.is_machine(node)) {
        return site.place_with_machines(first, settings, problems);
    }
    let places =
        site.pins.iter().copied().collect::<Option<_>>().unwrap_or_else(|| site.choose(settings));
    // Every processor in use is joined to T0, so routing always finds a way.
    (settings.routing || check_wires(network, board, &places, problems))
        .then_some(Placed { places, wires: BTreeMap::new() })
}

impl Site<'_> {
    fn is_server(&self, node: usize) -> bool {
        self.network.role(node) == Some(Role::Server)
    }

    fn is_machine(&self, node: usize) -> bool {
        self.network.role(node).is_some_and(Role::is_machine_code)
    }

    fn touches_machine(&self, edge: &Edge) -> bool {
        self.is_machine(edge.from) || self.is_machine(edge.to)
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
            let run = |spares_t0| Search::run(self, Rules { most, spares_t0, may_route: false });
            settings.reports.then(|| run(true)).flatten().or_else(|| run(false))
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
