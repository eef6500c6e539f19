//! The total instruction rate of one busy T800, and of 64.
#![allow(clippy::unwrap_used, missing_docs)]

use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use fast4_board::{Board, Fault, Link, Loader, Processor, Request, Settings, Signal, Wiring};
use fast4_csp::{Snapshot, Time};
use fast4_t800::{Config, T800, assemble, bootable};

/// A worker of a farm: it mixes a table for ever. After each pass it may send a word to the next
/// processor of the ring, where a second process takes it.
const WORKER: &str = "
    ajw 20; ldc listen-started; ldlp 16; startp; started:
    pass: ldc 0; stl 2; ldc TURNS; stl 3
    top:  ldl 2; ldc 255; and; ldlp 32; wsub; stl 4
          ldl 4; ldnl 0; ldl 5; xor; ldl 2; sum; stl 5
          ldl 5; ldc 3; and; cj skip; ldl 5; ldl 4; stnl 0
    skip: ldlp 2; ldc end-top; lend; end:
          SEND; j pass
    listen: ldlp 1; mint; ldnlp 5; ldc 4; in; j listen";

/// A host that never ends the run.
struct Host;

impl Processor for Host {
    fn next_activity(&self) -> Option<Time> {
        None
    }

    fn advance(&mut self, _: Time, _: &mut Vec<Request>) -> Result<(), Fault> {
        Ok(())
    }

    fn signal(&mut self, _: Time, _: Link, _: Signal, _: &mut Vec<Request>) -> Result<(), Fault> {
        Ok(())
    }

    fn finished_at(&self) -> Option<Time> {
        None
    }

    fn last_active(&self) -> Time {
        Time::ZERO
    }

    fn busy(&self) -> Duration {
        Duration::ZERO
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot::default()
    }
}

fn board(processors: u32, talks: bool) -> Board {
    let wiring: Wiring = format!("ring:{processors}").parse().unwrap();
    let mut loader = Loader::new(wiring.clone(), Settings::default());
    for processor in wiring.processors() {
        // Passes of different lengths keep the processors out of step.
        let source = WORKER.replace("TURNS", &(2000 + 7 * processor.index()).to_string());
        let source =
            source.replace("SEND", if talks { "mint; ldnlp 2; ldl 5; outword" } else { "" });
        let mut config = Config::default();
        config.processor = processor;
        let mut t800 = T800::new(config);
        t800.preload(Link::ALL[0], &bootable(&assemble(&source).unwrap()));
        loader.install(processor, t800).unwrap();
    }
    loader.attach_host(Host);
    loader.boot()
}

/// Ten seconds of processor time, however many share it. Returns the instructions.
fn run(board: &mut Board) -> u64 {
    let processors = board.wiring().processors();
    board.advance(Time::ZERO + Duration::from_secs(10) / processors.len() as u32).unwrap();
    let count = |id| board.processor_as(id).map_or(0, T800::instructions);
    processors.map(count).sum()
}

fn busy(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("busy");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, processors, talks) in [("1", 1, false), ("64", 64, false), ("64 talking", 64, true)]
    {
        group.throughput(Throughput::Elements(run(&mut board(processors, talks))));
        group.bench_function(name, |bencher| {
            bencher.iter_batched_ref(|| board(processors, talks), run, BatchSize::PerIteration);
        });
    }
    group.finish();
}

criterion_group!(benches, busy);
criterion_main!(benches);
