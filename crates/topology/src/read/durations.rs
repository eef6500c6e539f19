//! Service times, and the gaps between arrivals.

use fast4_queueing::Durations;

use super::Fields;
use crate::keys;
use crate::problem::{Problem, Problems};
use crate::value::{Data, Value};

pub(super) fn durations(value: &Value, what: &str, problems: &mut Problems) -> Option<Durations> {
    match &value.data {
        Data::Integer(_) | Data::Float(_) => problems.time(value, what).map(Durations::Fixed),
        Data::List(items) if !items.is_empty() => {
            let spans =
                problems.list(value, what, |item, problems| problems.time(item, "a time"))?;
            Some(Durations::List(spans.into()))
        }
        Data::Table(_) => {
            let form = Fields::only(value, what, keys::DISTRIBUTION, problems)?;
            match &*form.key {
                "exponential" => {
                    Some(Durations::Exponential { mean: problems.time(&form.value, "a mean")? })
                }
                _ => uniform(&form.value, problems),
            }
        }
        _ => problems.mismatch(
            value,
            what,
            "a number, a list of them, { exponential = MEAN } or { uniform = [A, B] }",
        ),
    }
}

fn uniform(bounds: &Value, problems: &mut Problems) -> Option<Durations> {
    let [low, high] = bounds.items() else {
        return problems.mismatch(bounds, "`uniform`", "a list of two numbers");
    };
    let (low, high) = (problems.time(low, "a bound"), problems.time(high, "a bound"));
    let (low, high) = (low?, high?);
    if low > high {
        let message = format!("the lower bound, {low}, is above the upper one, {high}");
        return problems.fail(Problem::new(bounds.origin, message));
    }
    Some(Durations::Uniform(low, high))
}
