//! The operations that `fpentry` selects.

use super::Fpu;
use super::exact::{self, Operator, Rounding};
use super::register::Register;

const SQRT_FIRST: u32 = 0x01;
const SQRT_STEP: u32 = 0x02;
const SQRT_LAST: u32 = 0x03;
const ROUND_UP: u32 = 0x04;
const ROUND_DOWN: u32 = 0x05;
const ROUND_TO_ZERO: u32 = 0x06;
const R32_TO_R64: u32 = 0x07;
const R64_TO_R32: u32 = 0x08;
const EXP_DEC_32: u32 = 0x09;
const EXP_INC_32: u32 = 0x0A;
const ABS: u32 = 0x0B;
const NO_ROUND: u32 = 0x0D;
const CHECK_I32: u32 = 0x0E;
const CHECK_I64: u32 = 0x0F;
const DIV_BY_2: u32 = 0x11;
const MUL_BY_2: u32 = 0x12;
const ROUND_TO_NEAREST: u32 = 0x22;
const SET_ERROR: u32 = 0x23;
const CLEAR_ERROR: u32 = 0x9C;

const TWO_TO_32: f64 = (1u64 << 32) as f64;

impl Fpu {
    /// Runs the selected operation. False if there is none.
    pub(crate) fn entry(&mut self, selector: u32) -> bool {
        let rounding = self.take_rounding();
        match selector {
            // The root is taken at the last step, which is the one that a rounding mode precedes.
            SQRT_FIRST => self.error |= !(0.0..f64::INFINITY).contains(&self.a.value()),
            SQRT_STEP | ROUND_TO_NEAREST => {}
            SQRT_LAST => self.square_root(rounding),
            ROUND_UP => self.rounding = Rounding::Up,
            ROUND_DOWN => self.rounding = Rounding::Down,
            ROUND_TO_ZERO => self.rounding = Rounding::Zero,
            R32_TO_R64 => self.lengthen(),
            R64_TO_R32 => self.shorten(rounding),
            NO_ROUND => self.shorten_unrounded(),
            EXP_DEC_32 => self.scale(1.0 / TWO_TO_32, rounding),
            EXP_INC_32 => self.scale(TWO_TO_32, rounding),
            DIV_BY_2 => self.scale(0.5, rounding),
            MUL_BY_2 => self.scale(2.0, rounding),
            ABS => self.finish((self.a.with_sign(false), !self.a.is_finite())),
            CHECK_I32 => self.check_range(i32::MIN.into()),
            CHECK_I64 => self.check_range(i64::MIN as f64),
            SET_ERROR => self.error = true,
            CLEAR_ERROR => self.error = false,
            _ => return false,
        }
        true
    }

    fn scale(&mut self, factor: f64, rounding: Rounding) {
        self.rounding = rounding;
        self.compute(Operator::Mul, self.a.bits, Register::nearest(factor, self.a.double));
    }

    fn square_root(&mut self, rounding: Rounding) {
        let root = self.a.value().sqrt();
        if rounding == Rounding::Nearest && root.is_finite() {
            self.a = Register::nearest(root, self.a.double);
        } else {
            self.finish(exact::square_root(self.a, rounding));
        }
    }
}
