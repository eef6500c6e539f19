//! Machine code on one processor, and Rust processes on the others.

use fast4_t800::{assemble, bootable};
use serde_json::{Value, json};

use crate::harness::Desk;

pub(crate) const LINE: &str = r#"
board = "pipeline:3"
[node]
in = { kind = "source", messages = [[3, "a"], [5, "b"], [6, "0"], [20, "fifth"]], to = "box" }
box = { kind = "bootable", file = "box.btl", on = "T1", to = "out" }
out = { kind = "sink", on = "T2" }
"#;

/// A server with a service time of 5, from link 1 to link 2. Its workspace holds the clock, the
/// stamp, two words of text, and when it is next free.
pub(crate) const SERVER: &str = "
          ajw 8; ldc 0; stl 5
    next: ldlp 1; mint; ldnlp 5; ldc 13; in
          ldlp 3; lb; eqc 90; cj live
          ldlp 1; mint; ldnlp 2; ldc 13; out; stopp
    live: ldl 2; stl 1
          ldlp 3; lb; eqc 48; cj job
          ldl 2; adc 5; stl 2
          ldl 5; ldl 2; gt; cj send; ldl 5; stl 2; j send
    job:  ldl 5; ldl 2; gt; cj idle; ldl 5; stl 2
    idle: ldl 2; adc 5; dup; stl 2; stl 5
    send: ldlp 1; mint; ldnlp 2; ldc 13; out; j next";

fn program(source: &str) -> Vec<u8> {
    bootable(&assemble(source).unwrap())
}

pub(crate) fn desk(topology: &str, source: &str) -> Desk {
    let desk = Desk::empty();
    desk.write("nets/net.toml", topology).write("nets/box.btl", program(source));
    desk
}

fn report(desk: &Desk, flags: &str, status: i32) -> Value {
    desk.run(&format!("run nets/net.toml --format json {flags}")).exits(status).json()
}

#[test]
fn a_server_in_machine_code_does_what_a_rust_one_does() {
    let desk = desk(LINE, SERVER);
    let ours = report(&desk, "", 0);
    let messages = json!([
        { "time": 8, "text": "a" }, { "time": 13, "text": "b" },
        { "time": 13, "text": null }, { "time": 25, "text": "fifth" },
    ]);
    assert_eq!(ours["sinks"]["out"], messages);
    for channel in ours["channels"].as_array().unwrap() {
        assert_eq!([&channel["real"], &channel["nulls"], &channel["hops"]], [3, 1, 1]);
    }
    assert_eq!(ours["links"][0]["bytes"], 5 * 13);
    assert!(ours["processors"][1]["busy"].as_f64().unwrap() > 0.0);

    desk.write(
        "nets/net.toml",
        LINE.replace(r#""bootable", file = "box.btl""#, r#""server", service = 5"#),
    );
    let rust = report(&desk, "--set timeouts=false", 0);
    assert_eq!(
        (&rust["sinks"], &rust["time_in_system"]),
        (&ours["sinks"], &ours["time_in_system"])
    );
}

#[test]
fn watching_changes_nothing_and_shows_its_messages() {
    let desk = desk(LINE, SERVER);
    assert_eq!(report(&desk, "--trace t.json --diagram d.svg", 0), report(&desk, "", 0));
    let trace = desk.read("t.json");
    assert!(trace.contains("process #8") && trace.contains("receive 13 bytes"), "{trace}");
    assert!(desk.read("d.svg").contains("25 fifth"));
}

#[test]
fn two_bootables_share_a_wire_and_reports_go_round_them() {
    let desk = desk(&LINE.replace(r#"on = "T1""#, r#"series = 2, on = "T${i + 1}""#), SERVER);
    let ran = desk.run("run nets/net.toml --board ring:5 --set node.out.on=T3 --format json");
    let ran = ran.exits(0);
    assert_eq!((ran.json()["sinks"]["out"][3]["time"].as_u64(), &*ran.err), (Some(30), ""));
    let cut_off = desk.run("run nets/net.toml --board pipeline:4 --set node.out.on=T3").exits(0);
    assert!(cut_off.err.contains("no link is free for the reports of T3"), "{}", cut_off.err);
}

#[test]
fn it_can_be_a_source() {
    let topology = r#"
        board = "ring:3"
        node.box = { kind = "bootable", file = "box.btl", on = "T2", to = "out" }
        node.out = { kind = "sink", on = "T0" }"#;
    let source = "
              ajw 8; ldc text-here; ldpi
        here: mint; ldnlp 2; ldc 26; out; stopp
        text: word 7, 7; byte 104, 105, 32, 32, 32; word 0, 0; byte 90, 32, 32, 32, 32";
    let report = report(&desk(topology, source), "", 0);
    assert_eq!(report["sinks"]["out"], json!([{ "time": 7, "text": "hi" }]));
    assert!(report["processors"][2]["busy"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_deadlock_runs_through_it() {
    let topology = r#"
        board = "ring:3"
        [node]
        in = { kind = "source", messages = [1, 2], to = "split" }
        split = { kind = "fork", on = "T0", to = ["box", "join"] }
        box = { kind = "bootable", file = "box.btl", on = "T1", to = "join" }
        join = { kind = "merge", on = "T2", to = "out" }
        out = { kind = "sink", on = "T2" }"#;
    // It never listens, and sends nulls stamped 100.
    let source = "
        ajw 8; ldc 100; stl 1; ldc 100; stl 2; ldc #20202030; stl 3; ldc 32; stl 4
        next: ldlp 1; mint; ldnlp 2; ldc 13; out; j next";
    let ran = desk(topology, source).run("run nets/net.toml --no-cure").exits(3);
    let cycle = "and the last for the first:
  split on T0 waits to send 1 M1 to box
  box on T1 waits to send to join
  join on T2 waits for a message from split
";
    assert!(ran.out.contains(cycle), "{}", ran.out);
}

#[test]
fn one_that_stops_is_blamed() {
    let ran = desk(LINE, "ajw 8; stopp").run("run nets/net.toml").exits(3);
    assert!(ran.out.contains("no end marker came from box:"), "{}", ran.out);
}

#[test]
fn a_halt_is_a_failure() {
    let desk = desk(LINE, "ajw 8; ldlp 1; mint; ldnlp 5; ldc 13; in; sethalterr; seterr");
    let error = desk.run("run nets/net.toml").exits(1).err;
    let halt = "error: T1 halted at #800000F9, on `seterr`: it set the error flag\n";
    assert!(error.ends_with(halt), "{error}");
}

#[test]
fn what_does_not_fit_13_bytes_is_a_failure() {
    let desk = desk(LINE, SERVER);
    for (messages, why) in [("[2.5]", "the time 2.5 is not"), (r#"[[2,"longer"]]"#, "`longer`")] {
        let error =
            desk.run(&format!("run nets/net.toml --set node.in.messages={messages}")).exits(1).err;
        assert!(error.contains("on in->box does not fit") && error.contains(why), "{error}");
    }
}

#[test]
fn a_file_cut_off_anywhere_is_bad_input() {
    let (desk, whole) = (desk(LINE, SERVER), program(SERVER));
    for (length, why) in [(0, "is empty"), (9, "is cut off"), (whole.len() - 1, "is cut off")] {
        desk.write("nets/box.btl", &whole[..length]).run("run nets/net.toml").refuses(why);
    }
}

#[test]
fn check_says_which_links_it_has() {
    let desk = desk(LINE, SERVER);
    let links = "box on T1 boots from link 0.
  channel   way     link  PLACE AT    address
  in->box   input      1         5  #80000014
  box->out  output     2         2  #80000008
";
    let out = desk.run("check nets/net.toml").exits(0).out;
    assert!(out.ends_with(links), "{out}");
    let plan = desk.run("check nets/net.toml --format json").json();
    let (node, channels) = (&plan["nodes"][1], &plan["channels"]);
    assert_eq!([&node["boot_link"], &channels[0]["to_link"], &channels[1]["from_link"]], [0, 1, 2]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_one_that_spins() {
    use std::io::{BufRead, BufReader};

    let desk = desk(LINE, "ajw 8; spin: j spin");
    let mut child = desk.command("run nets/net.toml --format json").spawn().unwrap();
    // The note about the sink's reports shows that the run has been loaded.
    let mut errors = BufReader::new(child.stderr.take().unwrap());
    errors.read_line(&mut String::new()).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(500));
    let kill = format!("kill -INT {}", child.id());
    std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
    let ran = crate::harness::Ran::from(child.wait_with_output().unwrap()).exits(130);
    assert_eq!(ran.json()["outcome"], "interrupted");
}
