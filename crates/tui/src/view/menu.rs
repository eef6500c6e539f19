//! The host's menu.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::widgets::Borders;

use super::canvas::{Canvas, clip, window};
use super::style;
use crate::state::App;
use crate::state::listing::Row;
use crate::state::menu::{Kind, Menu};

pub(super) fn draw(app: &App, buffer: &mut Buffer, area: Rect) {
    let menu = &app.menu;
    let [welcome, panes] = Layout::vertical([Length(2), Fill(1)]).areas(area);
    let mut canvas = Canvas::new(buffer, welcome);
    let starts = [
        ("f", "Watch the fork-and-merge experiment deadlock."),
        ("t", "Type its input yourself, as on the thesis's host."),
    ];
    for ((key, does), y) in starts.into_iter().zip(0..) {
        canvas.put(1, y, key, style::KEY);
        canvas.put(3, y, does, style::PLAIN);
    }
    // A file's lines do not fit beside the list on a narrow terminal.
    let list = if menu.in_listing && area.width < 130 { 0 } else { 26 };
    let [left, right] = Layout::horizontal([Length(list), Fill(1)]).areas(panes);
    let look = |has_keys| if has_keys { style::REAL } else { style::PLAIN };
    files(menu, Canvas::pane(buffer, left, "Programs", Borders::ALL, look(!menu.in_listing)));
    let mut title = menu.entry().map(|entry| entry.name.clone()).unwrap_or_default();
    if menu.listing.has_folds() && !menu.in_listing {
        title += ": → to open its folds";
    }
    listing(menu, Canvas::pane(buffer, right, &title, Borders::ALL, look(menu.in_listing)));
}

fn files(menu: &Menu, mut canvas: Canvas<'_>) {
    let (columns, rows) = canvas.size();
    let examples = menu.entries.iter().take_while(|entry| entry.kind == Kind::Example).count();
    let mut lines: Vec<_> = menu
        .entries
        .iter()
        .enumerate()
        .map(|(nth, entry)| {
            let name = match entry.kind {
                Kind::Example => entry.name.trim_end_matches(".toml").to_owned(),
                Kind::File => entry.name.clone(),
                Kind::Folder => format!("{}/", entry.name),
            };
            if nth == menu.chosen {
                (format!("▶{name}"), style::CHOSEN)
            } else {
                (format!(" {name}"), style::PLAIN)
            }
        })
        .collect();
    lines.insert(examples, (format!("Files in ./{}", menu.folder.display()), style::STRONG));
    lines.insert(0, ("Examples".to_owned(), style::STRONG));
    let first = window(menu.chosen + 2, lines.len(), rows);
    for ((line, look), y) in lines[first..].iter().zip(0..rows) {
        canvas.put(0, y, &clip(line, columns), *look);
    }
}

fn listing(menu: &Menu, mut canvas: Canvas<'_>) {
    let (listing, (columns, rows)) = (&menu.listing, canvas.size());
    let mut y = 0;
    let first = window(listing.cursor, usize::MAX, rows);
    for (nth, row) in listing.rows().enumerate().skip(first).take(rows as usize) {
        let is_cursor = menu.in_listing && nth == listing.cursor;
        let (line, text, look) = match row {
            Row::Line(line, text) if text.trim_start().starts_with('#') => {
                (line, text.to_owned(), style::FAINT)
            }
            Row::Line(line, text) => (line, text.to_owned(), style::PLAIN),
            Row::Fold(line, title, hidden) => {
                (line, format!("... {title} ({hidden} lines)"), style::REAL)
            }
            Row::Remark(text) => {
                y = canvas.paragraph(
                    y,
                    text,
                    if is_cursor { style::ALARM.patch(style::CHOSEN) } else { style::ALARM },
                );
                continue;
            }
        };
        let x = canvas.put(
            0,
            y,
            &format!("{:3} ", line + 1),
            if is_cursor { style::CHOSEN } else { style::FAINT },
        );
        canvas.put(
            x,
            y,
            &clip(&text, columns - x),
            if is_cursor { look.patch(style::CHOSEN) } else { look },
        );
        y += 1;
    }
}
