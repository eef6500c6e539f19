//! Peeks, pokes and bootstraps, on every link.

use fast4_board::{Link, Request, Signal};
use fast4_t800::{Address, T800, assemble};

use crate::harness::{Bench, MINT, W, config};

/// Offers bytes on a link, and hands them over as they are asked for.
fn feed(bench: &mut Bench, nanos: u64, link: Link, mut bytes: &[u8]) {
    bench.signal(nanos, link, Signal::Offered);
    while !bytes.is_empty() {
        let Some(Request::Input { link: asked, length, .. }) = bench.requests.pop() else {
            panic!("it did not ask for {bytes:?}")
        };
        assert_eq!(asked, link);
        bench.signal(
            nanos,
            link,
            Signal::Received(bytes.split_off(..length).unwrap().to_vec().into()),
        );
    }
}

#[test]
fn any_link_can_poke_and_peek_and_then_another_boot() {
    for (nth, link) in Link::ALL.into_iter().enumerate() {
        let mut bench = Bench::holding(T800::new(config(false)));
        feed(&mut bench, 1000, link, &[&[0][..], &W.to_le_bytes(), &[1, 2, 3, 4]].concat());
        assert_eq!(bench.local(0), 0x0403_0201);

        feed(&mut bench, 2000, link, &[&[1][..], &W.to_le_bytes()].concat());
        let Some(Request::Output { link: answered, frame, .. }) = bench.requests.pop() else {
            panic!("the peek had no answer")
        };
        assert_eq!((answered, &frame.bytes()[..]), (link, &[1, 2, 3, 4][..]));
        bench.signal(3000, link, Signal::Sent);
        assert!(!bench.cpu.is_booted() && !bench.cpu.is_booting());

        let (other, code) =
            (Link::ALL[(nth + 1) % 4], assemble("ajw 9; ldc 7; stl 0; stopp").unwrap());
        feed(&mut bench, 4000, other, &[&[code.len() as u8][..], &code].concat());
        let registers = bench.cpu.registers();
        assert_eq!(
            (registers.iptr, registers.wptr),
            (Address::MEM_START, Address::MEM_START.offset(8))
        );
        assert_eq!(registers.stack[2], MINT + 0x10 + 4 * other.index() as u32);
        bench.run_to(10_000);
        assert_eq!(bench.cpu.word(registers.wptr.offset(36)), 7);
    }
}

#[test]
fn a_bootstrap_that_is_cut_off_leaves_it_waiting() {
    let mut cpu = T800::new(config(false));
    cpu.preload(Link::ALL[2], &[9, 0x40, 0x40]);
    assert!(cpu.is_booting() && cpu.awaits_input_on(Link::ALL[2]));
}
