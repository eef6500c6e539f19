//! One direction of one wire.
//!
//! The sender puts its first byte on the wire at once, and the byte waits in the receiving link
//! until an input takes it. Each further byte follows the acknowledge of the one before, so
//! while both ends want more, bytes move in a burst at the link's sustained rate. A burst is one
//! event, however long it is.

use std::time::Duration;

use bytes::{Buf, Bytes, BytesMut};
use fast4_csp::Time;

use crate::Frame;
use crate::link::Timing;

/// What one direction of a wire has carried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Bytes that the receiver has taken.
    pub bytes: u64,
    /// How long they kept the wire busy.
    pub busy: Duration,
}

#[derive(Clone, Copy, Debug, Default)]
enum Stage {
    #[default]
    Idle,
    /// A byte is on its way.
    Arriving(Time),
    /// That byte has been waiting for an input since then.
    Waiting(Time),
    Burst {
        began: Time,
        ends: Time,
        length: usize,
    },
    /// The last acknowledge is on its way back.
    Acknowledging(Time),
}

/// What a lane did when it fell due.
pub(crate) enum Step {
    Offered,
    BurstBegan,
    BurstEnded { began: Time, length: usize, received: Option<Bytes> },
    Sent,
}

#[derive(Default)]
pub(crate) struct Lane {
    stage: Stage,
    /// What is left of the output, and how many bytes that counts as.
    unsent: Bytes,
    unsent_length: usize,
    /// When the input began, and how many more bytes it wants.
    input: Option<(Time, usize)>,
    gathered: BytesMut,
    pub(crate) traffic: Traffic,
}

fn later(time: Time, nanos: u64) -> Time {
    Time::from_nanos(time.as_nanos().saturating_add(nanos))
}

impl Lane {
    pub(crate) fn output(&mut self, at: Time, frame: Frame, timing: &Timing) {
        (self.unsent, self.unsent_length) = (frame.bytes, frame.length);
        self.stage = Stage::Arriving(later(at, timing.byte));
    }

    pub(crate) fn input(&mut self, at: Time, length: usize) {
        self.input = Some((at, length.max(1)));
    }

    #[inline]
    pub(crate) fn due(&self) -> Time {
        match self.stage {
            Stage::Idle => Time::NEVER,
            Stage::Arriving(at) | Stage::Acknowledging(at) | Stage::Burst { ends: at, .. } => at,
            Stage::Waiting(since) => self.input.map_or(Time::NEVER, |(at, _)| at.max(since)),
        }
    }

    pub(crate) fn is_bursting(&self) -> bool {
        matches!(self.stage, Stage::Burst { .. })
    }

    /// Stretches what is left of a burst, because the other direction has begun or ended one.
    pub(crate) fn change_period(&mut self, now: Time, old: u64, new: u64) {
        if let Stage::Burst { ends, .. } = &mut self.stage {
            *ends = later(now, (ends.as_nanos() - now.as_nanos()).saturating_mul(new) / old);
        }
    }

    /// Does what is due. `period` is the time from byte to byte, as things stand.
    pub(crate) fn step(&mut self, now: Time, period: u64, timing: &Timing) -> Step {
        match (self.stage, self.input) {
            (Stage::Arriving(_) | Stage::Waiting(_), Some((at, wanted))) if at <= now => {
                let length = wanted.min(self.unsent_length);
                let ends = later(now, period.saturating_mul(length as u64 - 1));
                self.stage = Stage::Burst { began: now, ends, length };
                Step::BurstBegan
            }
            (Stage::Arriving(_) | Stage::Waiting(_), _) => {
                self.stage = Stage::Waiting(now);
                Step::Offered
            }
            (Stage::Burst { began, length, .. }, _) => {
                let received = self.take(length);
                self.traffic.bytes += length as u64;
                self.traffic.busy += later(now, timing.byte) - began;
                self.stage = match self.unsent_length {
                    0 => Stage::Acknowledging(later(now, timing.acknowledge)),
                    _ => Stage::Arriving(later(now, period)),
                };
                Step::BurstEnded { began, length, received }
            }
            (Stage::Acknowledging(_) | Stage::Idle, _) => {
                self.stage = Stage::Idle;
                Step::Sent
            }
        }
    }

    /// Moves `length` bytes from the output to the input, and gives the input's if it is full.
    fn take(&mut self, length: usize) -> Option<Bytes> {
        let (_, wanted) = self.input.as_mut()?;
        let whole = *wanted == length && self.unsent_length == length && self.gathered.is_empty();
        self.unsent_length -= length;
        *wanted = wanted.saturating_sub(length);
        if whole {
            self.input = None;
            return Some(std::mem::take(&mut self.unsent));
        }
        if self.unsent.len() != self.unsent_length + length {
            let mut as_charged = self.unsent.to_vec();
            as_charged.resize(self.unsent_length + length, 0);
            self.unsent = as_charged.into();
        }
        self.gathered.extend_from_slice(&self.unsent[..length]);
        self.unsent.advance(length);
        self.input.take_if(|(_, wanted)| *wanted == 0).map(|_| self.gathered.split().freeze())
    }
}
