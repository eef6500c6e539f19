//! Which cells of a line are its time and its label.

use crate::cells::{Cell, Separator};
use crate::fault::{Cause, Fault};
use crate::number::{Number, is_digits};
use crate::words;

/// A table's separator and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) separator: Separator,
    pub(crate) time: usize,
    pub(crate) label: Option<usize>,
    pub(crate) width: usize,
}

/// The two cells that matter. Either may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Fields {
    pub(crate) time: Cell,
    pub(crate) label: Cell,
    /// How many cells the line has beyond the table's width. They are part of `label`.
    pub(crate) surplus: usize,
}

impl Layout {
    /// The layout of a table without a header: a time, and then a label.
    pub(crate) fn plain(separator: Separator) -> Self {
        Self { separator, time: 0, label: Some(1), width: 2 }
    }

    /// Whether a line is blank or a comment. Where the time is not first, `#3` starts a row.
    pub(crate) fn skips(self, line: &str) -> bool {
        let is_serial = || {
            let rest = line.trim_start().strip_prefix('#');
            self.time > 0 && rest.is_some_and(|rest| rest.starts_with(char::is_numeric))
        };
        !line.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
            && (words::is_blank(line) || words::is_comment(line) && !is_serial())
    }

    /// Finds the fields, however wrong their contents. `cells` is only room to work in.
    pub(crate) fn cut(self, line: &str, cells: &mut Vec<Cell>) -> Result<Fields, Fault> {
        let unclosed = |at| Cause::OpenQuote.at(at..line.len());
        self.separator.split(line, cells).map_err(unclosed)?;
        let absent = Cell { span: line.len()..line.len(), is_quoted: false };
        let cell = |column: usize| cells.get(column).unwrap_or(&absent).clone();
        let surplus = cells.len().saturating_sub(self.width);
        let mut fields = Fields {
            time: cell(self.time),
            label: self.label.map_or(absent.clone(), cell),
            surplus,
        };
        if let Some(column) = self.label.filter(|_| surplus > 0 && self.label_may_spread()) {
            let last = column + surplus;
            let first = (column..last).find(|&it| !cells[it].span.is_empty()).unwrap_or(last);
            let span = cells[first].span.start..cells[last].span.end;
            fields.label = Cell { span, is_quoted: first == last && cells[last].is_quoted };
            fields.time = cell(if column == 0 { last + 1 } else { 0 });
        }
        Ok(fields)
    }

    /// As [`Self::cut`], but refuses cells that could belong to more than one column.
    pub(crate) fn cut_strictly(self, line: &str, cells: &mut Vec<Cell>) -> Result<Fields, Fault> {
        let fields = self.cut(line, cells)?;
        if fields.surplus == 0 {
            return Ok(fields);
        }
        if !self.label_may_spread() {
            let span = cells[self.width].span.start..cells[cells.len() - 1].span.end;
            return Err(Cause::Surplus { width: self.width }.at(span));
        }
        let is_whole = |cell: &Cell| is_digits(&line[cell.span.clone()]);
        let is_tight = cells[0].span.end + 1 == cells[1].span.start;
        if self.separator == Separator::Comma && is_tight && cells[..2].iter().all(is_whole) {
            return Err(Cause::CommaInTime.at(cells[0].span.start..cells[1].span.end));
        }
        Ok(fields)
    }

    /// The fields of a line that has a number for its time.
    pub(crate) fn row(self, line: &str) -> Option<Fields> {
        let fields = self.cut(line, &mut Vec::new()).ok()?;
        self.number(line, &fields, &fields.time.text(line)).is_some().then_some(fields)
    }

    /// Parses `time`, the text of the time cell.
    pub(crate) fn number<'a>(
        self,
        line: &str,
        fields: &Fields,
        time: &'a str,
    ) -> Option<Number<'a>> {
        // `3 100` is a time and a label, unless a tab, a semicolon or quotes show otherwise.
        let is_enclosed = || {
            let is_split = line.trim_end().contains(|c| self.separator.is(c));
            fields.time.is_quoted || is_split && self.separator != Separator::Comma
        };
        Number::parse(time)
            .filter(|it| !it.is_grouped() || !time.contains([' ', '\t']) || is_enclosed())
    }

    fn label_may_spread(self) -> bool {
        self.width == 2
            && self.label.is_some()
            && (self.time == 0 || self.separator == Separator::Space)
    }
}
