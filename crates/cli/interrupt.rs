//! Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::exit::Exit;

/// The first Ctrl-C asks for the results so far, and the second ends the program at once.
#[derive(Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub(crate) fn catch() -> Self {
        let this = Self::default();
        // Without the handlers Ctrl-C still works, only without results.
        let _ = flag::register_conditional_shutdown(
            SIGINT,
            Exit::INTERRUPTED.status().into(),
            this.0.clone(),
        )
        .and_then(|_| flag::register(SIGINT, Arc::clone(&this.0)));
        this
    }

    pub(crate) fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
