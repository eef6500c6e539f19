//! A space-time diagram: a line down the screen for each node, and a row for each message.

use fast4_runner::What;
use fast4_thesis::Message;
use fast4_topology::ChannelId;
use ratatui::style::Style;

use super::canvas::{Canvas, back_within, clip_name, width, within};
use super::style;
use crate::state::App;
use crate::state::program::Program;
use crate::state::timeline::Halt;

const MARGIN: i32 = 12;

pub(super) fn draw(app: &App, program: &Program, mut canvas: Canvas<'_>) {
    let (plan, timeline) = (program.plan(), &program.player.timeline);
    let ((columns, rows), nodes) = (canvas.size(), plan.nodes().len() as i32);
    let pitch = ((columns - MARGIN) / nodes.max(1)).clamp(11, 20);
    let shown = (columns - MARGIN) / pitch;
    let taken = timeline.history.recent.iter().filter_map(|happening| match &happening.what {
        What::Received(channel, message) => Some((Some(happening.at), *channel, message)),
        _ => None,
    });
    let ends = |channel: ChannelId| {
        let channel = &plan.channels()[channel.index()];
        [channel.from, channel.to].map(|node| node.index() as i32)
    };
    // One key moves by a screenful, less a line that the two screens share.
    let stride = (shown - 1).max(1);
    if !app.scroll.is_placed.replace(true)
        && let Some((_, latest, _)) = taken.clone().next_back()
    {
        app.scroll.across.set(ends(latest)[0] / stride);
    }
    let hidden = (nodes - shown).max(0);
    let first = (within(&app.scroll.across, (hidden + stride - 1) / stride) * stride).min(hidden);
    let x = |node: usize| MARGIN + pitch / 2 - 1 + (node as i32 - first) * pitch;

    let is_in_view = |&(_, channel, _): &(_, ChannelId, _)| {
        ends(channel).iter().any(|end| (first..first + shown).contains(end))
    };
    let offered = timeline.history.channels.iter().zip(0..).filter_map(|(traffic, channel)| {
        Some((None, ChannelId(channel), traffic.offered.front()?))
    });
    let offered = offered.filter(is_in_view).take(rows as usize / 3);
    let messages: Vec<_> = taken.filter(is_in_view).chain(offered).collect();
    let room = rows - 2;
    let end = messages.len() - back_within(&app.scroll.down, messages.len() as i32 - room);
    let messages = &messages[end.saturating_sub(room as usize)..end];

    for (nth, node) in plan.nodes().iter().enumerate().skip(first as usize).take(shown as usize) {
        let name = clip_name(&node.name, pitch - 1);
        canvas.put(x(nth) - width(&name) / 2, 0, &name, style::STRONG);
        canvas.put(x(nth) - 1, 1, &node.on.to_string(), style::FAINT);
        canvas.column(x(nth), 2..rows, "│", style::FAINT);
    }
    if nodes > shown {
        canvas.put(0, 0, "h l: more", style::KEY);
    }
    let is_stuck = matches!(timeline.halt, Some(Halt::Deadlock(_)));
    for (&(at, channel, message), y) in messages.iter().zip(2..) {
        let channel = &plan.channels()[channel.index()];
        let look = (at.is_none() && is_stuck).then_some(style::ALARM);
        arrow(
            &mut canvas,
            (x(channel.from.index()), x(channel.to.index()), y),
            message,
            pitch,
            look,
        );
        canvas.repeat(0, y, " ", MARGIN, style::PLAIN);
        let when =
            at.map_or_else(|| (if is_stuck { "stuck" } else { "waiting" }).to_owned(), style::time);
        canvas.put_before(MARGIN - 1, y, &when, look.unwrap_or(style::FAINT));
    }
}

fn arrow(
    canvas: &mut Canvas<'_>,
    (from, to, y): (i32, i32, i32),
    message: &Message,
    pitch: i32,
    look: Option<Style>,
) {
    let (label, own) = style::message(message, pitch - 2);
    let (look, shaft) = (look.unwrap_or(own), if message.is_null() { "·" } else { "─" });
    canvas.repeat(from.min(to) + 1, y, shaft, (from - to).abs() - 1, look);
    let inset = (pitch - 2 - width(&label)) / 2;
    // The label is by the sender, unless that is off the screen.
    let start = match from {
        _ if (MARGIN..canvas.size().0).contains(&from) => from,
        _ if from < to => MARGIN - 1,
        _ => canvas.size().0,
    };
    if from < to {
        canvas.put((start + 1 + inset).min(canvas.size().0 - 1 - width(&label)), y, &label, look);
        canvas.put(to.min(canvas.size().0) - 1, y, "▶", look);
    } else {
        canvas.put_before((start - inset).max(MARGIN + 1 + width(&label)), y, &label, look);
        canvas.put(MARGIN.max(to + 1), y, "◀", look);
    }
}
