//! A first-in, first-out queue of processes.

use std::hint::cold_path;

use super::Slot;

/// A ring with room for every process, so that joining it never has to make any.
pub(super) struct Queue {
    /// It is never full, since the kernel has a slot and does not queue.
    ring: Vec<Slot>,
    /// Where the next leaves, and where the next joins. Each rests at the end of the ring until
    /// its next use, so that the bounds check is also the test for wrapping round.
    head: usize,
    tail: usize,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self { ring: vec![Slot::KERNEL; 64], head: 0, tail: 0 }
    }

    pub(super) fn make_room_for(&mut self, processes: usize) {
        if processes > self.ring.len() {
            let len = self.len();
            self.ring.rotate_left(self.head);
            self.ring.resize(processes.next_power_of_two(), Slot::KERNEL);
            (self.head, self.tail) = (0, len);
        }
    }

    pub(super) fn len(&self) -> usize {
        let wrapped = if self.tail < self.head { self.ring.len() } else { 0 };
        self.tail + wrapped - self.head
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.head == self.tail
    }

    #[inline(always)]
    pub(super) fn push(&mut self, slot: Slot) {
        let tail = self.tail;
        if let Some(place) = self.ring.get_mut(tail) {
            (*place, self.tail) = (slot, tail + 1);
        } else {
            cold_path();
            (self.ring[0], self.tail) = (slot, 1);
        }
    }

    #[inline(always)]
    pub(super) fn front(&mut self) -> Option<Slot> {
        if self.is_empty() {
            return None;
        }
        if let Some(&front) = self.ring.get(self.head) {
            return Some(front);
        }
        cold_path();
        self.head = 0;
        Some(self.ring[0])
    }

    /// Removes the process that [`Queue::front`] has just shown.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.head += 1;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Slot> {
        self.front().inspect(|_| self.advance())
    }

    /// Exchanges the last process with the one at `position`.
    pub(super) fn swap_last(&mut self, position: usize) {
        let other = (self.head + position) % self.ring.len();
        self.ring.swap(self.tail - 1, other);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_is_a_deque_however_it_wraps_and_grows(
            steps in proptest::collection::vec((0..5_u8, any::<usize>()), 0..2000),
        ) {
            let (mut queue, mut model) = (Queue::new(), VecDeque::new());
            for (slot, (step, position)) in (1..).map(Slot).zip(steps) {
                if step < 2 {
                    prop_assert_eq!(queue.pop(), model.pop_front());
                } else {
                    // The kernel's own slot counts too.
                    queue.make_room_for(model.len() + 2);
                    queue.push(slot);
                    model.push_back(slot);
                    let last = model.len() - 1;
                    queue.swap_last(position % model.len());
                    model.swap(last, position % model.len());
                }
                prop_assert_eq!((queue.len(), queue.is_empty()), (model.len(), model.is_empty()));
            }
        }
    }
}
