//! Errors, halts, and programs that are nonsense.

use fast4_board::{Link, Processor};
use fast4_t800::{Cause, Instruction, T800, bootable};
use proptest::prelude::*;

use crate::harness::{Bench, address, cases, config, run};

#[test]
fn an_error_is_only_a_flag_until_halting_is_asked_for() {
    let bench = run("mint; adc -1; mark 1; sethalterr; seterr; mark 2");
    assert_eq!((bench.marks(), bench.cpu.halted()), (0x12, None));
}

#[test]
fn a_halt_names_the_processor_the_address_and_the_instruction() {
    let source = "sethalterr; mint; it: adc -1; mark 1";
    let bench = run(source);
    let expected =
        format!("T0 halted at {}, on `adc -1`: it set the error flag", address(source, "it"));
    assert_eq!((bench.cpu.halted().unwrap().to_string(), bench.marks()), (expected, 0));
}

#[test]
fn what_cannot_be_carried_out_halts() {
    for (source, cause) in [
        ("it: opr #1FF", Cause::UnknownInstruction),
        ("ldc #77; it: fpentry", Cause::UnknownInstruction),
        ("ldlp 0; ldlp 1; ldc #7FFFFFFF; it: move", Cause::Oversized(0x7FFF_FFFF)),
        ("sethalterr; fpuseterr; it: fpchkerr", Cause::Error),
    ] {
        let halt = run(source).cpu.halted().cloned().expect(source);
        assert_eq!((halt.cause, halt.instruction.at), (cause, address(source, "it")), "{source}");
    }
}

/// Bytes at random soon meet an unknown operation, so this makes real ones, with operands that
/// are often addresses among the processor's own words and the code.
fn nonsense() -> impl Strategy<Value = Vec<u8>> {
    let operand = prop_oneof![-8..40, (0..400).prop_map(|n| i32::MIN + n), any::<i32>()];
    let instruction = prop_oneof![Just(Instruction::Ldc), prop::sample::select(Instruction::ALL)];
    prop::collection::vec((instruction, operand), 1..120).prop_map(|all| {
        let mut code = Vec::new();
        all.into_iter().for_each(|(instruction, operand)| instruction.encode(operand, &mut code));
        bootable(&code)
    })
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn any_bytes_run_without_a_panic_and_the_same_however_they_are_stepped(
        bytes in prop_oneof![1 => prop::collection::vec(any::<u8>(), 0..400), 3 => nonsense()],
        trace: bool,
        stride in 500..50_000_usize,
    ) {
        let outcome = |stride: usize| {
            let mut config = config(false);
            (config.memory, config.trace) = (8 << 10, trace);
            let mut bench = Bench::holding(T800::new(config));
            bench.cpu.preload(Link::ALL[1], &bytes);
            (0..200_000).step_by(stride).chain([200_000]).for_each(|nanos| bench.run_to(nanos));
            let cpu = &bench.cpu;
            format!("{:?}", (cpu.registers(), cpu.cycles(), cpu.halted(), cpu.snapshot(), &bench.requests))
        };
        prop_assert_eq!(outcome(stride), outcome(200_000));
    }
}
