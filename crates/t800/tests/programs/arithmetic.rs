//! Arithmetic on random operands, against wide integers.

use fast4_t800::Float;
use proptest::prelude::*;

use crate::harness::{cases, run};

/// Leans towards the words at which carries and overflows begin.
fn word() -> impl Strategy<Value = u32> {
    let near_a_power =
        (0..=32_u32, -2..=2).prop_map(|(n, by)| 1_u32.unbounded_shl(n).wrapping_add_signed(by));
    prop_oneof![any::<u32>(), near_a_power.clone(), near_a_power.prop_map(u32::wrapping_neg)]
}

/// Areg and Breg as one number, low word first; Creg; and the error flag.
fn operate(name: &str, a: u32, b: u32, c: u32) -> (u64, u32, bool) {
    let registers = run(&format!("ldc #{c:X}; ldc #{b:X}; ldc #{a:X}; {name}")).cpu.registers();
    let [a, b, c] = registers.stack;
    (u64::from(b) << 32 | u64::from(a), c, registers.error)
}

fn signed(word: u32) -> i128 {
    word.cast_signed().into()
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn checked_operations_fail_just_when_the_result_does_not_fit(a in word(), b in word(), c in word()) {
        let (x, y, carry) = (signed(b), signed(a), i128::from(c & 1));
        for (name, exact) in [
            ("add", Some(x + y)),
            ("sub", Some(x - y)),
            ("mul", Some(x * y)),
            ("div", x.checked_div(y)),
            ("rem", x.checked_rem(y)),
            ("ladd", Some(x + y + carry)),
            ("lsub", Some(x - y - carry)),
        ] {
            let (result, _, error) = operate(name, a, b, c);
            let expected = exact.and_then(|it| i32::try_from(it).ok());
            prop_assert_eq!((!error).then_some(result as i32), expected, "{}", name);
        }
    }

    #[test]
    fn modulo_operations_wrap(a in word(), b in word()) {
        let (x, y) = (signed(b), signed(a));
        for (name, exact) in [("sum", x + y), ("diff", x - y), ("prod", x * y), ("gt", (x > y).into())] {
            let (result, _, error) = operate(name, a, b, 0);
            prop_assert_eq!((result as u32, error), (exact as u32, false), "{}", name);
        }
    }

    #[test]
    fn long_operations_keep_every_bit(a in word(), b in word(), c in word(), places in 0..70_u32) {
        let [x, y, z] = [a, b, c].map(u128::from);
        let long = z << 32 | y;
        for (name, a, exact) in [
            ("lsum", a, y + x + (z & 1)),
            ("ldiff", a, y.wrapping_sub(x + (z & 1)) % (1 << 33)),
            ("lmul", a, y * x + z),
            ("lshl", places, long << places),
            ("lshr", places, long >> places),
        ] {
            prop_assert_eq!(operate(name, a, b, c).0, exact as u64, "{}", name);
        }
        let (both, _, error) = operate("ldiv", a, b, c);
        let exact = long.checked_div(x).filter(|it| it >> 32 == 0).map(|it| ((long % x) << 32) | it);
        prop_assert_eq!((!error).then_some(both.into()), exact);

        let (normal, shift, _) = operate("norm", a, b, c);
        prop_assert_eq!(u128::from(normal), (y << 32 | x) << shift);
        prop_assert!(normal >> 63 == 1 || (normal, shift) == (0, 64));
    }

    #[test]
    fn a_fractional_product_is_the_nearest(a in word(), b in word()) {
        let (result, _, error) = operate("fmul", a, b, 0);
        prop_assert_eq!(error, a == 1 << 31 && b == 1 << 31);
        let miss = (signed(a) * signed(b) - (signed(result as u32) << 31)).abs();
        prop_assert!(error || miss < 1 << 30 || (miss == 1 << 30 && result % 2 == 0));
    }

    #[test]
    fn a_real_product_rounds_as_its_mode_says(x in -0xFF_FFFF..0xFF_FFFF_i64, y in 1..0xFF_FFFF_i64) {
        let exact = x * y;
        let unit = 1 << (64 - exact.unsigned_abs().leading_zeros()).saturating_sub(24);
        let (down, up) = (exact.div_euclid(unit) * unit, -(-exact).div_euclid(unit) * unit);
        let nearest = [down, up].into_iter().min_by_key(|it| ((it - exact).abs(), it / unit % 2 != 0));
        for (mode, expected) in
            [("fpurm", down), ("fpurp", up), ("fpurz", exact / unit * unit), ("fpurn", nearest.unwrap())]
        {
            let load = |n| format!("ldc {n}; stl 0; ldlp 0; fpi32tor32");
            let bench = run(&format!("{}; {}; {mode}; fpmul", load(x), load(y)));
            prop_assert_eq!(bench.cpu.registers().floats[0], Float::Single(expected as f32), "{}", mode);
        }
    }
}
