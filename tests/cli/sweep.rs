use insta::assert_snapshot;
use serde_json::json;

use crate::harness::Desk;

const RANDOM: &str = "sweep buffer-size.toml --set node.arrivals.count=40 --vary node.join.buffer=1..3 --vary servers=2,3 -r 4";

#[test]
fn a_table_with_intervals() {
    assert_snapshot!(Desk::new().run(RANDOM).exits(0).out);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    let on = |workers| desk.run(&format!("{RANDOM} --format csv --workers {workers}")).exits(0).out;
    assert_eq!(on(1), on(3));
}

#[test]
fn a_deadlock_is_a_result() {
    let ran = Desk::new().run("sweep fork-merge.toml --vary node.join.buffer=0..1 --format csv");
    assert_snapshot!(ran.exits(0).out);
}

#[test]
fn replications_take_successive_seeds() {
    let desk = Desk::new();
    let rate = |seed| {
        let run = desk.run(&format!("run mm1.toml --set jobs=50 --seed {seed} --format json"));
        run.json()["throughput"].as_f64().unwrap()
    };
    let sweep = desk.run("sweep mm1.toml --vary jobs=50 --seed 5 -r 2 --format json").json();
    let point = &sweep["points"][0];
    assert_eq!((&point["values"], &point["runs"]), (&json!({ "jobs": 50 }), &json!(2)));
    let mean = point["throughput"]["mean"].as_f64().unwrap();
    assert!((mean - rate(5).midpoint(rate(6))).abs() < 1e-12);
}

#[test]
fn every_combination_is_checked_before_any_is_run() {
    let desk = Desk::new();
    desk.run("sweep mm1.toml --set jobs=1e12 --vary gap=1,-1").refuses("negative");
    desk.run("sweep mm1.toml --vary gpa=1,2").refuses("`gap`");
    desk.run("sweep mm1.toml --vary gap=2..1").refuses("no range");
    desk.run("sweep mm1.toml --vary gap=1 --vary gap=2").refuses("twice");
    desk.run("sweep mm1.toml --vary gap=1..2000 --vary jobs=1..2000").refuses("at most 1000000");
}

#[test]
fn a_parameter_has_one_axis_under_either_name() {
    Desk::new().run("sweep mm1.toml --vary gap=1 --vary params.gap=2").refuses("twice");
}

#[test]
fn nobody_types_for_a_sweep_or_a_test() {
    let desk = Desk::new();
    desk.run("sweep keyboard.toml --vary seed=1,2").refuses("waits for a typist");
    let tested = desk.run("test keyboard.toml --set expect.outcome=finished").exits(2);
    assert!(tested.err.contains("waits for a typist"), "{}", tested.err);
    desk.run("sweep keyboard-script.toml --vary seed=1,2").exits(0);
}

#[test]
fn a_failed_run_is_named_by_its_values() {
    let flood = "--set gap=1 --set node.arrivals.count=1000 --set node.join.buffer=1000";
    let ran = Desk::new().run(&format!("sweep even-gaps.toml {flood} --vary memory=1M,4K"));
    assert!(ran.exits(1).err.contains("memory=4K: T2 has run out"));
}
