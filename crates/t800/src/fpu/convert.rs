//! Conversions between integers and the two lengths of real.

use super::Fpu;
use super::exact::{self, Rounding};
use super::register::{EXTRA_BITS, Invalid, Register};

const SINGLE_FRACTION: u64 = (1 << 23) - 1;
const WORD_RANGE: f64 = (1u64 << 32) as f64;

impl Fpu {
    #[inline]
    pub(crate) fn i32_to_single(&mut self, word: u32) {
        let result = match self.rounding {
            Rounding::Nearest => Register::single((word as i32 as f32).to_bits()),
            directed => exact::to_single((word as i32).into(), directed).0,
        };
        self.push(result);
    }

    #[inline]
    pub(crate) fn i32_to_double(&mut self, word: u32) {
        self.load_double(f64::from(word as i32).to_bits());
    }

    #[inline]
    pub(crate) fn u32_to_double(&mut self, word: u32) {
        self.load_double(f64::from(word).to_bits());
    }

    /// Pops the low word of FA's floor, unchecked. `INT64` conversions rely on the wrapping.
    pub(crate) fn store_i32(&mut self) -> u32 {
        let value = self.pop().value();
        if value.abs() < WORD_RANGE {
            let whole = value as i64;
            return (whole - i64::from(whole as f64 > value)) as u32;
        }
        // Anything too big for 128 bits has a low word of zero, and so has a NaN.
        if value.abs() < i128::MAX as f64 { libm::floor(value) as i128 as u32 } else { 0 }
    }

    pub(crate) fn round_to_integer(&mut self) {
        let (rounding, value) = (self.take_rounding(), self.a.value());
        if !value.is_finite() {
            self.error = true;
            return;
        }
        let whole = match rounding {
            Rounding::Nearest => libm::rint(value),
            Rounding::Zero => libm::trunc(value),
            Rounding::Up => libm::ceil(value),
            Rounding::Down => libm::floor(value),
        };
        self.a = Register::nearest(whole, self.a.double);
    }

    pub(crate) fn round_to_i32(&mut self) {
        self.round_to_integer();
        self.check_range(i32::MIN.into());
    }

    /// Sets the error flag unless FA lies within the integer type whose least value is given.
    pub(super) fn check_range(&mut self, least: f64) {
        self.error |= !(least..-least).contains(&self.a.value());
    }

    pub(super) fn lengthen(&mut self) {
        let single = self.a.read_as(false);
        let result = if single.is_nan() {
            let fraction = (single.bits & SINGLE_FRACTION) << EXTRA_BITS;
            Register::double(f64::INFINITY.to_bits() | fraction).with_sign(single.is_negative())
        } else {
            Register::double(single.value().to_bits())
        };
        self.finish((result, !single.is_finite()));
    }

    pub(super) fn shorten(&mut self, rounding: Rounding) {
        let value = f64::from_bits(self.a.bits);
        self.finish(if rounding == Rounding::Nearest && (value as f32).is_finite() {
            (Register::nearest(value, false), false)
        } else if value.is_nan() {
            (Register::nan(Invalid::NarrowedNan, false), true)
        } else {
            exact::to_single(value, rounding)
        });
    }

    /// Cuts the fraction short and rebiases the exponent, which wraps if it does not fit.
    pub(super) fn shorten_unrounded(&mut self) {
        let double = self.a.read_as(true);
        let exponent = match double.magnitude() >> 52 {
            0 => 0,
            biased => biased.wrapping_sub(1023 - 127) & 0xFF,
        };
        let bits = exponent << 23 | (double.bits >> EXTRA_BITS) & SINGLE_FRACTION;
        self.a = Register::single(bits as u32).with_sign(double.is_negative());
    }
}
