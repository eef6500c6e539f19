//! The shape that a network must have.

use std::collections::BTreeSet;

use super::Network;
use crate::keys::Role;
use crate::problem::{Problem, Problems};

#[derive(Clone, Copy)]
enum Visit {
    Due,
    /// It is at this depth of the present path.
    Open(usize),
    Done,
}

impl Network {
    /// Of the copies with the same fault, the first speaks for all.
    pub(super) fn check_inputs(&self, problems: &mut Problems) {
        for (nth, group) in self.groups.iter().enumerate() {
            let needs_input = |&role: &Role| role != Role::Source && !role.is_machine_code();
            let Some(role) = group.role.filter(needs_input) else { continue };
            let inputs = |node: &usize| &self.members[*node].inputs[..];
            if !self.has_lost_channel
                && let Some(node) = self.nodes_of(nth).find(|node| inputs(node).is_empty())
            {
                let problem =
                    Problem::new(group.at, format!("{} has no input", self.describe(node)));
                problems.add(problem.help("name it in another node's `to`"));
            }
            if role != Role::Merge
                && let Some(node) = self.nodes_of(nth).find(|node| inputs(node).len() > 1)
            {
                let inputs = inputs(&node);
                let [first, second] = [inputs[0], inputs[1]].map(|edge| self.edges[edge].origin);
                let (what, count) = (self.describe(node), inputs.len());
                let message =
                    format!("{what} has {count} inputs, and only a merge can have several");
                let problem = Problem::new(second, message).help("put a merge before it");
                problems.add(if first == second {
                    problem
                } else {
                    problem.also(first.at, "its first input")
                });
            }
        }
    }

    /// Orders the nodes by a depth-first search, which also finds the cycles.
    pub(super) fn sort(&self, problems: &mut Problems) -> Vec<usize> {
        let mut visits = vec![Visit::Due; self.members.len()];
        let mut finished = Vec::with_capacity(visits.len());
        let mut reported = BTreeSet::new();
        // All goes backwards, so that the reversed result follows the file. Starting from the
        // sources puts the blame for a cycle on the channel that leads back.
        let nodes = 0..visits.len();
        let sources = nodes.clone().rev().filter(|&node| self.members[node].inputs.is_empty());
        for root in sources.chain(nodes) {
            if !matches!(visits[root], Visit::Due) {
                continue;
            }
            visits[root] = Visit::Open(0);
            let mut path = vec![(root, self.members[root].outputs.clone())];
            while let Some((node, outputs)) = path.last_mut() {
                let Some(edge) = outputs.next_back().map(|edge| &self.edges[edge]) else {
                    visits[*node] = Visit::Done;
                    finished.push(*node);
                    path.pop();
                    continue;
                };
                match visits[edge.to] {
                    Visit::Due => {
                        visits[edge.to] = Visit::Open(path.len());
                        path.push((edge.to, self.members[edge.to].outputs.clone()));
                    }
                    Visit::Open(depth) if reported.insert(edge.origin) => {
                        let cycle = self.spell_out(path[depth..].iter().map(|&(node, _)| node));
                        let problem =
                            Problem::new(edge.origin, format!("this closes a cycle: {cycle}"));
                        problems.add(
                            problem.help("the thesis protocol cannot run a network with a cycle"),
                        );
                    }
                    Visit::Open(_) | Visit::Done => {}
                }
            }
        }
        finished.reverse();
        finished
    }

    fn spell_out(
        &self,
        cycle: impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + Clone,
    ) -> String {
        const END: usize = 4;
        let name = |node: usize| self.members[node].name.clone();
        let mut names: Vec<_> = cycle.clone().take(2 * END + 1).map(name).collect();
        if cycle.len() > names.len() {
            names.truncate(END);
            names.push(format!("({} more)", cycle.len() - 2 * END));
            names.extend(cycle.rev().take(END).map(name).collect::<Vec<_>>().into_iter().rev());
        }
        names.extend(names.first().cloned());
        names.join(" -> ")
    }
}
