//! `fast4 disasm`.

use std::io::Read;

use fast4_t800::assemble;
use serde_json::json;

use crate::harness::{Desk, Ran};

/// A poke, a peek, a bootstrap of four bytes, and the rest.
fn desk() -> Desk {
    let source = "
        byte 0; word #80000100, 7; byte 1; word #80000100
        byte 4; top: ldc 18; j top
        cj end; fpuabs; end: opr #FF; byte #21, #63";
    let desk = Desk::empty();
    desk.write("x.btl", assemble(source).unwrap());
    desk
}

#[test]
fn a_bootable_is_shown_in_its_parts() {
    let listing = "\
-- Peeks and pokes, by file offset.
#00000000  00 00 01 00 80 07 00 00 00  poke #80000100, #00000007
#00000009  01 00 01 00 80              peek #80000100

-- The bootstrap, at MemStart.
#80000070  21 42                       ldc 18
#80000072  60 0C                       j #80000070

-- The rest, by file offset. It is whatever the bootstrap loads, and may be data.
#00000013  A3                          cj #00000017
#00000014  4B                          ldc 11
#00000015  2A FB                       fpentry  -- fpuabs
#00000017  2F FF                       opr #FF  -- not a T800 instruction
#00000019  21 63                       pfix 1; nfix 3  -- no instruction follows
";
    assert_eq!(desk().run("disasm x.btl").exits(0).out, listing);
}

#[test]
fn flags_choose_the_part_and_its_addresses() {
    let desk = desk();
    let rows = |flags| desk.run(&format!("disasm x.btl --format csv {flags}")).exits(0).out;
    let head = "part,offset,address,bytes,instruction,note\n";
    let expected =
        "bootstrap,17,#80000072,60 0C,j #80000070,\nrest,19,#80001000,A3,cj #80001004,\n";
    assert_eq!(rows("--from 17 --count 2 --origin #80001000"), [head, expected].concat());
    let expected = "raw,19,#00000113,A3,cj #00000117,\n";
    assert_eq!(rows("--raw --from 0x13 --count 1 --origin 256"), [head, expected].concat());

    let json = |flags| desk.run(&format!("disasm x.btl --format json {flags}")).exits(0).json();
    assert_eq!(json("--count 0"), json!({ "instructions": [] }));
    let fpentry = json!({
        "part": "rest", "offset": 21, "address": null,
        "bytes": "2A FB", "instruction": "fpentry", "note": "fpuabs",
    });
    assert_eq!(json("")["instructions"][6], fpentry);
}

#[test]
fn a_long_run_of_prefixes_is_all_shown() {
    let desk = Desk::empty();
    let out = desk.write("x", [0x20; 200]).run("disasm x --raw").exits(0).out;
    assert_eq!(out.matches("pfix 0").count(), 200);
}

#[test]
fn bad_input_is_refused() {
    let desk = desk();
    desk.run("disasm none.btl").refuses("there is no such file");
    desk.run("disasm x.btl --from 27").refuses("ends before offset 27");
    desk.run("disasm x.btl --origin 0x100000000").refuses("32 bits");
    desk.write("x.btl", []).run("disasm x.btl --raw").refuses("is empty");
    desk.write("x.btl", [0, 1]).run("disasm x.btl").refuses("1 of a poke's 8 bytes");
    desk.write("x.btl", [1; 5]).run("disasm x.btl").refuses("cut off before its bootstrap");
    desk.write("x.btl", [9, 0x40]).run("disasm x.btl").refuses("1 of its bootstrap's 9 bytes");
}

#[test]
fn a_reader_may_leave_early() {
    let desk = Desk::empty();
    desk.write("large", vec![0x41; 8 << 20]);
    for format in ["text", "json", "csv"] {
        let mut child = desk.command(&format!("disasm large --format {format}")).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).exits(0).err, "");
    }
}
