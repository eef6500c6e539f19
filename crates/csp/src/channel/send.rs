//! Output.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use super::state::{End, Header, Reader, Shared, Transfer, fill};
use crate::scheduler::{self, Scheduler};

/// The future of [`Sender::send`](super::Sender::send).
#[must_use = "nothing is output until this is awaited"]
pub struct SendFuture<'a, T: 'static> {
    channel: &'a Shared<T>,
    /// Until the output begins.
    message: Option<T>,
    traced: bool,
    /// Lets the compiler leave out the destructor after an `await`.
    ended: bool,
}

// The message is moved, and never pinned.
impl<T> Unpin for SendFuture<'_, T> {}

impl<'a, T> SendFuture<'a, T> {
    #[inline]
    pub(super) fn new(channel: &'a Shared<T>, message: T) -> Self {
        Self { channel, message: Some(message), traced: false, ended: false }
    }

    /// Gives up the output, and returns the message unless it has gone.
    ///
    /// An output can take place between two polls. Where something else may end a `select!`
    /// first, this is the way to learn whether the message has still to be sent.
    pub fn cancel(mut self) -> Option<T> {
        self.message.take().or_else(|| self.withdraw())
    }

    /// The short path. `None` asks for the general one.
    #[inline(always)]
    fn sprint(&mut self, s: &mut Scheduler, waker: &Waker) -> Option<Poll<()>> {
        let (channel, header) = (self.channel, &self.channel.header);
        if !s.is_sprinting() || !header.is_claimed(End::Output, s) || is_occupied(header) {
            return None;
        }
        s.now += u64::from(header.cost);
        Some(offer(channel, self.message.take()?, s, waker))
    }

    #[cold]
    #[inline(never)]
    fn begin_any(&mut self, waker: &Waker) -> Poll<()> {
        loop {
            if let Some(polled) = scheduler::with(|s| self.begin(s, waker)) {
                return polled;
            }
            let Some(message) = &self.message else { return Poll::Ready(()) };
            self.channel.trace(End::Output, message);
            self.traced = true;
        }
    }

    /// `None` asks for the message to be traced first, which runs the user's code.
    fn begin(&mut self, s: &mut Scheduler, waker: &Waker) -> Option<Poll<()>> {
        let header = &self.channel.header;
        if s.tracing && !self.traced {
            return if s.begin(0, waker) { None } else { Some(Poll::Pending) };
        }
        self.channel.claim(End::Output, s);
        if is_occupied(header) {
            return Some(block(header, s, waker));
        }
        if !s.begin(header.cost.into(), waker) {
            return Some(Poll::Pending);
        }
        Some(offer(self.channel, self.message.take()?, s, waker))
    }

    #[cold]
    fn keep_waiting(&self, waker: &Waker) -> Poll<()> {
        scheduler::with(|s| block(&self.channel.header, s, waker))
    }

    #[cold]
    fn withdraw(&self) -> Option<T> {
        let header = &self.channel.header;
        let waiting = header.writer.take().is_some();
        if waiting && header.port.is_none() { self.channel.offered.take() } else { None }
    }
}

/// Whether the message of a dropped output is still held, or leaving through the port. It cannot
/// be while an input waits, and an output has to test for that anyway.
#[inline(always)]
fn is_occupied(header: &Header) -> bool {
    !matches!(header.reader.get(), Reader::Input(_)) && header.transfer.get() != Transfer::Idle
}

/// An output that has been charged for.
#[inline(always)]
fn offer<T: 'static>(
    channel: &Shared<T>,
    message: T,
    s: &mut Scheduler,
    waker: &Waker,
) -> Poll<()> {
    let header = &channel.header;
    if let Reader::Input(reader) = header.reader.get() {
        header.reader.set(Reader::Nobody);
        channel.deliver(message);
        return if s.hand_over(reader, waker) { Poll::Ready(()) } else { Poll::Pending };
    }
    fill(&channel.offered, message);
    if let Reader::Alt(reader) | Reader::Hold(reader) = header.reader.get() {
        s.wake(reader);
    } else if header.port.is_some() {
        header.transfer.set(Transfer::Requested);
        s.stop();
    }
    block(header, s, waker)
}

#[inline(always)]
fn block(header: &Header, s: &mut Scheduler, waker: &Waker) -> Poll<()> {
    header.writer.set(Some(s.polled));
    s.wait(waker);
    Poll::Pending
}

impl<T> Future for SendFuture<'_, T> {
    type Output = ();

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let waker = cx.waker();
        let polled = if self.message.is_some() {
            let begun = scheduler::with(
                #[inline(always)]
                |s| self.sprint(s, waker),
            );
            begun.unwrap_or_else(|| self.begin_any(waker))
        } else if self.channel.header.writer.get().is_none() {
            Poll::Ready(())
        } else {
            self.keep_waiting(waker)
        };
        self.ended = polled.is_ready();
        polled
    }
}

impl<T> Drop for SendFuture<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.ended && self.channel.header.writer.get().is_some() {
            drop(self.withdraw());
        }
    }
}
