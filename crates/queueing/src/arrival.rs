//! What a source puts into a network.

use std::sync::Arc;

use crate::{Durations, SimTime, Stream};

/// A job's text.
pub type Label = Arc<str>;

/// One item of a source's input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// When.
    pub time: SimTime,
    /// What.
    pub entry: Entry,
}

/// The kinds of [`Arrival`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A job.
    Job(Label),
    /// Only the news that time has passed.
    Null,
    /// The end of the input.
    End,
}

impl Entry {
    /// Reads the text of the `nth` job, counted from 1. `0` alone is a null and `Z` alone the end,
    /// as in Ryang (1990). A job without a text is called `M1`, `M2` and so on.
    pub fn from_text(text: &str, nth: u64) -> Self {
        match text {
            "0" => Self::Null,
            "Z" => Self::End,
            "" => Self::Job(format!("M{nth}").into()),
            _ => Self::Job(text.into()),
        }
    }
}

/// `count` jobs, `gaps` apart. The first comes at `first`, or else one gap after time 0.
pub fn generate(
    gaps: Durations,
    first: Option<SimTime>,
    count: u64,
    mut stream: Stream,
) -> impl Iterator<Item = Arrival> {
    let mut time = first.unwrap_or_default();
    let ungapped = u64::from(first.is_some());
    (0..count).map(move |nth| {
        if let Some(gap) = nth.checked_sub(ungapped) {
            time = time + gaps.draw(gap, &mut stream);
        }
        Arrival { time, entry: Entry::from_text("", nth + 1) }
    })
}
