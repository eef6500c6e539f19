//! Links, their speeds, and what they carry.

use std::fmt;

use bytes::Bytes;
use fast4_csp::{Port, ProcessorId};

/// One of a transputer's four links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link(u8);

impl Link {
    /// Links 0 to 3.
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    /// The link with this number, if there is one.
    pub fn new(number: usize) -> Option<Self> {
        Self::ALL.get(number).copied()
    }

    /// 0 to 3.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The placement address of its output, 0 to 3.
    pub const fn output_port(self) -> Port {
        Port(self.0)
    }

    /// The placement address of its input, 4 to 7.
    pub const fn input_port(self) -> Port {
        Port(self.0 + 4)
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "link {}", self.0)
    }
}

/// One link of one processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LinkEnd {
    /// The processor.
    pub processor: ProcessorId,
    /// Its link.
    pub link: Link,
}

impl LinkEnd {
    /// Link 0 of T0, which leads to the host on every board.
    pub const TO_HOST: Self = Self { processor: ProcessorId(0), link: Link(0) };
}

impl fmt::Display for LinkEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.processor, self.link)
    }
}

/// The speeds at which a T800's links can run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkSpeed {
    /// 5 Mbit/s.
    Mbit5,
    /// 10 Mbit/s.
    Mbit10,
    /// 20 Mbit/s.
    #[default]
    Mbit20,
}

/// A link's timings, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    /// A byte on the wire: two start bits, eight of data and a stop bit.
    pub(crate) byte: u64,
    /// An acknowledge: two bits.
    pub(crate) acknowledge: u64,
    /// From one byte to the next, while the other direction is quiet.
    pub(crate) one_way: u64,
    /// The same, while each wire also carries the other's acknowledges.
    pub(crate) both_ways: u64,
}

impl LinkSpeed {
    /// The speed of this many megabits a second, if there is one.
    pub fn from_mbit(mbit: u64) -> Option<Self> {
        [Self::Mbit5, Self::Mbit10, Self::Mbit20].into_iter().find(|speed| speed.as_mbit() == mbit)
    }

    /// Megabits a second.
    pub const fn as_mbit(self) -> u64 {
        match self {
            Self::Mbit5 => 5,
            Self::Mbit10 => 10,
            Self::Mbit20 => 20,
        }
    }

    pub(crate) fn timing(self) -> Timing {
        // The data sheet's sustained rates in kB/s: one way, and both ways together.
        let (one_way, both_ways): (u64, u64) = match self {
            Self::Mbit5 => (450, 670),
            Self::Mbit10 => (910, 1250),
            Self::Mbit20 => (1740, 2350),
        };
        let bit = 1_000 / self.as_mbit();
        Timing {
            byte: 11 * bit,
            acknowledge: 2 * bit,
            one_way: 1_000_000_u64.div_ceil(one_way).max(11 * bit),
            both_ways: 2_000_000 / both_ways,
        }
    }
}

/// The bytes of one output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub(crate) bytes: Bytes,
    pub(crate) length: usize,
}

impl Frame {
    /// Carries `bytes`. A link cannot carry nothing, so no bytes travel as one zero.
    pub fn new(bytes: impl Into<Bytes>) -> Self {
        let bytes = bytes.into();
        Self::charged_as(bytes.len(), bytes)
    }

    /// Carries `bytes` as though there were `length` of them, for a message that stands in for a
    /// leaner one. An input of just that length gets them all; to any other input they are cut
    /// or padded to it.
    pub fn charged_as(length: usize, bytes: impl Into<Bytes>) -> Self {
        Self { bytes: bytes.into(), length: length.max(1) }
    }

    /// What it carries.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// How many bytes it takes on the wire.
    pub fn length(&self) -> usize {
        self.length
    }
}
