//! The work that the processes declare.
//!
//! Communication, PAR, ALT and timers are charged by the kernel, and the processes use them where
//! the original did. What is left is sequential code. Where the thesis shows that code, it is
//! counted here from the T800's instruction timings. The three parts that it does not show are
//! fitted.

use fast4_csp::{Cycles, par, work};

/// The three fitted constants. They also absorb what nothing else accounts for, chiefly the wait
/// states of external memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// One library call that searches a message's text.
    pub scan: Cycles,
    /// A fork's bookkeeping, for each branch and message.
    pub branch: Cycles,
    /// Moving one entry of a merge's queue down by one.
    pub shift: Cycles,
}

impl Default for Costs {
    /// Fitted to three cells of Experiment II.
    fn default() -> Self {
        Self { scan: Cycles(450), branch: Cycles(2500), shift: Cycles(500) }
    }
}

/// Storing a byte at a checked subscript: `ldc`, `ldl`, `ldc`, `csub0`, `ldlp`, `bsub`, `sb`.
const STORE_BYTE: Cycles = Cycles(1 + 2 + 1 + 3 + 1 + 1 + 5);
/// Comparing two times and keeping one: `ldl`, `ldl`, `gt`, `cj`, `ldl`, `stl`.
pub(crate) const COMPARE: Cycles = Cycles(2 + 2 + 2 + 2 + 2 + 1);
/// Copying a message to or from an array: two subscripted words, and a `move` of two more.
pub(crate) const COPY: Cycles = Cycles(2 * (2 + 2 + 1 + 3 + 1 + 2 + 2) + (3 + 13));

/// Sets the five bytes of a text, in a PAR as the original did.
pub(crate) async fn fill_text() {
    let byte = || work(STORE_BYTE);
    par((byte(), byte(), byte(), byte(), byte())).await;
}

impl Costs {
    /// Tells real, null and end apart, by searching the text for `0` and for `Z`.
    pub(crate) async fn classify(&self) {
        work(self.scan * 2).await;
    }
}
