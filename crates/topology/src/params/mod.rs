//! Parameters, and filling them into values.

mod expression;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use expression::{Evaluator, is_name, is_word};

use crate::limits;
use crate::problem::{Candidates, Problem, Problems};
use crate::value::{Data, Field, Origin, Value, brief};

/// Something read once for all the copies of a node, or once for each if it uses `i`.
#[derive(Clone, Debug)]
pub(crate) enum Each<T> {
    Same(T),
    Varied(Vec<T>),
}

impl<T> Each<T> {
    pub(crate) fn get(&self, copy: usize) -> &T {
        match self {
            Self::Same(all) => all,
            Self::Varied(each) => &each[copy],
        }
    }
}

/// The `[params]` table, worked out.
pub(crate) struct Params {
    /// Each with its size.
    values: BTreeMap<Arc<str>, (Value, usize)>,
    names: Candidates,
    /// How many of the names have been worked out.
    done: usize,
    /// Whether the table could not be read, so that any name may be in it.
    is_lost: bool,
    /// What is left of the limit on expansion. `None` once that has been reported.
    allowance: Cell<Option<usize>>,
    used_index: Cell<bool>,
}

impl Params {
    pub(crate) fn read(table: Option<&Value>, problems: &mut Problems) -> Self {
        let fields = table.map_or(Some(&[][..]), |table| problems.table(table, "`params`"));
        let mut params = Self {
            values: BTreeMap::new(),
            names: fields.into_iter().flatten().map(|field| field.key.clone()).collect(),
            done: 0,
            is_lost: fields.is_none(),
            allowance: Cell::new(Some(limits::EXPANSION_BYTES)),
            used_index: Cell::new(false),
        };
        for Field { key, at, value } in fields.into_iter().flatten() {
            if &**key == "i" {
                let message = "a parameter cannot be called `i`, which is the index of a copy";
                problems.add(Problem::new(*at, message));
            } else if !is_name(key) {
                let message = format!("a parameter cannot be called `{}`", brief(key));
                problems.add(
                    Problem::new(*at, message).help("use a letter, then letters, digits and `_`"),
                );
                // An expression would read `my-gap` as far as `my`.
                let stem = key.split(|c| !is_word(c)).next().unwrap_or_default();
                params.values.entry(stem.into()).or_insert((Value::new(*at, Data::Reported), 0));
            }
            let mut value = params.fill(value, None, problems);
            if value.depth() > limits::DEPTH {
                let message = format!("values can nest at most {} deep", limits::DEPTH);
                problems.add(Problem::new(*at, message));
                value.data = Data::Reported;
            }
            let size = value.size();
            params.values.insert(key.clone(), (value, size));
            params.done += 1;
        }
        params
    }

    /// The parameter's value, if `value` is just `"${name}"`.
    pub(crate) fn named_by(&self, value: &Value) -> Option<Value> {
        let Data::Template(text) = &value.data else { return None };
        let name = text.strip_prefix("${")?.strip_suffix('}')?.trim();
        self.values.get(name).map(|(value, _)| value.clone())
    }

    /// Fills in `value` and reads it, for each of `copies`. It stops at the first copy that
    /// fails, since the rest would say the same.
    pub(crate) fn each<T>(
        &self,
        value: &Value,
        copies: Option<usize>,
        problems: &mut Problems,
        mut read: impl FnMut(&Value, &mut Problems) -> Option<T>,
    ) -> Option<Each<T>> {
        let before = problems.count();
        self.used_index.set(false);
        let filled = self.fill(value, copies.map(|_| 0), problems);
        let Some(copies) = copies.filter(|_| self.used_index.get()) else {
            return read(&filled, problems).map(Each::Same);
        };
        self.spend(value.size().saturating_mul(copies - 1), value.origin, problems)?;
        let each = (0..copies).map(|copy| {
            problems.copy = Some(copy);
            let filled = if copy == 0 { &filled } else { &self.fill(value, Some(copy), problems) };
            read(filled, problems).filter(|_| problems.count() == before)
        });
        let each: Option<_> = each.collect();
        problems.copy = None;
        each.map(Each::Varied)
    }

    /// `value` with every `${...}` worked out. `index` is the value of `i`, where there is one.
    pub(crate) fn fill(
        &self,
        value: &Value,
        index: Option<usize>,
        problems: &mut Problems,
    ) -> Value {
        let data = match &value.data {
            Data::Template(text) => {
                return Evaluator::new(self, index, value.origin, problems).template(text);
            }
            _ if !value.has_template() => return value.clone(),
            Data::List(items) => Data::List(Arc::new(
                items.iter().map(|it| self.fill(it, index, problems)).collect(),
            )),
            _ => {
                let fill = |field: &Field| Field {
                    key: field.key.clone(),
                    at: field.at,
                    value: self.fill(&field.value, index, problems),
                };
                Data::table(value.fields().iter().map(fill).collect())
            }
        };
        Value::new(value.origin, data)
    }

    fn spend(&self, bytes: usize, origin: Origin, problems: &mut Problems) -> Option<()> {
        self.allowance.set(self.allowance.get()?.checked_sub(bytes));
        if self.allowance.get().is_none() {
            let limit = limits::EXPANSION_BYTES >> 20;
            let message =
                format!("parameters and copies expand to more than the limit of {limit} MiB");
            return problems.fail(Problem::new(origin, message));
        }
        Some(())
    }
}
