//! What each operation costs, in cycles: the T800's instruction timings, summed over the
//! sequence that an occam compiler emits. Operations from 0x10 up pay one cycle for a prefix.

const PFIX: u64 = 1;
const LDC: u64 = 1;
const LDLP: u64 = 1;
const LDL: u64 = 2;
const STL: u64 = 1;
const LDPI: u64 = 2 + PFIX;

/// `ldlp`, `ldl`, `ldc`, then `in` or `out` at 2w + 19.
pub(crate) const fn communication(bytes: usize) -> u64 {
    LDLP + LDL + LDC + 2 * (bytes as u64).div_ceil(4) + 19
}

/// The branch count and the successor's address, stored for `endp`.
pub(crate) const PAR: u64 = LDC + STL + LDC + LDPI + STL;
/// `ldc`, `ldlp`, `startp`.
pub(crate) const START_BRANCH: u64 = LDC + LDLP + 12;
/// `ldlp`, `endp`.
pub(crate) const END_BRANCH: u64 = LDLP + 13;

/// `ldl`, `runp`.
pub(crate) const WAKE: u64 = LDL + 10 + PFIX;

/// `ldtimer`, `stl`.
pub(crate) const READ_TIMER: u64 = 2 + PFIX + STL;

/// `ldl`, `tin`.
pub(crate) const fn timer_input(waits: bool) -> u64 {
    LDL + PFIX + if waits { 30 } else { 4 }
}

/// `alt`, `altwt` and `altend`, or `talt` and `taltwt` where there is a timer guard.
pub(crate) const fn alt(timed: bool, waits: bool) -> u64 {
    let start_and_wait = match (timed, waits) {
        (false, false) => 2 + 5,
        (false, true) => 2 + 17,
        (true, false) => 4 + 15,
        (true, true) => 4 + 48,
    };
    start_and_wait + 4 + 3 * PFIX
}

/// The precondition, loaded to enable and again to disable, and the offset of the guard's code.
const GUARD: u64 = 2 * LDL + LDC + 2 * PFIX;
/// `enbs`, `diss`.
pub(crate) const SKIP_GUARD: u64 = GUARD + 3 + 4;
/// `enbt`, `dist`.
pub(crate) const TIMER_GUARD: u64 = GUARD + 2 * LDL + 8 + 23;

/// `enbc`, `disc`.
pub(crate) const fn input_guard(ready: bool) -> u64 {
    GUARD + 2 * LDL + 8 + if ready { 7 } else { 5 }
}
