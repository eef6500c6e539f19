//! `test`, `check`, `examples`, and the descriptions for other programs.

use insta::assert_snapshot;

use crate::harness::Desk;

#[test]
fn the_examples_meet_their_expectations() {
    let json = Desk::new().run("test . --format json").exits(0).json();
    assert_eq!((json["failed"].as_u64(), json["skipped"].as_u64()), (Some(0), Some(1)));
}

#[test]
fn an_unmet_expectation_gets_a_diff() {
    let ran = Desk::new().run("test tandem.toml fork-merge.toml --set node.slow.service=[10,10,10,10,10,1] --set expect.ticks.max=5");
    assert_snapshot!(ran.exits(1).out);
}

#[test]
fn testing_nothing_is_an_error() {
    let desk = Desk::new();
    assert!(desk.run("test keyboard.toml").exits(2).err.contains("nothing was tested"));
    assert!(desk.run("test missing.toml tandem.toml").exits(2).out.contains("1 passed, 1 failed"));
}

#[test]
fn check_shows_the_placement() {
    assert_snapshot!(Desk::new().run("check buffer-size.toml").exits(0).out);
}

#[test]
fn every_topology_is_an_example_that_can_be_written_out() {
    let (all, desk) = (Desk::new(), Desk::empty());
    for example in desk.run("examples --format json").json()["examples"].as_array().unwrap() {
        let name = example["name"].as_str().unwrap();
        desk.run(&format!("examples {name}")).exits(0);
        desk.run(&format!("check {name}.toml")).exits(0);
    }
    assert_eq!(desk.names(), all.names());
}

#[test]
fn an_example_never_replaces_the_users_work() {
    let desk = Desk::empty();
    desk.write("gt2.txt", "1 mine");
    desk.run("examples two-branches").refuses("gt2.txt is here already");
    assert_eq!((desk.names(), &*desk.read("gt2.txt")), (vec!["gt2.txt".to_owned()], "1 mine"));
    desk.run("examples tandm").refuses("`tandem`");
}

#[test]
fn it_describes_itself() {
    let desk = Desk::empty();
    assert!(desk.run("schema").exits(0).json()["properties"]["node"].is_object());
    assert!(desk.run("completions bash").exits(0).out.contains("--vary"));
    assert!(desk.run("man").exits(0).out.contains(".SH \"FAST4 SWEEP\""));
}
