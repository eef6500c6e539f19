//! The replay's tables.

use super::canvas::{Canvas, window};
use super::style;
use crate::state::App;

pub(super) fn draw(app: &App, mut canvas: Canvas<'_>) {
    let mut lines = Vec::new();
    let mut chosen = 0;
    for (nth, row) in app.tables.iter().enumerate() {
        if nth == 0 || app.tables[nth - 1].table != row.table {
            lines.push((row.table.clone(), style::REAL.patch(style::STRONG)));
        }
        let [ours, theirs] = &row.results;
        let (mark, look) =
            if nth == app.table_row { ('▶', style::CHOSEN) } else { (' ', style::PLAIN) };
        chosen = if nth == app.table_row { lines.len() } else { chosen };
        lines.push((format!("{mark} {:27} {ours:22} {theirs:22}", row.name), look));
    }
    canvas.put(0, 0, &format!("  {:27} {:22} Ryang (1990)", "run", "ours"), style::STRONG);
    let rows = canvas.size().1 - 1;
    let first = window(chosen, lines.len(), rows);
    for ((line, look), y) in lines[first..].iter().zip(1..=rows) {
        canvas.put(0, y, line, *look);
    }
}
