//! What a traced board records.

use fast4_csp::Time;

use crate::FarEnd;

/// Something that happened on the board.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// On a processor.
    Process(fast4_csp::Event),
    /// On a wire.
    Transfer(Transfer),
}

/// Bytes that have crossed a wire.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transfer {
    /// Where they came from.
    pub from: FarEnd,
    /// Where they went.
    pub to: FarEnd,
    /// How many.
    pub length: usize,
    /// When the receiver took the first.
    pub began: Time,
    /// When it took the last.
    pub ended: Time,
}

impl Event {
    /// When it happened; for a transfer, when it ended.
    pub fn at(&self) -> Time {
        match self {
            Self::Process(event) => event.at,
            Self::Transfer(transfer) => transfer.ended,
        }
    }

    /// A total order, but for events of one source at one instant.
    pub(crate) fn rank(&self) -> (Time, Option<fast4_csp::ProcessorId>) {
        match self {
            Self::Process(event) => (event.at, Some(event.process.processor)),
            Self::Transfer(transfer) => (transfer.ended, None),
        }
    }
}
