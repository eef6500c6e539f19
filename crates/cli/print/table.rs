//! Tables of text.

use std::fmt;

use comfy_table::{CellAlignment, presets};
use fast4_text::printable;

/// Beyond this many rows a report would bury what follows.
const SHOWN: usize = 20;

pub(crate) struct Table {
    table: comfy_table::Table,
    left_out: usize,
}

impl Table {
    /// The first `words` columns are set to the left, and the rest to the right.
    pub(crate) fn new(headings: impl IntoIterator<Item = impl AsRef<str>>, words: usize) -> Self {
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_header(cells(headings));
        for (nth, column) in table.column_iter_mut().enumerate() {
            column.set_padding((2, 0));
            column.set_cell_alignment(if nth < words {
                CellAlignment::Left
            } else {
                CellAlignment::Right
            });
        }
        Self { table, left_out: 0 }
    }

    pub(crate) fn rows<R: IntoIterator<Item: AsRef<str>>>(
        mut self,
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        self.table.add_rows(rows.into_iter().map(cells));
        self
    }

    pub(crate) fn first_rows<R: IntoIterator<Item: AsRef<str>>>(
        self,
        mut rows: impl Iterator<Item = R>,
    ) -> Self {
        Self { table: self.rows(rows.by_ref().take(SHOWN)).table, left_out: rows.count() }
    }
}

fn cells(row: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    row.into_iter().map(|cell| printable(cell.as_ref())).collect()
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table.trim_fmt())?;
        match self.left_out {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more, which --format json has"),
        }
    }
}
