//! What a floating-point register holds: a bit pattern and its length.

/// The contents of a floating-point register, for display.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Float {
    /// A `REAL32`.
    Single(f32),
    /// A `REAL64`.
    Double(f64),
}

/// Why a result is not a number. Each value is the top of that NaN's fraction, as in a `REAL32`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Invalid {
    ZeroByZero = 0x40_0000,
    InfinityByInfinity = 0x20_0000,
    ZeroTimesInfinity = 0x10_0000,
    OppositeInfinities = 0x08_0000,
    NegativeRoot = 0x04_0000,
    NarrowedNan = 0x02_0000,
    RemainderOfInfinity = 0x00_4000,
    RemainderByZero = 0x00_2000,
    NoQuotient = 0x00_1000,
}

/// How many more fraction bits a double has than a single.
pub(super) const EXTRA_BITS: u32 = 29;

/// Kept as bits, because a host may alter a NaN that passes through its own registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Register {
    pub(super) bits: u64,
    pub(super) double: bool,
}

impl Register {
    #[inline(always)]
    pub(super) fn single(bits: u32) -> Self {
        Self { bits: bits.into(), double: false }
    }

    #[inline(always)]
    pub(super) fn double(bits: u64) -> Self {
        Self { bits, double: true }
    }

    /// `value` at the given length, rounded to nearest. It must not be a NaN.
    #[inline(always)]
    pub(super) fn nearest(value: f64, double: bool) -> Self {
        if double { Self::double(value.to_bits()) } else { Self::single((value as f32).to_bits()) }
    }

    pub(super) fn nan(cause: Invalid, double: bool) -> Self {
        let fraction = (cause as u64) << if double { EXTRA_BITS } else { 0 };
        Self { bits: Self::nearest(f64::INFINITY, double).bits | fraction, double }
    }

    /// The same bits read at another length. Mixing lengths is undefined on the chip.
    #[inline(always)]
    pub(super) fn read_as(self, double: bool) -> Self {
        if double { Self::double(self.bits) } else { Self::single(self.bits as u32) }
    }

    /// Exact at either length, but a NaN's pattern is not kept.
    #[inline(always)]
    pub(super) fn value(self) -> f64 {
        if self.double {
            f64::from_bits(self.bits)
        } else {
            f32::from_bits(self.bits as u32).into()
        }
    }

    #[inline(always)]
    fn sign_bit(self) -> u64 {
        if self.double { 1 << 63 } else { 1 << 31 }
    }

    #[inline(always)]
    pub(super) fn magnitude(self) -> u64 {
        self.bits & (self.sign_bit() - 1)
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.bits & self.sign_bit() != 0
    }

    #[inline(always)]
    pub(super) fn with_sign(self, negative: bool) -> Self {
        Self { bits: self.magnitude() | if negative { self.sign_bit() } else { 0 }, ..self }
    }

    #[inline(always)]
    pub(super) fn is_finite(self) -> bool {
        self.value().is_finite()
    }

    #[inline(always)]
    pub(super) fn is_nan(self) -> bool {
        self.value().is_nan()
    }

    /// The chip compares signs and magnitudes, so NaNs lie beyond the infinities and -0 equals 0.
    pub(super) fn rank(self) -> i64 {
        let magnitude = self.magnitude() as i64;
        if self.is_negative() { -magnitude } else { magnitude }
    }
}

impl From<Register> for Float {
    fn from(register: Register) -> Self {
        if register.double {
            Self::Double(f64::from_bits(register.bits))
        } else {
            Self::Single(f32::from_bits(register.bits as u32))
        }
    }
}
