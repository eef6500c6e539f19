//! Telling a program that polls for a key from one that works and polls as it goes.

use std::any::Any;
use std::time::Duration;

use fast4_board::{Board, Processor};
use fast4_csp::Time;
use fast4_host::Polling;
use fast4_t800::{Instruction, T800};

/// A board is only waiting if it works for less than this between polls…
const WORK_PER_POLL: Duration = Duration::from_millis(1);
/// …or for less than one part in this many of the time.
const IDLE_PARTS: u32 = 20;

/// The present series of polls.
struct Series {
    first: Polling,
    seen_at: Time,
    polls: u64,
    /// Each processor's busy time, when it was last looked at.
    busy: Vec<Duration>,
    work: Duration,
}

#[derive(Default)]
pub(super) struct Idleness {
    series: Option<Series>,
    /// For how long, up to its latest poll, the program has only waited.
    pub(super) length: Duration,
}

impl Idleness {
    pub(super) fn observe(&mut self, board: &Board, polling: Option<Polling>, now: Time) {
        let processors = board.wiring().processors().filter_map(|id| board.processor(id));
        match (polling, &mut self.series) {
            (Some(polling), Some(series)) if series.first.since == polling.since => {
                for (processor, busy) in processors.zip(&mut series.busy) {
                    let before = std::mem::replace(busy, processor.busy());
                    if *busy > before && !is_spinning(processor) {
                        series.work += *busy - before;
                    }
                }
                if std::mem::replace(&mut series.polls, polling.polls) < polling.polls {
                    let polls =
                        u32::try_from(polling.polls - series.first.polls).unwrap_or(u32::MAX);
                    let length = now - series.seen_at;
                    let is_idle = series.work < (WORK_PER_POLL * polls).max(length / IDLE_PARTS);
                    self.length = if is_idle { length } else { Duration::ZERO };
                }
            }
            _ => {
                self.length = Duration::ZERO;
                self.series = polling.map(|first| Series {
                    first,
                    seen_at: now,
                    polls: first.polls,
                    busy: processors.map(Processor::busy).collect(),
                    work: Duration::ZERO,
                });
            }
        }
    }
}

/// An operating system idles in a jump to itself.
fn is_spinning(processor: &dyn Processor) -> bool {
    let processor: &dyn Any = processor;
    let next =
        processor.downcast_ref::<T800>().and_then(|t800| t800.code(t800.registers().iptr).next());
    next.is_some_and(|next| {
        next.instruction == Some(Instruction::J) && next.target() == Some(next.at)
    })
}
