//! What a traced kernel records.

use crate::{Priority, ProcessId, Time};

/// Something that happened on a processor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub at: Time,
    /// To which process.
    pub process: ProcessId,
    /// What.
    pub kind: EventKind,
}

impl Event {
    /// An event, for processors other than [`Kernel`](crate::Kernel) to report.
    pub fn new(at: Time, process: ProcessId, kind: EventKind) -> Self {
        Self { at, process, kind }
    }
}

/// The kinds of [`Event`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// The process was created, and joined its queue.
    Started {
        /// The process whose PAR it is a branch of.
        parent: Option<ProcessId>,
        /// The queue that it joined.
        priority: Priority,
    },
    /// It was given a name.
    Named(String),
    /// It got the processor.
    Running,
    /// It left the processor: to wait, or because it was pre-empted or time-sliced.
    Descheduled,
    /// It began an output.
    Offered {
        /// The channel's name.
        channel: String,
        /// The message, as the channel shows it.
        message: String,
    },
    /// Its input took a message.
    Received {
        /// The channel's name.
        channel: String,
        /// The message, as the channel shows it.
        message: String,
    },
    /// It terminated, or its PAR was dropped.
    Ended,
}
