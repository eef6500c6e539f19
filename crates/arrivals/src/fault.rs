//! What can be wrong with a row, and how to put it right.

use std::ops::Range;

use fast4_queueing::TimeError;
use fast4_text::{Diagnostic, Text};

use crate::cells::Separator;
use crate::layout::Layout;

/// A cause and its place in the line. It is cheap, since a file may have millions.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) cause: Cause,
    span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("this row has no time")]
    NoTime,
    #[error(transparent)]
    Time(TimeError),
    #[error("time goes backwards")]
    Backwards,
    #[error("there is a row after the end marker")]
    AfterEnd,
    #[error("this quote is not closed on its line")]
    OpenQuote,
    #[error("this row has more cells than the header's {width}")]
    Surplus { width: usize },
    #[error("this line could be read two ways: its comma may end the time or be part of it")]
    CommaInTime,
    #[error("this time could be read two ways: as thousands or as decimals")]
    Thousands,
}

/// A line that is kept, to be shown later.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kept {
    pub(crate) number: usize,
    pub(crate) text: String,
    pub(crate) span: Range<usize>,
}

impl Kept {
    /// Keeps a line, to point at all of it.
    pub(crate) fn new(number: usize, text: &str) -> Self {
        Self { number, text: text.into(), span: 0..text.len() }
    }

    /// Adds this place in the file `name` to a diagnostic.
    pub(crate) fn mark(&self, diagnostic: Diagnostic, name: &str, label: &str) -> Diagnostic {
        diagnostic.at_line(&Text::new(name, &self.text), self.number, self.span.clone(), label)
    }
}

impl Cause {
    pub(crate) fn at(self, span: Range<usize>) -> Fault {
        Fault { cause: self, span }
    }
}

impl Fault {
    /// The error for this fault in `line`, of a file whose columns are parted by `separator`.
    pub(crate) fn explain(&self, name: &str, line: Kept, separator: Separator) -> Diagnostic {
        let line = Kept { span: self.span.clone(), ..line };
        let cell = &line.text[self.span.clone()];
        let error = line.mark(Diagnostic::error(self.cause.to_string()), name, "");
        match self.cause {
            Cause::Time(TimeError::NotANumber) if cell.contains(is_unusual) => {
                error.help("it holds a control character or a digit other than ASCII's: retype it")
            }
            Cause::Time(TimeError::NotANumber) => match stray_separator(cell, separator) {
                Some(stray) => error.help(format!(
                    "this file's columns are separated by {}, not {}",
                    separator.plural(),
                    stray.plural()
                )),
                None => error.help(
                    "write it like `3`, `2.5` or `1e3`; if this is no row, start it with `#`",
                ),
            },
            Cause::NoTime | Cause::Time(_) => error,
            Cause::Backwards => error.help("sort the rows by time; equal times are fine"),
            Cause::AfterEnd => {
                error.help("the label `Z` ends the input; if that row is a job, rename it")
            }
            Cause::OpenQuote => error.help("close it; a label cannot hold a line break"),
            Cause::Surplus { .. } => error.help(format!(
                "put quotes round a cell that holds {}, or name the column",
                separator.plural()
            )),
            Cause::CommaInTime => {
                let (whole, rest) = cell.split_once(',').unwrap_or((cell, ""));
                error
                    .help(format!(
                        "if the time is {whole}, put a space after the comma, or name \
                         every column in a header such as `time,label`"
                    ))
                    .help(format!(
                        "if it is {whole}.{rest}, write it with a point, or put the header `time` \
                         above the times"
                    ))
            }
            Cause::Thousands => {
                let digits = cell.trim_matches(|c: char| !c.is_ascii_digit());
                let [thousands, decimals] = ["", "."].map(|mark| digits.replace(['.', ','], mark));
                error.help(format!(
                    "write `{thousands}` for thousands or `{decimals}0` for decimals"
                ))
            }
        }
    }
}

/// Whether a character could hide in a number that looks right.
fn is_unusual(c: char) -> bool {
    let is_invisible =
        c.is_control() && c != '\t' || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}');
    is_invisible || c.is_numeric() && !c.is_ascii()
}

/// Another separator, by which the cell would have been a row.
fn stray_separator(cell: &str, own: Separator) -> Option<Separator> {
    let is_row = |&other: &Separator| Layout::plain(other).row(cell).is_some();
    Separator::ALL.into_iter().filter(|&other| other != own).find(is_row)
}
