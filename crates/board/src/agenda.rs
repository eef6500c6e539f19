//! Which of a fixed set of actors is due first.

use fast4_csp::Time;

/// A tournament tree. Actors are rescheduled far more often than they fall due, which would fill
/// a heap with stale entries.
pub(crate) struct Agenda {
    /// Node n has the earlier of nodes 2n and 2n + 1. The second half are the actors.
    nodes: Vec<(Time, u32)>,
}

impl Agenda {
    pub(crate) fn new(actors: usize) -> Self {
        Self { nodes: vec![(Time::NEVER, 0); 2 * actors.next_power_of_two()] }
    }

    #[inline]
    pub(crate) fn set(&mut self, actor: usize, due: Time) {
        let mut node = self.nodes.len() / 2 + actor;
        let mut winner = (due, actor as u32);
        while node > 0 && self.nodes[node] != winner {
            self.nodes[node] = winner;
            winner = winner.min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    /// The first that is due; of equals, the one with the lowest number.
    #[inline]
    pub(crate) fn first(&self) -> (Time, usize) {
        (self.nodes[1].0, self.nodes[1].1 as usize)
    }

    /// When the first actor other than `actor` is due.
    #[inline]
    pub(crate) fn first_besides(&self, actor: usize) -> Time {
        let (mut node, mut due) = (self.nodes.len() / 2 + actor, Time::NEVER);
        while node > 1 {
            due = due.min(self.nodes[node ^ 1].0);
            node /= 2;
        }
        due
    }
}
