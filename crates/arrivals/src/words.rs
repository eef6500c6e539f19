//! The words and signs that have a meaning in a table.

/// Lists are split at `|`, and hold names as [`normalise`] leaves them.
const TIME: &str = "time|t|arrival|arrival time|arrivaltime|time of arrival|arrives|arrived|at|\
    when|timestamp|time stamp|sim time|simulation time|job arrival time|message arrival time|\
    zeit|zeitpunkt|ankunft|ankunftszeit|temps|arrivée|tiempo|tempo|tijd|tid|czas";
const LABEL: &str = "label|text|name|job|message|msg|customer|item|job label|job name|job id|\
    message text|message id|customer name|customer id|bezeichnung|nom|nombre|nome|naam";
const SERIAL: &str = "id|no|nr|n|number|index|job no|job number|customer no";
const ASIDES: &str = "remark|remarks|note|notes|comment|comments|priority|service|duration|size|\
    length|weight|cost|count|status|gap|time";
const UNITS: &str = "s|sec|secs|second|seconds|ms|us|µs|μs|ns|min|mins|minute|minutes|h|hr|hrs|\
    hour|hours|d|day|days|tick|ticks|unit|units|time units";
const TYPES: &str = "text|string|str|number|float|int|integer";
const PROSE: &str = "a|an|and|by|each|every|for|from|in|is|of|per|the|to|with";
const MISSING: &str = "n/a|na|n.a.|nan|null|none|nil|missing|unknown|tbd|error|-|–|—|?";
const HEDGES: &str = "about|approx|around|c|ca|circa";
const INFINITY: &str = "infinit|infinity|infinite|inf|+inf|∞";
const SPREADSHEET_ERRORS: [&str; 8] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#ERROR!"];

fn has(list: &str, word: &str) -> bool {
    list.split('|').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// A column's name in lower-case words, without its unit: `Arrival_Time (s)` is `arrival time`.
pub(crate) fn normalise(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name).to_lowercase();
    let mut words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.len() > 1 && words.pop_if(|word| has(UNITS, word)).is_some() {
        words.pop_if(|word| *word == "in");
    }
    words.join(" ")
}

pub(crate) fn names_time(name: &str) -> bool {
    has(TIME, name)
}

pub(crate) fn mentions_time(name: &str) -> bool {
    name.split(' ').any(|word| has("time|times|arrival|arrivals", word))
}

pub(crate) fn names_label(name: &str) -> bool {
    has(LABEL, name)
}

/// A serial number serves as the label where there is no better.
pub(crate) fn names_serial(name: &str) -> bool {
    has(SERIAL, name)
}

/// Whether a column is about something other than the arrival's time or label.
pub(crate) fn names_aside(name: &str) -> bool {
    name.split(' ').any(|word| has(ASIDES, word))
}

/// Whether a word belongs in a sentence, and so not in a header.
pub(crate) fn is_prose(word: &str) -> bool {
    has(PROSE, word)
}

/// Whether a cell belongs in a row of units.
pub(crate) fn is_unit(cell: &str) -> bool {
    let is_bracketed = cell.starts_with(['(', '[']) && !cell.contains(char::is_numeric);
    is_bracketed || has("|-|–|—", cell) || has(UNITS, cell) || has(TYPES, cell)
}

pub(crate) fn is_infinity(cell: &str) -> bool {
    has(INFINITY, cell)
}

/// Whether a cell is a time gone wrong, such as `3x` or `n/a`, and so not the start of a title.
pub(crate) fn is_spoilt_time(cell: &str) -> bool {
    let Some((before, _)) = cell.split_once(char::is_numeric) else {
        return has(MISSING, cell) || is_infinity(cell.trim_start_matches('-')) || is_error(cell);
    };
    let is_signs = before.chars().count() <= 2 && !before.contains(char::is_alphabetic);
    is_signs || is_error(cell) || is_hedge(before)
}

pub(crate) fn is_hedge(word: &str) -> bool {
    has(HEDGES, word.trim_end_matches(['.', ' ']))
}

fn is_error(text: &str) -> bool {
    SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

fn is_filler(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}

/// Whether a line holds nothing, or only empty cells. A lone `""` is how CSV writers tell a
/// missing value from a blank line.
pub(crate) fn is_blank(line: &str) -> bool {
    line.chars().all(is_filler) && line != "\"\""
}

/// Whether a line is a comment or a Markdown fence.
pub(crate) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    match line.as_bytes() {
        // A column may be headed `#`.
        [b'#', b',' | b';', ..] => false,
        [b'#', ..] => !is_error(line),
        // A spreadsheet quotes a comment that holds a separator.
        [b'"', b'#', b' ', ..] => line[1..].split_once('"').is_some_and(|(_, rest)| is_blank(rest)),
        [b'-', b'-', ..] | [b'/', b'/', ..] => true,
        _ => line.starts_with("```") || line.starts_with("~~~"),
    }
}

/// Whether a line is `Z` or `INFINIT Z`, with any separator: it is often added by hand.
pub(crate) fn is_end_marker(line: &str) -> bool {
    let mut words = line.split(is_filler).filter(|word| !word.is_empty());
    match [words.next(), words.next(), words.next()] {
        [Some("Z"), None | Some("#"), _] => true,
        [Some(time), Some("Z"), None | Some("#")] => is_infinity(time),
        _ => false,
    }
}
