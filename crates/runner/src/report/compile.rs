//! Making a report from what has been recorded.

use std::time::Duration;

use fast4_board::{Board, FarEnd, Link, LinkEnd, Path, Status};
use fast4_topology::Kind;

use super::{
    ChannelReport, LinkReport, Outcome, ProcessorReport, Report, SinkReport, StationReport, cycle,
};
use crate::Run;
use crate::record::Recorder;

const TICK: Duration = Duration::from_micros(64);

/// How long each processor has been busy, and each of its links.
pub(crate) struct Usage(Vec<(Duration, [Duration; 4])>);

impl Usage {
    pub(crate) fn of(board: &Board) -> Self {
        let each = board.wiring().processors().map(|processor| {
            let links = Link::ALL.map(|link| board.traffic(LinkEnd { processor, link }).busy);
            (board.processor(processor).map(|running| running.busy()).unwrap_or_default(), links)
        });
        Self(each.collect())
    }

    /// The use since the sources began, which is none if they have not.
    fn since_start(run: &Run) -> Self {
        let now = Self::of(&run.board);
        let before = &run.at_start.as_ref().unwrap_or(&now).0;
        let each = now.0.iter().zip(before).map(|((busy, links), (was_busy, were_busy))| {
            let links = std::array::from_fn(|link| links[link].saturating_sub(were_busy[link]));
            (busy.saturating_sub(*was_busy), links)
        });
        Self(each.collect())
    }
}

/// Zero, where there is nothing to share out.
fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

pub(crate) fn compile(run: &Run, recorder: &Recorder, outcome: Outcome) -> Report {
    let ended =
        if let Status::Finished(at) = run.board.status() { at } else { recorder.progressed };
    let elapsed = recorder.started.map_or(Duration::ZERO, |started| ended.max(started) - started);
    let (sinks, usage) = (sinks(run, recorder), Usage::since_start(run));
    let jobs = sinks.iter().map(|sink| sink.jobs).sum();
    let blocked = if outcome == Outcome::Deadlock { run.blocked() } else { Vec::new() };
    Report {
        outcome,
        ticks: (elapsed.as_nanos() / TICK.as_nanos()) as u64,
        cycle: cycle(&blocked),
        blocked,
        jobs,
        nulls: sinks.iter().map(|sink| sink.nulls).sum(),
        sinks,
        end_time: recorder.horizon,
        throughput: ratio(jobs as f64, recorder.horizon.get()),
        time_in_system: recorder.in_system.spread(),
        servers: stations(run, recorder),
        channels: channels(run, recorder),
        processors: processors(run, &usage, elapsed),
        links: links(run, &usage, elapsed),
    }
}

fn sinks(run: &Run, recorder: &Recorder) -> Vec<SinkReport> {
    let sinks = run.plan.nodes().iter().filter(|node| matches!(node.kind, Kind::Sink));
    let reports = sinks.filter_map(|sink| {
        let traffic = &recorder.channels[sink.inputs.first()?.index()];
        let (name, messages) = (sink.name.clone(), traffic.listed.clone());
        Some(SinkReport { name, messages, jobs: traffic.real, nulls: traffic.nulls })
    });
    reports.collect()
}

fn stations(run: &Run, recorder: &Recorder) -> Vec<StationReport> {
    let nodes = run.plan.nodes().iter().zip(&recorder.stations);
    let stations = nodes.filter(|(node, _)| node.kind.service().is_some());
    let reports = stations.map(|(node, tally)| StationReport {
        name: node.name.clone(),
        on: node.on,
        jobs: tally.jobs,
        utilisation: ratio(tally.busy.get(), recorder.horizon.get()),
        mean_queue: ratio(tally.waited.get(), recorder.horizon.get()),
        max_queue: tally.longest_queue(),
        mean_wait: ratio(tally.waited.get(), tally.jobs as f64),
    });
    reports.collect()
}

fn channels(run: &Run, recorder: &Recorder) -> Vec<ChannelReport> {
    let channels = run.plan.channels().iter().zip(&recorder.channels).zip(&run.paths);
    let reports = channels.map(|((channel, traffic), path)| ChannelReport {
        name: channel.name.clone(),
        real: traffic.real,
        nulls: traffic.nulls,
        hops: match path {
            Path::Wire(_) => 1,
            Path::Routed(hops) => hops.len(),
            _ => 0,
        },
        routed: matches!(path, Path::Routed(_)),
        buffer: channel.buffer,
        max_buffered: traffic.most_buffered,
    });
    reports.collect()
}

fn share(busy: Duration, elapsed: Duration) -> f64 {
    ratio(busy.as_nanos() as f64, elapsed.as_nanos() as f64).min(1.0)
}

fn processors(run: &Run, usage: &Usage, elapsed: Duration) -> Vec<ProcessorReport> {
    let reports = run.board.wiring().processors().zip(&usage.0).map(|(name, &(busy, _))| {
        ProcessorReport { name, nodes: Vec::new(), busy: share(busy, elapsed) }
    });
    let mut reports: Vec<_> = reports.collect();
    for node in run.plan.nodes() {
        reports[node.on.index()].nodes.push(node.name.clone());
    }
    reports
}

fn links(run: &Run, usage: &Usage, elapsed: Duration) -> Vec<LinkReport> {
    let wiring = run.board.wiring();
    let ends =
        wiring.processors().flat_map(|processor| Link::ALL.map(|link| LinkEnd { processor, link }));
    let reports = ends.filter_map(|end| {
        let traffic = Some(run.board.traffic(end)).filter(|traffic| traffic.bytes > 0)?;
        let to = match wiring.far_end(end)? {
            FarEnd::Host => "host".to_owned(),
            FarEnd::Link(far) => far.processor.to_string(),
        };
        let (from, link) = (end.processor, end.link.index());
        let busy = share(usage.0[from.index()].1[link], elapsed);
        Some(LinkReport { from, link, to, bytes: traffic.bytes, busy })
    });
    reports.collect()
}
