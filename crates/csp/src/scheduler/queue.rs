//! A first-in, first-out queue of processes.

use super::Slot;

/// A ring with room for every process, so that joining it never has to make any.
pub(super) struct Queue {
    /// Its length is a power of two.
    ring: Vec<Slot>,
    /// How many have left, and how many have joined.
    head: usize,
    tail: usize,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self { ring: vec![Slot::KERNEL; 8], head: 0, tail: 0 }
    }

    pub(super) fn make_room_for(&mut self, processes: usize) {
        if processes > self.ring.len() {
            let (front, len) = (self.place(self.head), self.len());
            self.ring.rotate_left(front);
            self.ring.resize(processes.next_power_of_two(), Slot::KERNEL);
            (self.head, self.tail) = (0, len);
        }
    }

    #[inline]
    fn place(&self, count: usize) -> usize {
        count & (self.ring.len() - 1)
    }

    pub(super) fn len(&self) -> usize {
        self.tail.wrapping_sub(self.head)
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.head == self.tail
    }

    #[inline]
    pub(super) fn push(&mut self, slot: Slot) {
        let place = self.place(self.tail);
        self.tail = self.tail.wrapping_add(1);
        self.ring[place] = slot;
    }

    #[inline]
    pub(super) fn front(&self) -> Option<Slot> {
        (!self.is_empty()).then(|| self.ring[self.place(self.head)])
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Slot> {
        let front = self.front()?;
        self.head = self.head.wrapping_add(1);
        Some(front)
    }

    /// Exchanges the last process with the one at `position`.
    pub(super) fn swap_last(&mut self, position: usize) {
        let last = self.place(self.tail.wrapping_sub(1));
        let other = self.place(self.head.wrapping_add(position));
        self.ring.swap(last, other);
    }
}
