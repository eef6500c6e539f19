//! The iserver protocol, packet by packet.

#![allow(clippy::unwrap_used)]

use std::time::Duration;

use bytes::Bytes;
use fast4_board::{Fault, Link, Processor, Request, Signal};
use fast4_csp::Time;
use fast4_host::{ExitStatus, Host, MemoryWorld, Output, Program, Wanted};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FILE: &[u8] = &[3, 0, 0, 0];
const FAILURE: u8 = 129;

struct Bench {
    host: Host,
    files: MemoryWorld,
    now: Time,
}

fn string(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_le_bytes(), text.as_bytes()].concat()
}

impl Bench {
    fn new() -> Self {
        let mut program = Program::new(vec![2, 0, 0]);
        program.arguments = vec!["-o".into(), "a b".into()];
        program.environment.insert("KEY".into(), "value".into());
        let files = MemoryWorld::default();
        let mut host = Host::booting(program, files.clone());
        host.advance(Time::NEVER, &mut Vec::new()).unwrap();
        host.signal(Time::ZERO, Link::ALL[0], Signal::Sent, &mut Vec::new()).unwrap();
        Self { host, files, now: Time::ZERO }
    }

    /// The body of the reply, if there is one yet.
    fn send(&mut self, body: &[u8]) -> Result<Option<Vec<u8>>, Fault> {
        let mut requests = Vec::new();
        for part in [&(body.len() as u16).to_le_bytes(), body] {
            let signal = Signal::Received(Bytes::copy_from_slice(part));
            self.host.signal(self.now, Link::ALL[0], signal, &mut requests)?;
        }
        self.host.signal(self.now, Link::ALL[0], Signal::Sent, &mut requests)?;
        Ok(requests.iter().find_map(|request| match request {
            Request::Output { frame, .. } => Some(frame.bytes()[2..].to_vec()),
            _ => None,
        }))
    }

    /// The reply begins with the parts of `expected`.
    #[track_caller]
    fn check(&mut self, request: &[&[u8]], expected: &[&[u8]]) {
        let (reply, expected) = (self.send(&request.concat()).unwrap().unwrap(), expected.concat());
        assert_eq!(reply[..expected.len().min(reply.len())], expected);
    }

    #[track_caller]
    fn open(&mut self, kind: u8, mode: u8) {
        self.check(&[&[10], &string("f"), &[kind, mode]], &[&[0], FILE]);
    }
}

#[test]
fn each_mode_does_as_in_c() {
    let cases = ["abc", "X", "abcX", "Xbc", "X", "abcX"];
    for (mode, expected) in (1..).zip(cases) {
        let mut bench = Bench::new();
        bench.files.insert("f", "abc");
        bench.open(1, mode);
        bench.check(&[&[13], FILE, &string("X")], &[&[0, u8::from(mode != 1), 0]]);
        bench.check(&[&[20], FILE], &[&[if mode == 1 { 0 } else { FAILURE }]]);
        assert_eq!(bench.files.contents("f").unwrap(), expected.as_bytes());
        let made = if matches!(mode, 1 | 4) { FAILURE } else { 0 };
        bench.check(&[&[10], &string("new"), &[1, mode]], &[&[made]]);
    }
}

#[test]
fn reads_writes_and_seeks_share_one_position() {
    let mut bench = Bench::new();
    bench.files.insert("f", "abcdef");
    bench.open(1, 4);
    bench.check(&[&[12], FILE, &[2, 0]], &[&[0], &string("ab")]);
    bench.check(&[&[24], FILE, &string("X")], &[&[0, 1, 0]]);
    bench.check(&[&[18], FILE], &[&[0, 3, 0, 0, 0]]);
    bench.check(&[&[17], FILE, &(-5_i32).to_le_bytes(), &[3, 0, 0, 0]], &[&[0]]);
    bench.check(&[&[19], FILE], &[&[FAILURE]]);
    bench.check(&[&[23], FILE, &[9, 0]], &[&[0], &string("bXdef")]);
    bench.check(&[&[19], FILE], &[&[0]]);
    bench.check(&[&[23], FILE, &[9, 0]], &[&[FAILURE]]);
    bench.check(&[&[22], &string("f"), &string("g")], &[&[0]]);
    bench.check(&[&[21], &string("f")], &[&[FAILURE]]);
    bench.check(&[&[21], &string("g")], &[&[0]]);
}

#[test]
fn text_from_dos_is_read_as_lines() {
    let mut bench = Bench::new();
    bench.files.insert("f", "one\r\n\r\ntwo\x1a");
    bench.open(2, 1);
    for line in ["one", "", "two"] {
        bench.check(&[&[14], FILE, &[80, 0]], &[&[0], &string(line)]);
    }
    bench.check(&[&[14], FILE, &[80, 0]], &[&[FAILURE]]);
}

#[test]
fn open_files_and_packets_are_bounded() {
    let mut bench = Bench::new();
    (0..128).for_each(|_| bench.check(&[&[10], &string("f"), &[1, 2]], &[&[0]]));
    bench.check(&[&[10], &string("f"), &[1, 2]], &[&[FAILURE]]);
    bench.check(&[&[11], FILE], &[&[0]]);
    bench.open(1, 2);
    assert!(bench.send(&[0; 1024]).unwrap_err().to_string().contains("1024 bytes"));
}

#[test]
fn the_program_learns_of_its_surroundings() {
    let mut bench = Bench::new();
    bench.check(&[&[40, 0]], &[&[0], &string("-o \"a b\"")]);
    bench.check(&[&[40, 1]], &[&[0], &string("iserver -sb program.btl -o \"a b\"")]);
    bench.check(&[&[32], &string("KEY")], &[&[0], &string("value")]);
    bench.check(&[&[32], &string("PATH")], &[&[FAILURE]]);
    bench.check(&[&[34], &string("true")], &[&[FAILURE]]);
    bench.check(&[&[42]], &[&[0, 14]]);
    bench.check(&[&[50]], &[&[1]]);
    bench.now = Time::ZERO + Duration::from_secs(7);
    bench.check(&[&[33]], &[&[0], &631_152_007_u32.to_le_bytes()]);
    bench.check(&[&[15, 2, 0, 0, 0], &string("oh")], &[&[0]]);
    assert_eq!(bench.host.drain_output(), [Output::Error(b"oh\n".to_vec())]);
    assert_eq!(bench.host.finished_at(), None);
    bench.check(&[&[35, 5, 0, 0, 0]], &[&[0]]);
    assert_eq!(bench.host.exit_status(), Some(ExitStatus(5)));
    assert_eq!(bench.host.finished_at(), Some(bench.now));
}

#[test]
fn every_newline_is_return_and_the_end_is_told_once() {
    let mut bench = Bench::new();
    bench.check(&[&[31]], &[&[FAILURE]]);
    bench.host.type_keys(Time::ZERO, b"\n\r\nab\r");
    bench.host.close_keyboard();
    bench.check(&[&[30]], &[b"\0\r"]);
    bench.check(&[&[31]], &[b"\0\r"]);
    bench.check(&[&[14, 0, 0, 0, 0, 80, 0]], &[&[0], &string("ab")]);
    bench.check(&[&[30]], &[&[FAILURE]]);
    assert_eq!(bench.send(&[30]).unwrap(), None);
    assert!(bench.host.is_starved());
}

#[test]
fn a_held_poll_waits_for_the_caller() {
    let mut bench = Bench::new();
    bench.host.hold_polls(Time::ZERO, true);
    assert_eq!(bench.send(&[31]).unwrap(), None);
    assert_eq!((bench.host.wanted(), bench.host.next_activity()), (Some(Wanted::Poll), None));
}

/// Mostly small numbers, so that streams, counts and modes are often valid.
fn packet() -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![4 => Just(0), 3 => 0..7_u8, 1 => any::<u8>()];
    let start = prop_oneof![Just(vec![]), Just(FILE.to_vec()), Just(string("f"))];
    (prop_oneof![8 => 10..43_u8, 1 => any::<u8>()], start, prop::collection::vec(byte, 0..16))
        .prop_map(|(tag, start, rest)| [vec![tag], start, rest].concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1990), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_packet_gets_a_well_formed_reply(packets in prop::collection::vec(packet(), 1..40)) {
        let mut bench = Bench::new();
        bench.open(1, 5);
        bench.host.close_keyboard();
        for packet in packets {
            let Some(reply) = bench.send(&packet).unwrap() else {
                prop_assert!(bench.host.is_starved());
                break;
            };
            prop_assert!((6..=1022).contains(&reply.len()) && reply.len().is_multiple_of(2));
            prop_assert!([0, 1, FAILURE].contains(&reply[0]));
        }
    }
}
