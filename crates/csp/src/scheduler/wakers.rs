//! Wakers, which the kernel needs only for futures that are not its own.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Wake, Waker};

use futures::task::AtomicWaker;

use super::Slot;

/// Why a process is to be woken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mail {
    /// Its waker was woken.
    Rung(Slot),
    /// Its output was released while the kernel was not running.
    Released(Slot),
}

/// Wake-ups from other futures, perhaps on other threads.
#[derive(Default)]
pub(crate) struct Inbox {
    has_mail: AtomicBool,
    mail: Mutex<Vec<Mail>>,
    /// The task that runs the kernel, where it is embedded.
    pub(crate) owner: AtomicWaker,
}

impl Inbox {
    #[inline]
    pub(crate) fn has_mail(&self) -> bool {
        self.has_mail.load(Ordering::Acquire)
    }

    pub(crate) fn post(&self, item: Mail) {
        let mut mail = self.mail.lock().unwrap_or_else(PoisonError::into_inner);
        mail.push(item);
        self.has_mail.store(true, Ordering::Release);
        drop(mail);
        self.owner.wake();
    }

    pub(super) fn take(&self) -> Vec<Mail> {
        let mut mail = self.mail.lock().unwrap_or_else(PoisonError::into_inner);
        self.has_mail.store(false, Ordering::Release);
        std::mem::take(&mut mail)
    }
}

/// What stands behind a process's waker.
pub(super) struct Doorbell {
    pub(super) slot: Slot,
    pub(super) inbox: Arc<Inbox>,
}

impl Wake for Doorbell {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.inbox.post(Mail::Rung(self.slot));
    }
}

/// Identifies a waker without holding it.
#[inline]
pub(super) fn address(waker: &Waker) -> usize {
    waker.data().addr()
}
