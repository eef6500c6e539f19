//! occam's TIMER.

use std::ops::{Add, Sub};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use crate::scheduler::{self, Scheduler, TimerKey};
use crate::{Priority, Time, cost};

/// A reading of a timer. It wraps, so readings have [`Tick::is_after`] in place of an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tick(pub u32);

impl Tick {
    /// occam's AFTER: whether `self` is later, of two readings less than half a turn apart.
    pub const fn is_after(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() > 0
    }
}

impl Add<u32> for Tick {
    type Output = Self;

    /// occam's PLUS.
    fn add(self, ticks: u32) -> Self {
        Self(self.0.wrapping_add(ticks))
    }
}

impl Sub for Tick {
    type Output = i32;

    /// occam's MINUS.
    fn sub(self, earlier: Self) -> i32 {
        self.0.wrapping_sub(earlier.0).cast_signed()
    }
}

impl Priority {
    /// The period of this priority's timer.
    pub const fn tick(self) -> Duration {
        match self {
            Self::High => Duration::from_micros(1),
            Self::Low => Duration::from_micros(64),
        }
    }
}

/// The polled process's timer: its reading, when it got there, and its period in nanoseconds.
fn read(s: &Scheduler) -> (Tick, Time, u64) {
    let period = s.priority().tick().as_nanos() as u64;
    let ticks = s.time().as_nanos() / period;
    (Tick(s.timers_start) + ticks as u32, Time::from_nanos(ticks * period), period)
}

/// Reads the timer of the calling process's priority: `tim ? t`.
///
/// # Panics
///
/// Outside a process.
pub fn clock() -> Tick {
    scheduler::with(|s| {
        s.now += cost::READ_TIMER;
        read(s).0
    })
}

/// Waits until the timer is after `tick`: `tim ? AFTER t`. The future is also a timer
/// [`Guard`](crate::Guard).
pub fn after(tick: Tick) -> Sleep {
    Sleep { until: Until::After(tick), timer: None }
}

/// Waits for `span` from when it is first polled, exactly, whatever the priority. The future is
/// also a timer [`Guard`](crate::Guard).
pub fn delay(span: Duration) -> Sleep {
    Sleep { until: Until::Elapsed(span), timer: None }
}

#[derive(Clone, Copy, Debug)]
enum Until {
    After(Tick),
    Elapsed(Duration),
    Cycle(u64),
}

/// The future of [`after`] and [`delay`], and a timer guard.
#[must_use = "no time passes until this is awaited"]
#[derive(Debug)]
pub struct Sleep {
    until: Until,
    timer: Option<TimerKey>,
}

impl Sleep {
    /// The cycle at which the wait ends. The first call fixes it.
    pub(crate) fn deadline(&mut self, s: &Scheduler) -> u64 {
        let time = match self.until {
            Until::Cycle(deadline) => return deadline,
            Until::Elapsed(span) => s.time() + span,
            Until::After(tick) => {
                let (reading, since, period) = read(s);
                let ticks =
                    if reading.is_after(tick) { 0 } else { (tick + 1).0.wrapping_sub(reading.0) };
                since + Duration::from_nanos(u64::from(ticks) * period)
            }
        };
        let deadline = s.deadline(time);
        self.until = Until::Cycle(deadline);
        deadline
    }
}

impl Future for Sleep {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        scheduler::with(|s| {
            let begun = self.timer.is_some();
            if !begun && !s.begin(0, cx.waker()) {
                return Poll::Pending;
            }
            let deadline = self.deadline(s);
            let waits = deadline > s.now;
            if !begun {
                s.now += cost::timer_input(waits);
            }
            if waits {
                s.set_timer(&mut self.timer, deadline);
                s.wait(cx.waker());
                return Poll::Pending;
            }
            s.cancel_timer(&mut self.timer);
            Poll::Ready(())
        })
    }
}

impl Drop for Sleep {
    #[inline]
    fn drop(&mut self) {
        if self.timer.is_some() {
            scheduler::try_with(|s| s.cancel_timer(&mut self.timer));
        }
    }
}
