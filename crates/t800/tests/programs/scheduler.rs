//! Priorities, pre-emption, time slices and timers.

use fast4_csp::Priority;
use fast4_t800::{Address, Float};

use crate::harness::{Bench, MINT, W, run};

#[test]
fn processes_of_one_priority_run_in_the_order_that_they_were_started() {
    let bench = run("low a 40; low b 50; low c 60; mark 1; stopp
                     c: mark 4; stopp; b: mark 3; stopp; a: mark 2");
    assert_eq!(bench.marks(), 0x1234);
}

#[test]
fn high_priority_runs_at_once_and_the_interrupted_process_is_next() {
    let bench = run("low a 40; high b 50; mark 3; stopp
                     a: mark 4; stopp; b: high c 60; mark 1; stopp; c: mark 2");
    assert_eq!(bench.marks(), 0x1234);
}

#[test]
fn the_last_branch_to_end_goes_on_with_the_parent() {
    let bench = run("ldc join-pc; ldpi; pc: stl 0; ldc 2; stl 1
                     ldc child-next; ldlp 40; startp; next: mark 1; ldlp 0; endp
                     child: mark 2; ldlp -40; endp
                     join: mark 3; ldlp 0; stl 2");
    assert_eq!((bench.marks(), bench.local(2)), (0x123, W));
}

#[test]
fn an_interrupt_preserves_the_registers_the_flags_and_the_fpu() {
    // The timer falls due during the long shift.
    let bench = run("high h 50; ldc 3; stl 0; ldlp 0; fpi32tor64; seterr; fpuseterr
                     ldc 7; ldc 8; ldc 2000; shl; ldc 9; stopp
                     h: ldtimer; adc 30; tin; mint; ldnl 11; stl 1; testerr; fptesterr; sethalterr
                     fpldzerosn; fpldzerosn; fpldzerosn; ldc 1; ldc 1; ldc 1");
    let registers = bench.cpu.registers();
    assert_eq!(bench.local(51), W + 1, "the saved Wdesc");
    assert_eq!((registers.stack, registers.floats[0]), ([9, 0, 7], Float::Double(3.0)));
    assert!(registers.error && registers.float_error && !registers.halts_on_error);
    assert_eq!(bench.cpu.word(Address(MINT + 0x2C)), MINT + 1);
}

#[test]
fn a_rounding_mode_stays_with_the_process_that_set_it() {
    let bench = run("ldc #1000001; stl 0; high h 50; fpurp; ldc 0; ldc 2000; shl
                     ldlp 0; fpi32tor32; ldlp 1; fpstnli32; stopp
                     h: ldtimer; adc 30; tin; ldc @0; fpi32tor32; ldc @2; fpstnli32");
    assert_eq!([bench.local(1), bench.local(2)], [0x100_0002, 0x100_0000]);
}

#[test]
fn a_slice_ends_at_a_jump_after_two_periods() {
    let mut bench = Bench::new("low other 40; spin: j spin; other: mark 1");
    bench.run_to(2_047_000);
    assert_eq!(bench.cpu.queue(Priority::Low), [Address(W + 160)]);
    bench.run_to(2_055_000);
    assert_eq!(bench.marks(), 1);
}

#[test]
fn a_slice_also_ends_at_lend() {
    let bench = run("low other 40; ldc 9000; stl 1; top: ldlp 0; ldc end-top; lend
                     end: mark 2; stopp; other: mark 1");
    assert_eq!((bench.marks(), bench.local(0)), (0x12, 8999));
}

#[test]
fn neither_a_conditional_jump_nor_high_priority_is_sliced() {
    assert_eq!(run("low other 40; spin: ldc 0; cj spin; other: mark 1").marks(), 0);
    assert_eq!(run("high h 40; h: high other 50; spin: j spin; other: mark 1").marks(), 0);
}

#[test]
fn two_busy_processes_share_the_processor() {
    let bench = run("low count 40; count: ldl 1; adc 1; stl 1; j count");
    let (first, second) = (bench.local(1), bench.local(41));
    assert!(first > 100_000 && first.abs_diff(second) < first / 20, "{first} and {second}");
}

#[test]
fn the_clocks_tick_every_microsecond_and_every_64() {
    let bench =
        run("ldc 0; sttimer; ldc 9; tin; ldtimer; stl 1; high h 40; stopp; h: ldtimer; stl 1");
    assert_eq!(bench.local(1), 10);
    assert!((640..645).contains(&bench.local(41)), "{}", bench.local(41));
}

#[test]
fn sleepers_wake_in_order_of_time_even_as_the_clock_wraps() {
    for start in [0_u32, 0x7FFF_FFFB, 0xFFFF_FFFB] {
        let sleep = |ticks: u32| format!("ldc #{:X}; tin", start.wrapping_add(ticks));
        let bench = run(&format!(
            "ldc #{start:X}; sttimer; low a 40; low b 50; low c 60; {}; mark 4; stopp
             a: {}; mark 1; stopp; b: {}; mark 2; stopp; c: {}; mark 3",
            sleep(9),
            sleep(2),
            sleep(6),
            sleep(7),
        ));
        assert_eq!(bench.marks(), 0x1234, "from {start:X}");
        assert!(bench.cpu.timer_queue(Priority::Low).is_empty());
    }
}

#[test]
fn a_process_that_is_put_in_the_save_area_is_resumed() {
    // The first process has stopped by then, so nothing has been interrupted.
    let source = "high kernel 10; stopp
        kernel: ldtimer; adc 50; tin
        ldc @20; adc 1; mint; stnl 11; ldc task-here; ldpi; here: mint; stnl 12
        ldc 7; mint; stnl 13; ldc 0; mint; stnl 16; stopp
        task: ldc @1; stnl 0";
    assert_eq!(run(source).local(1), 7);
}

#[test]
fn an_output_that_wakes_a_high_priority_alt_is_saved_and_goes_on_once() {
    let source = "mint; stl 1; ldc 0; stl 3; high kernel 10
        ldlp 4; ldlp 1; ldc 4; out; ldl 3; adc 1; stl 3; stopp
        kernel: alt; ldc @1; ldc 1; enbc; altwt; ldc @1; ldc 1; ldc 0; disc; altend
        mint; ldnl 11; ldc @0; diff; ldc @2; stnl 0; ldlp 1; ldc @1; ldc 4; in";
    let bench = run(source);
    assert_eq!((bench.local(2), bench.local(3)), (1, 1));
}
