//! Arithmetic in software, for directed rounding and for whatever is not finite.
//!
//! Everything is worked out in quadruple precision and then narrowed. Rounding twice is harmless:
//! in one direction it always is, and to nearest it is when the first precision is at least two
//! bits more than twice the second (113 against 53).

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Quad, Single};
use rustc_apfloat::{Float as _, FloatConvert as _, Round};

use super::register::{Invalid, Register};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Rounding {
    #[default]
    Nearest,
    Zero,
    Up,
    Down,
}

impl From<Rounding> for Round {
    fn from(rounding: Rounding) -> Self {
        match rounding {
            Rounding::Nearest => Self::NearestTiesToEven,
            Rounding::Zero => Self::TowardZero,
            Rounding::Up => Self::TowardPositive,
            Rounding::Down => Self::TowardNegative,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

/// A result, and whether it sets the error flag.
pub(super) type Outcome = (Register, bool);

fn widen(value: f64) -> Quad {
    Double::from_bits(value.to_bits().into()).convert(&mut false).value
}

fn narrow(wide: Quad, double: bool, rounding: Rounding) -> Outcome {
    let (result, top_exponent) = if double {
        let value: Double = wide.convert_r(rounding.into(), &mut false).value;
        (Register::double(value.to_bits() as u64), Double::MAX_EXP)
    } else {
        let value: Single = wide.convert_r(rounding.into(), &mut false).value;
        (Register::single(value.to_bits() as u32), Single::MAX_EXP)
    };
    // An overflow that rounds towards zero leaves a finite result, and the library is silent.
    (result, !result.is_finite() || wide.ilogb() > top_exponent)
}

/// `value`, which must not be a NaN, as a single.
#[cold]
pub(super) fn to_single(value: f64, rounding: Rounding) -> Outcome {
    narrow(widen(value), false, rounding)
}

/// The NaN that an operation passes on: the one with the larger fraction, or the left of equals.
fn surviving_nan(left: Register, right: Register) -> Option<Register> {
    let larger = if right.magnitude() > left.magnitude() { right } else { left };
    larger.is_nan().then_some(larger)
}

/// `left operator right`, both of one length.
#[cold]
pub(super) fn binary(
    operator: Operator,
    left: Register,
    right: Register,
    rounding: Rounding,
) -> Outcome {
    let right = right.with_sign(right.is_negative() != (operator == Operator::Sub));
    if let Some(nan) = surviving_nan(left, right) {
        let negative = match operator {
            Operator::Add | Operator::Sub => nan.is_negative(),
            Operator::Mul | Operator::Div => left.is_negative() != right.is_negative(),
        };
        return (nan.with_sign(negative), true);
    }
    let (x, y, round) = (widen(left.value()), widen(right.value()), rounding.into());
    let (wide, cause) = match operator {
        Operator::Add | Operator::Sub => (x.add_r(y, round), Invalid::OppositeInfinities),
        Operator::Mul => (x.mul_r(y, round), Invalid::ZeroTimesInfinity),
        Operator::Div if x.is_zero() => (x.div_r(y, round), Invalid::ZeroByZero),
        Operator::Div => (x.div_r(y, round), Invalid::InfinityByInfinity),
    };
    if wide.value.is_nan() {
        return (Register::nan(cause, left.double), true);
    }
    let (result, error) = narrow(wide.value, left.double, rounding);
    (result, error || !right.is_finite())
}

/// The square root of anything, in any mode.
#[cold]
pub(super) fn square_root(operand: Register, rounding: Rounding) -> Outcome {
    let value = operand.value();
    if value < 0.0 {
        return (Register::nan(Invalid::NegativeRoot, operand.double), true);
    }
    if !value.is_finite() {
        return (operand, true);
    }
    // The nearest root is at most one step out, and its exact square tells on which side.
    let mut root = Register::nearest(value.sqrt(), operand.double);
    let wide = widen(root.value());
    match (rounding, (wide * wide).value.partial_cmp(&widen(value))) {
        (Rounding::Up, Some(Ordering::Less)) => root.bits += 1,
        (Rounding::Down | Rounding::Zero, Some(Ordering::Greater)) => root.bits -= 1,
        _ => {}
    }
    (root, false)
}

/// The IEEE remainder, and the quotient that libraries use to reduce an argument's range.
pub(super) fn remainder(left: Register, right: Register) -> (Outcome, Register) {
    let (x, y, double) = (left.value(), right.value(), left.double);
    let nan = surviving_nan(left, right)
        .or_else(|| x.is_infinite().then(|| Register::nan(Invalid::RemainderOfInfinity, double)))
        .or_else(|| (y == 0.0).then(|| Register::nan(Invalid::RemainderByZero, double)));
    if let Some(nan) = nan {
        return ((nan, true), Register::nan(Invalid::NoQuotient, double));
    }
    let rest = libm::remainder(x, y);
    let quotient = Register::nearest(libm::rint((x - rest) / y), double)
        .with_sign(left.is_negative() != right.is_negative());
    ((Register::nearest(rest, double), y.is_infinite()), quotient)
}
