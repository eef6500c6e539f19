//! Channels, and ALT over memory, link and timer guards.

use fast4_board::{Link, Processor, Request, Signal};
use fast4_csp::Priority;

use crate::harness::{Bench, MINT, run};

const LINK: Link = Link::ALL[1];

/// Waits on the channel `@1`, on link 1 and for `timeout` ticks, and marks 1, 2 or 3 to say which.
/// A message goes to `@2`.
fn three_guards(timeout: u32) -> String {
    format!(
        "talt; ldc @1; ldc 1; enbc; mint; ldnlp 5; ldc 1; enbc; ldc {timeout}; ldc 1; enbt; taltwt
         ldc @1; ldc 1; ldc memory-end; disc; mint; ldnlp 5; ldc 1; ldc link-end; disc
         ldc {timeout}; ldc 1; ldc timer-end; dist; altend
         end: memory: mark 1; ldc @2; ldc @1; ldc 4; in; stopp
         link: mark 2; ldc @2; mint; ldnlp 5; ldc 4; in; stopp
         timer: mark 3; stopp"
    )
}

#[test]
fn a_message_passes_whichever_end_comes_first() {
    let (send, receive) = ("ldc @4; ldc @1; ldc 5; out", "ldc @8; ldc @1; ldc 5; in");
    for (first, second) in [(send, receive), (receive, send)] {
        let bench = run(&format!(
            "mint; stl 1; ldc 7; stl 4; ldc -1; stl 5; low other 40
             {first}; mark 2; stopp; other: {second}; mark 1"
        ));
        assert_eq!([8, 9, 1, 31].map(|n| bench.local(n)), [7, 0xFF, MINT, 0x12]);
    }
}

#[test]
fn a_guard_whose_condition_is_false_is_not_chosen() {
    let bench = run("mint; stl 1; high sender 40
                     alt; ldlp 1; ldc 0; enbc; ldc 1; enbs; altwt
                     ldlp 1; ldc 0; ldc input-end; disc; ldc 1; ldc skip-end; diss; altend
                     end: input: mark 1; stopp; skip: mark 2; stopp
                     sender: ldc @1; ldc 5; outword");
    assert_eq!(bench.marks(), 2);
}

#[test]
fn the_first_of_several_ready_guards_wins() {
    let source =
        format!("mint; stl 1; high sender 40; {}; sender: ldc @1; ldc 5; outword", three_guards(0));
    let mut bench = Bench::new(&source);
    bench.signal(0, LINK, Signal::Offered);
    bench.run_to(1_000_000);
    assert_eq!((bench.marks(), bench.local(2)), (1, 5));
}

/// The sender interrupts before the ALT, while it enables, waits and disables, and after it.
#[test]
fn a_sender_that_races_the_timeout_is_served_once_or_left_waiting() {
    let mut outcomes = Vec::new();
    for micros in 0..90 {
        let bench = run(&format!(
            "mint; stl 1; ldc 0; sttimer; high sender 40; {}
             sender: ldc {micros}; tin; ldc @1; ldc 5; outword; ldc 1; stl 1",
            three_guards(0)
        ));
        let served = bench.marks() == 1;
        let expected = if served { [1, 5, 1] } else { [3, 0, 0] };
        assert_eq!([31, 2, 41].map(|n| bench.local(n)), expected, "after {micros} µs");
        assert_eq!(bench.local(1) == MINT, served);
        assert!(bench.cpu.timer_queue(Priority::Low).is_empty());
        assert_eq!(bench.cpu.next_activity(), None);
        outcomes.push(bench.marks());
    }
    outcomes.dedup();
    assert_eq!(outcomes, [1, 3]);
}

#[test]
fn a_link_that_races_the_timeout_wakes_the_process_once() {
    let mut outcomes = Vec::new();
    for nanos in (0..90_000).step_by(150) {
        let mut bench = Bench::new(&format!("mint; stl 1; ldc 0; sttimer; {}", three_guards(0)));
        bench.signal(nanos, LINK, Signal::Offered);
        bench.run_to(200_000);
        if bench.marks() == 2 {
            assert!(matches!(bench.requests[..], [Request::Input { link: LINK, length: 4, .. }]));
            bench.signal(200_000, LINK, Signal::Received(vec![5, 0, 0, 0].into()));
            bench.run_to(300_000);
            assert_eq!(bench.local(2), 5);
        }
        assert_eq!((bench.local(1), bench.cpu.next_activity()), (MINT, None), "after {nanos} ns");
        outcomes.push(bench.marks());
    }
    outcomes.dedup();
    assert_eq!(outcomes, [2, 3]);
}

#[test]
fn the_earliest_timer_guard_sets_the_wait() {
    let bench = run("talt; ldc 9; ldc 1; enbt; ldc 3; ldc 1; enbt; taltwt
                     ldc 9; ldc 1; ldc late-end; dist; ldc 3; ldc 1; ldc early-end; dist; altend
                     end: late: stopp; early: ldtimer; stl 1");
    assert_eq!(bench.local(1), 4);
}

#[test]
fn leaving_the_timer_queue_keeps_the_others_in_it() {
    let bench = run(&format!(
        "mint; stl 1; low a 40; low b 50; low sender 60; {}
         a: ldc 4; tin; mark 4; stopp; b: ldc 8; tin; mark 5; stopp
         sender: ldc 1; tin; ldc @1; ldc 5; outword",
        three_guards(6)
    ));
    assert_eq!(bench.marks(), 0x145);
}

#[test]
fn a_links_address_decides_the_direction() {
    let bench = run("ldc 7; stl 1; ldlp 1; mint; ldnlp 1; ldc 1; in");
    let [Request::Output { link: LINK, frame, .. }] = &bench.requests[..] else {
        panic!("{:?}", bench.requests)
    };
    assert_eq!(frame.bytes()[..], [7]);
}
