//! Input.

use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use super::state::{End, Reader, Shared, Transfer};
use crate::scheduler::{self, Scheduler};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Fresh,
    /// An ALT has chosen it. It must begin at once, before the sender can withdraw.
    Selected,
    Waiting,
    /// Waiting, on a kernel that traces.
    WaitingTraced,
}

/// One input from a channel.
pub(crate) struct Input<'a, T: 'static>(pub(crate) &'a Rc<Shared<T>>);

impl<T> Input<'_, T> {
    #[inline(always)]
    pub(crate) fn poll(&self, phase: &mut Phase, cx: &Context<'_>) -> Poll<T> {
        let message = match *phase {
            Phase::Fresh | Phase::Selected => scheduler::with(
                #[inline(always)]
                |s| self.begin(phase, s, cx),
            ),
            Phase::Waiting | Phase::WaitingTraced => {
                self.0.take_delivery().or_else(|| self.keep_waiting(cx))
            }
        };
        let Some(message) = message else { return Poll::Pending };
        if *phase == Phase::WaitingTraced {
            self.0.trace(End::Input, &message);
        }
        Poll::Ready(message)
    }

    #[inline(always)]
    fn begin(&self, phase: &mut Phase, s: &mut Scheduler, cx: &Context<'_>) -> Option<T> {
        let (channel, header) = (&**self.0, &self.0.header);
        if *phase == Phase::Selected {
            s.now += u64::from(header.cost);
        } else if !s.begin(header.cost.into(), cx) {
            return None;
        }
        Shared::claim(self.0, End::Input, s);
        *phase = if s.tracing { Phase::WaitingTraced } else { Phase::Waiting };
        if header.has_delivery.get() {
            return channel.take_delivery();
        }
        if let Some(writer) = header.writer.take() {
            let message = channel.offered.take()?;
            if s.hand_over(writer, cx) {
                return Some(message);
            }
            channel.deliver(message);
            return None;
        }
        if header.port.is_some() && header.transfer.get() == Transfer::Idle {
            header.transfer.set(Transfer::Requested);
            s.stop();
        }
        self.block(s, cx)
    }

    #[inline(always)]
    fn block(&self, s: &mut Scheduler, cx: &Context<'_>) -> Option<T> {
        self.0.header.reader.set(Reader::Input(s.polled));
        s.wait(cx);
        None
    }

    #[cold]
    fn keep_waiting(&self, cx: &Context<'_>) -> Option<T> {
        scheduler::with(|s| self.block(s, cx))
    }
}

/// The future of [`Receiver::recv`](super::Receiver::recv), and an input guard.
#[must_use = "nothing is input until this is awaited"]
pub struct Recv<'a, T: 'static> {
    pub(crate) input: Input<'a, T>,
    pub(crate) phase: Phase,
}

impl<'a, T> Recv<'a, T> {
    #[inline]
    pub(super) fn new(channel: &'a Rc<Shared<T>>) -> Self {
        Self { input: Input(channel), phase: Phase::Fresh }
    }
}

impl<T> Future for Recv<'_, T> {
    type Output = T;

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        let this = self.get_mut();
        this.input.poll(&mut this.phase, cx)
    }
}

impl<T> Drop for Recv<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.input.0.header.reader.set(Reader::Nobody);
    }
}
