//! One branch of a PAR, and the loop that runs a set of them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::task::{Context, Poll};

use futures::future::{MaybeDone, maybe_done};

use crate::error::panic_message;
use crate::scheduler::{self, Group, Scheduler, Seat, Slot};
use crate::{Panic, Priority, cost, report};

pin_project_lite::pin_project! {
    /// A future, and its place in the process table while it lives.
    pub struct Branch<F: Future> {
        #[pin]
        future: MaybeDone<F>,
        seat: Seat,
    }
}

impl<F: Future> Branch<F> {
    pub(crate) fn new(future: F) -> Self {
        Self { future: maybe_done(future), seat: Seat::vacant() }
    }

    pub(super) fn take_output(self: Pin<&mut Self>) -> Option<F::Output> {
        self.project().future.take_output()
    }
}

/// A branch of any type.
pub trait AnyBranch {
    fn seat(self: Pin<&mut Self>, seat: Seat);
    /// Gives its slot, unless its future has ended.
    fn poll(self: Pin<&mut Self>) -> Option<Slot>;
    /// Removes the process once its future has ended. Gives its priority, if it had the processor.
    fn end(self: Pin<&mut Self>) -> Option<Priority>;
    /// Drops the future as the process itself, so that what it owned is put down to it.
    fn cancel(self: Pin<&mut Self>);
}

impl<F: Future> AnyBranch for Branch<F> {
    fn seat(self: Pin<&mut Self>, seat: Seat) {
        *self.project().seat = seat;
    }

    #[inline(always)]
    fn poll(self: Pin<&mut Self>) -> Option<Slot> {
        let this = self.project();
        let polled = this.future.poll(&mut Context::from_waker(&this.seat.waker));
        polled.is_pending().then_some(this.seat.slot)
    }

    #[inline]
    fn end(self: Pin<&mut Self>) -> Option<Priority> {
        let seat = self.project().seat.vacate()?;
        scheduler::with(|s| {
            let priority = s.running_priority(seat.slot);
            s.now += cost::END_BRANCH;
            s.end(seat);
            priority
        })
    }

    fn cancel(self: Pin<&mut Self>) {
        let mut this = self.project();
        let Some(seat) = this.seat.vacate() else { return };
        let canceller = scheduler::with(|s| std::mem::replace(&mut s.polled, seat.slot));
        this.future.set(MaybeDone::Gone);
        scheduler::with(|s| {
            s.polled = canceller;
            s.end(seat);
        });
    }
}

/// Runs the processes in `group`, and their descendants, for as long as the scheduler chooses
/// them. It stops early at a branch that ends, and gives its position, for
/// the caller to [`end`](AnyBranch::end) it.
#[inline]
pub(crate) fn drive(group: Group, mut poll: impl FnMut(usize) -> Option<Slot>) -> Poll<usize> {
    let run = AssertUnwindSafe(|| {
        let mut next = scheduler::with(|s| s.next_branch(group));
        while let Some(index) = next {
            let Some(slot) = poll(index) else { return Poll::Ready(index) };
            next = scheduler::with(|s| s.switch(slot, group));
        }
        Poll::Pending
    });
    catch_unwind(run).unwrap_or_else(|payload| {
        let message = panic_message(&*payload);
        scheduler::with(|s| fail(s, group, message));
        Poll::Pending
    })
}

#[cold]
fn fail(s: &mut Scheduler, group: Group, message: String) {
    let (name, branch) = s.name_of(s.polled);
    let process = report::full_name(name, &branch);
    s.panic.get_or_insert(Panic { process, processor: s.processor, message });
    s.abandon_turn(group);
}
