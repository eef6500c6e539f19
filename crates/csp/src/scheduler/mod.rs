//! The transputer's scheduler: its queues, its clock, and what operations ask of it.
//!
//! An operation is atomic, like an instruction. It may begin only while `now < horizon`, and
//! everything that could interrupt a process (a timer, a time slice, pre-emption, the caller's
//! limit) is folded into that one number, so that the usual case costs a single comparison.
//! At the horizon the process pauses, [`attend`] deals with whatever is due, and the process
//! resumes. Pausing changes nothing, so a stepped run equals one that was left alone.
//!
//! The *sprint* folds in more still: while `now < sprint`, the running process has low priority,
//! has neither been woken nor met a slice boundary in this turn, and is on a kernel without
//! tracing, shuffling or [`strays`]. Communications and switches have short paths for that case,
//! which do just what the general ones would.

mod attend;
mod context;
mod dispatch;
mod queue;
mod ready;
mod strays;
mod table;
mod timers;
mod wakers;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::task::{Poll, Waker};
use std::time::Duration;

use rand_core::{Rng, SeedableRng};
use rand_pcg::Pcg32;

pub(crate) use context::{Lender, try_with, with};
use queue::Queue;
pub(crate) use table::{Group, Seat, Serial, Slot, Stamp, Status};
pub(crate) use timers::TimerKey;
pub(crate) use wakers::{Inbox, Mail};

use crate::channel::{Owners, Registry};
use crate::{ClockRate, Config, Cycles, Event, EventKind, Panic, Priority, ProcessorId, Time};

const SLICE_PERIOD: Duration = Duration::from_micros(1024);
/// Waits and work are cut off here, about 292 years after reset, so that the clock cannot overflow.
const END_OF_TIME: Time = Time::from_nanos(u64::MAX / 2);

/// Tells kernels apart, to catch a channel or a timer that has strayed into another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KernelId(u32);

impl KernelId {
    pub(crate) const NONE: Self = Self(0);
}

/// How far the process that has the processor has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    Nobody,
    /// It has the processor, and the poll has yet to reach it.
    Chosen,
    /// Its code is executing.
    Entered,
    /// It met the horizon, and its poll is returning.
    Pausing,
}

pub(crate) struct Scheduler {
    pub(crate) id: KernelId,
    pub(crate) processor: ProcessorId,
    pub(crate) rate: ClockRate,
    pub(crate) timers_start: u32,

    /// Cycles since reset.
    pub(crate) now: u64,
    /// `due` while the running process's own code executes; otherwise zero.
    horizon: u64,
    /// `horizon`, or zero if the running process or the kernel needs any special care.
    sprint: u64,
    /// When [`attend`] next has something to attend to.
    due: u64,
    limit: u64,
    end_of_time: u64,
    /// Cycles spent with nothing to run, and when the latest such spell began.
    pub(crate) idle: u64,
    pub(crate) idle_since: Option<u64>,
    /// When the paused process will next do anything but declared work.
    resumes_at: u64,

    pub(crate) table: table::Table,
    turn: Turn,
    /// The process that has the processor, unless `turn` is `Nobody`.
    running: Slot,
    /// The process whose code is executing: the running one, or an ancestor on the way to it.
    pub(crate) polled: Slot,
    /// Its stamp and its waker's address, which every operation needs. They are good only while
    /// its code executes.
    pub(crate) stamp: Stamp,
    own_waker: usize,
    high: Queue,
    low: Queue,
    /// The low-priority process that was pre-empted. It goes before its queue.
    interrupted: Option<Slot>,

    slice_period: u64,
    next_boundary: u64,
    boundaries_met: u64,
    pub(crate) timers: timers::Timers,

    pub(crate) inbox: Arc<Inbox>,
    strays: strays::Strays,
    has_strays: bool,

    pub(crate) channels: Registry,
    /// Counts the choices of plain ALTs, to find the input that was served longest ago.
    pub(crate) selections: u64,
    random: Pcg32,
    pub(crate) shuffled: bool,
    pub(crate) tracing: bool,
    pub(crate) events: Vec<Event>,
    pub(crate) panic: Option<Panic>,
    /// Set while a deadlocked kernel drops its processes to learn who owns each channel end.
    pub(crate) owners: Option<Owners>,
}

impl Scheduler {
    pub(crate) fn new(config: &Config) -> Self {
        static KERNELS: AtomicU32 = AtomicU32::new(0);
        let slice_period = config.rate.cycles_before(Time::ZERO + SLICE_PERIOD).0;
        let seed = config.shuffle.unwrap_or_default() ^ (u64::from(config.processor.0) << 48);
        let mut scheduler = Self {
            id: KernelId(KERNELS.fetch_add(1, Ordering::Relaxed).wrapping_add(1).max(1)),
            processor: config.processor,
            rate: config.rate,
            timers_start: config.timers_start,
            now: 0,
            horizon: 0,
            sprint: 0,
            due: 0,
            limit: 0,
            end_of_time: config.rate.cycles_before(END_OF_TIME).0,
            idle: 0,
            idle_since: None,
            resumes_at: 0,
            table: table::Table::default(),
            turn: Turn::Nobody,
            running: Slot::KERNEL,
            polled: Slot::KERNEL,
            stamp: Stamp::NONE,
            own_waker: 0,
            high: Queue::new(),
            low: Queue::new(),
            interrupted: None,
            slice_period,
            next_boundary: slice_period,
            boundaries_met: 0,
            timers: timers::Timers::default(),
            inbox: Arc::default(),
            strays: strays::Strays::default(),
            has_strays: false,
            channels: Registry::default(),
            selections: 0,
            random: Pcg32::seed_from_u64(seed),
            shuffled: config.shuffle.is_some(),
            tracing: config.trace,
            events: Vec::new(),
            panic: None,
            owners: None,
        };
        // The first slot and serial are the kernel's own.
        scheduler.new_seat();
        scheduler.table.next_serial = 1;
        scheduler
    }

    #[inline]
    pub(crate) fn time(&self) -> Time {
        self.rate.time_after(Cycles(self.now))
    }

    /// The priority of the process whose code is executing.
    #[inline]
    pub(crate) fn priority(&self) -> Priority {
        self.table[self.polled].priority
    }

    /// Begins an operation and charges for it. If this fails, the operation must return
    /// `Pending` untouched, and will be polled again.
    #[inline(always)]
    pub(crate) fn begin(&mut self, cost: u64, waker: &Waker) -> bool {
        if self.now < self.horizon {
            self.now += cost;
            return true;
        }
        self.pause(self.now, waker);
        false
    }

    /// Whether an operation may begin, and take its short path.
    #[inline(always)]
    pub(crate) fn is_sprinting(&self) -> bool {
        self.now < self.sprint
    }

    /// Does as much of `left` as fits before the horizon.
    #[inline]
    pub(crate) fn work(&mut self, left: &mut u64, waker: &Waker) -> Poll<()> {
        *left = (*left).min(self.end_of_time.saturating_sub(self.now));
        let end = self.now + *left;
        if end < self.horizon {
            self.now = end;
            return Poll::Ready(());
        }
        self.now = self.now.max(self.horizon);
        *left = end - self.now;
        self.pause(end, waker);
        Poll::Pending
    }

    /// Has the polled process polled again, without its losing the processor.
    #[cold]
    pub(crate) fn pause(&mut self, resumes_at: u64, waker: &Waker) {
        self.wait(waker);
        match self.turn {
            Turn::Entered => (self.turn, self.resumes_at) = (Turn::Pausing, resumes_at),
            Turn::Pausing => self.resumes_at = self.resumes_at.min(resumes_at),
            // An ancestor, on the way to another process: it must wait for its own turn.
            Turn::Nobody | Turn::Chosen => self.wake(self.polled),
        }
    }

    /// To be called by every operation that returns `Pending`.
    #[inline(always)]
    pub(crate) fn wait(&mut self, waker: &Waker) {
        if wakers::address(waker) != self.own_waker {
            self.keep_stray_waker(None, waker);
        }
    }

    /// Brings the horizon to the present.
    fn interrupt(&mut self) {
        (self.due, self.horizon, self.sprint) = (0, 0, 0);
    }

    /// Ends this advance, once the polled process has returned.
    pub(crate) fn stop(&mut self) {
        self.limit = 0;
        self.interrupt();
    }

    pub(crate) fn random_below(&mut self, bound: usize) -> usize {
        ((u64::from(self.random.next_u32()) * bound as u64) >> 32) as usize
    }

    /// Records an event, if tracing is on.
    #[inline]
    fn note(&mut self, slot: Slot, kind: impl FnOnce() -> EventKind) {
        if self.tracing {
            self.record(slot, kind());
        }
    }

    #[cold]
    pub(crate) fn record(&mut self, slot: Slot, kind: EventKind) {
        let event = Event::new(self.time(), self.id_of(slot), kind);
        self.events.push(event);
    }
}
