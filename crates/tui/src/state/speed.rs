//! How fast emulated time runs.

use std::fmt;
use std::time::Duration;

/// How many times slower than real time. Zero is flat out.
const DIVISORS: [u32; 9] = [20_000, 10_000, 5_000, 2_000, 500, 100, 10, 1, 0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Speed(usize);

impl Speed {
    /// A few communications a second.
    pub(crate) const LECTURE: Self = Self(3);
    pub(crate) const REAL_TIME: Self = Self(DIVISORS.len() - 2);
    pub(crate) const FLAT_OUT: Self = Self(DIVISORS.len() - 1);

    pub(crate) fn faster(self) -> Self {
        Self((self.0 + 1).min(Self::FLAT_OUT.0))
    }

    pub(crate) fn slower(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    pub(crate) fn is_slow(self) -> bool {
        self.0 < Self::REAL_TIME.0
    }

    /// What passes on the board in `wall`, if there is a limit.
    pub(crate) fn emulated(self, wall: Duration) -> Option<Duration> {
        wall.checked_div(DIVISORS[self.0])
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match DIVISORS[self.0] {
            0 => f.write_str("flat out"),
            1 => f.write_str("real time"),
            divisor => write!(f, "1/{divisor} speed"),
        }
    }
}
