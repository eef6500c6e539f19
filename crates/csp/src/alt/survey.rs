//! One pass over the guards of an ALT.

use crate::channel::{End, Reader, Shared};
use crate::scheduler::Scheduler;
use crate::{Sleep, cost};

/// How an ALT chooses among ready guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    First,
    Fair,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// Finds a ready guard, and leaves no input enabled.
    Choose(Rule),
    /// Asks to be woken by every open input.
    Enable,
    /// Notes that the guard at this position was served.
    Serve(usize),
}

/// What a pass has found.
pub struct Survey<'a> {
    s: &'a mut Scheduler,
    pass: Pass,
    position: usize,
    pub(super) cost: u64,
    pub(super) deadline: Option<u64>,
    ready: usize,
    /// The ready input that was served longest ago, and when.
    oldest_input: Option<(usize, u64)>,
    /// The first ready guard, or one drawn by lot; and whether it is an input.
    drawn: Option<(usize, bool)>,
}

impl<'a> Survey<'a> {
    #[inline]
    pub(super) fn new(s: &'a mut Scheduler, pass: Pass) -> Self {
        let (deadline, oldest_input, drawn) = (None, None, None);
        Self { s, pass, position: 0, cost: 0, deadline, ready: 0, oldest_input, drawn }
    }

    #[inline(always)]
    pub(super) fn input<T: 'static>(&mut self, channel: &Shared<T>) {
        let header = &channel.header;
        match self.pass {
            Pass::Choose(_) => {
                header.reader.set(Reader::Nobody);
                let ready = channel.is_ready();
                self.cost += cost::input_guard(ready);
                if ready {
                    let served = header.last_served.get();
                    if self.oldest_input.is_none_or(|(_, oldest)| served < oldest) {
                        self.oldest_input = Some((self.position, served));
                    }
                    self.found(true);
                }
            }
            Pass::Enable => {
                channel.claim(End::Input, self.s);
                header.reader.set(Reader::Alt(self.s.polled));
            }
            Pass::Serve(position) if position == self.position => {
                self.s.selections += 1;
                header.last_served.set(self.s.selections);
            }
            Pass::Serve(_) => {}
        }
        self.position += 1;
    }

    pub(super) fn timer(&mut self, sleep: &mut Sleep) {
        let deadline = sleep.deadline(self.s);
        self.deadline = Some(self.deadline.map_or(deadline, |other| other.min(deadline)));
        self.other(cost::TIMER_GUARD, deadline <= self.s.now);
    }

    pub(super) fn skip(&mut self) {
        self.other(cost::SKIP_GUARD, true);
    }

    #[inline]
    pub(super) fn closed(&mut self, guards: usize) {
        self.cost += guards as u64 * cost::SKIP_GUARD;
        self.position += guards;
    }

    fn other(&mut self, cost: u64, ready: bool) {
        self.cost += cost;
        if ready && matches!(self.pass, Pass::Choose(_)) {
            self.found(false);
        }
        self.position += 1;
    }

    #[inline(always)]
    fn found(&mut self, is_input: bool) {
        self.ready += 1;
        let wins = match (self.drawn, self.pass) {
            (None, _) => true,
            // Between two inputs the lot decides nothing, unless the run is shuffled.
            (Some((_, true)), _) if is_input && !self.s.shuffled => false,
            (Some(_), Pass::Choose(Rule::Fair)) => self.s.random_below(self.ready) == 0,
            (Some(_), _) => false,
        };
        if wins {
            self.drawn = Some((self.position, is_input));
        }
    }

    /// The position of the chosen guard, and whether it had rivals.
    ///
    /// Channels remember when they were served, so inputs take strict turns however the ALTs
    /// around them are written. Timer and SKIP guards have nowhere to remember it, so they get
    /// an equal share by lot.
    #[inline]
    pub(super) fn choice(&self) -> Option<(usize, bool)> {
        let (drawn, is_input) = self.drawn?;
        let takes_turns = is_input && self.pass == Pass::Choose(Rule::Fair) && !self.s.shuffled;
        match self.oldest_input {
            Some((oldest, _)) if takes_turns => Some((oldest, self.ready > 1)),
            _ => Some((drawn, false)),
        }
    }
}
