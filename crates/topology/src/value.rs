//! TOML values that remember where they were written.
//!
//! Lists and tables are shared, so a plan copies only what its overrides and parameters change.

use std::ops::Range;
use std::sync::Arc;

/// Some bytes of the file or of an override. The order is that in which errors are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    /// Which override, if it is not in the file.
    pub(crate) flag: Option<u32>,
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(flag: Option<u32>, bytes: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { flag, start: narrow(bytes.start), end: narrow(bytes.end) }
    }

    pub(crate) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Where a value is used, and where the parameter that gave it was set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin {
    pub(crate) at: Span,
    pub(crate) parameter: Option<Span>,
}

impl Origin {
    /// The override that had a hand in the value, if any did.
    pub(crate) fn overridden(self) -> Option<Span> {
        [Some(self.at), self.parameter].into_iter().flatten().find(|span| span.flag.is_some())
    }
}

impl From<Span> for Origin {
    fn from(at: Span) -> Self {
        Self { at, parameter: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub(crate) origin: Origin,
    pub(crate) data: Data,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(Arc<str>),
    /// A string whose `${...}` are still to be filled in.
    Template(Arc<str>),
    Date,
    List(Arc<Vec<Value>>),
    Table(Arc<Vec<Field>>),
    /// Stands for something whose error has been reported. Whatever reads it fails in silence.
    Reported,
}

/// One entry of a table.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) key: Arc<str>,
    pub(crate) at: Span,
    pub(crate) value: Value,
}

impl Data {
    pub(crate) fn string(text: &str) -> Self {
        if text.contains("${") { Self::Template(text.into()) } else { Self::Text(text.into()) }
    }

    pub(crate) fn table(fields: Vec<Field>) -> Self {
        Self::Table(Arc::new(fields))
    }
}

impl Value {
    pub(crate) fn new(origin: impl Into<Origin>, data: Data) -> Self {
        Self { origin: origin.into(), data }
    }

    /// A table's entries. Other values have none.
    pub(crate) fn fields(&self) -> &[Field] {
        if let Data::Table(fields) = &self.data { fields } else { &[] }
    }

    /// A list's items. Other values have none.
    pub(crate) fn items(&self) -> &[Value] {
        if let Data::List(items) = &self.data { items } else { &[] }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        self.fields().iter().find(|field| &*field.key == key).map(|field| &field.value)
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        match self.data {
            Data::Integer(number) => Some(number as f64),
            Data::Float(number) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn is_reported(&self) -> bool {
        matches!(self.data, Data::Reported)
    }

    fn children(&self) -> impl Iterator<Item = &Value> {
        self.items().iter().chain(self.fields().iter().map(|field| &field.value))
    }

    /// Roughly its bytes, were it written out in full.
    pub(crate) fn size(&self) -> usize {
        let text = match &self.data {
            Data::Text(text) | Data::Template(text) => text.len(),
            _ => self.fields().iter().map(|field| field.key.len()).sum(),
        };
        8 + text + self.children().map(Self::size).sum::<usize>()
    }

    pub(crate) fn depth(&self) -> usize {
        self.children().map(|child| 1 + child.depth()).max().unwrap_or(0)
    }

    pub(crate) fn has_template(&self) -> bool {
        matches!(self.data, Data::Template(_)) || self.children().any(Self::has_template)
    }

    /// What it is, to follow "not" in an error.
    pub(crate) fn describe(&self) -> String {
        match &self.data {
            Data::Bool(flag) => flag.to_string(),
            Data::Integer(number) => number.to_string(),
            Data::Float(number) if (1.0..1e16).contains(number) => number.to_string(),
            Data::Float(number) => format!("{number:?}"),
            Data::Text(text) | Data::Template(text) => format!("the string \"{}\"", brief(text)),
            Data::Date => "a date or a time of day".to_owned(),
            Data::List(items) if items.is_empty() => "an empty list".to_owned(),
            Data::List(items) => format!("a list of {}", items.len()),
            Data::Table(fields) if fields.is_empty() => "an empty table".to_owned(),
            Data::Table(_) | Data::Reported => "a table".to_owned(),
        }
    }
}

/// As much of `text` as is worth quoting in an error.
pub(crate) fn brief(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}
