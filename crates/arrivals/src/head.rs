//! The top of a file: its titles, its header, and where its rows begin.
//!
//! The danger here is a spoilt first row that passes for a title. So whatever looks like a row
//! gone wrong is a row, everything below a sure header is a row, and every title gets a note.

use crate::cells::Separator;
use crate::fault::Kept;
use crate::header::{Header, Strength};
use crate::layout::Layout;
use crate::words;

/// How many lines, not counting blanks and comments, are searched for the first row.
pub(crate) const DEPTH: usize = 50;

#[derive(Debug)]
pub(crate) struct Head {
    /// The separators that the file may have.
    pub(crate) separators: Vec<Separator>,
    pub(crate) header: Option<(Header, Kept)>,
    /// The lines above the rows, but for the header.
    pub(crate) titles: Vec<Kept>,
    /// The number of the last line above the rows, or 0.
    pub(crate) last_line: usize,
}

impl Head {
    /// Reads the first lines of a file, up to [`DEPTH`] of them.
    pub(crate) fn new(mut lines: &[Kept]) -> Self {
        let is_cut_short = lines.len() >= DEPTH;
        let (mut separators, mut last_line) = (Separator::ALL.to_vec(), 0);
        if let [first, rest @ ..] = lines
            && let Some(declared) = Separator::declared_by(&first.text)
        {
            (separators, last_line, lines) = (vec![declared], first.number, rest);
        }
        let (header, first_row) = search(lines, &separators);
        let below = |at: usize| at + 1 + usize::from(lines.get(at + 1).is_some_and(is_units));
        let (header, start) = match header {
            Some((header, at)) if header.strength >= Strength::Sole => {
                (Some((header, at)), below(at))
            }
            _ if first_row.is_none() && is_cut_short => (None, 0),
            _ => {
                let model = first_row.and_then(|at| Model::new(&lines[at].text, &separators));
                let (model, end) = (model.unwrap_or_default(), first_row.unwrap_or(lines.len()));
                let has_units =
                    |it| header.as_ref().is_some_and(|&(_, at)| at < it && it < below(at));
                let is_row = |&it: &usize| !has_units(it) && model.is_like(&lines[it].text);
                let start = (0..end).find(is_row).unwrap_or(end);
                (header.filter(|&(_, at)| below(at) == start), start)
            }
        };
        let is_title = |&it: &usize| header.as_ref().is_none_or(|&(_, at)| at != it);
        Self {
            separators,
            titles: (0..start).filter(is_title).map(|it| lines[it].clone()).collect(),
            last_line: lines[..start].last().map_or(last_line, |line| line.number),
            header: header.map(|(header, at)| (header, lines[at].clone())),
        }
    }
}

/// The likeliest header and the first line that has a time, each with its index.
fn search(lines: &[Kept], separators: &[Separator]) -> (Option<(Header, usize)>, Option<usize>) {
    let (mut best, mut first_row) = (None::<(Header, usize)>, None::<usize>);
    for (at, Kept { text, .. }) in lines.iter().enumerate() {
        let reads = |layout: Layout| layout.row(text).is_some();
        if words::is_end_marker(text) || best.as_ref().is_some_and(|(it, _)| reads(it.layout)) {
            return (best, first_row.or(Some(at)));
        }
        if separators.iter().any(|&it| reads(Layout::plain(it))) {
            // One such line may yet prove to be a title, such as `1990 results`, but not two.
            if first_row.is_some() {
                break;
            }
            first_row = Some(at);
        } else if let Some(header) = Header::parse(text, separators) {
            let is_under_a_row = first_row.is_some_and(|row| {
                header.strength < Strength::Named || header.layout.row(&lines[row].text).is_some()
            });
            let is_better = best.as_ref().is_none_or(|(it, under)| {
                header.strength >= it.strength && !(at == under + 1 && is_units(&lines[at]))
            });
            if is_better && !is_under_a_row {
                (best, first_row) = (Some((header, at)), None);
            }
        }
    }
    (best, first_row)
}

fn is_units(line: &Kept) -> bool {
    let cells = line.text.split([',', ';', '\t']).map(|it| it.trim().trim_matches('"'));
    let cells: Vec<_> = cells.collect();
    // In `,s` and `- d`, the letter is a label whose time is missing.
    let words = || cells.iter().flat_map(|cell| cell.split(' '));
    let lacks_time = words().next().is_some_and(|first| matches!(first, "" | "-"))
        && words().any(|word| word.len() == 1 && word != "-");
    let is_empty = words().all(str::is_empty);
    !lacks_time
        && !is_empty
        && cells.iter().all(|it| words::is_unit(it) || it.split(' ').all(words::is_unit))
}

/// What the first sound row looks like.
struct Model {
    separator: Separator,
    label: String,
}

impl Default for Model {
    fn default() -> Self {
        Self { separator: Separator::Space, label: String::new() }
    }
}

impl Model {
    fn new(row: &str, separators: &[Separator]) -> Option<Self> {
        let model = |&separator: &Separator| {
            let label = Layout::plain(separator).row(row)?.label.text(row).into_owned();
            row.contains(|c| separator.is(c)).then_some(Self { separator, label })
        };
        separators.iter().find_map(model)
    }

    /// Whether a line above that row is a row too, though its time is spoilt.
    fn is_like(&self, line: &str) -> bool {
        let first_word = line.trim_start().split([',', ';', '\t', ' ']).next().unwrap_or_default();
        let Ok(fields) = Layout::plain(self.separator).cut(line, &mut Vec::new()) else {
            return words::is_spoilt_time(first_word);
        };
        let (time, label) = (fields.time.text(line), fields.label.text(line));
        let is_short = fields.surplus == 0;
        time.is_empty()
            || words::is_spoilt_time(&time) && (is_short || time.contains(char::is_numeric))
            || is_short && words::is_spoilt_time(first_word)
            || words::is_hedge(&time) && label.starts_with(char::is_numeric)
            || is_of_a_series(&label, &self.label)
            // Where rows have no labels, the first word is all there is to go by.
            || is_short && self.label.is_empty() && label.is_empty() && is_nearly_a_number(&time)
    }
}

/// Whether two labels are like `M1` and `M2`, or `a` and `b`.
fn is_of_a_series(one: &str, other: &str) -> bool {
    fn stem(label: &str) -> Option<&str> {
        let stem = label.trim_end_matches(char::is_numeric);
        (!stem.is_empty() && stem.len() < label.len()).then_some(stem)
    }
    match (one.as_bytes(), other.as_bytes()) {
        ([one], [other]) => one.is_ascii_alphabetic() && one.abs_diff(*other) <= 1,
        _ => stem(one).is_some() && stem(one) == stem(other),
    }
}

/// Whether a word is a number but for one letter, as `O.5` is.
fn is_nearly_a_number(word: &str) -> bool {
    word.contains(char::is_numeric) && word.matches(char::is_alphabetic).count() <= 1
}
