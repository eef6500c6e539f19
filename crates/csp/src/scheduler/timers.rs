//! The timer queue.

use std::collections::BTreeMap;

use super::{KernelId, Scheduler, Slot};

/// A place in a timer queue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimerKey {
    kernel: KernelId,
    entry: (u64, u64),
}

#[derive(Default)]
pub(crate) struct Timers {
    /// By deadline in cycles, then in the order of setting.
    queue: BTreeMap<(u64, u64), Slot>,
    set: u64,
}

impl Timers {
    #[inline]
    pub(super) fn next(&self) -> Option<u64> {
        self.queue.first_key_value().map(|(&(deadline, _), _)| deadline)
    }

    pub(crate) fn waiting(&self) -> impl Iterator<Item = (Slot, u64)> {
        self.queue.iter().map(|(&(deadline, _), &slot)| (slot, deadline))
    }
}

impl Scheduler {
    /// The cycle at which a wait until `time` ends.
    pub(crate) fn deadline(&self, time: crate::Time) -> u64 {
        self.rate.cycles_before(time).0.min(self.end_of_time)
    }

    /// Has the polled process woken at `deadline`. A timer that is already set keeps its place.
    pub(crate) fn set_timer(&mut self, key: &mut Option<TimerKey>, deadline: u64) {
        let entry = match key {
            Some(key) if key.kernel == self.id => key.entry,
            _ => {
                self.timers.set += 1;
                (deadline, self.timers.set)
            }
        };
        *key = Some(TimerKey { kernel: self.id, entry });
        self.timers.queue.insert(entry, self.polled);
        self.due = self.due.min(deadline);
        self.horizon = self.horizon.min(deadline);
    }

    #[inline]
    pub(crate) fn cancel_timer(&mut self, key: &mut Option<TimerKey>) {
        if let Some(key) = key.take().filter(|key| key.kernel == self.id) {
            self.timers.queue.remove(&key.entry);
        }
    }

    pub(super) fn fire_timers(&mut self) {
        while let Some(first) = self.timers.queue.first_entry()
            && first.key().0 <= self.now
        {
            let slot = first.remove();
            self.wake(slot);
        }
    }
}
