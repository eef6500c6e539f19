//! Choosing the next process, and leading the poll to it.
//!
//! Branches borrow from their parents, so each lives inside its parent's future and can only be
//! polled through it. Every PAR therefore runs the scheduler's loop itself for as long as the
//! chosen process is one of its own descendants, and returns to its parent when it is not.
//! A switch costs the distance between the two processes in the tree, and not their depth.

use super::{Group, Scheduler, Slot, Status, Turn};
use crate::{Cycles, EventKind, Priority, Time};

/// A low-priority process yields at this many slice boundaries.
const BOUNDARIES_PER_SLICE: u64 = 2;

impl Scheduler {
    pub(crate) fn set_limit(&mut self, limit: Time) {
        self.limit = self.rate.cycles_before(limit).0;
        self.limit = self.limit.min(u64::MAX - u64::from(u32::MAX));
        self.interrupt();
    }

    /// The branch of `group` to poll next. If there is none, the PAR must return `Pending`.
    #[inline(always)]
    pub(crate) fn next_branch(&mut self, group: Group) -> Option<usize> {
        if self.turn == Turn::Nobody {
            // Anything in the high queue has brought `due` forward, unless a high process ran.
            let quiet = self.now < self.due && self.high.is_empty() && !self.inbox.has_mail();
            if quiet
                && self.interrupted.is_none()
                && let Some(slot) = self.low.pop_front()
            {
                self.boundaries_met = 0;
                self.choose(slot);
            }
        }
        if (self.turn == Turn::Nobody || self.now >= self.due) && !self.attend() {
            return self.return_to(group.parent);
        }
        let record = &self.table[self.running];
        if record.group.id != group.id {
            return self.route(group);
        }
        let index = record.index as usize;
        self.enter(self.running);
        Some(index)
    }

    #[inline(always)]
    fn choose(&mut self, slot: Slot) {
        let record = &mut self.table[slot];
        match std::mem::replace(&mut record.status, Status::Running) {
            Status::Cancelled => return self.release(slot),
            status => self.strays.only_rung = status == Status::Rung,
        }
        self.strays.routed = None;
        (self.running, self.turn) = (slot, Turn::Chosen);
        self.note(slot, EventKind::Running);
    }

    #[inline(always)]
    fn enter(&mut self, slot: Slot) {
        if self.has_strays {
            self.wake_strays_of_running();
        }
        let record = &mut self.table[slot];
        record.status = Status::Running;
        (self.polled, self.own_waker) = (slot, record.waker_address);
        (self.turn, self.horizon) = (Turn::Entered, self.due);
    }

    /// Hands the poll to a process that does not have the processor.
    #[inline]
    fn pass_through(&mut self, slot: Slot) {
        (self.polled, self.own_waker) = (slot, self.table[slot].waker_address);
        self.horizon = 0;
    }

    #[inline]
    fn return_to(&mut self, parent: Slot) -> Option<usize> {
        self.pass_through(parent);
        None
    }

    /// The branch of `group` that the chosen process descends from, if any.
    fn route(&mut self, group: Group) -> Option<usize> {
        let depth = self.table[group.parent].depth + 1;
        let mut slot = self.running;
        // Each step down is worked out once, by the first PAR that needs it.
        if self.strays.routed == Some((group.parent, slot)) {
            slot = self.table[group.parent].via;
        } else {
            while self.table[slot].depth > depth {
                let parent = self.table[slot].group.parent;
                self.table[parent].via = slot;
                slot = parent;
            }
        }
        if self.table[slot].group.id != group.id {
            return self.return_to(group.parent);
        }
        self.strays.routed = Some((slot, self.running));
        if self.has_strays {
            self.wake_strays_of(slot);
        }
        self.pass_through(slot);
        Some(self.table[slot].index as usize)
    }

    /// To be called when the poll of the branch in `slot` has returned `Pending`.
    #[inline(always)]
    pub(crate) fn leave(&mut self, slot: Slot) {
        if self.turn != Turn::Entered {
            return self.leave_unfinished(slot);
        }
        self.note(slot, EventKind::Descheduled);
        (self.turn, self.running) = (Turn::Nobody, Slot::KERNEL);
        let record = &mut self.table[slot];
        if record.status == Status::Running {
            record.status = Status::Waiting;
        } else {
            self.enqueue(slot);
        }
    }

    fn leave_unfinished(&mut self, slot: Slot) {
        if self.turn == Turn::Pausing {
            self.turn = Turn::Chosen;
        } else if self.turn == Turn::Chosen && self.strays.routed == Some((slot, self.running)) {
            self.strand(self.table[self.table[slot].via].group.id);
            self.deschedule(Status::Waiting);
        }
        self.strays.routed = None;
    }

    /// Whether the polled process, which has come to one of its PARs, has the processor.
    #[inline]
    pub(crate) fn is_own_turn(&self) -> bool {
        matches!(self.turn, Turn::Entered | Turn::Pausing)
    }

    /// The last branch to end carries on as the parent, if it can. Otherwise the parent is woken.
    #[inline]
    pub(crate) fn resume_parent(&mut self, parent: Slot, last_branch: Priority) -> bool {
        let record = &self.table[parent];
        if record.status == Status::Waiting
            && record.priority == last_branch
            && self.turn == Turn::Nobody
        {
            self.choose(parent);
            self.enter(parent);
            return true;
        }
        self.wake(parent);
        self.pass_through(parent);
        false
    }

    /// Stops everything, after a panic in a branch of `group`.
    pub(crate) fn abandon_turn(&mut self, group: Group) {
        self.turn = Turn::Nobody;
        self.stop();
        self.pass_through(group.parent);
    }

    fn deschedule(&mut self, status: Status) -> Slot {
        let slot = std::mem::replace(&mut self.running, Slot::KERNEL);
        self.note(slot, EventKind::Descheduled);
        self.table[slot].status = status;
        self.turn = Turn::Nobody;
        slot
    }

    /// Deals with all that is due, and says whether there is a process to run before the limit.
    #[inline(never)]
    fn attend(&mut self) -> bool {
        self.strays.routed = None;
        loop {
            self.fire_timers();
            if self.inbox.has_mail() {
                self.read_inbox();
            }
            // Nothing is decided at the limit: the caller may yet wake a process at this instant.
            if self.now >= self.limit {
                self.due = 0;
                return false;
            }
            self.count_boundaries();
            self.unseat();
            while self.turn == Turn::Nobody
                && let Some(slot) = self.pop()
            {
                self.choose(slot);
            }
            let next_timer = self.timers.next().unwrap_or(u64::MAX);
            if self.turn == Turn::Chosen {
                self.idle_since = None;
                self.due = self.limit.min(next_timer).min(self.next_boundary);
                return true;
            }
            self.idle_since.get_or_insert(self.now);
            let wakes = next_timer.min(self.limit);
            if wakes > self.end_of_time && next_timer == u64::MAX {
                self.due = 0;
                return false;
            }
            self.idle += wakes - self.now;
            self.now = wakes;
        }
    }

    fn count_boundaries(&mut self) {
        if self.now >= self.next_boundary {
            let met = (self.now - self.next_boundary) / self.slice_period + 1;
            self.next_boundary += met * self.slice_period;
            self.boundaries_met = self.boundaries_met.saturating_add(met);
        }
    }

    /// Takes the processor from a low-priority process that is pre-empted or has had its slice.
    fn unseat(&mut self) {
        if self.turn == Turn::Nobody || self.table[self.running].priority == Priority::High {
            return;
        }
        if self.boundaries_met >= BOUNDARIES_PER_SLICE {
            self.boundaries_met = 0;
            if !self.low.is_empty() {
                let slot = self.deschedule(Status::Ready);
                return self.enqueue(slot);
            }
        }
        if !self.high.is_empty() {
            self.interrupted = Some(self.deschedule(Status::Ready));
        }
    }

    fn pop(&mut self) -> Option<Slot> {
        self.high.pop_front().or_else(|| self.interrupted.take()).or_else(|| {
            self.boundaries_met = 0;
            self.low.pop_front()
        })
    }

    /// When something next happens, if the outside does nothing.
    pub(crate) fn next_activity(&self) -> Option<Time> {
        let timer = self.timers.next();
        let cycle = if self.inbox.has_mail() {
            self.now
        } else if self.turn == Turn::Nobody {
            let ready = self.interrupted.is_some() || !self.low.is_empty() || !self.high.is_empty();
            if ready { self.now } else { timer? }
        } else {
            let record = &self.table[self.running];
            let pre_empted = record.priority == Priority::Low && !self.high.is_empty();
            if pre_empted || record.status == Status::Woken {
                self.now
            } else {
                self.resumes_at.min(self.next_boundary).min(timer.unwrap_or(u64::MAX))
            }
        };
        Some(self.rate.time_after(Cycles(cycle.max(self.now))))
    }
}
