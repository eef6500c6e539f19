//! The iserver protocol's packets: a 16-bit length, then a body of even size. A request begins
//! with a tag, and a reply with a result.

use bytes::{Buf, BufMut, Bytes};

pub(crate) const OPEN: u8 = 10;
pub(crate) const CLOSE: u8 = 11;
pub(crate) const READ: u8 = 12;
pub(crate) const WRITE: u8 = 13;
/// Not iserver's. Its `getkey` holds up every other request until a key comes, whereas this is
/// answered out of turn, so the screen stays live. The reply is this tag, whether there is a
/// key, and the key.
pub(crate) const NEXT_KEY: u8 = 0xF0;

pub(crate) const SUCCESS: u8 = 0;
pub(crate) const UNIMPLEMENTED: u8 = 1;
pub(crate) const FAILURE: u8 = 129;

pub(crate) const BINARY: u8 = 1;
pub(crate) const FOR_READING: u8 = 1;
pub(crate) const FOR_WRITING: u8 = 2;

pub(crate) const STANDARD_OUTPUT: u32 = 1;
pub(crate) const STANDARD_ERROR: u32 = 2;

const MIN_BODY: usize = 6;
const MAX_BODY: usize = 510;
/// The longest string that fits beside a tag, a stream and a count.
pub(crate) const MAX_DATA: usize = MAX_BODY - 8;

/// A packet's body, being built.
pub(crate) struct Packet(Vec<u8>);

impl Packet {
    pub(crate) fn new(first: u8) -> Self {
        Self(vec![first])
    }

    pub(crate) fn byte(mut self, byte: u8) -> Self {
        self.0.push(byte);
        self
    }

    pub(crate) fn count(mut self, count: usize) -> Self {
        self.0.put_u16_le(count as u16);
        self
    }

    pub(crate) fn stream(mut self, stream: u32) -> Self {
        self.0.put_u32_le(stream);
        self
    }

    pub(crate) fn string(self, string: &[u8]) -> Self {
        let mut packet = self.count(string.len());
        packet.0.put_slice(string);
        packet
    }

    pub(crate) fn finish(mut self) -> Bytes {
        self.0.resize(self.0.len().max(MIN_BODY).next_multiple_of(2), 0);
        self.0.into()
    }
}

/// Takes a counted string from the front of `body`.
pub(crate) fn take_string(body: &mut Bytes) -> Option<Bytes> {
    let length = usize::from(body.try_get_u16_le().ok()?);
    (length <= body.len()).then(|| body.split_to(length))
}
