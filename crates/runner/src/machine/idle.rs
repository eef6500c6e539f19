//! Telling a program that polls for a key from one that works and polls as it goes.

use std::time::Duration;

use fast4_board::Board;
use fast4_csp::Time;
use fast4_host::Polling;

/// A board that works for less than this between polls is only waiting.
const WORK_PER_POLL: Duration = Duration::from_millis(1);

struct Mark {
    polling: Polling,
    at: Time,
    busy: Duration,
}

#[derive(Default)]
pub(super) struct Idleness {
    /// How things stood when the present series of polls was first seen.
    mark: Option<Mark>,
    polls: u64,
    /// For how long, up to its latest poll, the program has only waited.
    pub(super) length: Duration,
}

impl Idleness {
    pub(super) fn observe(&mut self, board: &Board, polling: Option<Polling>, now: Time) {
        let Some(polling) = polling else {
            *self = Self::default();
            return;
        };
        let busy = || -> Duration {
            board.wiring().processors().filter_map(|id| board.processor(id)).map(|p| p.busy()).sum()
        };
        match &self.mark {
            Some(mark) if mark.polling.since == polling.since => {
                if polling.polls > self.polls {
                    let polls =
                        u32::try_from(polling.polls - mark.polling.polls).unwrap_or(u32::MAX);
                    let is_idle = busy().saturating_sub(mark.busy) < WORK_PER_POLL * polls;
                    self.length = if is_idle { now - mark.at } else { Duration::ZERO };
                }
            }
            _ => {
                self.mark = Some(Mark { polling, at: now, busy: busy() });
                self.length = Duration::ZERO;
            }
        }
        self.polls = polling.polls;
    }
}
