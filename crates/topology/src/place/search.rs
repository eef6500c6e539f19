//! A bounded search for a placement in which every channel has a wire to itself.

use fast4_board::ProcessorId;

use super::spread::neighbours;
use super::{Site, T0};
use crate::keys::Role;

/// The channels that a search may look at: enough to try a small network every way, and to go
/// through a large one a few times.
fn effort(channels: usize) -> usize {
    50_000 + 8 * channels
}

/// How far along the path a source may go from T0.
const SOURCE_CHOICES: usize = 16;

/// One direction of a wire, as the processor that sends and its place among that one's wires.
type Lane = (usize, usize);

/// A node's turn.
struct Turn {
    /// Those not yet tried, with the best last.
    choices: Vec<ProcessorId>,
    /// How many lanes were taken before it.
    lanes: usize,
}

/// What one search allows.
#[derive(Clone, Copy, Default)]
pub(super) struct Rules {
    /// No server is added to a processor that has this many.
    pub(super) most: usize,
    /// No wire into T0 is used.
    pub(super) spares_t0: bool,
    /// Only the channels of machine code need wires.
    pub(super) may_route: bool,
}

pub(super) struct Search<'a> {
    site: &'a Site<'a>,
    rules: Rules,
    /// For each processor, where its wires lead and whether each is free in that direction.
    wires: Vec<Vec<(ProcessorId, bool)>>,
    taken: Vec<Lane>,
    places: Vec<Option<ProcessorId>>,
    servers: Vec<usize>,
    /// For each processor, its Rust nodes and its nodes of machine code.
    tenants: Vec<[usize; 2]>,
}

impl<'a> Search<'a> {
    fn new(site: &'a Site<'a>, rules: Rules) -> Self {
        let wires = site.wiring.processors().map(|here| {
            let wires = neighbours(site.wiring, here).into_iter();
            wires.map(|there| (there, !rules.spares_t0 || there != T0)).collect()
        });
        let wires: Vec<_> = wires.collect();
        let (places, servers) = (vec![None; site.pins.len()], vec![0; wires.len()]);
        let tenants = vec![[0; 2]; wires.len()];
        Self { site, rules, wires, taken: Vec::new(), places, servers, tenants }
    }

    /// Whether `places` needs no routing.
    pub(super) fn is_direct(site: &'a Site<'a>, places: &[ProcessorId]) -> bool {
        let mut search = Self::new(site, Rules::default());
        site.network.edges.iter().all(|edge| search.take(places[edge.from], places[edge.to]))
    }

    pub(super) fn run(site: &'a Site<'a>, rules: Rules) -> Option<Vec<ProcessorId>> {
        let network = site.network;
        let mut search = Self::new(site, rules);
        for (node, pin) in site.pins.iter().enumerate() {
            if pin.is_some_and(|pin| !search.put(node, pin)) {
                return None;
            }
        }
        let free: Vec<_> =
            network.order.iter().copied().filter(|&node| site.pins[node].is_none()).collect();
        let mut effort = effort(network.edges.len());
        let mut turns: Vec<Turn> = Vec::new();
        while let Some(&next) = free.get(turns.len()) {
            turns.push(Turn { choices: search.choices(next), lanes: search.taken.len() });
            loop {
                let node = free[turns.len().checked_sub(1)?];
                let (turn, member) = (turns.last_mut()?, &network.members[node]);
                effort = effort.checked_sub(member.inputs.len() + member.outputs.len())?;
                search.lift(node, turn.lanes);
                match turn.choices.pop() {
                    Some(choice) if search.put(node, choice) => break,
                    Some(_) => {}
                    None => drop(turns.pop()),
                }
            }
        }
        search.places.into_iter().collect()
    }

    fn choices(&self, node: usize) -> Vec<ProcessorId> {
        let network = self.site.network;
        let sender = network.members[node].inputs.last().map(|&edge| network.edges[edge].from);
        let mut choices: Vec<_> = match sender.and_then(|sender| self.places[sender]) {
            Some(here) => {
                [here].into_iter().chain(self.wires[here.index()].iter().map(|it| it.0)).collect()
            }
            None => self.site.path.iter().copied().take(SOURCE_CHOICES).collect(),
        };
        // Its sender may be far from machine code that it must be beside.
        let receivers = network.edges[network.members[node].outputs.clone()].iter();
        let mut fixed = receivers
            .filter(|edge| self.site.touches_machine(edge))
            .filter_map(|edge| self.places[edge.to]);
        if let Some(there) = fixed.next() {
            let beside = self.wires[there.index()].iter().map(|it| it.0);
            let beside: Vec<_> = beside.filter(|it| !choices.contains(it)).collect();
            choices.extend(beside);
        }
        let load = |processor: &ProcessorId| self.servers[processor.index()];
        let role = network.role(node);
        // A chain of servers fills one processor before the next, and so uses few wires.
        let stays = role == Some(Role::Server) && sender.is_some_and(|it| self.site.is_server(it));
        if matches!(role, Some(Role::Server | Role::Merge)) {
            choices[usize::from(stays)..].sort_by_key(|it| (load(it), *it == T0));
        }
        if role == Some(Role::Server) {
            choices.retain(|choice| load(choice) < self.rules.most);
        }
        choices.reverse();
        choices
    }

    /// Whether it may be there, and there are wires for its channels to the nodes placed so far.
    fn put(&mut self, node: usize, on: ProcessorId) -> bool {
        let network = self.site.network;
        self.places[node] = Some(on);
        self.servers[on.index()] += usize::from(self.site.is_server(node));
        let tenants = &mut self.tenants[on.index()];
        tenants[usize::from(self.site.is_machine(node))] += 1;
        if tenants[1] > 0 && (on == T0 || *tenants != [0, 1]) {
            return false;
        }
        let member = &network.members[node];
        member.inputs.iter().copied().chain(member.outputs.clone()).all(|edge| {
            let edge = &network.edges[edge];
            self.places[edge.from]
                .zip(self.places[edge.to])
                .filter(|_| !self.rules.may_route || self.site.touches_machine(edge))
                .is_none_or(|(from, to)| self.take(from, to))
        })
    }

    /// Undoes `put`, whether or not that succeeded.
    fn lift(&mut self, node: usize, lanes: usize) {
        if let Some(on) = self.places[node].take() {
            self.servers[on.index()] -= usize::from(self.site.is_server(node));
            self.tenants[on.index()][usize::from(self.site.is_machine(node))] -= 1;
        }
        for (processor, wire) in self.taken.drain(lanes..) {
            self.wires[processor][wire].1 = true;
        }
    }

    fn take(&mut self, from: ProcessorId, to: ProcessorId) -> bool {
        if from == to {
            return true;
        }
        let wires = &mut self.wires[from.index()];
        let Some(wire) = wires.iter().position(|&wire| wire == (to, true)) else { return false };
        wires[wire].1 = false;
        self.taken.push((from.index(), wire));
        true
    }
}
