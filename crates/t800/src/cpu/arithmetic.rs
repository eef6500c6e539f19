//! The integer operations that are more than one of the host's.

/// Areg, Breg and Creg.
pub(super) type Stack = (u32, u32, u32);

/// A result that may be an overflow.
pub(super) type Checked = (u32, bool);

fn wide(word: u32) -> i64 {
    word.cast_signed().into()
}

fn narrow(number: i64) -> Checked {
    (number as u32, i32::try_from(number).is_err())
}

fn double(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// The low word, then the high.
fn halves(double: u64) -> (u32, u32) {
    (double as u32, (double >> 32) as u32)
}

#[inline(always)]
pub(super) fn add(b: u32, a: u32) -> Checked {
    let (sum, overflows) = b.cast_signed().overflowing_add(a.cast_signed());
    (sum.cast_unsigned(), overflows)
}

#[inline(always)]
pub(super) fn sub(b: u32, a: u32) -> Checked {
    let (difference, overflows) = b.cast_signed().overflowing_sub(a.cast_signed());
    (difference.cast_unsigned(), overflows)
}

#[inline(always)]
pub(super) fn mul(b: u32, a: u32) -> Checked {
    narrow(wide(b) * wide(a))
}

/// Creg is left with the partial remainder, as though the last step had subtracted.
#[inline(always)]
pub(super) fn div((a, b, c): Stack) -> (Stack, bool) {
    let (dividend, divisor) = (b.cast_signed(), a.cast_signed());
    let Some(quotient) = dividend.checked_div(divisor) else { return ((a, c, c), true) };
    let taken = (quotient.unsigned_abs() | 1).wrapping_mul(divisor.unsigned_abs());
    ((quotient.cast_unsigned(), c, dividend.unsigned_abs().wrapping_sub(taken)), false)
}

/// Unlike the quotient, the remainder of the most negative integer by -1 is no error.
#[inline(always)]
pub(super) fn rem((a, b, c): Stack) -> (Stack, bool) {
    if a == 0 {
        return ((b, c, c), true);
    }
    let rest = b.cast_signed().wrapping_rem(a.cast_signed());
    ((rest.cast_unsigned(), c, rest.unsigned_abs()), false)
}

pub(super) fn ladd((a, b, c): Stack) -> Checked {
    narrow(wide(b) + wide(a) + i64::from(c & 1))
}

pub(super) fn lsub((a, b, c): Stack) -> Checked {
    narrow(wide(b) - wide(a) - i64::from(c & 1))
}

pub(super) fn lsum((a, b, c): Stack) -> (u32, u32) {
    halves(u64::from(b) + u64::from(a) + u64::from(c & 1))
}

pub(super) fn ldiff((a, b, c): Stack) -> (u32, u32) {
    let (low, high) = halves(u64::from(b).wrapping_sub(u64::from(a) + u64::from(c & 1)));
    (low, high & 1)
}

pub(super) fn lmul((a, b, c): Stack) -> (u32, u32) {
    halves(u64::from(b) * u64::from(a) + u64::from(c))
}

/// The quotient and the remainder, unless the quotient would not fit a word.
pub(super) fn ldiv((a, b, c): Stack) -> Option<(u32, u32)> {
    (c < a).then(|| ((double(c, b) / u64::from(a)) as u32, (double(c, b) % u64::from(a)) as u32))
}

pub(super) fn lshl((a, b, c): Stack) -> (u32, u32) {
    halves(double(c, b).unbounded_shl(a))
}

pub(super) fn lshr((a, b, c): Stack) -> (u32, u32) {
    halves(double(c, b).unbounded_shr(a))
}

/// The cycles that a long shift takes beyond its three. A whole word's shift is one move.
pub(super) fn long_shift_cycles(places: u32) -> u32 {
    if places < 32 { places } else { places - 31 }
}

pub(super) fn norm(a: u32, b: u32) -> Stack {
    let places = double(b, a).leading_zeros();
    let (low, high) = halves(double(b, a).unbounded_shl(places));
    (low, high, places)
}

/// The cycles that `norm` takes beyond its three.
pub(super) fn norm_cycles(places: u32) -> u32 {
    if places == 64 { 0 } else { long_shift_cycles(places) + 2 }
}

/// The product of two fractions, to the nearest and then to even, and whether it was rounded up.
pub(super) fn fmul(b: u32, a: u32) -> (Checked, bool) {
    let product = wide(b) * wide(a);
    let (whole, rest) = (product >> 31, product & 0x7FFF_FFFF);
    let rounds_up = rest + (whole & 1) > 0x4000_0000;
    (narrow(whole + i64::from(rounds_up)), rounds_up)
}

/// Extends a part-word whose sign bit is `sign`.
#[inline(always)]
pub(super) fn xword(b: u32, sign: u32) -> u32 {
    if b & sign == 0 { b } else { b | sign.wrapping_neg() }
}

/// Whether `b` is too large for a part-word whose sign bit is `sign`.
#[inline(always)]
pub(super) fn exceeds_word(b: u32, sign: u32) -> bool {
    !(-i64::from(sign)..i64::from(sign)).contains(&wide(b))
}

/// Takes the top `bits` of Areg into the remainder in Breg, by the polynomial in Creg.
pub(super) fn crc((a, b, c): Stack, bits: u32) -> u32 {
    (0..bits).fold(b, |remainder, nth| {
        (remainder << 1 | a >> (31 - nth) & 1) ^ if remainder >> 31 == 1 { c } else { 0 }
    })
}

pub(super) fn reverse_bits(b: u32, count: u32) -> u32 {
    match count {
        ..=32 => b.reverse_bits().unbounded_shr(32 - count),
        _ => b.reverse_bits().unbounded_shl(count - 32),
    }
}

/// The position of the highest bit that is set, and 0 if none is.
#[inline(always)]
pub(super) fn top_bit(word: u32) -> u32 {
    (word | 1).ilog2()
}
