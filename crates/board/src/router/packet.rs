//! What crosses a trunk: a header of two words, the channel and the length, and then that many
//! bytes as a second communication. An acknowledgement is a header with a length of zero.

use bytes::{Buf, BufMut, Bytes};
use fast4_csp::Channel;

use crate::{Codec, DecodeError, Frame};

const HEADER_BYTES: usize = 8;

pub(super) struct Packet {
    /// The position of its channel among the demands.
    pub(super) channel: usize,
    /// How many hops it is from the channel's sender.
    pub(super) position: usize,
    /// An acknowledgement has none.
    pub(super) body: Option<Frame>,
}

impl Packet {
    pub(super) fn header(&self) -> Header {
        let length = self.body.as_ref().map_or(0, Frame::length);
        Header { channel: self.channel, length, position: self.position }
    }
}

pub(super) struct Header {
    pub(super) channel: usize,
    pub(super) length: usize,
    /// This travels free. It stands in for the table that a real router would index by channel,
    /// which would take memory for every hop of every path.
    pub(super) position: usize,
}

impl Header {
    pub(super) fn frame(&self) -> Frame {
        let fields = [self.channel, self.length, self.position];
        let mut bytes = Vec::with_capacity(8 * fields.len());
        fields.into_iter().for_each(|field| bytes.put_u64_le(field as u64));
        Frame::charged_as(HEADER_BYTES, bytes)
    }

    pub(super) fn parse(mut bytes: Bytes) -> Result<Self, DecodeError> {
        let mut field = || bytes.try_get_u64_le().map(|field| field as usize);
        Ok(Self { channel: field()?, length: field()?, position: field()? })
    }
}

/// Headers and bodies, each passed on just as it was given.
#[derive(Default)]
pub(super) struct Trunk {
    /// The length of the body that is due.
    body: Option<usize>,
}

impl Trunk {
    pub(super) fn channel(name: String) -> Channel<Frame> {
        Channel::shown_by(name, |frame: &Frame| format!("{} bytes", frame.length()))
            .bytes(HEADER_BYTES)
    }
}

impl Codec for Trunk {
    type Message = Frame;

    fn encode(&mut self, frame: &Frame) -> Frame {
        frame.clone()
    }

    fn wanted(&self) -> usize {
        self.body.unwrap_or(HEADER_BYTES)
    }

    fn decode(&mut self, bytes: Bytes) -> Result<Option<Frame>, DecodeError> {
        let length = self.wanted();
        if self.body.take().is_none() {
            self.body = Some(Header::parse(bytes.clone())?.length).filter(|&length| length > 0);
        }
        Ok(Some(Frame::charged_as(length, bytes)))
    }
}
