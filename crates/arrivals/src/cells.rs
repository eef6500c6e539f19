//! Cutting a line into cells.
//!
//! A CSV library will not do: errors need each cell's place in the line, a quote may follow a
//! space, and a run of spaces is one separator.

use std::borrow::Cow;
use std::ops::Range;

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('„', '“')];

/// What stands between columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Tab,
    Semicolon,
    Comma,
    /// Any run of white space.
    Space,
}

/// Where a cell is in its line, without the space around it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) span: Range<usize>,
    pub(crate) is_quoted: bool,
}

impl Cell {
    /// What it says, without its quotes.
    #[inline]
    pub(crate) fn text<'a>(&self, line: &'a str) -> Cow<'a, str> {
        let raw = &line[self.span.clone()];
        if self.is_quoted { Self::unquote(raw) } else { raw.into() }
    }

    fn unquote(raw: &str) -> Cow<'_, str> {
        let mut inner = raw.chars();
        inner.next();
        let close = inner.next_back().unwrap_or('"');
        let inner = inner.as_str().trim();
        if inner.contains(close) {
            inner.replace(&String::from_iter([close; 2]), &String::from(close)).into()
        } else {
            inner.into()
        }
    }
}

impl Separator {
    /// From the least likely to be there by accident to the most.
    pub(crate) const ALL: [Self; 4] = [Self::Tab, Self::Semicolon, Self::Comma, Self::Space];

    /// The separator that a line such as `sep=;` declares, as it does to Excel.
    pub(crate) fn declared_by(line: &str) -> Option<Self> {
        let (key, value) = line.trim_start_matches('"').split_once('=')?;
        let first = value.chars().next().filter(|_| key.eq_ignore_ascii_case("sep"))?;
        Self::ALL.into_iter().find(|separator| separator.is(first))
    }

    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Tab => "tabs",
            Self::Semicolon => "semicolons",
            Self::Comma => "commas",
            Self::Space => "spaces",
        }
    }

    pub(crate) fn is(self, c: char) -> bool {
        match self {
            Self::Tab => c == '\t',
            Self::Semicolon => c == ';',
            Self::Comma => c == ',',
            Self::Space => c.is_whitespace(),
        }
    }

    /// Fills `cells`, leaving out empty ones at the end and a comment after ` # `.
    ///
    /// # Errors
    ///
    /// The place of a double quote that is never closed.
    pub(crate) fn split(self, line: &str, cells: &mut Vec<Cell>) -> Result<(), usize> {
        cells.clear();
        let mut next = Some(0);
        while let Some(from) = next {
            if let Some(end) = self.simple_end(line, from) {
                cells.push(Cell { span: from..end, is_quoted: false });
                next = (end < line.len()).then_some(end + 1);
                continue;
            }
            let start = self.skip_padding(line, from);
            if starts_comment(line, start) {
                break;
            }
            let quoted = self.quoted_end(line, start)?;
            let stop = self.stop(line, quoted.unwrap_or(start));
            let end = start + line[start..stop].trim_end().len();
            cells.push(Cell { span: start..end, is_quoted: quoted == Some(end) });
            next = line[stop..].chars().next().filter(|&c| self.is(c)).map(|c| stop + c.len_utf8());
        }
        while cells.pop_if(|cell| cell.text(line).is_empty()).is_some() {}
        Ok(())
    }

    /// The end of a cell that is one ASCII word or number. Nearly all are, and this is quicker.
    fn simple_end(self, line: &str, from: usize) -> Option<usize> {
        let is_simple = |&byte: &u8| {
            byte.is_ascii_alphanumeric() || byte == b'.' || byte == b',' && self != Self::Comma
        };
        let end = from + line.as_bytes()[from..].iter().take_while(|it| is_simple(it)).count();
        let is_closed =
            line.as_bytes().get(end).is_none_or(|&it| it.is_ascii() && self.is(it.into()));
        (end > from && is_closed).then_some(end)
    }

    fn skip_padding(self, line: &str, from: usize) -> usize {
        let is_padding = |c: char| c.is_whitespace() && !(self == Self::Tab && c == '\t');
        line.len() - line[from..].trim_start_matches(is_padding).len()
    }

    /// Where the next separator or comment starts.
    fn stop(self, line: &str, from: usize) -> usize {
        let mut places = line[from..].char_indices().map(|(offset, c)| (from + offset, c));
        let stop = places.find(|&(at, c)| match c {
            '#' => starts_comment(line, at),
            _ => self.is(c) && !(self == Self::Space && groups_digits(line, at, c)),
        });
        stop.map_or(line.len(), |(at, _)| at)
    }

    /// Where the quotation that opens at `start` ends, if one does.
    fn quoted_end(self, line: &str, start: usize) -> Result<Option<usize>, usize> {
        let first = line[start..].chars().next();
        let Some((open, close)) = QUOTES.into_iter().find(|&(open, _)| Some(open) == first) else {
            return Ok(None);
        };
        let mut rest = &line[start + open.len_utf8()..];
        while let Some((_, after)) = rest.split_once(close) {
            match after.strip_prefix(close) {
                Some(after_doubled) => rest = after_doubled,
                None => {
                    let end = line.len() - after.len();
                    let ends_cell = || line[end..self.stop(line, end)].trim().is_empty();
                    return Ok((open == '"' || ends_cell()).then_some(end));
                }
            }
        }
        // A lone apostrophe is only an apostrophe.
        if open == '"' { Err(start) } else { Ok(None) }
    }
}

/// The space after `#` tells a comment from a label such as `#3`.
fn starts_comment(line: &str, at: usize) -> bool {
    line[at..].starts_with("# ") && line[..at].ends_with(char::is_whitespace)
}

/// Whether `space` is the no-break space that spreadsheets put between thousands.
fn groups_digits(line: &str, at: usize, space: char) -> bool {
    let after = &line[at + space.len_utf8()..];
    !space.is_ascii()
        && line[..at].ends_with(|c: char| c.is_ascii_digit())
        && after.bytes().take_while(u8::is_ascii_digit).count() == 3
        && !after[3..].starts_with(char::is_alphabetic)
}
