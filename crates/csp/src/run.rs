//! Running a kernel to its end: on this thread, or as a future of some other runtime.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use futures::future::select;

use crate::{Config, Deadlock, Error, Kernel, Time, report};

/// How much emulated time an embedded kernel uses before it lets its host's other tasks run.
const QUANTUM: Duration = Duration::from_millis(1);

/// Runs `process`, named `main`, on a default [`Kernel`], and returns its result.
///
/// # Errors
///
/// A deadlock, or a panic in a process.
pub fn run<F: IntoFuture>(process: F) -> Result<F::Output, Error> {
    Config::default().run(process)
}

impl Config {
    /// Like [`run`], on a kernel that is set up this way.
    ///
    /// # Errors
    ///
    /// A deadlock, or a panic in a process.
    pub fn run<F: IntoFuture>(self, process: F) -> Result<F::Output, Error> {
        let mut output = None;
        let mut kernel = Kernel::new(self);
        kernel.spawn("main", async { output = Some(process.await) });
        kernel.run()?;
        Ok(output.unwrap_or_else(|| unreachable!("a run finishes only once `main` has")))
    }
}

impl Kernel<'_> {
    /// Runs until every process but the daemons has ended, and returns the time then.
    ///
    /// It never blocks, so a process that waits for another thread or runtime is deadlocked.
    /// [`Kernel::run_async`] waits for those.
    ///
    /// # Errors
    ///
    /// A deadlock, a panic in a process, or a sink's failure.
    pub fn run(mut self) -> Result<Time, Error> {
        let again = Arc::new(Flag::default());
        let waker = Waker::from(Arc::clone(&again));
        let cx = &mut Context::from_waker(&waker);
        loop {
            let awaited = self.serve_edges(cx)?;
            if self.is_finished() {
                // A sink that cannot close at once has flushed everything all the same.
                let _pending = self.close_edges(cx)?;
                return Ok(self.now());
            }
            // A stream or sink that merely yields is not stuck.
            let yielded = awaited && again.0.swap(false, Ordering::Acquire);
            if self.next_activity().is_some() {
                self.advance(Time::NEVER)?;
            } else if !yielded {
                return Err(self.deadlock());
            }
        }
    }

    /// Like [`Kernel::run`], as a future for tokio or any other runtime. It is not `Send`.
    ///
    /// Time stays virtual: when only timers are left, the clock jumps, and does not wait for the
    /// outside. [`Kernel::run_paced`] does. A run waits for the outside, and is not deadlocked,
    /// while a process waits on an [`input`](Kernel::input), on an [`output`](Kernel::output),
    /// or on nothing but a future of another runtime.
    ///
    /// ```
    /// use futures::{StreamExt, channel::mpsc, stream};
    /// use fast4_csp::Kernel;
    ///
    /// # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
    /// let (sink, results) = mpsc::channel(0);
    /// let mut kernel = Kernel::default();
    /// let mut input = kernel.input("numbers", stream::iter(1..=3));
    /// let mut output = kernel.output("squares", sink);
    /// kernel.spawn("square", async move {
    ///     while let Some(n) = input.recv().await {
    ///         output.send(n * n).await;
    ///     }
    /// });
    /// let (outcome, squares) = tokio::join!(kernel.run_async(), results.collect::<Vec<_>>());
    /// assert!(outcome.is_ok());
    /// assert_eq!(squares, [1, 4, 9]);
    /// # });
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Kernel::run`].
    pub async fn run_async(self) -> Result<Time, Error> {
        self.embed(None::<(fn() -> Duration, fn(Duration) -> std::future::Ready<()>)>).await
    }

    /// Like [`Kernel::run_async`], but emulated time keeps up with the caller's clock and no
    /// more, so that a time-out can race the outside. `elapsed` reads that clock, from zero,
    /// and `sleep` waits on it: for tokio, `|| start.elapsed()` and `tokio::time::sleep`.
    ///
    /// # Errors
    ///
    /// As [`Kernel::run`].
    pub async fn run_paced<S: Future<Output = ()>>(
        self,
        elapsed: impl Fn() -> Duration,
        sleep: impl Fn(Duration) -> S,
    ) -> Result<Time, Error> {
        self.embed(Some((elapsed, sleep))).await
    }

    async fn embed<S: Future<Output = ()>>(
        mut self,
        pace: Option<(impl Fn() -> Duration, impl Fn(Duration) -> S)>,
    ) -> Result<Time, Error> {
        loop {
            let present = pace.as_ref().map(|(elapsed, _)| Time::ZERO + elapsed());
            // News from outside must not be dated before it came, so catch up first.
            if let Some(present) = present.filter(|_| !self.is_finished()) {
                self.scheduler.idle_until(present);
                let next = self.next_activity().unwrap_or(present);
                self.advance(present.min(next + QUANTUM).next())?;
            }
            let awaited = poll_fn(|cx| Poll::Ready(self.listen(cx))).await?;
            if self.is_finished() {
                poll_fn(|cx| self.close_edges(cx)).await?;
                return Ok(self.now());
            }
            match (self.next_activity(), &pace, present) {
                (None, ..) if awaited || report::awaits_outside(&self.scheduler) => {
                    wait(false).await
                }
                (None, ..) => return Err(self.deadlock()),
                (Some(next), Some((_, sleep)), Some(present)) if next > present => {
                    select(pin!(sleep(next - present)), pin!(wait(false))).await;
                }
                (Some(_), Some(_), _) => wait(true).await,
                (Some(next), None, _) => {
                    self.advance(next + QUANTUM)?;
                    wait(true).await;
                }
            }
        }
    }

    /// Has the task woken by anything from outside, and says whether an edge is awaited.
    fn listen(&mut self, cx: &mut Context<'_>) -> Result<bool, Error> {
        self.scheduler.inbox.owner.register(cx.waker());
        self.serve_edges(cx)
    }

    fn serve_edges(&mut self, cx: &mut Context<'_>) -> Result<bool, Error> {
        let mut edges = std::mem::take(&mut self.edges);
        let mut awaited = false;
        for edge in &mut edges {
            awaited |= edge.serve(self, cx)?.is_pending();
        }
        self.edges = edges;
        Ok(awaited)
    }

    fn close_edges(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        // All at once, since one sink's reader may be waiting for another to close.
        for index in (0..self.edges.len()).rev() {
            if self.edges[index].close(cx)?.is_ready() {
                self.edges.remove(index);
            }
        }
        if self.edges.is_empty() { Poll::Ready(Ok(())) } else { Poll::Pending }
    }

    fn deadlock(&mut self) -> Error {
        Deadlock::new(self.last_active(), self.post_mortem().processes).into()
    }
}

/// A waker that only notes that it was woken.
#[derive(Default)]
struct Flag(AtomicBool);

impl Wake for Flag {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Release);
    }
}

/// Returns to the host runtime until the task is woken, which it asks for itself if `yielding`.
fn wait(yielding: bool) -> impl Future<Output = ()> {
    let mut waited = false;
    poll_fn(move |cx| {
        if std::mem::replace(&mut waited, true) {
            return Poll::Ready(());
        }
        if yielding {
            cx.waker().wake_by_ref();
        }
        Poll::Pending
    })
}
