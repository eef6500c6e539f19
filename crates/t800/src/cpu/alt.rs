//! ALT: enabling the guards, waiting, and disabling them.

use super::links::link_of;
use super::timers::is_after;
use super::{Cause, MINT, T800, slot};

pub(super) const ENABLING: u32 = MINT + 1;
pub(super) const WAITING: u32 = MINT + 2;
pub(super) const READY: u32 = MINT + 3;
pub(super) const TIME_SET: u32 = MINT + 1;
const TIME_NOT_SET: u32 = MINT + 2;
const NONE_SELECTED: u32 = u32::MAX;

impl T800 {
    pub(super) fn begin_alt(&mut self, has_timer: bool) {
        self.store(self.s.wptr, slot::POINTER, ENABLING);
        if has_timer {
            self.store(self.s.wptr, slot::TIMER_LINK, TIME_NOT_SET);
        }
    }

    /// Tells a process that a guard is ready, and says whether it is in an ALT at all.
    pub(super) fn rouse(&mut self, wdesc: u32) -> bool {
        let state = self.load(wdesc & !3, slot::POINTER);
        if state == ENABLING || state == WAITING {
            self.store(wdesc & !3, slot::POINTER, READY);
        }
        if state == WAITING {
            self.schedule(wdesc);
        }
        (ENABLING..=READY).contains(&state)
    }

    pub(super) fn enable_skip(&mut self) {
        if self.s.a != 0 {
            self.store(self.s.wptr, slot::POINTER, READY);
        }
    }

    pub(super) fn enable_channel(&mut self) {
        let channel = std::mem::replace(&mut self.s.b, self.s.c);
        if self.s.a == 0 {
            return;
        }
        let is_ready = match link_of(channel) {
            Some((link, _)) => self.watch_link(link, Some(self.wdesc())),
            None => ![MINT, self.wdesc()].contains(&self.load(channel, 0)),
        };
        if is_ready {
            self.s.now += 7 - 5;
            self.store(self.s.wptr, slot::POINTER, READY);
        } else {
            self.store(channel, 0, self.wdesc());
            self.note_input(channel);
        }
    }

    pub(super) fn enable_timer(&mut self) {
        let (time, wptr) = (std::mem::replace(&mut self.s.b, self.s.c), self.s.wptr);
        if self.s.a != 0
            && (self.load(wptr, slot::TIMER_LINK) == TIME_NOT_SET
                || is_after(self.load(wptr, slot::TIME), time))
        {
            self.store(wptr, slot::TIMER_LINK, TIME_SET);
            self.store(wptr, slot::TIME, time);
        }
    }

    pub(super) fn wait_in_alt(&mut self) {
        self.store(self.s.wptr, 0, NONE_SELECTED);
        if self.load(self.s.wptr, slot::POINTER) != READY {
            self.s.now += 17 - 5;
            self.store(self.s.wptr, slot::POINTER, WAITING);
            self.deschedule();
        }
    }

    pub(super) fn wait_in_timer_alt(&mut self, began: u64) -> Result<(), Cause> {
        let (wptr, clock) = (self.s.wptr, self.s.clocks.read(self.s.priority, began));
        self.store(wptr, 0, NONE_SELECTED);
        let time =
            (self.load(wptr, slot::TIMER_LINK) == TIME_SET).then(|| self.load(wptr, slot::TIME));
        if self.load(wptr, slot::POINTER) == READY || time.is_some_and(|time| is_after(clock, time))
        {
            self.store(wptr, slot::POINTER, READY);
            self.store(wptr, slot::TIME, clock);
            return Ok(());
        }
        self.s.now += 48 - 15;
        if let Some(time) = time {
            return self.sleep_past(time);
        }
        self.store(wptr, slot::POINTER, WAITING);
        self.deschedule();
        Ok(())
    }

    /// Chooses the guard whose offset is in Areg, if it is ready and the first that is.
    fn select(&mut self, is_ready: bool) {
        let is_chosen = is_ready && self.load(self.s.wptr, 0) == NONE_SELECTED;
        if is_chosen {
            self.store(self.s.wptr, 0, self.s.a);
        }
        self.s.a = is_chosen.into();
    }

    pub(super) fn disable_skip(&mut self) {
        let guard = std::mem::replace(&mut self.s.b, self.s.c);
        self.select(guard != 0);
    }

    pub(super) fn disable_channel(&mut self) {
        let channel = self.s.c;
        if self.s.b == 0 {
            return self.select(false);
        }
        let waiting = self.load(channel, 0);
        if waiting == self.wdesc() {
            self.store(channel, 0, MINT);
        }
        let is_ready = match link_of(channel) {
            Some((link, _)) => self.watch_link(link, None),
            None => waiting != MINT && waiting != self.wdesc(),
        };
        self.select(is_ready);
    }

    pub(super) fn disable_timer(&mut self) -> Result<(), Cause> {
        let wptr = self.s.wptr;
        let is_ready = match self.load(wptr, slot::TIMER_LINK) {
            _ if self.s.b == 0 => false,
            TIME_NOT_SET => false,
            TIME_SET => is_after(self.load(wptr, slot::TIME), self.s.c),
            // A channel woke it first.
            _ => {
                self.leave_timer_queue()?;
                self.store(wptr, slot::TIMER_LINK, TIME_NOT_SET);
                false
            }
        };
        self.select(is_ready);
        Ok(())
    }
}
