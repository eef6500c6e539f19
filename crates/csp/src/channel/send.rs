//! Output.

use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use super::state::{End, Reader, Shared, Transfer, fill};
use crate::scheduler::{self, Scheduler};

/// The future of [`Sender::send`](super::Sender::send).
#[must_use = "nothing is output until this is awaited"]
pub struct SendFuture<'a, T: 'static> {
    channel: &'a Rc<Shared<T>>,
    /// Until the output begins.
    message: Option<T>,
    traced: bool,
}

// The message is moved, and never pinned.
impl<T> Unpin for SendFuture<'_, T> {}

impl<'a, T> SendFuture<'a, T> {
    #[inline]
    pub(super) fn new(channel: &'a Rc<Shared<T>>, message: T) -> Self {
        Self { channel, message: Some(message), traced: false }
    }

    /// Gives up the output, and returns the message unless it has gone.
    ///
    /// An output can take place between two polls. Where something else may end a `select!`
    /// first, this is the way to learn whether the message has still to be sent.
    pub fn cancel(mut self) -> Option<T> {
        self.message.take().or_else(|| self.withdraw())
    }

    /// `None` asks for the message to be traced first, which runs the user's code.
    #[inline(always)]
    fn begin(&mut self, s: &mut Scheduler, cx: &Context<'_>) -> Option<Poll<()>> {
        let (channel, header) = (&**self.channel, &self.channel.header);
        if s.tracing && !self.traced {
            return if s.begin(0, cx) { None } else { Some(Poll::Pending) };
        }
        Shared::claim(self.channel, End::Output, s);
        if header.transfer.get() != Transfer::Idle {
            // The message of a dropped output is still held, or leaving through the port.
            return Some(self.block(s, cx));
        }
        if !s.begin(header.cost.into(), cx) {
            return Some(Poll::Pending);
        }
        let message = self.message.take()?;
        if let Reader::Input(reader) = header.reader.get() {
            header.reader.set(Reader::Nobody);
            channel.deliver(message);
            return Some(if s.hand_over(reader, cx) { Poll::Ready(()) } else { Poll::Pending });
        }
        fill(&channel.offered, message);
        if let Reader::Alt(reader) | Reader::Hold(reader) = header.reader.get() {
            s.wake(reader);
        } else if header.port.is_some() {
            header.transfer.set(Transfer::Requested);
            s.stop();
        }
        Some(self.block(s, cx))
    }

    #[inline(always)]
    fn block(&self, s: &mut Scheduler, cx: &Context<'_>) -> Poll<()> {
        self.channel.header.writer.set(Some(s.polled));
        s.wait(cx);
        Poll::Pending
    }

    #[cold]
    fn trace_and_poll(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        if let Some(message) = &self.message {
            self.channel.trace(End::Output, message);
        }
        self.traced = true;
        Pin::new(self).poll(cx)
    }

    #[cold]
    fn keep_waiting(&self, cx: &Context<'_>) -> Poll<()> {
        scheduler::with(|s| self.block(s, cx))
    }

    #[cold]
    fn withdraw(&self) -> Option<T> {
        let header = &self.channel.header;
        let waiting = header.writer.take().is_some();
        if waiting && header.port.is_none() { self.channel.offered.take() } else { None }
    }
}

impl<T> Future for SendFuture<'_, T> {
    type Output = ();

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        if self.message.is_some() {
            let begun = scheduler::with(
                #[inline(always)]
                |s| self.begin(s, cx),
            );
            begun.unwrap_or_else(|| self.trace_and_poll(cx))
        } else if self.channel.header.writer.get().is_none() {
            Poll::Ready(())
        } else {
            self.keep_waiting(cx)
        }
    }
}

impl<T> Drop for SendFuture<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.channel.header.writer.get().is_some() {
            drop(self.withdraw());
        }
    }
}
