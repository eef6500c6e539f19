//! Keys that have been typed, or will be.

use std::collections::VecDeque;

use fast4_csp::Time;

#[derive(Default)]
pub(crate) struct Keys {
    typed: VecDeque<(Time, u8)>,
    closed: bool,
    /// When the board asked for a key that it has not yet had.
    pub(crate) wanted_since: Option<Time>,
    /// When the outside last typed.
    latest: Time,
}

impl Keys {
    pub(crate) fn add(&mut self, at: Time, keys: &[u8]) {
        self.latest = self.latest.max(at);
        self.typed.extend(keys.iter().map(|&key| (self.latest, key)));
    }

    pub(crate) fn close(&mut self) {
        self.closed = true;
    }

    /// When the board's wish can be answered.
    pub(crate) fn due(&self) -> Option<Time> {
        let next = self.typed.front().map(|&(at, _)| at).or(self.closed.then_some(self.latest));
        Some(self.wanted_since?.max(next?))
    }

    /// The answer: a key, or the end of them.
    pub(crate) fn take(&mut self) -> Option<u8> {
        self.wanted_since = None;
        self.typed.pop_front().map(|(_, key)| key)
    }
}
