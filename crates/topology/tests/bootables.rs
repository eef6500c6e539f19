//! Nodes of machine code: their files, their processors and their wires.

mod common;

use common::{messages, node, places, plan};

const LINE: &str = r#"
node.in = { kind = "source", messages = [1], to = "box" }
node.box = { kind = "bootable", file = "till.btl", to = "out" }
node.out = { kind = "sink" }
"#;

#[test]
fn it_is_placed_alone_and_beside_its_neighbours() {
    assert_eq!(places(&plan(LINE, &[])), [0, 1, 2]);
    assert_eq!(places(&plan(LINE, &["board=pipeline:40", "node.box.on=T30"])), [31, 30, 31]);
    assert_eq!(places(&plan(LINE, &["node.box.series=3"])), [0, 1, 2, 3, 0]);
}

#[test]
fn it_boots_from_a_link_without_a_channel_or_else_without_an_input() {
    let star = r#"
        board = "torus:4x4"
        node.box = { kind = "bootable", file = "till.btl", on = "T5", to = "out" }
        node.in = { kind = "source", messages = [1], parallel = 3, to = "box" }
        node.out = { kind = "sink", parallel = 4 }"#;
    for plan in [plan(star, &[]), plan(LINE, &["board=torus:4x4", "node.box.on=T5"])] {
        let (node, boot) = (node(&plan, "box"), plan.boot_link(node(&plan, "box")));
        assert_eq!(plan.input_links(node).count(), node.inputs.len());
        assert!(plan.input_links(node).all(|(link, _)| link != boot));
        assert_eq!(plan.output_links(node).any(|(link, _)| link == boot), node.outputs.len() == 4);
    }
}

#[test]
fn each_mistake_has_one_error() {
    let cases: [(&[&str], &str); 7] = [
        (&["node.box.file=none.btl"], "cannot read `none.btl`: there is no such file"),
        (
            &["node.box.file=jobs.txt"],
            "`jobs.txt` is cut off: it has 9 of its bootstrap's 50 bytes",
        ),
        (&["node.box.on=T0"], "bootable `box` needs a processor to itself, and T0 serves"),
        (&["node.box.on=T1", "node.out.on=T1"], "and T1 also has sink `out`"),
        (
            &["board=ring:5", "node.in.on=T0", "node.box.on=T2"],
            "in->box needs a wire from T0 to T2",
        ),
        (&["board=single"], "no placement was found that gives bootable `box` a processor"),
        (&["node.other.kind=bootable"], "bootable `other` needs a `file`"),
    ];
    for (overrides, expected) in cases {
        let errors = messages(LINE, overrides);
        assert!(errors.len() == 1 && errors[0].contains(expected), "{errors:?}");
    }
    let alone = r#"node.box = { kind = "bootable", file = "till.btl" }"#;
    assert_eq!(messages(alone, &[]), ["every node is machine code, so nothing would end the run"]);
}

#[test]
fn no_other_channel_is_routed_through_it() {
    let file = r#"
        board = "pipeline:3"
        node.in = { kind = "source", messages = [1], on = "T0", to = "out" }
        node.box = { kind = "bootable", file = "till.btl", on = "T1" }
        node.out = { kind = "sink", on = "T2" }"#;
    let error =
        "channel in->out has no way from T0 to T2 but through machine code, which routes nothing";
    assert_eq!(messages(file, &[]), [error]);
    assert_eq!(places(&plan(file, &["board=ring:5"])), [0, 1, 2]);
}
