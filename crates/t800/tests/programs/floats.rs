//! Every floating-point instruction's result, error flag and cycles.

use fast4_t800::{Address, Float, assemble, disassemble};

use crate::harness::run;
use crate::instructions::approach;

/// A real, as bits so that a NaN's pattern and a zero's sign count; or else an integer.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Single(u32),
    Double(u64),
    Areg(u32),
    /// The first two words of the workspace.
    Stored(u64),
}
use Value::*;

const fn s(value: f32) -> Value {
    Single(value.to_bits())
}

const fn d(value: f64) -> Value {
    Double(value.to_bits())
}

const INF: f32 = f32::INFINITY;
const NAN: Value = Single(0x7F80_0123);
const FINE: bool = false;
const ERROR: bool = true;

/// What is loaded first, the code that ends in the instruction, its cycles, result and error flag.
/// A selector's cycles are those of its `fpentry` and its own.
type Case = (&'static [Value], &'static str, u64, Value, bool);

#[rustfmt::skip]
const CASES: &[Case] = &[
    (&[Stored(0x7F80_0123)], "ldlp 0; fpldnlsn", 2, NAN, FINE),
    (&[Stored(0x1_0000_0002)], "ldlp 0; fpldnldb", 3, Double(0x1_0000_0002), FINE),
    (&[Stored(0x1_0000_0002)], "ldc 2; ldlp -1; fpldnlsni", 4, Single(1), FINE),
    (&[Stored(0x1_0000_0002)], "ldc 2; ldlp -4; fpldnldbi", 6, Double(0x1_0000_0002), FINE),
    (&[NAN, Stored(0)], "ldlp 0; fpstnlsn", 2, Stored(0x7F80_0123), FINE),
    (&[d(1.5), Stored(0)], "ldlp 0; fpstnldb", 3, Stored(1.5_f64.to_bits()), FINE),
    (&[s(-3.0), Stored(0)], "ldlp 0; fpstnli32", 4, Stored(0xFFFF_FFFD), FINE),
    (&[d(4_294_967_301.0), Stored(0)], "ldlp 0; fpstnli32", 4, Stored(5), FINE),
    (&[d(1.0)], "fpldzerosn", 2, s(0.0), FINE),
    (&[s(1.0)], "fpldzerodb", 2, d(0.0), FINE),
    (&[s(1.0), d(2.0)], "fprev", 1, s(1.0), FINE),
    (&[s(1.0), d(2.0)], "fpdup; fprev; fpdup", 1, d(2.0), FINE),

    (&[s(1.5), s(2.0)], "fpadd", 6, s(3.5), FINE),
    (&[s(1.0), s(1e-20)], "fpurp; fpadd", 6, s(1.0_f32.next_up()), FINE),
    (&[s(1.0), s(1e-20)], "fpurp; fprev; fpadd", 6, s(1.0), FINE),
    (&[s(f32::MAX), s(f32::MAX)], "fpadd", 6, s(INF), ERROR),
    (&[s(f32::MAX), s(f32::MAX)], "fpurz; fpadd", 6, s(f32::MAX), ERROR),
    (&[s(INF), s(-INF)], "fpadd", 6, Single(0x7F88_0000), ERROR),
    (&[NAN, Single(0x7F80_0001)], "fpadd", 6, NAN, ERROR),
    (&[d(1.5), d(2.0)], "fpsub", 6, d(-0.5), FINE),
    (&[d(2.0), d(2.0)], "fpurm; fpsub", 6, d(-0.0), FINE),
    (&[s(1.5), s(2.0)], "fpmul", 11, s(3.0), FINE),
    (&[d(1.5), d(2.0)], "fpmul", 18, d(3.0), FINE),
    (&[s(0.0), s(INF)], "fpmul", 11, Single(0x7F90_0000), ERROR),
    (&[s(3.0), s(2.0)], "fpdiv", 16, s(1.5), FINE),
    (&[d(3.0), d(2.0)], "fpdiv", 31, d(1.5), FINE),
    (&[s(1.0), s(0.0)], "fpdiv", 16, s(INF), ERROR),
    (&[s(1.0), s(INF)], "fpdiv", 16, s(0.0), ERROR),
    (&[s(INF), s(INF)], "fpdiv", 16, Single(0x7FA0_0000), ERROR),
    (&[d(0.0), d(-0.0)], "fpdiv", 31, Double(0x7FF8 << 48), ERROR),
    (&[s(1.5), Stored(0x4000_0000)], "ldlp 0; fpldnladdsn", 8, s(3.5), FINE),
    (&[s(1.5), Stored(0x4000_0000)], "ldlp 0; fpldnlmulsn", 13, s(3.0), FINE),
    (&[d(1.5), Stored(1 << 62)], "ldlp 0; fpldnladddb", 9, d(3.5), FINE),
    (&[d(1.5), Stored(1 << 62)], "ldlp 0; fpldnlmuldb", 21, d(3.0), FINE),
    (&[d(11.0), d(4.0)], "fpremfirst", 36, d(-1.0), FINE),
    (&[d(11.0), d(4.0)], "fpremfirst; fprev", 1, d(3.0), FINE),
    (&[s(1.0), s(0.0)], "fpremfirst", 36, Single(0x7F80_2000), ERROR),
    (&[d(11.0), d(4.0)], "fpremfirst; fpremstep", 32, Areg(1), FINE),

    (&[s(2.0), s(1.0)], "fpgt", 4, Areg(1), FINE),
    (&[d(0.0), d(-0.0)], "fpgt", 4, Areg(0), FINE),
    (&[NAN, s(INF)], "fpgt", 4, Areg(1), ERROR),
    (&[d(0.0), d(-0.0)], "fpeq", 3, Areg(1), FINE),
    (&[NAN, NAN], "fpeq", 3, Areg(1), ERROR),
    (&[NAN], "fpnan", 2, Areg(1), FINE),
    (&[s(INF)], "fpnan", 2, Areg(0), FINE),
    (&[s(INF)], "fpnotfinite", 2, Areg(1), FINE),
    (&[NAN, s(1.0)], "fpordered", 3, Areg(0), FINE),
    (&[s(INF), s(1.0)], "fpordered", 3, Areg(1), FINE),

    (&[Stored(0x0100_0001)], "ldlp 0; fpi32tor32", 8, s(16_777_216.0), FINE),
    (&[Stored(0x0100_0001)], "ldlp 0; fpurp; fpi32tor32", 8, s(16_777_218.0), FINE),
    (&[Stored(0xFFFF_FFFF)], "ldlp 0; fpi32tor64", 8, d(-1.0), FINE),
    (&[Stored(0xFFFF_FFFF)], "ldlp 0; fpb32tor64", 8, d(4_294_967_295.0), FINE),
    (&[s(2.5)], "fpint", 5, s(2.0), FINE),
    (&[s(-2.5)], "fpurm; fpint", 5, s(-3.0), FINE),
    (&[d(-2.7)], "fpurz; fprtoi32", 7, d(-2.0), FINE),
    (&[d(2_147_483_647.5)], "fprtoi32", 7, d(2_147_483_648.0), ERROR),
    (&[], "fpuseterr; fptesterr", 2, Areg(0), FINE),
    (&[s(1.0)], "fpchkerr", 1, s(1.0), FINE),

    (&[s(9.0)], "fpusqrtfirst", 1 + 27, s(9.0), FINE),
    (&[s(9.0)], "fpusqrtstep", 1 + 42, s(9.0), FINE),
    (&[s(9.0)], "fpusqrtlast", 1 + 8, s(3.0), FINE),
    (&[s(-1.0)], "fpusqrtlast", 1 + 8, Single(0x7F84_0000), ERROR),
    (&[d(2.0)], "fpurz; fpusqrtlast", 1 + 8, d(std::f64::consts::SQRT_2.next_down()), FINE),
    (&[s(1.0)], "fpurn", 1 + 1, s(1.0), FINE),
    (&[s(1.0)], "fpurz", 1 + 1, s(1.0), FINE),
    (&[s(1.0)], "fpurp", 1 + 1, s(1.0), FINE),
    (&[s(1.0)], "fpurm", 1 + 1, s(1.0), FINE),
    (&[s(1.5)], "fpur32tor64", 1 + 3, d(1.5), FINE),
    (&[NAN], "fpur32tor64", 1 + 3, Double(0x7FF << 52 | 0x123 << 29), ERROR),
    (&[d(0.1)], "fpur64tor32", 1 + 6, s(0.1), FINE),
    (&[d(1e39)], "fpur64tor32", 1 + 6, s(INF), ERROR),
    (&[Double(u64::MAX)], "fpur64tor32", 1 + 6, Single(0x7F82_0000), ERROR),
    (&[d(0.1)], "fpunoround", 1 + 2, s(0.1_f32.next_down()), FINE),
    (&[d(4_294_967_296.0)], "fpuexpdec32", 1 + 6, d(1.0), FINE),
    (&[s(1.0)], "fpuexpinc32", 1 + 6, s(4_294_967_296.0), FINE),
    (&[Single(3)], "fpudivby2", 1 + 6, Single(2), FINE),
    (&[s(f32::MAX)], "fpumulby2", 1 + 6, s(INF), ERROR),
    (&[d(-2.0)], "fpuabs", 1 + 2, d(2.0), FINE),
    (&[s(-2_147_483_648.0)], "fpuchki32", 1 + 3, s(-2_147_483_648.0), FINE),
    (&[s(2_147_483_648.0)], "fpuchki32", 1 + 3, s(2_147_483_648.0), ERROR),
    (&[d(9e18)], "fpuchki64", 1 + 3, d(9e18), FINE),
    (&[d(1e19)], "fpuchki64", 1 + 3, d(1e19), ERROR),
    (&[s(1.0)], "fpuseterr", 1 + 1, s(1.0), ERROR),
    (&[s(1.0)], "fpuseterr; fpuclrerr", 1 + 1, s(1.0), FINE),
];

/// The selector of a name such as `fpuabs`.
fn selector(name: &str) -> Option<i32> {
    let first = disassemble(&assemble(name).unwrap(), Address(0)).next().unwrap();
    first.selects().map(|_| first.operand)
}

fn source(&(operands, code, ..): &Case) -> String {
    let store = |bits: u64| format!("ldc #{:X}; stl 0; ldc #{:X}; stl 1;", bits as u32, bits >> 32);
    let loads = operands.iter().map(|&operand| match operand {
        Single(bits) => store(bits.into()) + "ldlp 0; fpldnlsn;",
        Double(bits) => store(bits) + "ldlp 0; fpldnldb;",
        Stored(bits) => store(bits),
        Areg(word) => format!("ldc #{word:X};"),
    });
    let (before, last) = code.rsplit_once(';').unwrap_or(("", code));
    let last = selector(last).map_or(format!("it: {last}"), |it| format!("ldc {it}; it: fpentry"));
    format!("{} {before}; {last}; fptesterr", loads.collect::<String>())
}

pub(crate) fn sources() -> impl Iterator<Item = String> {
    CASES.iter().map(source)
}

#[test]
fn each_has_its_result_and_takes_its_cycles() {
    for case @ &(operands, code, cycles, result, error) in CASES {
        let (mut bench, _, prefixes) = approach(&source(case));
        let issuing = bench.step() - prefixes;
        let registers = bench.cpu.registers();
        let found = match (result, registers.floats[0]) {
            (Areg(_), _) => Areg(registers.stack[0]),
            (Stored(_), _) => Stored(u64::from(bench.local(1)) << 32 | u64::from(bench.local(0))),
            (_, Float::Single(value)) => s(value),
            (_, Float::Double(value)) => d(value),
        };
        assert_eq!((found, registers.float_error), (result, error), "{code} of {operands:X?}");
        assert!(!registers.error, "{code}");

        // `fptesterr` waits for the FPU, after a prefix that need not, and then takes two cycles.
        assert!(issuing <= cycles, "{code}");
        assert_eq!(issuing + bench.step(), cycles.max(issuing + 1) + 2, "cycles of {code}");
    }
}

#[test]
fn no_selector_is_without_a_case() {
    for number in 0..256 {
        let code = assemble(&format!("ldc {number}")).unwrap();
        if let Some(name) = disassemble(&code, Address(0)).next().unwrap().selects() {
            assert!(CASES.iter().any(|case| case.1.ends_with(name)), "{name}");
        }
    }
}

#[test]
fn the_processor_works_while_the_fpu_does() {
    let cycles = |between: &str| {
        run(&format!("fpldzerodb; fpldzerodb; fpdiv; {between}; fptesterr")).cpu.cycles()
    };
    assert_eq!(cycles(&"rev;".repeat(25)), cycles(""));
    assert!(cycles(&"rev;".repeat(35)) > cycles(""));
}

#[test]
fn only_fpchkerr_passes_an_error_to_the_processor() {
    assert!(!run("fpuseterr").cpu.registers().error);
    assert!(run("fpuseterr; fpchkerr").cpu.registers().error);
}
