//! Numbers with a decimal point or a decimal comma, and perhaps with their thousands grouped.

use fast4_queueing::{SimTime, TimeError};

/// The decimal marks that a file's times prove it to use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marks {
    point: bool,
    comma: bool,
}

/// A well-formed number, whose value may yet depend on the rest of the file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number<'a> {
    text: &'a str,
    /// The decimal mark that it has, or that its grouping implies.
    mark: Option<char>,
    is_grouped: bool,
    /// It is like `1,000`, whose mark may instead be grouping thousands.
    is_doubtful: bool,
}

impl<'a> Number<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let mut number = Self { text, mark: None, is_grouped: false, is_doubtful: false };
        // The usual forms first, for speed.
        let (whole, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        match rest.as_bytes() {
            _ if whole.is_empty() => {}
            [] => return Some(number),
            &[mark @ (b'.' | b','), ..] if is_digits(&rest[1..]) => {
                let is_doubtful = rest.len() == 4 && leads_groups(whole);
                return Some(Self { mark: Some(mark.into()), is_doubtful, ..number });
            }
            _ => {}
        }
        let (mantissa, exponent) = cut(unsigned(text), ['e', 'E']);
        let last_mark = mantissa.chars().rfind(|c| matches!(c, '.' | ','));
        number.mark = last_mark.map(|mark| match mantissa.find(mark) == mantissa.rfind(mark) {
            true => mark,
            false => other(mark),
        });
        let mark = number.mark.unwrap_or('.');
        let (whole, fraction) = cut(mantissa, [mark; 2]);
        number.is_grouped = !whole.is_empty() && !is_digits(whole);
        number.is_doubtful =
            exponent.is_none() && leads_groups(whole) && fraction.is_some_and(|it| it.len() == 3);

        let mut groups = whole.split(|c: char| c == other(mark) || c == '\'' || c.is_whitespace());
        let is_whole_sound = !number.is_grouped
            || groups.next().is_some_and(leads_groups)
                && groups.all(|group| group.len() == 3 && is_digits(group));
        // `3.` and `.5` are numbers, but `3,` and `,5` are rows with an empty cell.
        let is_fraction_sound = match (whole, fraction) {
            ("", None | Some("")) => false,
            (_, None) => true,
            (_, Some("")) => mark == '.',
            (_, Some(digits)) => is_digits(digits) && (mark == '.' || !whole.is_empty()),
        };
        let is_exponent_sound = exponent.is_none_or(|exponent| is_digits(unsigned(exponent)));
        (is_whole_sound && is_fraction_sound && is_exponent_sound).then_some(number)
    }

    /// A line that is a number whatever the separator.
    pub(crate) fn bare(line: &'a str) -> Option<Self> {
        line.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| Self::parse(line))?
    }

    /// Adds what it proves about its file to `marks`.
    pub(crate) fn testify(self, marks: &mut Marks) {
        marks.point |= !self.is_doubtful && self.mark == Some('.');
        marks.comma |= !self.is_doubtful && self.mark == Some(',');
    }

    /// The number as it is meant in a file with these marks, unless they leave that open.
    pub(crate) fn settle(self, marks: Marks) -> Option<Self> {
        let mark = match (marks.point, marks.comma) {
            _ if !self.is_doubtful => return Some(self),
            (true, false) => '.',
            (false, true) => ',',
            // A file with no sign of a decimal comma is taken to have points.
            (false, false) if self.mark == Some('.') => '.',
            _ => return None,
        };
        let is_grouped = self.mark != Some(mark);
        Some(Self { mark: Some(mark), is_grouped, is_doubtful: false, ..self })
    }

    pub(crate) fn is_grouped(self) -> bool {
        self.is_grouped
    }

    pub(crate) fn time(self) -> Result<SimTime, TimeError> {
        if !self.is_grouped && self.mark != Some(',') {
            return self.text.parse();
        }
        let plain = self.text.chars().filter_map(|c| match c {
            _ if Some(c) == self.mark => Some('.'),
            '0'..='9' | 'e' | 'E' | '+' | '-' => Some(c),
            _ => None,
        });
        let mut text = String::with_capacity(self.text.len());
        text.extend(plain);
        text.parse()
    }
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn leads_groups(text: &str) -> bool {
    text.len() <= 3 && is_digits(text) && !text.starts_with('0')
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn cut(text: &str, at: [char; 2]) -> (&str, Option<&str>) {
    text.split_once(at).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}
