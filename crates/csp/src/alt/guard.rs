//! The guard trait, and the primitive guards.

use std::task::{Context, Poll};

use super::combine::{Map, Or, When};
use super::survey::Survey;
use crate::channel::{Input, Phase, Reader};
use crate::{Receiver, Recv, Sleep};

/// One guard of an ALT, or several.
///
/// [`Receiver::recv`], [`after`](crate::after), [`delay`](crate::delay), [`skip`] and
/// [`recv_any`] give guards. An `Option` of a guard is one too, and an array or `Vec` of guards
/// is a replicated ALT, which yields the index beside the result.
///
/// The trait is sealed: its hidden methods name a type that other crates cannot.
pub trait Guard: Unpin + Sized {
    /// What the guard yields when it is chosen.
    type Output;

    /// How many primitive guards there are here, open or not.
    #[doc(hidden)]
    fn count(&self) -> usize;

    /// Shows each primitive guard to `survey`, in order.
    #[doc(hidden)]
    fn visit(&mut self, survey: &mut Survey<'_>);

    /// Carries out the primitive guard at `position`.
    #[doc(hidden)]
    fn commit(&mut self, position: usize, cx: &mut Commit<'_, '_>) -> Poll<Self::Output>;

    /// Adds a precondition: `condition & guard`.
    fn when(self, condition: bool) -> When<Self> {
        When { guard: self, condition }
    }

    /// Transforms what the guard yields.
    fn map<U, F: FnMut(Self::Output) -> U + Unpin>(self, f: F) -> Map<Self, F> {
        Map { guard: self, f }
    }

    /// This guard, then `other`.
    fn or<G: Guard>(self, other: G) -> Or<Self, G> {
        Or(self, other)
    }
}

/// What a chosen guard needs to finish.
pub struct Commit<'a, 'b> {
    pub(super) cx: &'a Context<'b>,
    pub(super) phase: &'a mut Phase,
}

impl<T> Guard for Recv<'_, T> {
    type Output = T;

    fn count(&self) -> usize {
        1
    }

    #[inline]
    fn visit(&mut self, survey: &mut Survey<'_>) {
        survey.input(self.input.0);
    }

    #[inline]
    fn commit(&mut self, _: usize, commit: &mut Commit<'_, '_>) -> Poll<T> {
        self.input.poll(commit.phase, commit.cx.waker())
    }
}

impl Guard for Sleep {
    type Output = ();

    fn count(&self) -> usize {
        1
    }

    fn visit(&mut self, survey: &mut Survey<'_>) {
        survey.timer(self);
    }

    fn commit(&mut self, _: usize, _: &mut Commit<'_, '_>) -> Poll<()> {
        Poll::Ready(())
    }
}

/// The guard that is always ready.
pub fn skip() -> Skip {
    Skip(())
}

/// The guard of [`skip`].
#[must_use = "a guard does nothing outside an ALT"]
#[derive(Debug)]
pub struct Skip(());

impl Guard for Skip {
    type Output = ();

    fn count(&self) -> usize {
        1
    }

    fn visit(&mut self, survey: &mut Survey<'_>) {
        survey.skip();
    }

    fn commit(&mut self, _: usize, _: &mut Commit<'_, '_>) -> Poll<()> {
        Poll::Ready(())
    }
}

/// An input guard for each of `inputs`, without allocating. It yields the index and the message.
pub fn recv_any<T>(inputs: &mut [Receiver<T>]) -> RecvAny<'_, T, fn(usize) -> bool> {
    RecvAny { inputs: Inputs(inputs), open: |_| true }
}

/// The guard of [`recv_any`].
#[must_use = "a guard does nothing outside an ALT"]
pub struct RecvAny<'a, T: 'static, F> {
    inputs: Inputs<'a, T>,
    open: F,
}

struct Inputs<'a, T: 'static>(&'a [Receiver<T>]);

impl<T> Drop for Inputs<'_, T> {
    #[inline]
    fn drop(&mut self) {
        for input in self.0 {
            input.0.header.reader.set(Reader::Nobody);
        }
    }
}

impl<'a, T, F> RecvAny<'a, T, F> {
    /// Gives each input a precondition, by its index. `open` must not use the runtime.
    pub fn only<P: Fn(usize) -> bool + Unpin>(self, open: P) -> RecvAny<'a, T, P> {
        RecvAny { inputs: self.inputs, open }
    }
}

impl<T, F: Fn(usize) -> bool + Unpin> Guard for RecvAny<'_, T, F> {
    type Output = (usize, T);

    fn count(&self) -> usize {
        self.inputs.0.len()
    }

    #[inline]
    fn visit(&mut self, survey: &mut Survey<'_>) {
        for (index, input) in self.inputs.0.iter().enumerate() {
            if (self.open)(index) { survey.input(&input.0) } else { survey.closed(1) }
        }
    }

    #[inline]
    fn commit(&mut self, position: usize, commit: &mut Commit<'_, '_>) -> Poll<(usize, T)> {
        let input = Input(&self.inputs.0[position].0);
        input.poll(commit.phase, commit.cx.waker()).map(|message| (position, message))
    }
}
