//! The host's arithmetic against the exact path, and the exact path against integers.

use proptest::prelude::*;

use super::exact::{self, Operator, Rounding};
use super::{Fpu, Register};

const OPERATORS: [Operator; 4] = [Operator::Add, Operator::Sub, Operator::Mul, Operator::Div];

/// Random bits seldom cancel, tie, overflow or vanish, so the fields lean towards their ends.
fn real(double: bool) -> impl Strategy<Value = Register> {
    let (width, top) = if double { (52, 2047u64) } else { (23, 255) };
    let exponent = prop_oneof![0..=top, 0..2u64, top - 1..=top, top / 2 - 30..top / 2 + 30];
    let ones = (1u64 << width) - 1;
    let fraction = prop_oneof![0..=ones, Just(0), Just(ones), (0..width).prop_map(|n| 1u64 << n)];
    (any::<bool>(), exponent, fraction).prop_map(move |(negative, exponent, fraction)| {
        Register { bits: exponent << width | fraction, double }.with_sign(negative)
    })
}

fn pair() -> impl Strategy<Value = (Register, Register)> {
    any::<bool>().prop_flat_map(|double| (real(double), real(double)))
}

fn holding(b: Register, a: Register) -> Fpu {
    Fpu { a, b, ..Fpu::default() }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(5000))]

    #[test]
    fn the_host_agrees_with_the_exact_path((left, right) in pair()) {
        for operator in OPERATORS {
            let mut fpu = holding(left, right);
            fpu.with_stack(operator);
            let expected = exact::binary(operator, left, right, Rounding::Nearest);
            prop_assert_eq!((fpu.a, fpu.error), expected, "{:?}", operator);
        }
    }

    #[test]
    fn comparisons_follow_sign_and_magnitude((left, right) in pair()) {
        let mut fpu = holding(left, right);
        prop_assert_eq!(fpu.gt(), left.rank() > right.rank());
        prop_assert_eq!(fpu.error, !left.is_finite() || !right.is_finite());
        prop_assert_eq!(holding(left, right).eq(), left.rank() == right.rank());
    }

    #[test]
    fn directed_results_are_neighbours_around_the_nearest((left, right) in pair()) {
        for operator in OPERATORS {
            let [down, nearest, up, zero] =
                [Rounding::Down, Rounding::Nearest, Rounding::Up, Rounding::Zero]
                    .map(|rounding| exact::binary(operator, left, right, rounding).0.rank());
            prop_assert!(down <= nearest && nearest <= up && up - down <= 1);
            prop_assert_eq!(zero.abs(), down.abs().min(up.abs()));
        }
    }

    #[test]
    fn directed_roots_bracket_the_integer_root(n in 1u64 << 46..1 << 48) {
        // In this range a single's root has a last place of exactly one.
        let operand = Register::nearest((n >> 24 << 24) as f64, false);
        let n = operand.value() as u64;
        let root = |rounding| exact::square_root(operand, rounding).0.value() as u64;
        prop_assert_eq!(root(Rounding::Down), n.isqrt());
        prop_assert_eq!(root(Rounding::Up), (n - 1).isqrt() + 1);
    }

    #[test]
    fn shortening_agrees_with_the_exact_path(operand in real(true)) {
        if !operand.is_nan() {
            let mut fpu = holding(operand, operand);
            fpu.shorten(Rounding::Nearest);
            prop_assert_eq!((fpu.a, fpu.error), exact::to_single(operand.value(), Rounding::Nearest));
        }
    }

    #[test]
    fn mixed_lengths_leave_a_well_formed_register(
        single in real(false), double in real(true), selector in 0..0x24u32,
    ) {
        for (b, a) in [(single, double), (double, single)] {
            for operation in [Fpu::add, Fpu::div, Fpu::round_to_i32, |fpu: &mut Fpu| _ = fpu.rem_first()] {
                let mut fpu = holding(b, a);
                fpu.entry(selector);
                operation(&mut fpu);
                prop_assert_eq!(fpu.a, fpu.a.read_as(fpu.a.double));
                prop_assert_eq!(fpu.rounding, Rounding::Nearest);
            }
        }
    }
}

#[test]
fn an_overflow_towards_zero_is_finite_but_still_an_error() {
    for largest in [Register::single(f32::MAX.to_bits()), Register::double(f64::MAX.to_bits())] {
        let one = Register::nearest(1.0, largest.double);
        assert_eq!(exact::binary(Operator::Add, largest, largest, Rounding::Zero), (largest, true));
        assert_eq!(exact::binary(Operator::Add, largest, one, Rounding::Zero), (largest, false));
    }
}
