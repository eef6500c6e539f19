//! How an operation finds its scheduler: the kernel lends it to the thread while it runs.

use std::cell::Cell;
use std::mem::{self, ManuallyDrop};

use super::Scheduler;

thread_local! {
    // It is empty whenever a thread ends, so it needs no destructor, and without one each
    // access is spared a check of the destructor's state.
    static CURRENT: ManuallyDrop<Cell<Option<Box<Scheduler>>>> =
        const { ManuallyDrop::new(Cell::new(None)) };
}

#[inline]
fn replace(scheduler: Option<Box<Scheduler>>) -> Option<Box<Scheduler>> {
    CURRENT.with(|current| current.replace(scheduler))
}

/// The scheduler while an operation has it. It goes back even if the operation panics.
struct Taken(Option<Box<Scheduler>>);

impl Drop for Taken {
    #[inline]
    fn drop(&mut self) {
        // The cell is empty, but the compiler would call the destructor to find out.
        mem::forget(replace(self.0.take()));
    }
}

/// Calls `f` with the running scheduler. `f` must not run or drop anything of the user's.
#[inline(always)]
pub(crate) fn with<R>(f: impl FnOnce(&mut Scheduler) -> R) -> R {
    match &mut Taken(replace(None)).0 {
        Some(scheduler) => f(scheduler),
        None => outside(),
    }
}

/// Like [`with`], for destructors, which may run anywhere.
#[inline]
pub(crate) fn try_with<R>(f: impl FnOnce(&mut Scheduler) -> R) -> Option<R> {
    Taken(replace(None)).0.as_deref_mut().map(f)
}

#[cold]
fn outside() -> ! {
    panic!("a CSP operation was used outside a process: await it under `run` or a `Kernel`")
}

/// A scheduler that can be lent to the thread.
pub(crate) struct Lender(Option<Box<Scheduler>>);

impl Lender {
    pub(crate) fn new(scheduler: Scheduler) -> Self {
        Self(Some(Box::new(scheduler)))
    }

    /// Makes this the running scheduler during `f`. Kernels may nest.
    pub(crate) fn lend<R>(&mut self, f: impl FnOnce() -> R) -> R {
        struct Loan<'a>(&'a mut Lender);
        impl Drop for Loan<'_> {
            fn drop(&mut self) {
                self.0.swap();
            }
        }
        self.swap();
        let _loan = Loan(self);
        f()
    }

    fn swap(&mut self) {
        self.0 = replace(self.0.take());
    }
}

const ON_LOAN: &str = "`lend` borrows the lender for as long as the scheduler is away";

impl std::ops::Deref for Lender {
    type Target = Scheduler;

    #[inline]
    fn deref(&self) -> &Scheduler {
        self.0.as_deref().unwrap_or_else(|| unreachable!("{ON_LOAN}"))
    }
}

impl std::ops::DerefMut for Lender {
    #[inline]
    fn deref_mut(&mut self) -> &mut Scheduler {
        self.0.as_deref_mut().unwrap_or_else(|| unreachable!("{ON_LOAN}"))
    }
}
