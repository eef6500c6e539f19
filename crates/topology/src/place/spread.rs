//! Placements that are made in one pass, without regard to free wires.

use std::collections::VecDeque;

use fast4_board::{ProcessorId, Wiring};

use super::{Site, T0};

/// The processors wired to `here`. Link 2 comes first and link 3 next, since on every standard
/// board that leads through all the processors without a jump.
pub(super) fn neighbours(wiring: &Wiring, here: ProcessorId) -> Vec<ProcessorId> {
    let mut wires: Vec<_> = wiring.wires_from(here).collect();
    wires.sort_by_key(|(near, _)| [3, 2, 0, 1][near.link.index()]);
    wires.into_iter().map(|(_, far)| far.processor).collect()
}

/// The processors in the order of a depth-first walk from T0.
pub(super) fn path(wiring: &Wiring) -> Vec<ProcessorId> {
    let mut is_seen = vec![false; wiring.processors().len()];
    let (mut path, mut due) = (Vec::new(), vec![T0]);
    while let Some(here) = due.pop() {
        if !std::mem::replace(&mut is_seen[here.index()], true) {
            path.push(here);
            due.extend(neighbours(wiring, here).into_iter().rev());
        }
    }
    path
}

impl Site<'_> {
    /// Cuts the servers into equal blocks along the path. Other nodes stay with their last sender.
    pub(super) fn blocks(&self) -> Vec<ProcessorId> {
        let network = self.network;
        let is_free_server = |node: usize| self.is_server(node) && self.pins[node].is_none();
        let servers = network.order.iter().filter(|&&node| is_free_server(node)).count();
        // Where there is room, servers keep clear of one another and of T0, which has the host to serve.
        let mut is_busy = vec![false; self.wiring.processors().len()];
        for (node, pin) in self.pins.iter().enumerate() {
            if let Some(pin) = pin {
                is_busy[pin.index()] |= self.is_server(node);
            }
        }
        let mut path: Vec<_> =
            self.path.iter().copied().filter(|it| !is_busy[it.index()]).collect();
        if path.len() < servers {
            path.clone_from(&self.path);
        } else if path.len() > servers && path[0] == T0 {
            path.remove(0);
        }
        let (mut places, mut placed) = (vec![T0; self.pins.len()], 0);
        for &node in &network.order {
            places[node] = if is_free_server(node) {
                placed += 1;
                path[(placed - 1) * path.len().min(servers) / servers]
            } else {
                let sender =
                    network.members[node].inputs.last().map(|&edge| network.edges[edge].from);
                self.pins[node].or(sender.map(|sender| places[sender])).unwrap_or(T0)
            };
        }
        places
    }

    /// Puts each node with the nearest one that is pinned, or else on T0.
    pub(super) fn together(&self) -> Vec<ProcessorId> {
        let network = self.network;
        let mut places = self.pins.clone();
        let mut due: VecDeque<_> =
            (0..places.len()).filter(|&node| places[node].is_some()).collect();
        while let Some(node) = due.pop_front() {
            let member = &network.members[node];
            let senders = member.inputs.iter().map(|&edge| network.edges[edge].from);
            for next in senders.chain(member.outputs.clone().map(|edge| network.edges[edge].to)) {
                if places[next].is_none() {
                    places[next] = places[node];
                    due.push_back(next);
                }
            }
        }
        places.into_iter().map(|place| place.unwrap_or(T0)).collect()
    }
}
