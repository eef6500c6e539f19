//! Wakers, which the kernel needs only for futures that are not its own.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Wake, Waker};

use futures::task::AtomicWaker;

use super::Slot;

/// Wake-ups from other futures, perhaps on other threads.
#[derive(Default)]
pub(crate) struct Inbox {
    has_mail: AtomicBool,
    slots: Mutex<Vec<Slot>>,
    /// The task that runs the kernel, where it is embedded.
    pub(crate) owner: AtomicWaker,
}

impl Inbox {
    #[inline]
    pub(crate) fn has_mail(&self) -> bool {
        self.has_mail.load(Ordering::Acquire)
    }

    pub(super) fn take(&self) -> Vec<Slot> {
        let mut slots = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        self.has_mail.store(false, Ordering::Release);
        std::mem::take(&mut slots)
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
        let mut slots = self.inbox.slots.lock().unwrap_or_else(PoisonError::into_inner);
        slots.push(self.slot);
        self.inbox.has_mail.store(true, Ordering::Release);
        drop(slots);
        self.inbox.owner.wake();
    }
}

/// Identifies a waker without holding it.
#[inline]
pub(super) fn address(waker: &Waker) -> usize {
    waker.data().addr()
}
