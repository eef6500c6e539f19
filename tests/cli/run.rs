use insta::assert_snapshot;
use serde_json::json;

use crate::harness::Desk;

#[test]
fn a_deadlock_in_text() {
    assert_snapshot!(Desk::new().run("run fork-merge.toml").exits(3).out);
}

#[test]
fn a_routed_run_in_text() {
    assert_snapshot!(
        Desk::new().run("run three-servers-routed.toml --set node.join.buffer=2").exits(0).out
    );
}

#[test]
fn a_deadlock_in_json() {
    let report = Desk::new().run("run fork-merge.toml --format json").exits(3).json();
    assert_eq!(report["outcome"], "deadlock");
    let first = [
        json!({ "time": 0, "text": null, "timeout": true }),
        json!({ "time": 2, "text": null }),
        json!({ "time": 4, "text": "M1" }),
    ];
    assert_eq!(report["sinks"]["out"].as_array().unwrap()[..3], first);
    let slow = json!({
        "process": "slow", "on": "T3", "waits": "output", "channel": "slow->join",
        "peer": "join", "message": "33 M4",
    });
    assert!(report["blocked"].as_array().unwrap().contains(&slow));
    assert_eq!(report["cure"], json!({ "join": 1 }));
}

#[test]
fn the_keys_of_the_json_report() {
    let arguments = "run fork-merge.toml --format json --set node.join.buffer=1 --messages 3";
    assert_snapshot!(Desk::new().run(arguments).exits(0).out);
}

/// Pins the random streams, which must be the same on every machine and in every release.
#[test]
fn a_seed_fixes_the_draws() {
    let desk = Desk::new();
    let run = |seed| {
        desk.run(&format!("run mm1.toml --set jobs=3 --format csv --seed {seed}")).exits(0).out
    };
    assert_ne!(run(7), run(8));
    assert_snapshot!(run(7));
}

#[test]
fn piped_keys_give_table_4_1() {
    let desk = Desk::new();
    let keys = "2 M1\r\n9 M2\nwhat?\n20 M3\n23 M4\n27 M5\n35 M6\n";
    let ran = desk.feed("run keyboard.toml", keys).exits(3);
    assert!(ran.err.contains("passed over `what?`"), "{}", ran.err);
    assert_snapshot!(ran.out.split("\nIn simulation time").next().unwrap());
}

#[test]
fn the_end_of_the_keys_is_the_end_marker() {
    let report = Desk::new().feed("run keyboard.toml --format json", "2 Zoe").exits(0).json();
    assert_eq!(report["jobs"], 1);
}

#[test]
fn all_errors_come_together_with_their_lines() {
    let desk = Desk::new();
    let file = desk
        .read("fork-merge.toml")
        .replace("service = 10", "servce = 10")
        .replace("[\"out\"]", "[\"otu\"]");
    desk.write("bad.toml", file);
    let ran = desk.run("run bad.toml").exits(2);
    assert_eq!((&*ran.out, &ran.err), ("", &desk.run("check bad.toml").exits(2).err));
    assert_snapshot!(ran.err);
}

#[test]
fn wrong_arguments_are_bad_input() {
    let desk = Desk::new();
    desk.run("run nowhere.toml").refuses("nowhere.toml");
    desk.run("run tandem").refuses("fast4 examples tandem");
    desk.run("run tandem.toml --set node.fsat.service=1").refuses("`fast`");
    desk.run("run tandem.toml --set service").refuses("KEY=VALUE");
    desk.run("run tandem.toml --board cube").refuses("--board cube");
    desk.run("run three-servers-routed.toml --set routing=false").refuses("T0 link 2");
    desk.run("run fork-merge.toml --board pipeline:4 --set routing=false")
        .refuses("a wire from T0 to T3");
}

#[test]
fn running_out_of_memory_is_a_failure() {
    let flood = "--set gap=1 --set node.arrivals.count=2000 --set node.join.buffer=2000";
    let ran = Desk::new().run(&format!("run even-gaps.toml {flood} --memory 4K")).exits(1);
    assert!(ran.err.contains("T2 has run out of memory"), "{}", ran.err);
}

#[test]
fn labels_stay_text() {
    let desk = Desk::new();
    desk.write("gt1.txt", "1 =1+1\n12 <b>&\n23 \u{1b}[2J\u{202E}\n");
    let text = desk.run("run two-branches.toml --diagram d.svg --log log.txt").exits(0).out;
    let csv = desk.run("run two-branches.toml --format csv").exits(0).out;
    assert!(csv.contains("out,3,'=1+1,real"), "{csv}");
    for shown in [text, csv, desk.read("log.txt"), desk.read("d.svg")] {
        assert!(!shown.contains(['\u{1b}', '\u{202E}']) && shown.contains(r"\u{1b}[2J"), "{shown}");
    }
    let svg = desk.read("d.svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.descendants().any(|node| node.text() == Some("22 <b>&")));
}
