//! One processor's processes, and stepping them.

use std::borrow::Cow;
use std::pin::Pin;
use std::task::Poll;
use std::time::Duration;

use crate::edge::Edge;
use crate::par::{AnyBranch, Branch, drive};
use crate::scheduler::{Group, Lender, Scheduler};
use crate::{
    ClockRate, Cycles, Event, Panic, Priority, ProcessId, ProcessorId, Snapshot, Tick, Time, report,
};

/// How a [`Kernel`] is set up. The default is T0, at 20 MHz, unshuffled and untraced.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    pub(crate) processor: ProcessorId,
    pub(crate) rate: ClockRate,
    pub(crate) timers_start: u32,
    pub(crate) shuffle: Option<u64>,
    pub(crate) trace: bool,
}

impl Config {
    /// The processor's name in reports.
    pub fn processor(self, processor: ProcessorId) -> Self {
        Self { processor, ..self }
    }

    /// The processor's speed.
    pub fn clock_rate(self, rate: ClockRate) -> Self {
        Self { rate, ..self }
    }

    /// What both timers read at reset. Use it to bring their wrap-around near.
    pub fn timers_start_at(self, tick: Tick) -> Self {
        Self { timers_start: tick.0, ..self }
    }

    /// Varies, by this seed, what occam leaves open: the order of ready processes of one
    /// priority, where time slices end, and which ready guard a plain ALT takes.
    pub fn shuffle(self, seed: impl Into<Option<u64>>) -> Self {
        Self { shuffle: seed.into(), ..self }
    }

    /// Whether to record [`Event`]s, for [`Kernel::drain_events`].
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }
}

struct Root<'a> {
    branch: Pin<Box<dyn AnyBranch + 'a>>,
    daemon: bool,
}

/// An emulated processor that runs Rust processes, which may borrow for `'a`.
///
/// ```
/// use fast4_csp::{Config, Kernel, channel};
///
/// let (mut tx, mut rx) = channel("greeting");
/// let mut kernel = Kernel::new(Config::default());
/// kernel.spawn("speaker", async move { tx.send("hello").await });
/// kernel.spawn("listener", async move { assert_eq!(rx.recv().await, "hello") });
///
/// kernel.step()?;
/// let speaker = &kernel.snapshot().processes[0];
/// assert_eq!(speaker.to_string(), "speaker on T0 waits to send \"hello\" on greeting");
///
/// kernel.run()?;
/// # Ok::<(), fast4_csp::Error>(())
/// ```
pub struct Kernel<'a> {
    pub(crate) scheduler: Lender,
    roots: Vec<Root<'a>>,
    /// Top-level processes that have not ended, daemons aside.
    unfinished: usize,
    pub(crate) edges: Vec<Box<dyn Edge + 'a>>,
}

impl<'a> Kernel<'a> {
    /// A processor with nothing to run.
    pub fn new(config: Config) -> Self {
        let scheduler = Lender::new(Scheduler::new(&config));
        Self { scheduler, roots: Vec::new(), unfinished: 0, edges: Vec::new() }
    }

    /// Adds a low-priority process, behind those that are ready.
    pub fn spawn(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        process: impl Future<Output = ()> + 'a,
    ) {
        self.add(name.into(), Box::pin(Branch::new(process)), Priority::Low, false);
    }

    /// Adds a process that serves the others. The kernel finishes without waiting for it.
    pub fn spawn_daemon(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        process: impl Future<Output = ()> + 'a,
    ) {
        self.add(name.into(), Box::pin(Branch::new(process)), Priority::Low, true);
    }

    /// Adds a daemon at high priority, and says which process it is.
    pub fn spawn_high_daemon(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        process: impl Future<Output = ()> + 'a,
    ) -> ProcessId {
        self.add(name.into(), Box::pin(Branch::new(process)), Priority::High, true)
    }

    fn add(
        &mut self,
        name: Cow<'static, str>,
        mut branch: Pin<Box<dyn AnyBranch + 'a>>,
        priority: Priority,
        daemon: bool,
    ) -> ProcessId {
        let seat = self.scheduler.start(Group::TOP, self.roots.len(), priority);
        let id = self.scheduler.id_of(seat.slot);
        self.scheduler.rename(seat.slot, Some(name));
        self.scheduler.table[seat.slot].daemon = daemon;
        branch.as_mut().seat(seat);
        self.roots.push(Root { branch, daemon });
        self.unfinished += usize::from(!daemon);
        id
    }

    /// Carries out all that begins before `limit`. An operation is never split, so the clock may
    /// end a little past it. It returns early when the last process ends, and when one begins to
    /// use an [`Inlet`](crate::Inlet) or [`Outlet`](crate::Outlet).
    ///
    /// Where the limits fall makes no difference to the run, except that a process that is in
    /// the middle of a `select!`, a `join!` or the like is polled once more.
    ///
    /// # Errors
    ///
    /// A process panicked, in this call or an earlier one.
    #[inline(always)]
    pub fn advance(&mut self, limit: Time) -> Result<(), Panic> {
        if self.scheduler.panic.is_none() && self.scheduler.set_limit(limit) {
            self.run_to_limit();
        }
        match &self.scheduler.panic {
            None => Ok(()),
            Some(panic) => Err(panic.clone()),
        }
    }

    #[inline(never)]
    fn run_to_limit(&mut self) {
        let Self { scheduler, roots, unfinished, .. } = self;
        scheduler.lend(|| {
            while let Poll::Ready(index) =
                drive(Group::TOP, |index| roots[index].branch.as_mut().poll())
            {
                roots[index].branch.as_mut().end();
                *unfinished -= usize::from(!roots[index].daemon);
                if *unfinished == 0 && !roots[index].daemon {
                    break;
                }
            }
        });
    }

    /// Carries out the next operation, jumping to a timer if need be, and says whether there
    /// was one.
    ///
    /// # Errors
    ///
    /// As [`Kernel::advance`].
    pub fn step(&mut self) -> Result<bool, Panic> {
        let next = self.next_activity();
        self.advance(next.map_or(Time::ZERO, Time::next))?;
        Ok(next.is_some())
    }

    /// When something next happens if the outside does nothing, or `None` if nothing will.
    #[inline]
    pub fn next_activity(&self) -> Option<Time> {
        self.scheduler.next_activity()
    }

    /// Whether every process but the daemons has ended.
    #[inline]
    pub fn is_finished(&self) -> bool {
        self.unfinished == 0
    }

    /// The processor's clock.
    #[inline]
    pub fn now(&self) -> Time {
        self.scheduler.time()
    }

    /// When it last had a process to run.
    pub fn last_active(&self) -> Time {
        let s = &self.scheduler;
        s.rate.time_after(Cycles(s.idle_since.unwrap_or(s.now)))
    }

    /// How long it has had a process to run.
    pub fn busy(&self) -> Duration {
        let s = &self.scheduler;
        s.rate.time_after(Cycles(s.now - s.idle)) - Time::ZERO
    }

    /// Every live process, and what it is doing.
    pub fn snapshot(&self) -> Snapshot {
        report::Survey::new(&self.scheduler).snapshot()
    }

    /// A last snapshot, which also knows who holds the channel ends that were never used: it
    /// drops the processes, and sees whose they were.
    pub fn post_mortem(&mut self) -> Snapshot {
        let mut survey = report::Survey::new(&self.scheduler);
        self.scheduler.owners = Some(Default::default());
        self.cancel_all();
        survey.owners = self.scheduler.owners.take().unwrap_or_default();
        survey.snapshot()
    }

    /// The events since the last call, if [`Config::trace`] is on.
    pub fn drain_events(&mut self) -> impl Iterator<Item = Event> {
        self.scheduler.events.drain(..)
    }

    fn cancel_all(&mut self) {
        let roots = &mut self.roots;
        self.scheduler.lend(|| roots.iter_mut().for_each(|root| root.branch.as_mut().cancel()));
    }
}

impl Default for Kernel<'_> {
    fn default() -> Self {
        Self::new(Config::default())
    }
}

impl Drop for Kernel<'_> {
    fn drop(&mut self) {
        self.cancel_all();
    }
}
