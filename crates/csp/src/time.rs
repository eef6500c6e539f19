//! Emulated time, and a processor's cycles.

use std::fmt;
use std::ops::{Add, Mul, Sub};
use std::time::Duration;

/// An instant of emulated time: nanoseconds since reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// The moment of reset.
    pub const ZERO: Self = Self(0);
    /// Later than anything that happens.
    pub const NEVER: Self = Self(u64::MAX);

    /// The instant `nanos` nanoseconds after reset.
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since reset.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// The earliest instant after this one.
    pub const fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

impl Add<Duration> for Time {
    type Output = Self;

    /// Saturates at [`Time::NEVER`].
    #[inline]
    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(u64::try_from(span.as_nanos()).unwrap_or(u64::MAX)))
    }
}

impl Sub for Time {
    type Output = Duration;

    /// Saturates at zero.
    #[inline]
    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", *self - Self::ZERO)
    }
}

/// An amount of a processor's work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cycles(pub u64);

impl Add for Cycles {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Mul<u64> for Cycles {
    type Output = Self;

    fn mul(self, times: u64) -> Self {
        Self(self.0.saturating_mul(times))
    }
}

/// How fast a processor runs. The timers tick at the same rate on every part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockRate {
    khz: u32,
    /// The length of a cycle where that is whole, which spares the usual rates a wide division.
    whole_nanos: Option<u32>,
}

const NANOS_PER_MILLI: u32 = 1_000_000;

impl ClockRate {
    /// The T800-20.
    pub const MHZ_20: Self = Self::new(20_000);

    /// A rate from 1 MHz to 1 GHz. Outside those, timers or cycles would be too fine to count.
    pub const fn from_khz(khz: u32) -> Option<Self> {
        if khz >= 1_000 && khz <= NANOS_PER_MILLI { Some(Self::new(khz)) } else { None }
    }

    const fn new(khz: u32) -> Self {
        let whole = NANOS_PER_MILLI.is_multiple_of(khz);
        Self { khz, whole_nanos: if whole { Some(NANOS_PER_MILLI / khz) } else { None } }
    }

    /// The rate in kilohertz.
    pub const fn as_khz(self) -> u32 {
        self.khz
    }

    /// When the cycle that follows `elapsed` cycles since reset begins, rounded down.
    #[inline]
    pub fn time_after(self, elapsed: Cycles) -> Time {
        Time(match self.whole_nanos {
            Some(nanos) => elapsed.0.saturating_mul(nanos.into()),
            None => {
                let nanos = u128::from(elapsed.0) * u128::from(NANOS_PER_MILLI);
                u64::try_from(nanos / u128::from(self.khz)).unwrap_or(u64::MAX)
            }
        })
    }

    /// How many cycles begin before `time`.
    #[inline]
    pub fn cycles_before(self, time: Time) -> Cycles {
        Cycles(match self.whole_nanos {
            Some(nanos) => time.0.div_ceil(nanos.into()),
            None => {
                let scaled = u128::from(time.0) * u128::from(self.khz);
                u64::try_from(scaled.div_ceil(NANOS_PER_MILLI.into())).unwrap_or(u64::MAX)
            }
        })
    }
}

impl Default for ClockRate {
    fn default() -> Self {
        Self::MHZ_20
    }
}
