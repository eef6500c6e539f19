//! The two clocks, and the processes that wait on them.

use fast4_csp::ClockRate;

use super::alt::{READY, TIME_SET, WAITING};
use super::{Cause, HIGH, LOW, MINT, T800, slot};

/// Microseconds to a tick, at each priority.
const TICK: [u64; 2] = [1, 64];
const SLICE_MICROS: u64 = 1024;

/// The word that holds the first process of a priority's timer queue.
pub(super) fn head(priority: usize) -> u32 {
    MINT + 0x24 + 4 * priority as u32
}

/// occam's `AFTER`, which holds across wrap-around.
pub(super) fn is_after(time: u32, other: u32) -> bool {
    time.wrapping_sub(other).cast_signed() > 0
}

#[derive(Clone)]
pub(super) struct Clocks {
    khz: u64,
    /// What `sttimer` set them to, and at which cycle. Until then they stand still.
    value: u32,
    started: Option<u64>,
    /// The cycle at which a waiting process may be due.
    pub(super) due: u64,
    boundary: u64,
    pub(super) slice_end: u64,
}

impl Clocks {
    pub(super) fn new(rate: ClockRate) -> Self {
        let khz = rate.as_khz().into();
        Self { khz, value: 0, started: None, due: u64::MAX, boundary: 0, slice_end: u64::MAX }
    }

    pub(super) fn are_running(&self) -> bool {
        self.started.is_some()
    }

    fn ticks(&self, priority: usize, now: u64) -> u64 {
        let cycles = self.started.map_or(0, |started| now.saturating_sub(started));
        cycles.saturating_mul(1000) / (self.khz * TICK[priority])
    }

    pub(super) fn read(&self, priority: usize, now: u64) -> u32 {
        self.value.wrapping_add(self.ticks(priority, now) as u32)
    }

    /// The cycle at which a clock reaches `time`.
    pub(super) fn reaches(&self, priority: usize, time: u32, now: u64) -> u64 {
        let Some(started) = self.started else { return u64::MAX };
        let ahead = time.wrapping_sub(self.read(priority, now)).cast_signed().max(0) as u64;
        let micros = (self.ticks(priority, now) + ahead) * TICK[priority];
        started.saturating_add(micros.saturating_mul(self.khz).div_ceil(1000))
    }

    /// A slice ends at the second boundary that it meets.
    pub(super) fn begin_slice(&mut self, now: u64) {
        let period = SLICE_MICROS * self.khz / 1000;
        if now >= self.boundary {
            self.boundary = (now / period + 1) * period;
        }
        self.slice_end = self.boundary + period;
    }
}

impl T800 {
    pub(super) fn start_clocks(&mut self) {
        (self.s.clocks.value, self.s.clocks.started) = (self.pop(), Some(self.s.now));
        self.find_next_sleeper();
    }

    /// The process at the head of a timer queue. A word that was never set holds none.
    pub(super) fn first_sleeper(&self, priority: usize) -> Option<u32> {
        Some(self.memory.word(head(priority))).filter(|&first| first != MINT && first != 0)
    }

    fn find_next_sleeper(&mut self) {
        let due = |priority| {
            let time =
                self.memory.word(self.first_sleeper(priority)?.wrapping_add_signed(slot::TIME));
            Some(self.s.clocks.reaches(priority, time, self.s.now))
        };
        self.s.clocks.due = [HIGH, LOW].into_iter().filter_map(due).min().unwrap_or(u64::MAX);
    }

    /// Wakes the first process of each queue, if its time has come.
    pub(super) fn wake_sleepers(&mut self) {
        for priority in [HIGH, LOW] {
            let Some(wptr) = self.first_sleeper(priority) else { continue };
            let clock = self.s.clocks.read(priority, self.s.now);
            if is_after(self.memory.word(wptr.wrapping_add_signed(slot::TIME)), clock) {
                continue;
            }
            let next = self.load(wptr, slot::TIMER_LINK);
            self.store(head(priority), 0, next);
            self.store(wptr, slot::TIMER_LINK, TIME_SET);
            // An ALT may have been woken by a channel already.
            if self.load(wptr, slot::POINTER) == WAITING {
                self.store(wptr, slot::POINTER, READY);
                self.schedule(wptr & !3 | priority as u32);
            }
            // Time must pass, or a queue that is a ring would be walked for ever.
            self.s.now += 1;
        }
        self.find_next_sleeper();
    }

    /// The word that points to the first process in the current queue for which `stops`, or that
    /// ends the queue.
    fn find_in_queue(&mut self, stops: impl Fn(&Self, u32) -> bool) -> Result<(u32, u32), Cause> {
        let mut pointer = head(self.s.priority);
        for _ in 0..self.memory.words.len() {
            let wptr = self.load(pointer, 0);
            if wptr == MINT || wptr == 0 {
                return Ok((pointer, MINT));
            } else if stops(self, wptr) {
                return Ok((pointer, wptr));
            }
            pointer = wptr.wrapping_add_signed(slot::TIMER_LINK);
        }
        Err(Cause::TimerQueue)
    }

    /// The current process waits until the clock is after `time`, behind any that wait as long.
    pub(super) fn sleep_past(&mut self, time: u32) -> Result<(), Cause> {
        let (wptr, time) = (self.s.wptr, time.wrapping_add(1));
        let (pointer, later) = self.find_in_queue(|this, other| {
            is_after(this.memory.word(other.wrapping_add_signed(slot::TIME)), time)
        })?;
        self.store(wptr, slot::POINTER, WAITING);
        self.store(wptr, slot::TIME, time);
        self.store(wptr, slot::TIMER_LINK, later);
        self.store(pointer, 0, wptr);
        self.find_next_sleeper();
        self.deschedule();
        Ok(())
    }

    pub(super) fn leave_timer_queue(&mut self) -> Result<(), Cause> {
        let (pointer, found) = self.find_in_queue(|this, other| other == this.s.wptr)?;
        if found != MINT {
            let next = self.load(found, slot::TIMER_LINK);
            self.store(pointer, 0, next);
            self.find_next_sleeper();
        }
        Ok(())
    }

    pub(super) fn timer_input(&mut self, began: u64) -> Result<(), Cause> {
        let time = self.pop();
        if is_after(self.s.clocks.read(self.s.priority, began), time) {
            return Ok(());
        }
        self.s.now += 30 - 4;
        self.sleep_past(time)
    }
}
