//! The board view, a frame at a time.

use insta::assert_snapshot;

use crate::harness::{Desk, Ran};

const TABLE_4_1: &str = "t2 M1<Enter><Wait>9 M2<Enter><Wait>20 M3<Enter><Wait>23 M4<Enter><Wait>\
                         27 M5<Enter><Wait>35 M6<Enter><Wait><Esc>";

pub(crate) fn frame(desk: &Desk, arguments: &str, keys: &str) -> String {
    let output =
        desk.command(&format!("tui --frame - {arguments}")).args(["--keys", keys]).output();
    Ran::from(output.unwrap()).exits(0).out
}

fn board(keys: &str) -> String {
    frame(&Desk::new(), "fork-merge.toml", keys)
}

#[track_caller]
pub(crate) fn shows(frame: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(frame.contains(part), "no `{part}` in\n{frame}"));
}

#[test]
fn each_view_at_two_sizes() {
    let views = [
        ("menu", ""),
        ("board", "f<Wait><Wait>"),
        ("deadlock", "fe"),
        ("typing", "t2 M1<Enter><Wait>9 M"),
        ("screen", "fe2"),
        ("space_time", "fe3"),
        ("log", "fe/takes null<Enter>"),
        ("chart", "fe5"),
        ("replay", "6<End><PageUp><PageUp>"),
        ("help", "?"),
    ];
    for (name, keys) in views {
        for size in ["80x24", "140x40"] {
            assert_snapshot!(
                format!("{name}_{size}"),
                frame(&Desk::empty(), &format!("--size {size}"), keys)
            );
        }
    }
}

#[test]
fn sixty_four_processors_scroll() {
    let scrolled = |keys| frame(&Desk::new(), "pipeline.toml --board torus:8x8", keys);
    assert_snapshot!(scrolled("<Wait>ll<Down>"));
    shows(&scrolled(&"l<PageDown>".repeat(20)), &["T63"]);
}

#[test]
fn buffers_show_how_full_they_are_in_ascii_too() {
    let buffers = "--set input=gt2 --set node.join.buffer.first=1 --set node.join.buffer.second=10";
    let ascii = frame(&Desk::new(), &format!("two-branches.toml --ascii {buffers}"), "e[[[[[[[[");
    assert_snapshot!(ascii);
    for keys in ["", "fe", "fe2", "fe3", "fe4", "fe5", "fe6", "fes", "t?", "?"] {
        let frame = frame(&Desk::empty(), "--ascii --size 140x40", keys);
        assert!(frame.is_ascii() && !frame.contains("??"), "{frame}");
    }
}

#[test]
fn any_size_can_be_drawn() {
    let desk = Desk::new();
    for size in [
        "1x1", "39x50", "40x12", "41x13", "79x23", "120x29", "121x43", "90x43", "300x12", "400x200",
    ] {
        // A frame is drawn after each key.
        frame(
            &desk,
            &format!("--size {size}"),
            "<Right><End>?xfe2lj3k4k/x<Esc>5j6j1zs<Enter>x<Enter><Esc>c",
        );
        frame(&desk, &format!("pipeline.toml --board ring:7 --size {size}"), "<Wait>ljz3l5");
    }
}

#[test]
fn a_step_back_undoes_a_step() {
    let here = board(&"<Right>".repeat(12));
    shows(&here, &["Paused", "12 of 12 messages"]);
    let undone = board(&format!("{}<Left><Left>", "<Right>".repeat(14)));
    assert_eq!(
        undone.lines().take(22).collect::<Vec<_>>(),
        here.lines().take(22).collect::<Vec<_>>()
    );
    shows(&undone, &["12 of 14 messages"]);
}

#[test]
fn the_timeline_scrubs_both_ways() {
    shows(&board("e<Home>"), &["0.000 ms", "0 of 34 messages"]);
    shows(&board("e<Home>]]]["), &["4 of 34 messages"]);
    shows(&board("e<Home><End>"), &["34 of 34 messages"]);
    shows(&frame(&Desk::new(), "mm1.toml", "e[<Left>"), &["Paused", "of 20003 messages"]);
}

#[test]
fn it_runs_to_a_chosen_channel() {
    shows(&board("cslow->j<Enter>nn4/takes<Enter>"), &["join takes [19 M2] from slow", "21 of 21"]);
}

#[test]
fn a_buffer_cures_what_was_typed_without_typing_it_again() {
    let desk = Desk::empty();
    shows(&frame(&desk, "", TABLE_4_1), &["Deadlock", "slow on T3 waits to send 33 M4 to join"]);
    let cured = frame(&desk, "", &format!("{TABLE_4_1}s<Enter>1<Enter><Wait>iZ<Enter><Wait>"));
    shows(&cured, &["Finished", "Jobs at the sinks: 6"]);
}

#[test]
fn a_pause_brings_the_time_out_nulls() {
    let log = |seconds| {
        frame(
            &Desk::empty(),
            "",
            &format!("t2 M1<Enter>{}<Esc>/time-out fast<Enter>", "<Wait>".repeat(seconds)),
        )
    };
    assert!(!log(6).contains("join takes"));
    shows(&log(7), &["join takes (4n) from fast"]);
}

#[test]
fn typing_in_the_past_makes_another_future() {
    let keys = "t<Wait>2 M1<Enter><Wait>9 old<Enter><Wait><Esc><Home>i5 new<Enter><Wait><Wait><Wait><Esc>2";
    let screen = frame(&Desk::empty(), "", keys);
    assert!(screen.contains("5 7 new") && !screen.contains("old"), "{screen}");
}

#[test]
fn a_saved_script_repeats_the_run() {
    let desk = Desk::empty();
    let watched = frame(&desk, "", &format!("{TABLE_4_1}w<Enter>2"));
    let ran = desk.run("run typed.toml").exits(3).out;
    watched.lines().skip(2).take(8).for_each(|row| shows(&ran, &[row]));
    shows(&frame(&desk, "", "t1 x<Esc>w<Enter>"), &["there is a file of that name already"]);
}

#[test]
fn a_cell_of_the_replay_loads_its_run() {
    shows(
        &frame(&Desk::empty(), "", "6<End><Enter>e"),
        &["Finished", "Ticks: 371", "Nulls at the sinks: 11"],
    );
}

#[test]
fn errors_appear_in_place_and_a_finished_run_returns_to_the_menu() {
    let desk = Desk::empty();
    desk.write(
        "mine.toml",
        Desk::new().read("fork-merge.toml").replace("service = 10", "servce = 10"),
    );
    assert_snapshot!(frame(&desk, "", "<End><Enter>"));
    shows(&frame(&desk, "", "<Down><Down><Enter>e<Enter>"), &["Programs", "tandem: finished"]);
}

#[test]
fn what_a_file_holds_cannot_drive_the_terminal() {
    let desk = Desk::new();
    desk.write("gt1.txt", "1 \u{1b}[2J\u{1b}]0;x\u{7}\n12 漢字漢字漢字漢字漢字漢字\n")
        .write("zz\u{1b}.txt", "\u{1b}[H\u{9b}");
    for keys in ["e", "e2", "e3", "e4", "em<End>"] {
        let frame = frame(&desk, "two-branches.toml --size 140x40", keys);
        assert!(frame.chars().all(|c| c == '\n' || !c.is_control()) && frame.lines().count() == 40);
    }
}

#[test]
fn what_to_type_stays_in_view_and_a_bad_line_is_explained() {
    for size in ["--size 80x24", "--size 100x36", "--size 100x50", "--size 140x40"] {
        shows(&frame(&Desk::empty(), size, "t2 M1<Enter><Wait>9"), &["Table 4.1: 2 M1"]);
        shows(&frame(&Desk::empty(), size, "thello<Enter><Wait>"), &["passes over `hello`"]);
    }
}

#[test]
fn a_notice_does_not_hide_how_the_run_ends() {
    let again = frame(&Desk::empty(), "", "t2 a<Enter><Wait>Z<Enter><Wait>s<Enter>1<Enter>");
    shows(&again, &["Finished  Again, with node.join.buffer=1."]);
    assert!(!again.contains("i type"), "{again}");
}

#[test]
fn a_distant_deadlock_comes_into_view_and_all_of_it_can_be_read() {
    let far = "fork-merge.toml --board torus:8x8 --set node.split.on=T45 --set node.fast.on=T46 \
               --set node.slow.on=T53 --set node.join.on=T54";
    shows(&frame(&Desk::new(), far, "e"), &["━ T45 ━", "!split"]);
    assert!(!frame(&Desk::new(), far, "e<PageUp><PageUp>").contains("!split"));
    let long = |keys| frame(&Desk::new(), "three-branches.toml --set input=gt2 --size 60x24", keys);
    shows(&long("e"), &["x: more"]);
    shows(&long("ex"), &["waits for a message from split.", "a buffer.", "x board"]);
    let many = |keys: &str| frame(&Desk::new(), "pipeline.toml --set stages=100", keys);
    shows(&many("x"), &["No node waits"]);
    shows(&many("e<Home>]x"), &["more: ↓"]);
    shows(&many(&format!("e<Home>]x{}", "<PageDown>".repeat(9))), &["from stage[99]."]);
}

#[test]
fn both_ends_agree_on_which_of_two_wires_is_drawn() {
    let desk = Desk::empty();
    let file = r#"
        board = { processors = 2, wires = [["T0.1", "T1.3"], ["T0.2", "T1.2"]] }
        node.a_long_name_for_node_1 = { kind = "source", messages = [1], to = "a_long_name_for_node_2" }
        node.a_long_name_for_node_2 = { kind = "sink", on = "T1" }
    "#;
    desk.write("two.toml", file);
    shows(&frame(&desk, "two.toml", ""), &["│1─", "─3│", " 2:T1 ", " 2:T0 ", "…1 ", "…2 "]);
}

#[test]
fn a_wide_space_time_diagram_opens_where_the_messages_are() {
    let diagram = |keys| frame(&Desk::new(), "pipeline.toml --set stages=100", keys);
    shows(&diagram("e3"), &["stage[99]", "▶"]);
    let is_blank =
        |row: &str| row.contains(" ms ") && row.contains('│') && !row.contains(['─', '·', '▶']);
    assert!(!diagram("e3hhh").lines().any(is_blank));
}

#[test]
fn times_keep_their_first_digit_in_a_long_lecture() {
    let late = |view| {
        frame(&Desk::empty(), "", &format!("t{}2 M1<Enter><Wait><Esc>{view}", "<Wait>".repeat(123)))
    };
    for view in ['3', '4'] {
        shows(&late(view), &["\n123.000"]);
    }
}

#[test]
fn a_typed_tab_goes_to_the_program() {
    shows(&frame(&Desk::empty(), "", "t2<Tab>M1<Enter><Wait>"), &["[2 M1]", "KEYS GO TO T0"]);
}

#[test]
fn a_filter_that_finds_nothing_says_so() {
    shows(&board("e/zebra<Enter>"), &["No recent event"]);
}

#[test]
fn a_file_that_is_being_read_has_the_whole_width() {
    shows(&frame(&Desk::empty(), "", "<Right>"), &["the deadlock of Table 4.1\""]);
}

#[test]
fn the_picture_in_the_readme_is_a_real_frame() {
    let page = include_str!("../../docs/board-view.md");
    let (flags, keys) =
        page.split_once("fast4 tui --frame docs/").unwrap().1.split_once(" --keys '").unwrap();
    let desk = Desk::empty();
    let mut command = desk.command(&format!("tui --frame {flags} --keys"));
    Ran::from(command.arg(keys.split_once('\'').unwrap().0).output().unwrap()).exits(0);
    assert!(
        desk.read("board-view.svg") == include_str!("../../docs/board-view.svg"),
        "make it again"
    );
}

#[test]
fn without_a_terminal_it_says_so() {
    Desk::new().run("tui").refuses("needs a terminal");
}
