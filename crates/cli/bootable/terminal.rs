//! The terminal's modes, and the signals that must not leave it raw.

pub(super) use self::system::Terminal;

#[cfg(unix)]
mod system {
    use std::io;
    use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

    use rustix::termios::{InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
    use rustix::termios::{tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;

    use crate::exit::Exit;

    #[derive(Default)]
    struct State {
        /// The user's modes, while ours are in force.
        saved: Option<Termios>,
        signal: Option<Exit>,
    }

    impl State {
        // A terminal that refuses its modes still gives keys, a line at a time.
        fn set_raw(&mut self, raw: bool) {
            if raw && self.saved.is_none() && self.signal.is_none() {
                self.saved = tcgetattr(io::stdin()).ok();
                self.enforce();
            } else if let Some(saved) = self.saved.take_if(|_| !raw) {
                let _ = tcsetattr(io::stdin(), OptionalActions::Now, &saved);
            }
        }

        /// Ctrl-C keeps its meaning, and so does a newline in the output.
        fn enforce(&self) {
            let Some(mut modes) = self.saved.clone() else { return };
            modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            modes.input_modes -= InputModes::ICRNL;
            modes.special_codes[SpecialCodeIndex::VMIN] = 1;
            modes.special_codes[SpecialCodeIndex::VTIME] = 0;
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, &modes);
        }
    }

    fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
        state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first signal asks the run to end, and the second ends the program at once.
    pub(crate) struct Terminal(Arc<Mutex<State>>);

    impl Terminal {
        pub(crate) fn guard() -> Self {
            let state = Arc::<Mutex<State>>::default();
            let shared = Arc::clone(&state);
            if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGCONT]) {
                std::thread::spawn(move || {
                    for signal in &mut signals {
                        let mut state = lock(&shared);
                        if signal == SIGCONT {
                            // The shell put its own modes back when we were stopped.
                            state.enforce();
                            continue;
                        }
                        state.set_raw(false);
                        if let Some(exit) = state.signal.replace(Exit::Signalled(signal as u8)) {
                            std::process::exit(exit.status().into());
                        }
                    }
                });
            }
            Self(state)
        }

        pub(crate) fn set_raw(&self, raw: bool) {
            lock(&self.0).set_raw(raw);
        }

        pub(crate) fn signal(&self) -> Option<Exit> {
            lock(&self.0).signal
        }
    }

    impl Drop for Terminal {
        fn drop(&mut self) {
            self.set_raw(false);
        }
    }
}

/// Elsewhere keys come a line at a time.
#[cfg(not(unix))]
mod system {
    use crate::exit::Exit;
    use crate::interrupt::Interrupt;

    pub(crate) struct Terminal(Interrupt);

    impl Terminal {
        pub(crate) fn guard() -> Self {
            Self(Interrupt::catch())
        }

        pub(crate) fn set_raw(&self, _raw: bool) {}

        pub(crate) fn signal(&self) -> Option<Exit> {
            self.0.has_come().then_some(Exit::INTERRUPTED)
        }
    }
}
