//! Living with combinators that stand between a process and its operations.
//!
//! `FuturesUnordered` and its kin poll an operation only once the waker that they gave it has
//! been woken, and any future may hold a PAR without polling it. Neither is on the fast path.

use std::collections::BTreeMap;
use std::task::Waker;

use super::wakers::address;
use super::{Group, Mail, Scheduler, Serial, Slot, Status};
use crate::cost;

#[derive(Default)]
pub(super) struct Strays {
    /// Wakers, not the process's own, under which its operations are waiting. That of a PAR comes
    /// with its group.
    wakers: BTreeMap<Slot, Vec<(Option<Serial>, Waker)>>,
    /// Ready processes that cannot be reached, each with the PAR that is not being polled.
    stranded: Vec<(Serial, Slot)>,
    /// The ancestor that the poll was last handed to, and the process that it is bound for.
    pub(super) routed: Option<(Slot, Slot)>,
    /// The running process was made ready by its waker alone.
    pub(super) only_rung: bool,
}

impl Scheduler {
    #[cold]
    pub(super) fn keep_stray_waker(&mut self, par: Option<Serial>, waker: &Waker) {
        self.strays.wakers.entry(self.polled).or_default().push((par, waker.clone()));
        (self.has_strays, self.sprint) = (true, 0);
    }

    /// [`Scheduler::wait`], for a PAR.
    #[inline]
    pub(crate) fn wait_for_branches(&mut self, group: Group, waker: &Waker) {
        if address(waker) != self.own_waker {
            self.keep_stray_waker(Some(group.id), waker);
        }
    }

    /// A combinator that has polled all its futures may wake itself to yield. Answering that by
    /// waking them all again would never end.
    #[cold]
    pub(super) fn wake_strays_of_running(&mut self) {
        if !self.strays.only_rung || self.table[self.running].status == Status::Woken {
            self.wake_strays(self.running, |_| true);
        }
    }

    /// Makes the combinators of an ancestor poll the PAR `group`. Were they asked to poll more,
    /// they might yield before they came to it, every time.
    #[cold]
    pub(super) fn wake_way_to(&mut self, ancestor: Slot, group: Serial) {
        self.wake_strays(ancestor, |par| par == Some(group));
    }

    /// For a process that is about to be polled.
    fn wake_strays(&mut self, slot: Slot, which: impl Fn(Option<Serial>) -> bool) {
        let Some(mut wakers) = self.strays.wakers.remove(&slot) else { return };
        // Mail that is already here is real. What these wakers send is only an echo.
        self.read_inbox();
        wakers.extract_if(.., |(par, _)| which(*par)).for_each(|(_, waker)| waker.wake());
        for mail in self.inbox.take().into_iter().filter(|&mail| mail != Mail::Rung(slot)) {
            self.read(mail);
        }
        if !wakers.is_empty() {
            self.strays.wakers.insert(slot, wakers);
        }
        self.count_strays();
    }

    pub(super) fn read_inbox(&mut self) {
        for mail in self.inbox.take() {
            self.read(mail);
        }
    }

    fn read(&mut self, mail: Mail) {
        match mail {
            Mail::Rung(slot) => self.ring(slot),
            Mail::Released(slot) => self.wake(slot),
        }
    }

    fn ring(&mut self, slot: Slot) {
        match self.table[slot].status {
            Status::Waiting => {
                // Without a cost, a process that keeps waking itself would stop the clock.
                self.now += cost::WAKE;
                self.enqueue(slot);
                self.table[slot].status = Status::Rung;
            }
            Status::Running => self.wake_running(slot),
            _ => {}
        }
    }

    #[cold]
    pub(super) fn forget_strays_of(&mut self, slot: Slot) {
        self.strays.wakers.remove(&slot);
        self.strays.stranded.retain(|&(_, stranded)| stranded != slot);
        self.count_strays();
    }

    /// Sets the chosen process aside until the PAR `behind` is polled again.
    #[cold]
    pub(super) fn strand(&mut self, behind: Serial) {
        self.strays.stranded.push((behind, self.running));
        (self.has_strays, self.sprint) = (true, 0);
    }

    #[inline]
    pub(crate) fn rescue_stranded(&mut self, group: Group) {
        if self.has_strays {
            let found = self.strays.stranded.extract_if(.., |&mut (id, _)| id == group.id);
            for (_, slot) in found.collect::<Vec<_>>() {
                self.wake(slot);
            }
            self.count_strays();
        }
    }

    fn count_strays(&mut self) {
        self.has_strays = !self.strays.wakers.is_empty() || !self.strays.stranded.is_empty();
    }
}
