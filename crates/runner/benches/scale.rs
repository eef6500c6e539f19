//! Time grows linearly with the jobs and with the nodes.
//!
//! Each network runs at one size and at ten times that. Where growth is linear, the two have the
//! same throughput.

#![allow(missing_docs, clippy::unwrap_used)]

use std::sync::Arc;
use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use fast4_runner::{Options, Outcome, run};
use fast4_text::Memory;
use fast4_topology::{Plan, Topology};

const QUEUE: &str = r#"
    [node]
    arrivals = { kind = "source", every = { exponential = 1.25 }, count = "${size}", to = "till" }
    till = { kind = "server", service = { exponential = 1 }, to = "out" }
    out = { kind = "sink" }
"#;

const FORK_AND_MERGE: &str = r#"
    [node]
    arrivals = { kind = "source", on = "T0", every = 11, count = "${size}", to = "split" }
    split = { kind = "fork", on = "T0", route = "round-robin", to = ["fast", "slow"] }
    fast = { kind = "server", on = "T1", service = 2, to = "join" }
    slow = { kind = "server", on = "T3", service = 10, to = "join" }
    join = { kind = "merge", on = "T2", buffer = 8, to = "out" }
    out = { kind = "sink", on = "T2" }
"#;

/// Each report passes through a tree of relays, which adds a factor of the logarithm of the size.
const PIPELINE: &str = r#"
    [node]
    arrivals = { kind = "source", every = 2, count = 2, to = "stage" }
    stage = { kind = "server", series = "${size}", service = 1, to = "out" }
    out = { kind = "sink" }
"#;

fn plan(network: &str, size: u64) -> Plan {
    let file = format!("params.size = {size}\n{network}");
    let files = Arc::new(Memory::from_iter([("network.toml", file.as_str())]));
    Topology::open("network.toml".as_ref(), files).unwrap().plan(&[]).unwrap()
}

fn bench(criterion: &mut Criterion) {
    let mut options = Options::default();
    options.listed = Some(0);
    for (name, network, size) in [
        ("queue jobs", QUEUE, 5_000),
        ("fork and merge jobs", FORK_AND_MERGE, 1_000),
        ("pipeline stages", PIPELINE, 1_000),
    ] {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
        for size in [size, 10 * size] {
            let plan = plan(network, size);
            group.throughput(Throughput::Elements(size));
            group.bench_function(BenchmarkId::from_parameter(size), |b| {
                b.iter(|| assert_eq!(run(&plan, &options).unwrap().outcome, Outcome::Finished));
            });
        }
        group.finish();
    }
}

criterion_group!(benches, bench);
criterion_main!(benches);
