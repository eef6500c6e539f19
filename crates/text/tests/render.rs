//! Diagnostics are right about places, short, and safe to print.

use std::ops::Range;

use fast4_text::{Diagnostic, Style, Text};
use insta::assert_snapshot;
use proptest::prelude::*;

fn render(body: &str, span: Range<usize>) -> String {
    Diagnostic::error("wrong").at(&Text::new("f", body), span, "here").render(Style::Plain)
}

#[test]
fn two_places_and_advice() {
    let text = Text::new("net.toml", "a = 1\n\nb = [\n  2,\n]\n");
    let error = Diagnostic::error("wrong").at(&text, 11..19, "this").at(&text, 0..1, "that");
    assert_snapshot!(error.help("mend it"));
}

#[test]
fn columns_count_characters() {
    assert!(render("a\n\té\x1b\u{9b}日x", 11..12).contains("f:2:6\n"));
}

#[test]
fn a_span_beyond_the_text_is_at_its_end() {
    assert!(render("ab\ncd\n", 90..99).contains("f:2:3\n"));
    assert_snapshot!(render("", 3..9));
}

#[test]
fn a_long_line_is_clipped_and_keeps_its_column() {
    let body = format!("a\n{}X{}\n", "é".repeat(4 << 20), "b".repeat(8 << 20));
    assert_snapshot!(render(&body, (8 << 20) + 2..(8 << 20) + 3));
}

#[test]
fn many_errors_in_a_large_text_are_cheap() {
    let text = Text::new("f", &"abc\n".repeat(4 << 20));
    for line in (1..4 << 20).step_by(1023) {
        let shown = Diagnostic::error("wrong").at(&text, 4 * line..usize::MAX, "").to_string();
        assert!(shown.contains(&format!("f:{}:1\n", line + 1)) && shown.len() < 200, "{shown}");
    }
}

#[test]
fn nothing_drives_the_terminal() {
    let nasty = "\x1b[2J\x07\u{9b}\u{202e}";
    let error = Diagnostic::error(nasty).at(&Text::new(nasty, nasty), 1..4, nasty).help(nasty);
    assert_snapshot!(error);
    assert!(!error.render(Style::Coloured).contains("\x1b[2J"));
}

#[test]
fn a_huge_message_is_clipped() {
    assert!(Diagnostic::error("é".repeat(1 << 20)).to_string().len() < 2100);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]
    #[test]
    fn any_span_renders(
        body in "([a \t\x00\x1b\u{9b}é日\u{301}\u{200d}😀]{0,90}\n{0,2}){0,4}",
        start in 0..400usize,
        end in 0..400usize,
    ) {
        let shown = render(&body, start..end);
        prop_assert!(shown.chars().all(|c| c == '\n' || !c.is_control()), "{shown}");
        let kept = body.strip_suffix('\n').unwrap_or(&body);
        let before = &kept[..kept.floor_char_boundary(start)];
        let line = before.split('\n').count();
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        prop_assert!(shown.contains(&format!("f:{line}:{column}\n")), "{line}:{column}\n{shown}");
    }
}
