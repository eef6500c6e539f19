//! Reading rows in order, once the dialect is known.

use std::mem;

use fast4_queueing::{SimTime, TimeError};
use fast4_text::Diagnostic;

use crate::cells::Cell;
use crate::fault::{Cause, Fault, Kept};
use crate::layout::Fields;
use crate::survey::Dialect;
use crate::words;

/// A job or a null.
pub(crate) struct Row {
    pub(crate) time: SimTime,
    pub(crate) fields: Fields,
    pub(crate) has_thousands: bool,
}

pub(crate) struct Reader {
    dialect: Dialect,
    cells: Vec<Cell>,
    time: SimTime,
    /// The last two lines that had times. Their strings are reused, to spare an allocation a row.
    latest: Kept,
    before: Kept,
    end: Option<Kept>,
}

impl Reader {
    pub(crate) fn new(dialect: Dialect) -> Self {
        let (latest, before) = Default::default();
        Self { dialect, cells: Vec::new(), time: SimTime::ZERO, latest, before, end: None }
    }

    /// Takes the next line. It may be called again after a fault.
    pub(crate) fn read(&mut self, number: usize, line: &str) -> Result<Option<Row>, Fault> {
        let Dialect { layout, marks, last_head_line } = self.dialect;
        if number <= last_head_line || layout.skips(line) {
            return Ok(None);
        }
        if self.end.is_some() {
            return Err(Cause::AfterEnd.at(0..line.len()));
        }
        let fields = layout.cut_strictly(line, &mut self.cells)?;
        let text = fields.time.text(line);
        let parsed = layout.number(line, &fields, &text);
        // The end's time stands for infinity, so `10000 Z` may follow later times.
        let is_end = match fields.label.text(line) == "Z" {
            true => parsed.is_some() || text.is_empty() || words::is_infinity(&text),
            false => parsed.is_none() && words::is_end_marker(line),
        };
        if is_end {
            self.end = Some(Kept::new(number, line));
            return Ok(None);
        }

        let fault = |cause: Cause| cause.at(fields.time.span.clone());
        let unread =
            if text.is_empty() { Cause::NoTime } else { Cause::Time(TimeError::NotANumber) };
        let parsed = parsed.ok_or_else(|| fault(unread))?;
        let settled = parsed.settle(marks).ok_or_else(|| fault(Cause::Thousands))?;
        let time = settled.time().map_err(|error| fault(Cause::Time(error)))?;

        mem::swap(&mut self.latest, &mut self.before);
        line.clone_into(&mut self.latest.text);
        (self.latest.number, self.latest.span) = (number, fields.time.span.clone());
        // Even a time that goes backwards is kept, so that one slip is one error.
        if time < mem::replace(&mut self.time, time) {
            return Err(fault(Cause::Backwards));
        }
        Ok(Some(Row { time, has_thousands: settled.is_grouped(), fields }))
    }

    /// The error for the fault that [`Self::read`] has just found in `line`.
    pub(crate) fn explain(&self, fault: &Fault, name: &str, line: Kept) -> Diagnostic {
        let error = fault.explain(name, line, self.dialect.layout.separator);
        match (fault.cause, &self.end) {
            (Cause::Backwards, _) => {
                self.before.mark(error, name, "this earlier row has a later time")
            }
            (Cause::AfterEnd, Some(end)) => end.mark(error, name, "the input ends here"),
            _ => error,
        }
    }
}
