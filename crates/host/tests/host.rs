//! The host, as processes on T0 see it.

#![allow(clippy::unwrap_used)]

use std::time::Duration;

use bytes::Bytes;
use fast4_board::{Board, Counted, LinkEnd, Loader, ProcessorId, Settings, Status, Wiring};
use fast4_csp::{Channel, Time, now, par};
use fast4_host::{Console, Host, Keyboard, MemoryWorld, connect};

fn load<F: Future<Output = ()> + 'static>(
    host: Host,
    on: u16,
    program: impl FnOnce(Keyboard, Console) -> F,
) -> Board {
    let mut loader = Loader::new(Wiring::fast4(), Settings::default());
    let (keyboard, console) = connect(&mut loader).unwrap();
    loader.kernel(ProcessorId(on)).unwrap().spawn("program", program(keyboard, console));
    loader.attach_host(host);
    loader.boot()
}

fn screen(board: &Board) -> String {
    board.host::<Host>().unwrap().screen().text()
}

#[test]
fn the_screen_is_24_by_80() {
    let mut board = load(Host::default(), 0, |_, mut console| async move {
        console.write_at(78, 22, "wrap").await;
    });
    board.run().unwrap();
    assert_eq!(screen(&board), format!("{}{:78}wr\nap", "\n".repeat(22), ""));
}

#[test]
fn the_screen_is_live_while_a_process_waits_for_a_key() {
    let mut board = load(Host::default(), 0, |mut keyboard, mut console| async move {
        let (key, ()) = par((keyboard.read(), console.write(b"ready "))).await;
        console.write(format!("{key:?} at {} s", (now() - Time::ZERO).as_secs()).as_bytes()).await;
    });
    assert_eq!(board.advance(Time::NEVER).unwrap(), Status::Stalled);
    assert_eq!(screen(&board), "ready");
    assert!(board.host::<Host>().unwrap().awaits_key());

    board.with_host(|host: &mut Host, now| host.type_keys(now + Duration::from_secs(3), b"A"));
    board.run().unwrap();
    assert_eq!(screen(&board), "ready Some(65) at 3 s");
}

#[test]
fn files_cross_the_link_whole_and_at_its_rate() {
    let contents: Vec<u8> = (0..17_400).map(|n| n as u8).collect();
    let world = MemoryWorld::default();
    world.insert("in", contents.clone());
    let host = Host::new(world.clone());
    let mut board = load(host, 0, |_, mut console| async move {
        let error = console.read_file("missing").await.unwrap_err();
        assert_eq!(error.to_string(), "the host cannot read missing");
        let contents = console.read_file("in").await.unwrap();
        console.write_file("out", &contents).await.unwrap();
    });
    let took = board.run().unwrap() - Time::ZERO;
    assert_eq!(world.contents("out"), Some(contents));
    assert!((20..23).contains(&took.as_millis()), "{took:?}");
}

#[test]
fn only_t0_reaches_the_host() {
    let mut board =
        load(Host::default(), 1, |_, mut console| async move { console.write(b"x").await });
    let error = board.run().unwrap_err().to_string();
    assert!(error.contains("channel console is used on two processors"), "{error}");
}

#[test]
fn every_bad_request_gets_a_reply() {
    let mut loader = Loader::new(Wiring::single(), Settings::default());
    let mut tx = loader.output(LinkEnd::TO_HOST, Channel::new("ts"), Counted::INT16).unwrap();
    let mut rx = loader.input(LinkEnd::TO_HOST, Channel::new("fs"), Counted::INT16).unwrap();
    loader.attach_host(Host::default());
    loader.kernel(ProcessorId(0)).unwrap().spawn("program", async move {
        let unknown_stream = [13, 9, 0, 0, 0, 0, 0, 0];
        let cases: [(&[u8], u8); 4] =
            [(&[], 1), (&[99; 6], 1), (&[10, 255, 255], 129), (&unknown_stream, 129)];
        for (request, result) in cases {
            tx.send(Bytes::copy_from_slice(request)).await;
            assert_eq!(rx.recv().await[..], [result, 0, 0, 0, 0, 0]);
        }
    });
    loader.boot().run().unwrap();
}
