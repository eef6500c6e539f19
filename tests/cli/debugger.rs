//! Machine code in the board view.

use fast4_t800::{assemble, bootable};
use insta::assert_snapshot;

use crate::harness::Desk;
use crate::views::{frame, shows};

/// Counts to three in its second word. Two processes then each wait to send to the other.
const PROGRAM: &str = "
    ajw 40; ldc 0; stl 2
    top: ldl 2; adc 1; stl 2; ldl 2; eqc 3; cj top
    mint; stl 4; mint; stl 5; ldc child-on; ldlp -12; startp
    on: ldlp 8; ldlp 5; ldc 4; in; ldlp 4; ldc 1; outword; ldlp 4; ldc 2; outword
    child: ldlp 17; ldc 1; outword; ldlp 1; ldlp 16; ldc 4; in; ldlp 17; ldc 2; outword";

fn debug(program: &str, flags: &str, keys: &str) -> String {
    let desk = Desk::empty();
    desk.write("p.btl", bootable(&assemble(program).unwrap()));
    frame(&desk, &format!("p.btl {flags}"), keys)
}

#[test]
fn a_breakpoint_stops_each_pass_and_a_step_is_one_instruction() {
    let at_top = "<Esc>7gf4<Enter>br<Space><Wait>";
    for size in ["80x24", "140x40"] {
        assert_snapshot!(
            format!("inside_{size}"),
            debug(PROGRAM, &format!("--size {size}"), at_top)
        );
    }
    let second = debug(PROGRAM, "", &format!("{at_top}e<Right><Right>"));
    shows(&second, &["A    #00000002", "Iptr #800000F6", "●  #800000F4"]);
    shows(&debug(PROGRAM, "", &format!("{at_top}be")), &["Deadlock"]);
}

#[test]
fn a_deadlock_lights_up() {
    assert_snapshot!(debug(PROGRAM, "--board pipeline:2", "<Wait>1"));
}

#[test]
fn a_halt_shows_its_instruction() {
    let halted = debug("sethalterr; mint; adc -1", "", "<Wait>7");
    shows(&halted, &["T0 halted at #800000F4, on `adc -1`", "error halts"]);
}

#[test]
fn memory_is_shown_at_any_address() {
    shows(
        &debug("ajw 9; stopp; byte 0; word #41424344", "", "<Wait>7df0<Enter>"),
        &["#800000F0", "41424344"],
    );
    shows(&debug(PROGRAM, "", "<Esc>7dxyz<Enter>"), &["in hexadecimal"]);
}

#[test]
fn the_screen_and_keyboard_are_the_programs() {
    let echo = "
        ajw 20; ldc ask-a; ldpi; a: mint; ldc 8; out; ldlp 1; mint; ldnlp 4; ldc 8; in
        ldlp 1; adc 3; lb; ldc tell-b; ldpi; b: adc 10; sb
        ldc tell-c; ldpi; c: mint; ldc 12; out; ldlp 1; mint; ldnlp 4; ldc 8; in; stopp
        ask: byte 6 0 30 0 0 0 0 0
        tell: byte 10 0 13 1 0 0 0 2 0 62 0 0";
    shows(&debug(echo, "", "<Wait>"), &["Awaiting keys", "KEYS GO TO T0"]);
    shows(&debug(echo, "", "<Wait>q<Wait>"), &[">q"]);
}

#[test]
fn a_bootable_node_of_a_topology_can_be_stepped() {
    let desk = Desk::empty();
    let relay =
        "ajw 8; top: ldlp 1; mint; ldnlp 7; ldc 13; in; ldlp 1; mint; ldnlp 3; ldc 13; out; j top";
    desk.write("p.btl", bootable(&assemble(relay).unwrap())).write(
        "net.toml",
        "[node]
         in = { kind = 'source', on = 0, messages = [1, 2], to = 'code' }
         code = { kind = 'bootable', on = 1, file = 'p.btl', to = 'out' }
         out = { kind = 'sink', on = 0 }",
    );
    shows(&frame(&desk, "net.toml", "7<Right><Right>"), &["T1 has a process", " 2 instr."]);
    shows(&frame(&desk, "net.toml", "7gf7<Enter>be"), &["●▶ #800000F7", "Paused"]);
}

#[test]
fn any_size_can_be_drawn() {
    for size in ["40x12", "41x13", "84x29", "200x70"] {
        debug(
            PROGRAM,
            &format!("--size {size} --board ring:9"),
            "<Esc>7pP<Up><Down><PageUp>?x1lj2k3<Tab>e7",
        );
    }
}
