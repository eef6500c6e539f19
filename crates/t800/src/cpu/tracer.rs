//! Events, for traces.
//!
//! Machine code does not say what a process is. We follow one from the workspace at which it is
//! descheduled to the next time that workspace runs, and name it by where it was first seen.

use std::collections::BTreeMap;

use fast4_board::ProcessorId;
use fast4_csp::{ClockRate, Cycles, Event, EventKind, Priority, ProcessId};

use super::channels::Direction;
use super::{Config, HIGH};
use crate::Address;

pub(super) fn process_name(wptr: u32) -> String {
    format!("process {}", Address(wptr))
}

pub(super) fn priority(priority: usize) -> Priority {
    if priority == HIGH { Priority::High } else { Priority::Low }
}

pub(super) struct Tracer {
    processor: ProcessorId,
    rate: ClockRate,
    pub(super) events: Vec<Event>,
    running: u64,
    /// Each waiting process by its workspace, with what it has received meanwhile.
    waiting: BTreeMap<u32, (u64, Option<EventKind>)>,
}

impl Tracer {
    pub(super) fn new(config: &Config) -> Self {
        let (processor, rate) = (config.processor, config.clock_rate);
        Self { processor, rate, events: Vec::new(), running: 0, waiting: BTreeMap::new() }
    }

    fn record(&mut self, now: u64, kind: EventKind) {
        let process = ProcessId { processor: self.processor, serial: self.running };
        self.events.push(Event::new(self.rate.time_after(Cycles(now)), process, kind));
    }

    pub(super) fn entered(&mut self, now: u64, wptr: u32, level: usize) {
        let known = self.waiting.remove(&wptr);
        self.running = known.as_ref().map_or(wptr.into(), |(serial, _)| *serial);
        if known.is_none() {
            self.record(now, EventKind::Started { parent: None, priority: priority(level) });
            self.record(now, EventKind::Named(process_name(wptr)));
        }
        self.record(now, EventKind::Running);
        known
            .and_then(|(_, received)| received)
            .into_iter()
            .for_each(|kind| self.record(now, kind));
    }

    pub(super) fn left(&mut self, now: u64, wptr: u32, has_ended: bool) {
        self.record(now, EventKind::Descheduled);
        if !has_ended {
            self.waiting.insert(wptr, (self.running, None));
        }
    }

    /// A process that is `waiting` is seen to receive when it next runs.
    pub(super) fn communicated(
        &mut self,
        now: u64,
        waiting: Option<u32>,
        direction: Direction,
        channel: String,
        message: String,
    ) {
        let kind = match direction {
            Direction::Out => EventKind::Offered { channel, message },
            Direction::In => EventKind::Received { channel, message },
        };
        match waiting {
            Some(wptr) => self.waiting.entry(wptr).or_insert((wptr.into(), None)).1 = Some(kind),
            None => self.record(now, kind),
        }
    }
}
