//! A process's identity, and what it can say about itself.

use std::borrow::Cow;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use crate::{Cycles, Time, scheduler};

/// A processor of a network: T0, T1 and so on. A kernel on its own is T0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessorId(pub u16);

impl ProcessorId {
    /// The number after the T.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for ProcessorId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("T{}", self.0))
    }
}

/// Tells a process from every other in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId {
    /// Where it runs.
    pub processor: ProcessorId,
    /// Its number there.
    pub serial: u64,
}

/// The transputer's two priorities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// Never interrupted; its timer ticks every microsecond.
    High,
    /// Time-sliced; its timer ticks every 64 microseconds.
    Low,
}

/// Names the process that runs `future`, for deadlock reports, panics and traces.
///
/// A branch without a name goes by its parent's and its position, as in `main[2]`.
pub fn named<F: IntoFuture>(name: impl Into<Cow<'static, str>>, future: F) -> Named<F::IntoFuture> {
    Named { name: Some(name.into()), future: future.into_future() }
}

pin_project_lite::pin_project! {
    /// The future of [`named`].
    #[must_use = "a process does nothing until it is awaited"]
    #[derive(Debug)]
    pub struct Named<F> {
        name: Option<Cow<'static, str>>,
        #[pin]
        future: F,
    }
}

impl<F: Future> Future for Named<F> {
    type Output = F::Output;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        let this = self.project();
        if this.name.is_some() {
            scheduler::with(|s| s.rename(s.polled, this.name.take()));
        }
        this.future.poll(cx)
    }
}

/// The emulated time. Unlike [`clock`](crate::clock) it is exact, free, and never wraps.
///
/// # Panics
///
/// Outside a process.
pub fn now() -> Time {
    scheduler::with(|s| s.time())
}

/// Keeps the processor busy for `cycles`. The process can be pre-empted or time-sliced meanwhile.
pub fn work(cycles: Cycles) -> Work {
    Work { left: cycles.0 }
}

/// The future of [`work`].
#[must_use = "work takes no time until it is awaited"]
#[derive(Debug)]
pub struct Work {
    left: u64,
}

impl Future for Work {
    type Output = ();

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        scheduler::with(|s| s.work(&mut self.left, cx.waker()))
    }
}
