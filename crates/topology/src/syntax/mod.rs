//! From TOML text to values.

mod spaces;

use std::ops::Range;
use std::sync::Arc;

use fast4_text::{Diagnostics, Text};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::limits;
use crate::problem::{Problem, Problems};
use crate::value::{Data, Field, Span, Value};

/// The file's top table.
pub(crate) fn parse(text: &Text) -> Result<Value, Diagnostics> {
    let source = spaces::plain(text.as_str());
    let (table, errors) = DeTable::parse_recoverable(&source);
    let mut problems = Problems::new(text, &[]);
    let table = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    if errors.is_empty() {
        let root = Converter { flag: None, offset: 0, problems: &mut problems }.convert(table, 0);
        if problems.count() == 0 {
            return Ok(root);
        }
    } else {
        dismantle(table.into_inner());
        report(&source, &errors, &mut problems);
    }
    Err(problems.into_errors())
}

/// The value of the `nth` override, which starts at `offset` in it: TOML, or else a bare string.
pub(crate) fn parse_override(
    source: &str,
    nth: u32,
    offset: usize,
    problems: &mut Problems,
) -> Value {
    let (value, errors) = DeValue::parse_recoverable(source);
    let is_whole = value.span() == (0..source.len()) && !source.is_empty();
    if errors.is_empty() && is_whole && !value.get_ref().is_datetime() {
        return Converter { flag: Some(nth), offset, problems }.convert(value, 0);
    }
    dismantle(value.into_inner());
    Value::new(Span::new(Some(nth), offset..offset + source.len()), Data::string(source))
}

/// Reports the first error of each line, since the rest are the parser finding its feet.
fn report(source: &str, errors: &[toml::de::Error], problems: &mut Problems) {
    let mut errors: Vec<_> =
        errors.iter().map(|error| (error.span().unwrap_or(0..0), error.message())).collect();
    errors.sort_by_key(|(bytes, _)| bytes.start);
    let mut next_line = 0;
    for (bytes, message) in errors {
        if bytes.start < next_line {
            continue;
        }
        let start = source.floor_char_boundary(bytes.start);
        let line_start = source[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = source[start..].find('\n').map_or(source.len(), |length| start + length);
        next_line = line_end + 1;
        let end = source.ceil_char_boundary(bytes.end.clamp(start, line_end));
        let problem = Problem::new(Span::new(None, start..end), reworded(message));
        problems.add(match advice(&source[line_start..line_end], message) {
            Some(advice) => problem.help(advice),
            None => problem,
        });
    }
}

/// The parser takes a bare `fast4` for a misspelt `false`, and so on.
fn reworded(message: &str) -> &str {
    let is_bare_word = ["invalid boolean", "must be quoted", "expected `inf`", "expected `nan`"]
        .iter()
        .any(|sign| message.contains(sign));
    if is_bare_word { "expected a number, `true`, `false`, or a string in quotes" } else { message }
}

fn advice(line: &str, message: &str) -> Option<&'static str> {
    if line.contains(['“', '”', '‘', '’', '„']) {
        Some("this line has curly quotes, and TOML takes only straight ones")
    } else if message.contains("unquoted key") {
        Some("put the name in quotes, as in [node.\"my name\"]")
    } else if line.contains("${") && !line.contains(['"', '\'']) {
        Some("an expression goes in quotes, as in \"${gap}\"")
    } else if message.contains("escape") || message.contains("unicode value") {
        Some("write a path with `/`, or put it in single quotes")
    } else {
        None
    }
}

/// Drops a value without recursion. Dotted keys in inline tables can nest thousands deep.
fn dismantle(value: DeValue) {
    let mut rest = vec![value];
    while let Some(value) = rest.pop() {
        match value {
            DeValue::Array(items) => rest.extend(items.into_iter().map(Spanned::into_inner)),
            DeValue::Table(table) => rest.extend(table.into_iter().map(|(_, v)| v.into_inner())),
            _ => {}
        }
    }
}

struct Converter<'a, 'b> {
    flag: Option<u32>,
    offset: usize,
    problems: &'a mut Problems<'b>,
}

impl Converter<'_, '_> {
    fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(self.flag, self.offset + bytes.start..self.offset + bytes.end)
    }

    fn convert(&mut self, value: Spanned<DeValue>, depth: usize) -> Value {
        let at = self.span(value.span());
        let too_large = || Problem::new(at, "this number is too large");
        let data = match value.into_inner() {
            value if depth > limits::DEPTH => {
                dismantle(value);
                let message = format!("values can nest at most {} deep", limits::DEPTH);
                self.problems.fail(Problem::new(at, message))
            }
            DeValue::Boolean(flag) => Some(Data::Bool(flag)),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map(Data::Integer)
                .map_or_else(|_| self.problems.fail(too_large()), Some),
            DeValue::Float(number) => {
                Some(Data::Float(number.as_str().parse().unwrap_or(f64::NAN)))
            }
            DeValue::String(text) => Some(Data::string(&text)),
            DeValue::Datetime(_) => Some(Data::Date),
            DeValue::Array(items) => {
                let items = items.into_iter().map(|item| self.convert(item, depth + 1));
                Some(Data::List(Arc::new(items.collect())))
            }
            DeValue::Table(table) => {
                let fields = table.into_iter().map(|(key, value)| Field {
                    at: self.span(key.span()),
                    key: key.into_inner().into(),
                    value: self.convert(value, depth + 1),
                });
                let mut fields: Vec<_> = fields.collect();
                // The parser moves a table whenever a later header adds to it.
                fields.sort_by_key(|field| field.at);
                Some(Data::table(fields))
            }
        };
        Value::new(at, data.unwrap_or(Data::Reported))
    }
}
