//! What happens at the horizon: timers, wakers, time slices, pre-emption and idling.
//!
//! A caller's limit can bring the scheduler here at any operation. Nothing may therefore depend
//! on how often it comes: whatever is due is dealt with in full the first time.

use super::{Scheduler, Slot, Status, Turn};
use crate::{Cycles, Priority, Time};

/// A low-priority process yields at this many slice boundaries.
const BOUNDARIES_PER_SLICE: u64 = 2;

impl Scheduler {
    /// Begins an advance, and says whether there may be anything to do in it.
    ///
    /// A board advances its kernels a few operations at a time, so the usual cases are settled
    /// here, just as [`Scheduler::attend`] would settle them.
    #[inline(always)]
    pub(crate) fn set_limit(&mut self, limit: Time) -> bool {
        self.limit = self.rate.cycles_before(limit).0.min(u64::MAX - u64::from(u32::MAX));
        self.interrupt();
        self.strays.routed = None;
        let next_timer = self.next_timer();
        if next_timer <= self.now || self.inbox.has_mail() {
            return true;
        }
        if self.now >= self.limit {
            return false;
        }
        if !self.high.is_empty() || self.interrupted.is_some() {
            return true;
        }
        if self.turn == Turn::Nobody {
            match self.low.front() {
                Some(next) if self.table[next].status == Status::Ready => self.idle_since = None,
                None if self.limit < next_timer.min(self.end_of_time) => {
                    self.idle_to(self.limit);
                    return false;
                }
                _ => return true,
            }
        }
        self.due = self.limit.min(next_timer).min(self.next_boundary);
        true
    }

    #[inline]
    fn next_timer(&self) -> u64 {
        self.timers.next().unwrap_or(u64::MAX)
    }

    /// Whether the advance is over, with nothing left to attend to.
    #[inline]
    pub(super) fn rests_at_limit(&self) -> bool {
        self.now >= self.limit && self.now < self.next_timer() && !self.inbox.has_mail()
    }

    /// Deals with all that is due, and says whether there is a process to run before the limit.
    #[inline(never)]
    pub(super) fn attend(&mut self) -> bool {
        self.strays.routed = None;
        loop {
            self.fire_timers();
            let takes_mail = self.turn == Turn::Nobody || self.now >= self.next_boundary;
            if takes_mail && self.inbox.has_mail() {
                self.read_inbox();
                self.fire_timers();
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
                // Its slice may have run out while it was pre-empted.
                self.unseat();
            }
            let next_timer = self.next_timer();
            if self.turn == Turn::Chosen {
                self.idle_since = None;
                self.due = self.limit.min(next_timer).min(self.next_boundary);
                return true;
            }
            let wakes = next_timer.min(self.limit);
            if wakes > self.end_of_time && next_timer == u64::MAX {
                self.due = 0;
                return false;
            }
            self.idle_to(wakes);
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
        self.high.pop().or_else(|| self.interrupted.take()).or_else(|| {
            self.boundaries_met = 0;
            self.low.pop()
        })
    }

    fn has_ready(&self) -> bool {
        self.interrupted.is_some() || !self.low.is_empty() || !self.high.is_empty()
    }

    /// Moves an idle processor's clock on to `time` or its next timer, leaving its mail unread.
    pub(crate) fn idle_until(&mut self, time: Time) {
        if self.turn == Turn::Nobody && !self.has_ready() {
            let wakes = self.deadline(time).min(self.next_timer());
            self.idle_to(wakes.max(self.now));
        }
    }

    #[inline]
    fn idle_to(&mut self, cycle: u64) {
        self.idle_since.get_or_insert(self.now);
        self.idle += cycle - self.now;
        self.now = cycle;
    }

    /// When something next happens, if the outside does nothing.
    #[inline]
    pub(crate) fn next_activity(&self) -> Option<Time> {
        let timer = self.timers.next();
        let cycle = if self.turn == Turn::Nobody {
            if self.has_ready() || self.inbox.has_mail() { self.now } else { timer? }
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
