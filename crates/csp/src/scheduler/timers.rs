//! The timer queue.
//!
//! Most timers are time-outs that never fire. Cancelling one only empties its place, and its
//! entry is thrown away later, so that a steady load allocates nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{KernelId, Scheduler, Slot};

/// A timer that has been set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimerKey {
    kernel: KernelId,
    entry: Entry,
}

/// Ordered by deadline in cycles, then in the order of setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    deadline: u64,
    order: u64,
    place: usize,
}

/// The `order` of the timer that has this place, and its process.
type Place = Option<(u64, Slot)>;

impl Entry {
    /// The process to wake, unless the timer has fired or was cancelled.
    fn sleeper(self, places: &[Place]) -> Option<Slot> {
        places[self.place].filter(|&(order, _)| order == self.order).map(|(_, slot)| slot)
    }
}

#[derive(Default)]
pub(crate) struct Timers {
    /// The first entry is always live.
    queue: BinaryHeap<Reverse<Entry>>,
    places: Vec<Place>,
    free: Vec<usize>,
    set: u64,
}

impl Timers {
    #[inline]
    pub(super) fn next(&self) -> Option<u64> {
        self.queue.peek().map(|Reverse(entry)| entry.deadline)
    }

    /// Each sleeper and its deadline, earliest first.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = (Slot, u64)> {
        let entries = self.queue.clone().into_sorted_vec().into_iter().rev();
        entries.filter_map(|Reverse(entry)| Some((entry.sleeper(&self.places)?, entry.deadline)))
    }

    fn insert(&mut self, deadline: u64, slot: Slot) -> Entry {
        // There are never more live entries than places, so this clears at least half.
        if self.queue.len() > 2 * self.places.len() {
            self.queue.retain(|Reverse(entry)| entry.sleeper(&self.places).is_some());
        }
        let place = self.free.pop().unwrap_or_else(|| {
            self.places.push(None);
            self.places.len() - 1
        });
        self.set += 1;
        self.places[place] = Some((self.set, slot));
        let entry = Entry { deadline, order: self.set, place };
        self.queue.push(Reverse(entry));
        entry
    }

    fn remove(&mut self, entry: Entry) -> Option<Slot> {
        let slot = entry.sleeper(&self.places)?;
        self.places[entry.place] = None;
        self.free.push(entry.place);
        while self.queue.peek().is_some_and(|Reverse(first)| first.sleeper(&self.places).is_none())
        {
            self.queue.pop();
        }
        Some(slot)
    }
}

impl Scheduler {
    /// The cycle at which a wait until `time` ends.
    pub(crate) fn deadline(&self, time: crate::Time) -> u64 {
        self.rate.cycles_before(time).0.min(self.end_of_time)
    }

    /// Has the polled process woken at `deadline`. A timer that is already set keeps its place.
    pub(crate) fn set_timer(&mut self, key: &mut Option<TimerKey>, deadline: u64) {
        match *key {
            Some(TimerKey { kernel, entry })
                if kernel == self.id && entry.sleeper(&self.timers.places).is_some() =>
            {
                self.timers.places[entry.place] = Some((entry.order, self.polled));
            }
            _ => {
                let entry = self.timers.insert(deadline, self.polled);
                *key = Some(TimerKey { kernel: self.id, entry });
            }
        }
        self.due = self.due.min(deadline);
        self.horizon = self.horizon.min(deadline);
        self.sprint = self.sprint.min(deadline);
    }

    #[inline]
    pub(crate) fn cancel_timer(&mut self, key: &mut Option<TimerKey>) {
        if let Some(key) = key.take().filter(|key| key.kernel == self.id) {
            self.timers.remove(key.entry);
        }
    }

    pub(super) fn fire_timers(&mut self) {
        while let Some(&Reverse(first)) = self.timers.queue.peek()
            && first.deadline <= self.now
            && let Some(slot) = self.timers.remove(first)
        {
            self.wake(slot);
        }
    }
}
