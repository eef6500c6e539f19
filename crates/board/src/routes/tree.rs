//! The best paths to one processor.

use std::collections::BTreeSet;

use crate::{LinkEnd, ProcessorId, Wiring};

/// What the output of a link carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Free,
    /// This demand, and nothing else.
    Direct(usize),
    Trunk,
}

/// The use of every link's output.
#[derive(Debug)]
pub(super) struct Uses(Vec<[Use; 4]>);

impl Uses {
    pub(super) fn new(wiring: &Wiring) -> Self {
        Self(vec![[Use::Free; 4]; wiring.processors().len()])
    }

    pub(super) fn of(&self, end: LinkEnd) -> Use {
        self.0.get(end.processor.index()).map_or(Use::Free, |links| links[end.link.index()])
    }

    pub(super) fn replace(&mut self, end: LinkEnd, new: Use) -> Use {
        std::mem::replace(&mut self.0[end.processor.index()][end.link.index()], new)
    }
}

/// The fields are in order of importance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    hops: u16,
    evictions: u16,
    new_trunks: u16,
}

impl Cost {
    fn and_wire(self, directions: [Use; 2]) -> Self {
        let evictions = directions.map(|used| u16::from(matches!(used, Use::Direct(_))));
        Self {
            hops: self.hops + 1,
            evictions: self.evictions + evictions[0] + evictions[1],
            new_trunks: self.new_trunks + u16::from(directions[0] != Use::Trunk),
        }
    }
}

#[derive(Clone, Copy)]
struct Node {
    cost: Cost,
    /// The wire towards the root: its near end, then its far one.
    onward: Option<(LinkEnd, LinkEnd)>,
}

/// One search serves all the demands with one destination, and its memory serves the next.
pub(super) struct Tree<'a> {
    wiring: &'a Wiring,
    nodes: Vec<Option<Node>>,
    /// Nearest first.
    reached: Vec<ProcessorId>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(wiring: &'a Wiring) -> Self {
        Self { wiring, nodes: vec![None; wiring.processors().len()], reached: Vec::new() }
    }

    /// Searches breadth first from `root`, until it has the best path from each of `sources`.
    pub(super) fn grow(
        &mut self,
        uses: &Uses,
        root: ProcessorId,
        mut sources: BTreeSet<ProcessorId>,
    ) {
        self.reached.drain(..).for_each(|processor| self.nodes[processor.index()] = None);
        self.reached.push(root);
        self.nodes[root.index()] = Some(Node { cost: Cost::default(), onward: None });
        for position in 0.. {
            let Some(&here) = self.reached.get(position) else { break };
            // All that are nearer have been visited, so this path cannot be bettered.
            if sources.remove(&here) && sources.is_empty() {
                break;
            }
            let so_far = self.cost(here);
            for (far, near) in self.wiring.wires_from(here) {
                let cost = so_far.and_wire([uses.of(near), uses.of(far)]);
                let node = &mut self.nodes[near.processor.index()];
                if node.is_none() {
                    self.reached.push(near.processor);
                }
                if node.is_none_or(|node| cost < node.cost) {
                    *node = Some(Node { cost, onward: Some((near, far)) });
                }
            }
        }
    }

    fn cost(&self, from: ProcessorId) -> Cost {
        self.nodes[from.index()].map(|node| node.cost).unwrap_or_default()
    }

    pub(super) fn hops(&self, from: ProcessorId) -> usize {
        self.cost(from).hops.into()
    }

    /// The wires from one of the sources to the root, if there is a way.
    pub(super) fn path(
        &self,
        from: ProcessorId,
    ) -> Option<impl Iterator<Item = (LinkEnd, LinkEnd)>> {
        let onward = |from: ProcessorId| self.nodes[from.index()]?.onward;
        Some(std::iter::successors(Some(onward(from)?), move |(_, far)| onward(far.processor)))
    }
}
