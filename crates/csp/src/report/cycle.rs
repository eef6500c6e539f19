//! Finding a cycle of waits.

use super::{Peer, Process, Wait};
use crate::ProcessId;

struct Graph<'a> {
    /// Sorted by id.
    processes: &'a [Process],
    branches: Vec<Vec<usize>>,
}

/// A cycle among `processes`, starting at its oldest member, without the parents that only wait
/// for their branches.
pub(super) fn find(processes: &[Process]) -> Vec<ProcessId> {
    let mut graph = Graph { processes, branches: vec![Vec::new(); processes.len()] };
    for (index, process) in processes.iter().enumerate() {
        if let Some(parent) = process.parent.and_then(|parent| graph.index(parent)) {
            graph.branches[parent].push(index);
        }
    }
    // An ALT could be freed by any of its channels, so a cycle without one explains more.
    let committed = |process: &Process| process.channel_waits().count() <= 1;
    let cycle = graph.search(committed).or_else(|| graph.search(|_| true)).unwrap_or_default();
    let mut cycle: Vec<_> = cycle.into_iter().filter(|&index| !graph.only_joins(index)).collect();
    let oldest = (0..cycle.len()).min_by_key(|&position| cycle[position]).unwrap_or_default();
    cycle.rotate_left(oldest);
    cycle.into_iter().map(|index| processes[index].id).collect()
}

impl Graph<'_> {
    fn index(&self, id: ProcessId) -> Option<usize> {
        self.processes.binary_search_by_key(&id, |process| process.id).ok()
    }

    fn only_joins(&self, index: usize) -> bool {
        self.processes[index].waits() == [Wait::Branches]
    }

    /// The processes that `index` waits for.
    fn successors(&self, index: usize) -> Vec<usize> {
        let peers = self.processes[index].channel_waits().filter_map(|wait| match wait.peer {
            Peer::Process(peer) => self.holder(index, self.index(peer)?),
            _ => None,
        });
        peers.chain(self.branches[index].iter().copied()).collect()
    }

    /// An end that is put down to one of the waiter's own ancestors is on loan to some other
    /// branch. That is certain enough only where there is no choice.
    fn holder(&self, waiter: usize, peer: usize) -> Option<usize> {
        let mut branch = waiter;
        while let Some(parent) = self.processes[branch].parent.and_then(|id| self.index(id)) {
            if parent == peer {
                return match self.branches[peer][..] {
                    [_] => Some(peer),
                    [first, second] => Some(if first == branch { second } else { first }),
                    _ => None,
                };
            }
            branch = parent;
        }
        Some(peer)
    }

    /// Depth first, with a stack of its own, since a ring may have a million members.
    fn search(&self, admits: impl Fn(&Process) -> bool) -> Option<Vec<usize>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            Unseen,
            OnPath(usize),
            Cleared,
        }
        let admitted = |process| if admits(process) { Mark::Unseen } else { Mark::Cleared };
        let mut marks: Vec<_> = self.processes.iter().map(admitted).collect();
        let mut starts = 0..marks.len();
        let mut path: Vec<(usize, std::vec::IntoIter<usize>)> = Vec::new();
        loop {
            let next = match path.last_mut() {
                None => starts.next()?,
                Some((index, successors)) => match successors.next() {
                    Some(next) => next,
                    None => {
                        marks[*index] = Mark::Cleared;
                        path.pop();
                        continue;
                    }
                },
            };
            match marks[next] {
                Mark::OnPath(from) => {
                    return Some(path[from..].iter().map(|step| step.0).collect());
                }
                Mark::Cleared => {}
                Mark::Unseen => {
                    marks[next] = Mark::OnPath(path.len());
                    path.push((next, self.successors(next).into_iter()));
                }
            }
        }
    }
}
