//! ALT: waiting for the first of several things, and doing only that one.
//!
//! An ALT looks at its channels without touching their messages. Only the guard that it chooses
//! goes on to input, which is why a losing guard cannot take anything.

mod combine;
mod guard;
mod macros;
mod survey;

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

pub use combine::{Map, Or, When};
pub use guard::{Guard, RecvAny, Skip, recv_any, skip};
use survey::{Pass, Rule, Survey};

use crate::channel::Phase;
use crate::cost;
use crate::scheduler::{self, Scheduler, TimerKey};

/// Waits until one of `guards` is ready, and carries out that one alone. No guard that is ready
/// time after time is starved. With no open guard it waits for ever, like occam's STOP.
///
/// [`alt!`](crate::alt!) is easier where the guards differ.
///
/// ```
/// use fast4_csp::{alt, channel, par, par_each, recv_any, run};
///
/// let (outputs, mut inputs): (Vec<_>, Vec<_>) = (0..3).map(|_| channel("in")).unzip();
/// let (_, heard) = run(par((
///     par_each(outputs.into_iter().map(|mut out| async move { out.send("hello").await })),
///     async {
///         let mut heard = Vec::new();
///         for _ in 0..3 {
///             heard.push(alt(recv_any(&mut inputs)).await.0);
///         }
///         heard
///     },
/// )))?;
/// assert_eq!(heard, [0, 1, 2]);
/// # Ok::<(), fast4_csp::Error>(())
/// ```
#[inline]
pub fn alt<G: Guard>(guards: G) -> Alt<G> {
    Alt { guards, rule: Rule::Fair, stage: Stage::Fresh, timer: None }
}

/// Like [`alt()`], but of the ready guards it always chooses the first.
#[inline]
pub fn pri_alt<G: Guard>(guards: G) -> Alt<G> {
    Alt { guards, rule: Rule::First, stage: Stage::Fresh, timer: None }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Fresh,
    Waiting,
    Chosen(usize, Phase),
}

/// The future of [`alt()`] and [`pri_alt()`].
#[must_use = "an ALT does nothing until it is awaited"]
pub struct Alt<G> {
    guards: G,
    rule: Rule,
    stage: Stage,
    timer: Option<TimerKey>,
}

impl<G: Guard> Alt<G> {
    #[inline]
    fn choose(&mut self, s: &mut Scheduler, waker: &Waker) {
        if !s.begin(0, waker) {
            return;
        }
        let mut survey = Survey::new(s, Pass::Choose(self.rule));
        self.guards.visit(&mut survey);
        let (choice, deadline, guards_cost) = (survey.choice(), survey.deadline, survey.cost);
        if self.stage == Stage::Fresh {
            s.now += guards_cost + cost::alt(deadline.is_some(), choice.is_none());
        }
        if let Some((position, had_rivals)) = choice {
            if had_rivals {
                self.guards.visit(&mut Survey::new(s, Pass::Serve(position)));
            }
            s.cancel_timer(&mut self.timer);
            self.stage = Stage::Chosen(position, Phase::Selected);
            return;
        }
        self.guards.visit(&mut Survey::new(s, Pass::Enable));
        if let Some(deadline) = deadline {
            s.set_timer(&mut self.timer, deadline);
        }
        s.wait(waker);
        self.stage = Stage::Waiting;
    }
}

impl<G: Guard> Future for Alt<G> {
    type Output = G::Output;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<G::Output> {
        let this = self.get_mut();
        if !matches!(this.stage, Stage::Chosen(..)) {
            scheduler::with(|s| this.choose(s, cx.waker()));
        }
        match &mut this.stage {
            Stage::Chosen(position, phase) => {
                this.guards.commit(*position, &mut guard::Commit { cx, phase })
            }
            Stage::Fresh | Stage::Waiting => Poll::Pending,
        }
    }
}

impl<G> Drop for Alt<G> {
    #[inline]
    fn drop(&mut self) {
        if self.timer.is_some() {
            scheduler::try_with(|s| s.cancel_timer(&mut self.timer));
        }
    }
}
