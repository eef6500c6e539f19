//! Moves, the cost of external memory, and code that changes itself.

use fast4_t800::Address;
use proptest::prelude::*;

use crate::harness::{W, cases, run};

/// A program that fills the workspace with these bytes.
fn fill(bytes: &[u8]) -> String {
    let words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
    words.enumerate().map(|(n, word)| format!("ldc #{word:X}; stl {n};")).collect()
}

fn bytes_after(source: &str) -> Vec<u8> {
    run(source).cpu.bytes(Address(W)).take(128).collect()
}

fn some_bytes() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(prop_oneof![Just(0), any::<u8>()], 128)
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn a_move_copies_at_any_alignment(
        mut bytes in some_bytes(), from in 0..32_usize, to in 64..96_usize, length in 0..32_usize,
    ) {
        let found = bytes_after(&format!("{} ldlp 0; adc {from}; ldlp 0; adc {to}; ldc {length}; move", fill(&bytes)));
        bytes.copy_within(from..from + length, to);
        prop_assert_eq!(found, bytes);
    }

    #[test]
    fn a_two_dimensional_move_copies_the_bytes_that_it_should(
        bytes in some_bytes(), rows in 0..5_usize, width in 0..8_usize, strides in [8..12_usize, 8..12_usize],
    ) {
        let [from, to] = strides;
        for (name, zeros, others) in [("all", true, true), ("zero", true, false), ("nonzero", false, true)] {
            let found = bytes_after(&format!(
                "{} ldc {from}; ldc {to}; ldc {rows}; move2dinit
                 ldlp 0; adc 1; ldlp 16; adc 2; ldc {width}; move2d{name}",
                fill(&bytes)
            ));
            let mut expected = bytes.clone();
            for (row, column) in (0..rows).flat_map(|row| (0..width).map(move |column| (row, column))) {
                let byte = bytes[1 + row * from + column];
                if if byte == 0 { zeros } else { others } {
                    expected[66 + row * to + column] = byte;
                }
            }
            prop_assert_eq!(found, expected, "{}", name);
        }
    }
}

#[test]
fn a_word_off_the_chip_costs_two_cycles_more() {
    let cycles = |address: &str| run(&format!("ldc {address}; ldnl 0")).cpu.cycles().0;
    assert_eq!(cycles("#80001004"), cycles("#80000FFC") + 2);
}

#[test]
fn addresses_wrap_round_the_memory() {
    assert_eq!(run("ldc 7; ldc #80011800; stnl 0; ldc #80001800; ldnl 0; stl 0").local(0), 7);
}

#[test]
fn wrapping_reaches_the_words_that_the_chip_hides_and_not_the_chip() {
    let bench = run("ldc 1; stl 0; ldc 7; ldc #80010800; stnl 0; ldc #80020800; ldnl 0; stl 1");
    assert_eq!((bench.local(0), bench.local(1)), (1, 7));
}

#[test]
fn a_store_changes_the_very_next_instruction() {
    assert_eq!(run("ldc #47; ldc it-pc; ldpi; pc: sb; it: ldc 1; stl 1").local(1), 7);
}

#[test]
fn code_that_has_run_can_be_changed_by_a_store_a_move_or_a_message() {
    for change in [
        "ldc #47; ldl 2; sb",
        "ldc #47; stl 3; ldlp 3; ldl 2; ldc 1; move",
        "mint; stl 3; low sender 40; ldl 2; ldlp 3; ldc 1; in",
    ] {
        let bench = run(&format!(
            "ldc it-pc; ldpi; pc: stl 2; call it; stl 0; {change}; call it; stl 1; stopp
             it: ldc 1; ret; sender: ldc @3; ldc #47; outbyte"
        ));
        assert_eq!([bench.local(0), bench.local(1)], [1, 7], "{change}");
    }
}
