//! Messages as bytes.

use bytes::{Buf, BufMut, Bytes};

use crate::Frame;

/// Bytes that are not a message of the channel's protocol.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct DecodeError(pub String);

impl DecodeError {
    /// Why the run has ended.
    pub(crate) fn on(&self, channel: &str) -> String {
        format!("a message on {channel} is malformed: {self}")
    }
}

/// The protocol of a channel on a link. Each end has its own copy.
///
/// A link has no framing, so as in occam the receiver must know how many bytes to ask for.
pub trait Codec: 'static {
    /// What the channel carries.
    type Message: 'static;

    /// The bytes of a message.
    fn encode(&mut self, message: &Self::Message) -> Frame;

    /// The length of the next input.
    fn wanted(&self) -> usize;

    /// Takes the bytes of that input, and gives the message once it is whole.
    ///
    /// # Errors
    ///
    /// The bytes break the protocol, which ends the run.
    fn decode(&mut self, bytes: Bytes) -> Result<Option<Self::Message>, DecodeError>;
}

impl From<bytes::TryGetError> for DecodeError {
    fn from(error: bytes::TryGetError) -> Self {
        Self(format!("it needs {} bytes, and has {}", error.requested, error.available))
    }
}

/// occam's `BYTE`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Byte;

impl Codec for Byte {
    type Message = u8;

    fn encode(&mut self, message: &u8) -> Frame {
        Frame::new(vec![*message])
    }

    fn wanted(&self) -> usize {
        1
    }

    fn decode(&mut self, mut bytes: Bytes) -> Result<Option<u8>, DecodeError> {
        Ok(Some(bytes.try_get_u8()?))
    }
}

/// occam's `INT`: four bytes, the least significant first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word;

impl Codec for Word {
    type Message = i32;

    fn encode(&mut self, message: &i32) -> Frame {
        Frame::new(message.to_le_bytes().to_vec())
    }

    fn wanted(&self) -> usize {
        4
    }

    fn decode(&mut self, mut bytes: Bytes) -> Result<Option<i32>, DecodeError> {
        Ok(Some(bytes.try_get_i32_le()?))
    }
}

/// occam's counted array of bytes: a length, then that many.
#[derive(Clone, Debug)]
pub struct Counted {
    count_bytes: usize,
    length: Option<usize>,
}

impl Counted {
    /// `INT::[]BYTE`.
    pub const INT: Self = Self { count_bytes: 4, length: None };
    /// `INT16::[]BYTE`. A message is cut off at 65,535 bytes.
    pub const INT16: Self = Self { count_bytes: 2, length: None };
}

impl Codec for Counted {
    type Message = Bytes;

    fn encode(&mut self, message: &Bytes) -> Frame {
        let length = (message.len() as u64).min((1 << (8 * self.count_bytes)) - 1);
        let mut frame = Vec::with_capacity(self.count_bytes + message.len());
        frame.put_uint_le(length, self.count_bytes);
        frame.put_slice(&message[..length as usize]);
        Frame::new(frame)
    }

    fn wanted(&self) -> usize {
        self.length.unwrap_or(self.count_bytes)
    }

    fn decode(&mut self, mut bytes: Bytes) -> Result<Option<Bytes>, DecodeError> {
        if self.length.take().is_some() {
            return Ok(Some(bytes));
        }
        let length = bytes.try_get_uint_le(self.count_bytes)? as usize;
        self.length = Some(length).filter(|&length| length > 0);
        Ok(self.length.is_none().then(Bytes::new))
    }
}
