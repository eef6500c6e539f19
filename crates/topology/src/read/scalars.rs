//! Reading values of the plain types. `what` names the value in an error, as "`seed`" does.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fast4_queueing::SimTime;

use crate::problem::{Problem, Problems};
use crate::value::{Data, Field, Value, brief};

impl Problems<'_> {
    /// Reports that `value` is not what is `wanted`.
    pub(crate) fn mismatch<T>(&mut self, value: &Value, what: &str, wanted: &str) -> Option<T> {
        if value.is_reported() {
            return None;
        }
        let message = format!("{what} must be {wanted}, not {}", value.describe());
        let problem = Problem::new(value.origin, message);
        let Data::Text(text) = &value.data else { return self.fail(problem) };
        let is_plain = text.parse::<f64>().is_ok() && wanted.contains("number")
            || text.parse::<bool>().is_ok() && wanted.contains("true");
        self.fail(match text.strip_prefix('$') {
            Some(name) if !name.starts_with('{') => {
                problem.help(format!("to use a parameter, write \"${{{}}}\"", brief(name)))
            }
            _ if is_plain => problem.help("leave out the quotes"),
            _ if text.starts_with(['[', '{']) && value.origin.overridden().is_some() => problem
                .help("it is not TOML, so it was taken as a string: has a shell eaten its quotes?"),
            _ => problem,
        })
    }

    pub(crate) fn flag(&mut self, value: &Value, what: &str) -> Option<bool> {
        match value.data {
            Data::Bool(flag) => Some(flag),
            _ => self.mismatch(value, what, "true or false"),
        }
    }

    pub(crate) fn text<'v>(&mut self, value: &'v Value, what: &str) -> Option<&'v Arc<str>> {
        match &value.data {
            Data::Text(text) => Some(text),
            _ => self.mismatch(value, what, "a string"),
        }
    }

    pub(crate) fn table<'v>(&mut self, value: &'v Value, what: &str) -> Option<&'v [Field]> {
        match &value.data {
            Data::Table(fields) => Some(fields),
            _ => self.mismatch(value, what, "a table"),
        }
    }

    /// Reads every item of a list, even after one has failed.
    pub(crate) fn list<T>(
        &mut self,
        value: &Value,
        what: &str,
        mut read: impl FnMut(&Value, &mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let Data::List(items) = &value.data else { return self.mismatch(value, what, "a list") };
        let read: Vec<_> = items.iter().filter_map(|item| read(item, self)).collect();
        (read.len() == items.len()).then_some(read)
    }

    /// A float will do if it is whole, so that a million can be `1e6`.
    pub(crate) fn whole(
        &mut self,
        value: &Value,
        what: &str,
        range: RangeInclusive<u64>,
    ) -> Option<u64> {
        let number = match value.data {
            Data::Integer(number) => number,
            Data::Float(number) if number.fract() == 0.0 => number as i128,
            _ => return self.mismatch(value, what, "a whole number"),
        };
        u64::try_from(number).ok().filter(|number| range.contains(number)).or_else(|| {
            let wanted = match range.into_inner() {
                (min, u64::MAX) if number < min.into() => format!("at least {min}"),
                (min, max) => format!("from {min} to {max}"),
            };
            self.mismatch(value, what, &wanted)
        })
    }

    /// A simulation time.
    pub(crate) fn time(&mut self, value: &Value, what: &str) -> Option<SimTime> {
        let number = value.as_number().or_else(|| self.mismatch(value, what, "a number"))?;
        SimTime::new(number)
            .map_or_else(|error| self.fail(Problem::new(value.origin, error.to_string())), Some)
    }

    /// Which of `words` it is. `noun` is what they are.
    pub(crate) fn word(&mut self, value: &Value, noun: &str, words: &[&str]) -> Option<usize> {
        let text = self.text(value, &format!("`{noun}`"))?;
        words.iter().position(|word| *word == &**text).or_else(|| {
            let problem =
                Problem::new(value.origin, format!("there is no {noun} `{}`", brief(text)));
            self.fail(problem.among(text, noun, words))
        })
    }
}
