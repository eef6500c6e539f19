//! The floating-point unit: a stack of three registers, a rounding mode and an error flag.
//!
//! A finite result rounded to nearest is the same on every IEEE host, so the host computes those.
//! Everything else goes to [`exact`]. A rounding mode lasts for one instruction: every other
//! instruction, even a load, puts it back to nearest.

mod convert;
mod entry;
mod exact;
mod register;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use exact::{Operator, Outcome, Rounding};
pub use register::Float;
use register::Register;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fpu {
    a: Register,
    b: Register,
    c: Register,
    rounding: Rounding,
    error: bool,
}

#[inline(always)]
fn on_host<T>(operator: Operator, x: T, y: T) -> T
where
    T: Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
{
    match operator {
        Operator::Add => x + y,
        Operator::Sub => x - y,
        Operator::Mul => x * y,
        Operator::Div => x / y,
    }
}

impl Fpu {
    pub(crate) fn stack(&self) -> [Float; 3] {
        [self.a, self.b, self.c].map(Float::from)
    }

    pub(crate) fn error(&self) -> bool {
        self.error
    }

    /// Whether FA holds a double, which decides the length of an operation.
    #[inline(always)]
    pub(crate) fn is_double(&self) -> bool {
        self.a.double
    }

    #[inline(always)]
    fn take_rounding(&mut self) -> Rounding {
        std::mem::take(&mut self.rounding)
    }

    /// Gives the state to save at an interrupt. The rounding mode goes with it.
    pub(crate) fn interrupt(&mut self) -> Self {
        let saved = *self;
        self.take_rounding();
        saved
    }

    #[inline(always)]
    fn push(&mut self, register: Register) {
        self.take_rounding();
        self.c = self.b;
        self.b = self.a;
        self.a = register;
    }

    #[inline(always)]
    fn pop(&mut self) -> Register {
        self.take_rounding();
        let top = self.a;
        self.a = self.b;
        self.b = self.c;
        top
    }

    /// Replaces FA.
    #[inline(always)]
    fn finish(&mut self, (result, error): Outcome) {
        self.a = result;
        self.error |= error;
    }

    #[inline(always)]
    pub(crate) fn load_single(&mut self, bits: u32) {
        self.push(Register::single(bits));
    }

    #[inline(always)]
    pub(crate) fn load_double(&mut self, bits: u64) {
        self.push(Register::double(bits));
    }

    #[inline(always)]
    pub(crate) fn store_single(&mut self) -> u32 {
        self.pop().bits as u32
    }

    #[inline(always)]
    pub(crate) fn store_double(&mut self) -> u64 {
        self.pop().bits
    }

    #[inline(always)]
    pub(crate) fn dup(&mut self) {
        self.push(self.a);
    }

    #[inline(always)]
    pub(crate) fn rev(&mut self) {
        self.take_rounding();
        (self.a, self.b) = (self.b, self.a);
    }

    /// Sets FA to `left operator right`, at the length of `right`.
    #[inline(always)]
    fn compute(&mut self, operator: Operator, left: u64, right: Register) {
        // Of all operands that are not finite, only an infinite divisor gives a finite result.
        let divides = operator == Operator::Div;
        if self.rounding == Rounding::Nearest {
            if right.double {
                let y = f64::from_bits(right.bits);
                let result = on_host(operator, f64::from_bits(left), y);
                if result.is_finite() && (!divides || y.is_finite()) {
                    self.a = Register::double(result.to_bits());
                    return;
                }
            } else {
                let y = f32::from_bits(right.bits as u32);
                let result = on_host(operator, f32::from_bits(left as u32), y);
                if result.is_finite() && (!divides || y.is_finite()) {
                    self.a = Register::single(result.to_bits());
                    return;
                }
            }
        }
        self.compute_exactly(operator, left, right);
    }

    #[cold]
    #[inline(never)]
    fn compute_exactly(&mut self, operator: Operator, left: u64, right: Register) {
        let left = Register::double(left).read_as(right.double);
        let rounding = self.take_rounding();
        self.finish(exact::binary(operator, left, right, rounding));
    }

    #[inline(always)]
    fn with_stack(&mut self, operator: Operator) {
        self.compute(operator, self.b.bits, self.a);
        self.b = self.c;
    }

    /// As a load and then the operation, so FC is lost.
    #[inline(always)]
    fn with_memory(&mut self, operator: Operator, operand: Register) {
        self.compute(operator, self.a.bits, operand);
        self.c = self.b;
    }

    #[inline(always)]
    pub(crate) fn add(&mut self) {
        self.with_stack(Operator::Add);
    }

    #[inline(always)]
    pub(crate) fn sub(&mut self) {
        self.with_stack(Operator::Sub);
    }

    #[inline(always)]
    pub(crate) fn mul(&mut self) {
        self.with_stack(Operator::Mul);
    }

    #[inline(always)]
    pub(crate) fn div(&mut self) {
        self.with_stack(Operator::Div);
    }

    #[inline(always)]
    pub(crate) fn add_single(&mut self, bits: u32) {
        self.with_memory(Operator::Add, Register::single(bits));
    }

    #[inline(always)]
    pub(crate) fn add_double(&mut self, bits: u64) {
        self.with_memory(Operator::Add, Register::double(bits));
    }

    #[inline(always)]
    pub(crate) fn mul_single(&mut self, bits: u32) {
        self.with_memory(Operator::Mul, Register::single(bits));
    }

    #[inline(always)]
    pub(crate) fn mul_double(&mut self, bits: u64) {
        self.with_memory(Operator::Mul, Register::double(bits));
    }

    /// Leaves the remainder in FA and the quotient in FB. It always reports that it has finished,
    /// where the chip would ask for steps if the exponents were far apart.
    pub(crate) fn rem_first(&mut self) -> bool {
        self.take_rounding();
        let (outcome, quotient) = exact::remainder(self.b.read_as(self.a.double), self.a);
        self.finish(outcome);
        self.b = quotient;
        true
    }

    pub(crate) fn rem_step(&mut self) -> bool {
        self.take_rounding();
        true
    }

    pub(crate) fn is_nan(&mut self) -> bool {
        self.take_rounding();
        self.a.is_nan()
    }

    pub(crate) fn is_ordered(&mut self) -> bool {
        self.take_rounding();
        !self.a.is_nan() && !self.b.read_as(self.a.double).is_nan()
    }

    pub(crate) fn is_not_finite(&mut self) -> bool {
        self.take_rounding();
        !self.a.is_finite()
    }

    /// Pops FA and FB, and says whether FB stands in that relation to FA.
    #[inline(always)]
    fn compare(&mut self, relation: Ordering) -> bool {
        let right = self.pop();
        let left = self.pop().read_as(right.double);
        let (x, y) = (left.value(), right.value());
        if (x - y).is_finite() {
            return x.partial_cmp(&y) == Some(relation);
        }
        self.compare_exactly(left, right) == relation
    }

    #[cold]
    #[inline(never)]
    fn compare_exactly(&mut self, left: Register, right: Register) -> Ordering {
        self.error |= !left.is_finite() || !right.is_finite();
        left.rank().cmp(&right.rank())
    }

    #[inline(always)]
    pub(crate) fn gt(&mut self) -> bool {
        self.compare(Ordering::Greater)
    }

    #[inline(always)]
    pub(crate) fn eq(&mut self) -> bool {
        self.compare(Ordering::Equal)
    }

    /// Clears the error flag, and is true if it was clear already.
    pub(crate) fn test_error(&mut self) -> bool {
        self.take_rounding();
        !std::mem::take(&mut self.error)
    }

    #[inline(always)]
    pub(crate) fn check_error(&mut self) -> bool {
        self.take_rounding();
        self.error
    }
}
