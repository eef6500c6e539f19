//! A surface that clips, so that nothing drawn can leave its pane, at any size.

use std::cell::Cell;
use std::ops::Range;

use fast4_text::printable;
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::{Block, BorderType, Borders, Clear, Widget};

use super::style;

pub(super) struct Canvas<'a> {
    pub(super) buffer: &'a mut Buffer,
    pub(super) area: Rect,
    /// The point that is at the top left of `area`.
    pub(super) origin: (i32, i32),
}

pub(super) fn width(text: &str) -> i32 {
    text.cell_width().into()
}

/// `text`, made safe, and cut to `most` columns with an ellipsis.
pub(super) fn clip(text: &str, most: i32) -> String {
    // No pane is wider than this, and a line may be megabytes long.
    let mut text = printable(&text.chars().take(1000).collect::<String>());
    if width(&text) > most {
        let mut used = 1;
        let fits = |c: &char| {
            used += width(c.encode_utf8(&mut [0; 4]));
            used <= most
        };
        text = text.chars().take_while(fits).chain((most > 0).then_some('…')).collect();
    }
    text
}

/// As [`clip`], but it keeps the index or number at the end, which tells one name from the next.
pub(super) fn clip_name(name: &str, most: i32) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (group, index) = name.split_at(name.rfind('[').unwrap_or(stem.len()));
    let index = clip(index, i32::MAX);
    if width(&index) < most { clip(group, most - width(&index)) + &index } else { clip(name, most) }
}

impl<'a> Canvas<'a> {
    pub(super) fn new(buffer: &'a mut Buffer, area: Rect) -> Self {
        Self { area: area.intersection(buffer.area), buffer, origin: (0, 0) }
    }

    pub(super) fn size(&self) -> (i32, i32) {
        (self.area.width.into(), self.area.height.into())
    }

    /// A cleared pane with a title, inside `borders`.
    pub(super) fn pane(
        buffer: &'a mut Buffer,
        area: Rect,
        title: &str,
        borders: Borders,
        look: Style,
    ) -> Self {
        let area = area.intersection(buffer.area);
        let title = Span::styled(
            format!(" {} ", clip(title, i32::from(area.width) - 4)),
            style::STRONG.patch(look),
        );
        let frame = if look == style::PLAIN { style::FAINT } else { look };
        let block =
            Block::new().borders(borders).border_type(BorderType::Rounded).border_style(frame);
        let inner = block
            .inner(area)
            .inner(ratatui::layout::Margin::new(borders.contains(Borders::LEFT).into(), 0));
        Clear.render(area, buffer);
        block.render(area, buffer);
        Canvas::new(buffer, area).put(1, 0, &title.content, title.style);
        Self::new(buffer, inner)
    }

    /// Returns the column after the text.
    pub(super) fn put(&mut self, mut x: i32, y: i32, text: &str, style: Style) -> i32 {
        let ((columns, rows), row) = (self.size(), y - self.origin.1);
        let text = clip(text, i32::MAX);
        if !(0..rows).contains(&row) {
            return x + width(&text);
        }
        for grapheme in Span::raw(text).styled_graphemes(style) {
            let (column, width) = (x - self.origin.0, width(grapheme.symbol));
            if column >= 0 && width > 0 && column + width <= columns {
                let at = (self.area.x + column as u16, self.area.y + row as u16);
                self.buffer[at].reset();
                self.buffer.set_string(at.0, at.1, grapheme.symbol, style);
            }
            x += width;
        }
        x
    }

    /// Puts `text` so that it ends just before `x`.
    pub(super) fn put_before(&mut self, x: i32, y: i32, text: &str, style: Style) {
        self.put(x - width(&clip(text, i32::MAX)), y, text, style);
    }

    pub(super) fn repeat(&mut self, x: i32, y: i32, symbol: &str, count: i32, style: Style) -> i32 {
        let visible = x.max(self.origin.0)..(x + count).min(self.origin.0 + self.size().0);
        self.put(visible.start, y, &symbol.repeat(visible.len()), style);
        x + count.max(0)
    }

    pub(super) fn column(&mut self, x: i32, rows: Range<i32>, symbol: &str, style: Style) {
        for y in rows.start.max(self.origin.1)..rows.end.min(self.origin.1 + self.size().1) {
            self.put(x, y, symbol, style);
        }
    }

    /// Wraps `text` from row `y`, and returns the row after it.
    pub(super) fn paragraph(&mut self, mut y: i32, text: &str, style: Style) -> i32 {
        for line in textwrap::wrap(&clip(text, i32::MAX), self.size().0.max(1) as usize) {
            self.put(0, y, &line, style);
            y += 1;
        }
        y
    }
}

/// Holds a scroll within `0..=most`, and returns it.
pub(super) fn within(scroll: &Cell<i32>, most: i32) -> i32 {
    scroll.update(|scroll| scroll.clamp(0, most.max(0)));
    scroll.get()
}

/// The same for a history, which rests at its end. Returns how many rows it is scrolled back.
pub(super) fn back_within(scroll: &Cell<i32>, most: i32) -> usize {
    scroll.update(|scroll| scroll.clamp(-most.max(0), 0));
    -scroll.get() as usize
}

/// The first row to show, so that `chosen` is near the middle.
pub(super) fn window(chosen: usize, all: usize, rows: i32) -> usize {
    let rows = rows.max(0) as usize;
    chosen.saturating_sub(rows / 2).min(all.saturating_sub(rows))
}
