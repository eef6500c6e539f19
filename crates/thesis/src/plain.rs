//! The thesis's 13 bytes as they really were, for a link with machine code at its other end.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use bytes::{Buf, BufMut, Bytes};
use fast4_board::{Codec, DecodeError, Frame};
use fast4_queueing::{Label, SimTime};
use fast4_text::printable;

use crate::protocol::LENGTHS;
use crate::{Body, Job, Message, NodeId, Part};

const TEXT: usize = LENGTHS[2];

/// Both times of the end marker.
const INFINITY: i32 = i32::MAX;

/// The most jobs whose births are kept, since machine code may never give one back.
const REMEMBERED: usize = 1_000_000;

/// Why a message does not fit in 13 bytes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfit {
    /// It has a fractional time, or a huge one.
    #[error("the time {0} is not a whole number below {INFINITY}")]
    Time(SimTime),
    /// Its text is too long, or could not be told from its padding.
    #[error("the text `{}` is longer than {TEXT} bytes, or ends in a space", printable(.0))]
    Text(Label),
}

/// When the jobs that are inside machine code left their sources, which 13 bytes have no room to
/// say. A job that comes out is taken for the earliest that went in with its text. Clones share.
#[derive(Clone, Debug, Default)]
pub struct Births(Rc<RefCell<Register>>);

#[derive(Debug, Default)]
struct Register {
    by_text: BTreeMap<Label, VecDeque<SimTime>>,
    jobs: usize,
}

impl Births {
    fn enter(&self, job: &Job) {
        let register = &mut *self.0.borrow_mut();
        if register.jobs < REMEMBERED {
            register.jobs += 1;
            register.by_text.entry(job.label.clone()).or_default().push_back(job.born);
        }
    }

    fn leave(&self, text: &str) -> Option<SimTime> {
        let register = &mut *self.0.borrow_mut();
        let times = register.by_text.get_mut(text)?;
        let born = times.pop_front()?;
        if times.is_empty() {
            register.by_text.remove(text);
        }
        register.jobs -= 1;
        Some(born)
    }
}

/// Messages on a link as `INT32; INT32; [5]BYTE`: the clock, the stamp, and the text padded with
/// spaces. The text `0` is a null and `Z` is the end.
///
/// A codec cannot refuse to send, so ask [`Plain::check`] of each message first.
#[derive(Clone, Debug)]
pub struct Plain {
    sender: NodeId,
    births: Births,
    next: usize,
    /// What is left to send of a message, or what has come of one.
    bytes: Vec<u8>,
    last_stamp: SimTime,
}

fn whole(time: SimTime) -> Result<i32, Unfit> {
    let number = time.get() as i32;
    (f64::from(number) == time.get() && number < INFINITY)
        .then_some(number)
        .ok_or(Unfit::Time(time))
}

fn pack(message: &Message) -> Result<Vec<u8>, Unfit> {
    let text = match &message.body {
        Body::Real(Job { label, .. }) if label.len() > TEXT || label.ends_with(' ') => {
            return Err(Unfit::Text(label.clone()));
        }
        Body::Real(job) => &job.label,
        Body::Null | Body::Repeat => "0",
        Body::End => "Z",
    };
    let mut bytes = Vec::new();
    for time in [message.clock, message.stamp] {
        bytes.put_i32_le(if message.is_end() { INFINITY } else { whole(time)? });
    }
    bytes.put_slice(text.as_bytes());
    bytes.put_bytes(b' ', TEXT - text.len());
    Ok(bytes)
}

impl Plain {
    /// The codec for one end of a channel from `sender`.
    pub fn new(sender: NodeId, births: Births) -> Self {
        Self { sender, births, next: 0, bytes: Vec::new(), last_stamp: SimTime::ZERO }
    }

    /// Whether a message can be sent without loss.
    ///
    /// # Errors
    ///
    /// What would be lost.
    pub fn check(message: &Message) -> Result<(), Unfit> {
        pack(message).map(drop)
    }

    fn unpack(&mut self, mut bytes: &[u8]) -> Result<Message, DecodeError> {
        let times = [bytes.try_get_i32_le()?, bytes.try_get_i32_le()?];
        let not_text = |_| DecodeError(format!("its text `{}` is not UTF-8", bytes.escape_ascii()));
        let text = str::from_utf8(bytes).map_err(not_text)?.trim_end_matches(' ');
        let time = |time: i32| match u32::try_from(time) {
            _ if text == "Z" => Ok(SimTime::INFINITY),
            Ok(time) => Ok(time.into()),
            Err(_) => Err(DecodeError(format!("it has the negative time {time}"))),
        };
        let (clock, stamp) = (time(times[0])?, time(times[1])?);
        let before = std::mem::replace(&mut self.last_stamp, stamp);
        if stamp < before {
            return Err(DecodeError(format!("its stamp goes backwards, from {before} to {stamp}")));
        }
        let body = match text {
            "Z" => Body::End,
            "0" => Body::Null,
            _ => Body::Real(Job {
                label: text.into(),
                born: self.births.leave(text).unwrap_or(stamp),
            }),
        };
        Ok(Message { sender: self.sender, clock, stamp, body })
    }

    fn advance(&mut self) -> usize {
        let length = self.wanted();
        self.next = (self.next + 1) % LENGTHS.len();
        length
    }
}

impl Codec for Plain {
    type Message = Part;

    fn encode(&mut self, part: &Part) -> Frame {
        if let Some(message) = &part.0 {
            self.bytes = pack(message).unwrap_or_default();
            if let Body::Real(job) = &message.body {
                self.births.enter(job);
            }
        }
        let length = self.advance();
        self.bytes.resize(self.bytes.len().max(length), 0);
        Frame::new(self.bytes.drain(..length).collect::<Vec<_>>())
    }

    fn wanted(&self) -> usize {
        LENGTHS[self.next]
    }

    fn decode(&mut self, bytes: Bytes) -> Result<Option<Part>, DecodeError> {
        self.bytes.put(bytes);
        self.advance();
        if self.next != 0 {
            return Ok(Some(Part(None)));
        }
        let bytes = std::mem::take(&mut self.bytes);
        Ok(Some(Part(Some(Box::new(self.unpack(&bytes)?)))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job(stamp: f64, text: &str) -> Message {
        let body = Body::Real(Job { label: text.into(), born: 1.into() });
        Message { sender: NodeId(0), clock: 2.into(), stamp: SimTime::clamped(stamp), body }
    }

    #[test]
    fn a_message_is_two_words_and_a_padded_text() {
        assert_eq!(pack(&job(258.0, "M1")).unwrap(), b"\x02\0\0\0\x02\x01\0\0M1   ");
        let end = Message { body: Body::End, ..job(f64::INFINITY, "") };
        assert_eq!(pack(&end).unwrap(), b"\xFF\xFF\xFF\x7F\xFF\xFF\xFF\x7FZ    ");
    }

    #[test]
    fn what_would_be_lost_is_refused() {
        assert_eq!(Plain::check(&job(2_147_483_646.0, "Zoë0")), Ok(()));
        for (stamp, text) in [(2.5, "a"), (2_147_483_647.0, "a"), (3.0, "M10000"), (3.0, "a ")] {
            assert!(Plain::check(&job(stamp, text)).is_err(), "{stamp} {text}");
        }
    }

    #[test]
    fn what_is_no_message_is_refused() {
        let mut codec = Plain::new(NodeId(0), Births::default());
        let mut error = |bytes: &[u8]| codec.unpack(bytes).err().map(|error| error.0);
        assert_eq!(error(b"\0\0\0\0\x09\0\0\0Zoe  "), None);
        let backwards = error(b"\0\0\0\0\x08\0\0\0a    ").unwrap();
        assert_eq!(backwards, "its stamp goes backwards, from 9 to 8");
        assert_eq!(error(b"\0\0\0\0\xFF\xFF\xFF\xFFa    ").unwrap(), "it has the negative time -1");
        assert_eq!(
            error(b"\0\0\0\0\x09\0\0\0\xFFabcd").unwrap(),
            r"its text `\xffabcd` is not UTF-8"
        );
    }
}
