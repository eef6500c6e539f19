//! occam's concurrency for `async` Rust: rendezvous channels, PAR, ALT and timers, scheduled
//! as a transputer schedules them, in virtual time.
//!
//! ```
//! use std::time::Duration;
//! use fast4_csp::{alt, channel, delay, par, run};
//!
//! let (mut tx, mut rx) = channel("numbers");
//! let mut sum = 0;
//! run(par((
//!     async {
//!         for n in 1..=3 {
//!             tx.send(n).await;
//!         }
//!     },
//!     async {
//!         loop {
//!             alt! {
//!                 n = rx.recv() => sum += n,
//!                 // Time is virtual, so this costs nothing.
//!                 () = delay(Duration::from_secs(6)) => break,
//!             }
//!         }
//!     },
//! )))?;
//! assert_eq!(sum, 6);
//! # Ok::<(), fast4_csp::Error>(())
//! ```
//!
//! | occam | here |
//! | --- | --- |
//! | `CHAN OF T c:`, `c ! x`, `c ? x` | [`channel()`], [`Sender::send`], [`Receiver::recv`] |
//! | occam-pi's `c ?? x` | [`Receiver::hold`] |
//! | `PAR`, `PAR i = 0 FOR n`, `PRI PAR` | [`par()`], [`par_each`], [`pri_par`] |
//! | `ALT`, `PRI ALT` | [`alt!`], [`pri_alt!`] |
//! | `ALT i = 0 FOR n` | [`recv_any`], or an array or `Vec` of [`Guard`]s |
//! | `tim ? t`, `tim ? AFTER t` | [`clock`], [`after`], [`delay`] |
//!
//! # Order
//!
//! - Each priority has one first-in, first-out queue. The branches of a PAR join it in the
//!   order written.
//! - The first process to reach a rendezvous waits. The second goes on, and the first joins
//!   its queue.
//! - A high-priority process pre-empts a low one at once, and is never time-sliced. A low one
//!   goes to the back of its queue at the second 1,024 µs boundary that it meets.
//! - Timers that expire together fire in the order in which they were set.
//!
//! Every run of a program is the same, unless [`Config::shuffle`] varies what occam leaves open.
//!
//! # Time
//!
//! Each operation takes the cycles that a T800 takes for it. Rust code between operations takes
//! no time, unless it declares some with [`work`]. When nothing can run, the clock jumps to the
//! next timer.
//!
//! # Deadlock
//!
//! A run in which nothing can move returns [`Error::Deadlock`], which says who waits for whom.
//! As in occam, a channel has no "closed" state: waiting on one whose other end is gone is a
//! deadlock, and is reported as that.
//!
//! # Other futures
//!
//! Operations are ordinary futures, and work inside `select!`, `join!` and `FuturesUnordered`.
//! Dropping one never loses or duplicates a message, and [`SendFuture::cancel`] says whether an
//! output took place. They panic if they are polled outside a [`Kernel`]. To run a kernel inside
//! tokio, see [`Kernel::run_async`].

mod alt;
mod channel;
mod cost;
mod edge;
mod error;
mod kernel;
mod par;
mod process;
mod report;
mod run;
mod scheduler;
mod time;
mod timer;
mod trace;

pub use alt::{Alt, Guard, Map, Or, RecvAny, Skip, When, alt, pri_alt, recv_any, skip};
pub use channel::{
    Channel, Held, Inlet, Outlet, Port, Receiver, Recv, SendFuture, Sender, channel,
};
pub use error::{Error, Panic};
/// What [`Guard::or`] yields.
pub use futures::future::Either;
pub use kernel::{Config, Kernel};
pub use par::{Branches, Par, par, par_each, pri_par};
pub use process::{Named, Priority, ProcessId, ProcessorId, Work, named, now, work};
pub use report::{ChannelWait, Deadlock, Operation, Peer, Process, Snapshot, State, Wait};
pub use run::run;
pub use time::{ClockRate, Cycles, Time};
pub use timer::{Sleep, Tick, after, clock, delay};
pub use trace::{Event, EventKind};
