//! How an operation finds its scheduler: the kernel lends it to the thread while it runs.

use std::cell::RefCell;
use std::mem::{self, ManuallyDrop};

use super::Scheduler;

thread_local! {
    // It is empty whenever a thread ends, so it needs no destructor, and without one each
    // access is spared a check of the destructor's state.
    static CURRENT: ManuallyDrop<RefCell<Option<Box<Scheduler>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Calls `f` with the running scheduler. `f` must not run or drop anything of the user's.
#[inline(always)]
pub(crate) fn with<R>(f: impl FnOnce(&mut Scheduler) -> R) -> R {
    match try_with(f) {
        Some(result) => result,
        None => outside(),
    }
}

/// Like [`with`], for destructors, which may run anywhere.
#[inline(always)]
pub(crate) fn try_with<R>(f: impl FnOnce(&mut Scheduler) -> R) -> Option<R> {
    CURRENT
        .try_with(
            #[inline(always)]
            |current| current.try_borrow_mut().ok()?.as_deref_mut().map(f),
        )
        .ok()?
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
        CURRENT.with(|current| mem::swap(&mut *current.borrow_mut(), &mut self.0));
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
