//! Why a run has no report.

use fast4_board::{Fault, PlacementError, ProcessorId};
use fast4_text::Diagnostic;

/// Why a run cannot begin or go on. A deadlock is no error: it is an outcome.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The plan does not fit its board.
    #[error(transparent)]
    Placement(#[from] PlacementError),
    /// The plan needs something that this runner has not got.
    #[error("node {0} cannot run under the thesis protocol")]
    Unsupported(String),
    /// An arrivals file has changed since it was checked.
    #[error(transparent)]
    Arrivals(Diagnostic),
    /// The messages in a processor's buffers have outgrown its memory.
    #[error(
        "{processor} has run out of memory: the buffers of {node} hold more than its {memory} bytes \
         allow. Give it more with `memory`"
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The processor.
        processor: ProcessorId,
        /// The merge that took the last of it.
        node: String,
        /// How much it has.
        memory: u64,
    },
    /// A processor has stopped.
    #[error(transparent)]
    Fault(Fault),
}
