//! What a router does between its communications, in T800 instruction timings. The kernel
//! charges for the communications themselves. Packets are queued by pointer, and not copied.

use fast4_csp::Cycles;

const LDL: u64 = 2;
const STL: u64 = 1;
const LDNL: u64 = 2;
const STNL: u64 = 2;
const WSUB: u64 = 2;
const CJ_NOT_TAKEN: u64 = 2;
const CJ_TAKEN: u64 = 4;

/// Fills in the two words of a header.
pub(super) const HEADER: Cycles = Cycles(2 * (LDL + STL));

/// Tells a message from an acknowledgement, and indexes that table by the channel.
pub(super) const LOOK_UP: Cycles = Cycles((LDL + CJ_TAKEN) + (2 * LDL + WSUB + LDNL + STL));

/// Chains a packet to the tail, moves the tail, and tests whether the reader sleeps.
pub(super) const APPEND: Cycles =
    Cycles((2 * LDL + LDNL + STNL) + (2 * LDL + STNL) + (LDL + LDNL + CJ_TAKEN));

/// Loads the head, tests it, and moves the head on.
pub(super) const REMOVE: Cycles =
    Cycles((LDL + LDNL + STL) + (LDL + CJ_NOT_TAKEN) + (2 * LDL + LDNL + STNL));
