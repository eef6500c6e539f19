//! What is going on, in sentences.

use fast4_runner::{Blocked, Waits, What};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Borders;

use super::canvas::Canvas;
use super::{log, style};
use crate::state::App;
use crate::state::program::Program;
use crate::state::timeline::Halt;

const WHY: &str = "A sender waits until its message is taken, so no null can get through.";
const TYPE: &str = "Type a time, a space, a text and Enter. These give Table 4.1: 2 M1, 9 M2, \
                    20 M3, 23 M4, 27 M5, 35 M6. Z ends the input.";

pub(super) fn draw(
    app: &App,
    program: &Program,
    buffer: &mut Buffer,
    area: Rect,
    borders: Borders,
) {
    let timeline = &program.player.timeline;
    let plain = |text: String| (text, style::PLAIN);
    let (title, look, sentences): (_, _, Vec<(String, Style)>) = match &timeline.halt {
        Some(Halt::Deadlock(cycle)) if cycle.is_empty() => {
            let waits =
                timeline.run.blocked().into_iter().take(40).map(|wait| plain(format!("{wait}.")));
            ("Deadlock: a source has fallen silent", style::ALARM, waits.collect())
        }
        Some(Halt::Deadlock(cycle)) => {
            let waits = cycle.iter().take(40).map(|wait| plain(sentence(program, wait)));
            let why = (borders == Borders::ALL).then(|| WHY.to_owned());
            let keys = if app.is_typing { "Esc, then s," } else { "s" };
            let advice =
                why.into_iter().chain([format!("Press {keys} to give the merge a buffer.")]);
            let sentences = waits.chain(advice.map(|advice| (advice, style::FAINT)));
            ("Deadlock: each waits for the next", style::ALARM, sentences.collect())
        }
        Some(Halt::Finished(report)) => {
            let (ticks, jobs, nulls) = (report.ticks, report.jobs, report.nulls);
            let result =
                format!("Ticks: {ticks}. Jobs at the sinks: {jobs}. Nulls at the sinks: {nulls}.");
            (
                "Finished",
                style::GOOD,
                vec![plain(result), plain("Press Enter to return to the menu.".to_owned())],
            )
        }
        Some(Halt::Failed(why)) => ("Failed", style::ALARM, vec![plain(why.clone())]),
        None if borders != Borders::ALL => {
            return log::tail(
                program,
                "",
                None,
                Canvas::pane(buffer, area, &program.title(), borders, style::PLAIN),
            );
        }
        None => {
            let last =
                timeline.history.recent.back().filter(|last| matches!(last.what, What::Refused(_)));
            let refused = last.map(|last| (log::describe(program.plan(), last).0, style::NULL));
            let typing = program.has_typist().then(|| (TYPE.to_owned(), style::STRONG));
            let waits =
                timeline.run.blocked().into_iter().take(40).map(|wait| plain(format!("{wait}.")));
            (
                "Who waits for whom",
                style::PLAIN,
                refused.into_iter().chain(typing).chain(waits).collect(),
            )
        }
    };
    let mut canvas = Canvas::pane(buffer, area, title, borders, look);
    let spacing = i32::from(canvas.size().1 >= 3 * sentences.len() as i32);
    sentences.iter().fold(0, |y, (sentence, look)| canvas.paragraph(y, sentence, *look) + spacing);
}

/// A merge that waits for one input holds the messages of the others.
fn sentence(program: &Program, wait: &Blocked) -> String {
    let (plan, history) = (program.plan(), &program.player.timeline.history);
    let node =
        plan.nodes().iter().find(|node| node.name == wait.process && wait.waits == Waits::Input);
    let others = node.into_iter().flat_map(|node| &node.inputs).filter_map(|input| {
        let channel = &plan.channels()[input.index()];
        let held = history.channels[input.index()].taken.as_ref();
        let held = held.filter(|_| channel.name != wait.channel && channel.buffer == 0)?;
        Some(format!("{held} from {}", plan.nodes()[channel.from.index()].name))
    });
    match &others.take(3).collect::<Vec<_>>()[..] {
        [] => format!("{wait}."),
        held => format!("{wait}, holding {}.", held.join(" and ")),
    }
}
