//! Block moves. Each is carried out whole, where the hardware's could be interrupted.

use super::{Cause, T800};

/// The bytes that a two-dimensional move copies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Which {
    All,
    NonZero,
    Zero,
}

/// The words that some bytes lie in.
pub(super) fn words(address: u32, length: u32) -> u64 {
    if length == 0 { 0 } else { (u64::from(address & 3) + u64::from(length)).div_ceil(4) }
}

impl T800 {
    pub(super) fn check_length(&self, length: u64) -> Result<(), Cause> {
        if length > self.memory.size().into() { Err(Cause::Oversized(length)) } else { Ok(()) }
    }

    /// A cycle for each word that is read and each that is written, and more off the chip.
    fn pay_for_move(&mut self, from: u32, to: u32, length: u32) {
        let cost = |address| words(address, length) * (1 + self.memory.wait(address));
        self.s.now += cost(from) + cost(to);
    }

    pub(super) fn move_block(&mut self, from: u32, to: u32, length: u32) -> Result<(), Cause> {
        self.check_length(length.into())?;
        self.pay_for_move(from, to, length);
        self.memory.copy(from, to, length);
        Ok(())
    }

    pub(super) fn move_rows(&mut self, which: Which) -> Result<(), Cause> {
        let (width, mut to, mut from) = (self.s.a, self.s.b, self.s.c);
        let [rows, to_stride, from_stride] = self.s.move2d;
        self.check_length(u64::from(rows) * u64::from(width.max(1)))?;
        for _ in 0..rows {
            self.s.now += 23;
            self.pay_for_move(from, to, width);
            for nth in 0..width {
                let byte = self.memory.byte(from.wrapping_add(nth));
                if which == Which::All || (byte == 0) == (which == Which::Zero) {
                    self.memory.set_byte(to.wrapping_add(nth), byte);
                }
            }
            (from, to) = (from.wrapping_add(from_stride), to.wrapping_add(to_stride));
        }
        Ok(())
    }
}
