//! A key, and the values that a sweep gives it.

use std::str::FromStr;

use fast4_topology::Override;

use super::MAX_RUNS;

/// A key and its values. It parses from `KEY=VALUES`, where the values are a list such as
/// `1,2,5` or `link-time,round-robin`, and any of them may be a range. A range has both its
/// ends, and perhaps a step: `0..20`, `0.5..2:0.25`.
#[derive(Clone, Debug)]
pub struct Axis {
    key: String,
    pub(super) values: Vec<Override>,
}

/// Why some text is not an [`Axis`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AxisError {
    /// It has no `=`, or a value is missing.
    #[error("write KEY=VALUES, such as node.join.buffer=0..20 or gap=9,10,11")]
    Form,
    /// The key is not a dotted path.
    #[error("{0}")]
    Key(String),
    /// A range is not one.
    #[error("`{0}` is no range: write FROM..TO or FROM..TO:STEP, upwards, with a step above 0")]
    Range(String),
    /// There are too many values.
    #[error("a sweep has at most {MAX_RUNS} runs")]
    TooMany,
}

impl Axis {
    /// The key.
    pub fn key(&self) -> &str {
        &self.key
    }
}

impl FromStr for Axis {
    type Err = AxisError;

    fn from_str(text: &str) -> Result<Self, AxisError> {
        let (key, list) = text.split_once('=').ok_or(AxisError::Form)?;
        let mut values = Vec::new();
        for item in items(list) {
            let item = Some(item.trim()).filter(|item| !item.is_empty()).ok_or(AxisError::Form)?;
            for value in range(item).unwrap_or_else(|| Ok(vec![item.to_owned()]))? {
                let value =
                    Override::new(key, &value).map_err(|e| AxisError::Key(e.to_string()))?;
                values.push(value.from_flag("--vary"));
            }
            if values.len() > MAX_RUNS {
                return Err(AxisError::TooMany);
            }
        }
        Ok(Self { key: key.trim().to_owned(), values })
    }
}

/// Splits at the commas that are outside brackets and quotes.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0_usize, None);
    list.split(move |c| {
        match (quote, c) {
            (Some(open), _) => quote = quote.filter(|_| c != open),
            (None, '"' | '\'') => quote = Some(c),
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return c == ',' && depth == 0,
        }
        false
    })
}

/// `None` if `item` is not meant as a range, as a path such as `../gt1.txt` is not.
fn range(item: &str) -> Option<Result<Vec<String>, AxisError>> {
    let (from, rest) = item.split_once("..")?;
    let rest = rest.strip_prefix('=').unwrap_or(rest);
    let (to, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let parts = [from, to, step].map(str::trim);
    if parts[..2].iter().all(|part| part.parse::<f64>().is_err()) {
        return None;
    }
    Some(count_out(parts).ok_or_else(|| AxisError::Range(item.to_owned())).flatten())
}

/// Counts in whole units of the last decimal place, so that 0.1 and 0.2 make 0.3.
fn count_out(parts: [&str; 3]) -> Option<Result<Vec<String>, AxisError>> {
    let parts = parts.map(|part| part.split_once('.').unwrap_or((part, "")));
    let places = parts.iter().map(|(_, fraction)| fraction.len()).max().filter(|&n| n <= 18)?;
    let units = |(whole, fraction): (&str, &str)| {
        let digits = format!("{whole}{fraction:0<places$}");
        digits.parse::<u64>().ok().filter(|_| !whole.is_empty() || !fraction.is_empty())
    };
    let (from, to, step) = (units(parts[0])?, units(parts[1])?, units(parts[2])?);
    let steps = to.checked_sub(from)?.checked_div(step)?;
    if steps >= MAX_RUNS as u64 {
        return Some(Err(AxisError::TooMany));
    }
    let one = 10_u64.pow(places as u32);
    let values = (0..=steps).map(|nth| from + nth * step).map(|value| match value % one {
        0 => (value / one).to_string(),
        rest => format!("{}.{rest:0places$}", value / one).trim_end_matches('0').to_owned(),
    });
    Some(Ok(values.collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(list: &str) -> Result<Vec<String>, AxisError> {
        let axis: Axis = format!("key={list}").parse()?;
        Ok(axis.values.iter().map(|value| value.value().to_owned()).collect())
    }

    #[test]
    fn a_range_has_both_its_ends() {
        assert_eq!(values("0..3").unwrap(), ["0", "1", "2", "3"]);
        assert_eq!(values("1, 10..=31:10").unwrap(), ["1", "10", "20", "30"]);
        assert_eq!(values("0.8..1.1:0.1").unwrap(), ["0.8", "0.9", "1", "1.1"]);
    }

    #[test]
    fn other_values_stay_whole() {
        let list = r#"{ weights = [3, 1] },"a,b",../gt1.txt"#;
        assert_eq!(values(list).unwrap(), ["{ weights = [3, 1] }", r#""a,b""#, "../gt1.txt"]);
    }

    #[test]
    fn bad_lists_are_refused() {
        for range in ["3..1", "0..5:0", "0..", "..4", "0..x", "-1..1"] {
            assert_eq!(values(range), Err(AxisError::Range(range.to_owned())));
        }
        assert_eq!(values("1,,2"), Err(AxisError::Form));
        assert_eq!(values("0..99999999999"), Err(AxisError::TooMany));
    }
}
