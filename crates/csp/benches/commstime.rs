//! commstime: four processes pass a counter round a loop, four communications a turn.
//!
//! ```text
//!          a          d
//! prefix ----> delta ----> consumer
//!    ^           | b
//!    +-- succ <--+
//!     c
//! ```
//!
//! The peers run on a single-threaded tokio runtime, which is their fastest for this, with
//! their smallest channels.

#![allow(missing_docs, clippy::unwrap_used)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fast4_csp::{channel, par, run};

const TURNS: u64 = 100_000;

/// The four processes, over any channel. `$join` runs them, and gives the consumer's sum last.
macro_rules! commstime {
    ($channel:expr, |$tx:ident, $n:ident| $send:expr, |$rx:ident| $recv:expr, $join:ident) => {{
        macro_rules! send {
            ($end:ident, $value:expr) => {{
                let ($tx, $n): (_, u64) = (&mut $end, $value);
                $send
            }};
        }
        macro_rules! recv {
            ($end:ident) => {{
                let $rx = &mut $end;
                $recv
            }};
        }
        let ((mut a_out, mut a_in), (mut b_out, mut b_in)) = ($channel, $channel);
        let ((mut c_out, mut c_in), (mut d_out, mut d_in)) = ($channel, $channel);
        let prefix = async move {
            let mut n = 0;
            for _ in 0..TURNS {
                send!(a_out, n);
                n = recv!(c_in);
            }
        };
        let delta = async move {
            for _ in 0..TURNS {
                let n = recv!(a_in);
                send!(d_out, n);
                send!(b_out, n);
            }
        };
        let succ = async move {
            for _ in 0..TURNS {
                let n = recv!(b_in);
                send!(c_out, n + 1);
            }
        };
        let consumer = async move {
            let mut sum = 0;
            for _ in 0..TURNS {
                sum += recv!(d_in);
            }
            sum
        };
        assert_eq!($join(prefix, delta, succ, consumer), TURNS * (TURNS - 1) / 2);
    }};
}

fn on_fast4(
    a: impl Future<Output = ()>,
    b: impl Future<Output = ()>,
    c: impl Future<Output = ()>,
    consumer: impl Future<Output = u64>,
) -> u64 {
    run(par((a, b, c, consumer))).unwrap().3
}

fn on_tokio(
    a: impl Future<Output = ()> + Send + 'static,
    b: impl Future<Output = ()> + Send + 'static,
    c: impl Future<Output = ()> + Send + 'static,
    consumer: impl Future<Output = u64> + Send + 'static,
) -> u64 {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        let others = [tokio::spawn(a), tokio::spawn(b), tokio::spawn(c)];
        let sum = tokio::spawn(consumer).await.unwrap();
        for other in others {
            other.await.unwrap();
        }
        sum
    })
}

fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("commstime");
    group.throughput(Throughput::Elements(4 * TURNS)).sample_size(30);
    group.bench_function("fast4", |b| {
        b.iter(|| {
            commstime!(channel("c"), |tx, n| tx.send(n).await, |rx| rx.recv().await, on_fast4)
        });
    });
    group.bench_function("tokio", |b| {
        b.iter(|| {
            commstime!(
                tokio::sync::mpsc::channel(1),
                |tx, n| tx.send(n).await.unwrap(),
                |rx| rx.recv().await.unwrap(),
                on_tokio
            );
        });
    });
    group.bench_function("flume", |b| {
        b.iter(|| {
            commstime!(
                flume::bounded(0),
                |tx, n| tx.send_async(n).await.unwrap(),
                |rx| rx.recv_async().await.unwrap(),
                on_tokio
            );
        });
    });
    group.bench_function("kanal", |b| {
        b.iter(|| {
            commstime!(
                kanal::bounded_async(0),
                |tx, n| tx.send(n).await.unwrap(),
                |rx| rx.recv().await.unwrap(),
                on_tokio
            );
        });
    });
    group.finish();
}

criterion_group!(benches, bench);
criterion_main!(benches);
