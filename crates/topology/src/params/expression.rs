//! What goes inside `${...}`.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/" | "//" | "%") factor }
//! factor  = number | name | "-" factor | "(" sum ")"
//! ```

use super::Params;
use crate::limits;
use crate::problem::{Problem, Problems};
use crate::value::{Data, Origin, Value, brief};

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_numeric()) && text.chars().all(is_word)
}

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Works out one string.
pub(super) struct Evaluator<'a, 'b> {
    params: &'a Params,
    index: Option<usize>,
    origin: Origin,
    problems: &'a mut Problems<'b>,
    /// What is still to be read of the present expression.
    rest: &'a str,
}

impl<'a, 'b> Evaluator<'a, 'b> {
    pub(super) fn new(
        params: &'a Params,
        index: Option<usize>,
        origin: Origin,
        problems: &'a mut Problems<'b>,
    ) -> Self {
        Self { params, index, origin, problems, rest: "" }
    }

    pub(super) fn template(mut self, text: &'a str) -> Value {
        let data = self.pieces(text).unwrap_or(Data::Reported);
        Value::new(self.origin, data)
    }

    fn fail<T>(&mut self, message: impl Into<String>) -> Option<T> {
        self.problems.fail(Problem::new(self.origin, message))
    }

    fn pieces(&mut self, text: &'a str) -> Option<Data> {
        let (mut filled, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once("${") {
            filled.push_str(before);
            if before.ends_with('$') {
                filled.push('{');
                rest = after;
                continue;
            }
            let Some((expression, after)) = after.split_once('}') else {
                let problem = Problem::new(self.origin.at, "this `${` has no `}`");
                return self
                    .problems
                    .fail(problem.help("for the characters themselves, write `$${`"));
            };
            match self.expression(expression)? {
                data if expression.len() + "${}".len() == text.len() => return Some(data),
                Data::Text(text) => filled.push_str(&text),
                Data::Integer(number) => filled.push_str(&number.to_string()),
                Data::Float(number) => filled.push_str(&number.to_string()),
                Data::Bool(flag) => filled.push_str(&flag.to_string()),
                other => {
                    let what = Value::new(self.origin, other).describe();
                    return self.fail(format!("{what} cannot be part of a string"));
                }
            }
            rest = after;
        }
        Some(Data::Text((filled + rest).into()))
    }

    fn expression(&mut self, text: &'a str) -> Option<Data> {
        self.rest = text;
        let result = self.sum(0)?;
        if self.rest.trim().is_empty() { Some(result) } else { self.expected("an operator") }
    }

    fn expected<T>(&mut self, what: &str) -> Option<T> {
        let message = match self.rest.trim() {
            "" => format!("expected {what} at the end of the expression"),
            rest => format!("expected {what} at `{}`", brief(rest)),
        };
        self.problems.fail(Problem::new(self.origin.at, message))
    }

    fn take(&mut self, marks: &[&'static str]) -> Option<&'static str> {
        self.rest = self.rest.trim_start();
        let mark = marks.iter().find(|&mark| self.rest.starts_with(mark))?;
        self.rest = &self.rest[mark.len()..];
        Some(mark)
    }

    fn sum(&mut self, depth: usize) -> Option<Data> {
        let mut left = self.product(depth)?;
        while let Some(operator) = self.take(&["+", "-"]) {
            let right = self.product(depth)?;
            left = self.operate(left, operator, right)?;
        }
        Some(left)
    }

    fn product(&mut self, depth: usize) -> Option<Data> {
        let mut left = self.factor(depth)?;
        while let Some(operator) = self.take(&["*", "//", "/", "%"]) {
            let right = self.factor(depth)?;
            left = self.operate(left, operator, right)?;
        }
        Some(left)
    }

    fn factor(&mut self, depth: usize) -> Option<Data> {
        if depth > limits::DEPTH {
            return self.fail(format!("an expression can nest at most {} deep", limits::DEPTH));
        }
        match self.take(&["-", "("]) {
            Some("-") => {
                let negated = self.factor(depth + 1)?;
                self.operate(Data::Integer(0), "-", negated)
            }
            Some(_) => {
                let inner = self.sum(depth + 1)?;
                if self.take(&[")"]).is_some() { Some(inner) } else { self.expected("`)`") }
            }
            None if self.rest.starts_with(|c: char| c.is_ascii_digit()) => self.number(),
            None => {
                let (name, rest) =
                    self.rest.split_at(self.rest.find(|c| !is_word(c)).unwrap_or(self.rest.len()));
                self.rest = rest;
                if name.is_empty() {
                    self.expected("a number or a name")
                } else {
                    self.look_up(name)
                }
            }
        }
    }

    fn number(&mut self) -> Option<Data> {
        let mut last = ' ';
        let end = self.rest.find(|c| {
            let is_sign = matches!((std::mem::replace(&mut last, c), c), ('e' | 'E', '+' | '-'));
            !(is_word(c) || c == '.' || is_sign)
        });
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        let digits = word.replace('_', "");
        let number = digits.parse().map(Data::Integer).or_else(|_| digits.parse().map(Data::Float));
        number.ok().or_else(|| self.fail(format!("`{}` is not a number", brief(word))))
    }

    fn look_up(&mut self, name: &str) -> Option<Data> {
        if name == "i" {
            self.params.used_index.set(true);
            return self.index.map(|index| Data::Integer(index as i128)).or_else(|| {
                let problem = Problem::new(self.origin, "`i` has no value here");
                self.problems.fail(problem.help(
                    "it is the index of a copy, in the other keys of a node with `series` or `parallel`",
                ))
            });
        }
        let Some((value, size)) = self.params.values.get(name) else {
            return self.unknown(name);
        };
        // An override is the likelier cause of an error, so it is the one to point to.
        if self.origin.parameter.is_none_or(|span| span.flag.is_none()) {
            self.origin.parameter = Some(value.origin.overridden().unwrap_or(value.origin.at));
        }
        self.params.spend(*size, self.origin, self.problems)?;
        (!value.is_reported()).then(|| value.data.clone())
    }

    fn unknown(&mut self, name: &str) -> Option<Data> {
        let Params { done, names, is_lost, .. } = self.params;
        if *is_lost {
            return None;
        }
        let (at, shown) = (self.origin.at, brief(name));
        // The search is bounded, since there may be as many errors as parameters.
        if names[*done..].iter().take(100).any(|later| &**later == name) {
            let problem = Problem::new(at, format!("the parameter `{shown}` has no value yet"));
            return self.problems.fail(problem.help("a parameter can use only those above it"));
        }
        let problem = Problem::new(at, format!("there is no parameter `{shown}`"));
        self.problems
            .fail(problem.guess(name, names.clone()).or_help("give it a value in [params]"))
    }

    fn operate(&mut self, left: Data, operator: &str, right: Data) -> Option<Data> {
        let mut number = |data: &Data| {
            let value = Value::new(self.origin, data.clone());
            value.as_number().or_else(|| {
                self.fail(format!("`{operator}` works on numbers, not on {}", value.describe()))
            })
        };
        let (a, b) = (number(&left)?, number(&right)?);
        if b == 0.0 && matches!(operator, "/" | "//" | "%") {
            return self.fail("this divides by zero");
        }
        if let (Data::Integer(a), Data::Integer(b)) = (left, right)
            && let Some(exact) = whole(a, operator, b)
        {
            return Some(Data::Integer(exact));
        }
        let result = match operator {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "//" => a.div_euclid(b),
            _ => a.rem_euclid(b),
        };
        if result.is_finite() {
            Some(Data::Float(result))
        } else {
            self.fail("the result is too large")
        }
    }
}

/// The result, where it is a whole number that fits.
fn whole(a: i128, operator: &str, b: i128) -> Option<i128> {
    match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b).filter(|_| a.checked_rem(b) == Some(0)),
        "//" => a.checked_div_euclid(b),
        _ => a.checked_rem_euclid(b),
    }
}
