//! Random networks, on random boards and under shuffled schedules, against a plain calculation.
#![allow(clippy::unwrap_used)]

mod common;

use fast4_runner::{Options, Outcome, Report, run};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Jobs = Vec<(f64, String)>;

#[derive(Clone, Debug)]
enum Part {
    /// Its service times, in turn.
    Server(Vec<f64>),
    /// A fork, a line of parts on each branch, and a merge.
    Diamond { route: Route, branches: Vec<Vec<Part>>, buffer: usize },
}

#[derive(Clone, Copy, Debug)]
enum Route {
    LinkTime,
    RoundRobin,
    Last,
}

/// What comes out of `parts`, and whether two jobs ever met at a merge.
fn calculate(parts: &[Part], mut jobs: Jobs, tied: &mut bool) -> Jobs {
    for part in parts {
        match part {
            Part::Server(services) => {
                let mut free = 0.0_f64;
                for ((time, _), service) in jobs.iter_mut().zip(services.iter().cycle()) {
                    free = free.max(*time) + service;
                    *time = free;
                }
            }
            Part::Diamond { route, branches, .. } => {
                let mut taken = vec![Jobs::new(); branches.len()];
                for (nth, job) in jobs.into_iter().enumerate() {
                    let last = |&branch: &usize| taken[branch].last().map_or(0.0, |job| job.0);
                    let branch = match route {
                        Route::LinkTime => {
                            (0..branches.len()).min_by(|a, b| last(a).total_cmp(&last(b))).unwrap()
                        }
                        Route::RoundRobin => nth % branches.len(),
                        Route::Last => branches.len() - 1,
                    };
                    taken[branch].push(job);
                }
                let served = branches.iter().zip(taken).map(|(p, jobs)| calculate(p, jobs, tied));
                jobs = served.flatten().collect();
                jobs.sort_by(|a, b| a.0.total_cmp(&b.0));
                *tied |= jobs.windows(2).any(|pair| pair[0].0 == pair[1].0);
            }
        }
    }
    jobs
}

/// Writes the nodes of `parts`, and returns the name of the first.
fn write(parts: &[Part], mut next: String, nodes: &mut Vec<String>) -> String {
    for part in parts.iter().rev() {
        let node = match part {
            Part::Server(times) => format!("kind = 'server', service = {times:?}, to = '{next}'"),
            Part::Diamond { route, branches, buffer } => {
                nodes.push(format!("kind = 'merge', buffer = {buffer}, to = '{next}'"));
                let merge = format!("n{}", nodes.len());
                let to: Vec<_> = branches.iter().map(|b| write(b, merge.clone(), nodes)).collect();
                let route = match route {
                    Route::LinkTime => "'link-time'".to_owned(),
                    Route::RoundRobin => "'round-robin'".to_owned(),
                    Route::Last => format!("{{ always = '{}' }}", to.last().unwrap()),
                };
                format!("kind = 'fork', route = {route}, to = {to:?}")
            }
        };
        nodes.push(node);
        next = format!("n{}", nodes.len());
    }
    next
}

fn emulate(parts: &[Part], jobs: &Jobs, board: &str, scatter: bool, shuffle: u64) -> Report {
    let mut nodes = vec!["kind = 'sink'".to_owned()];
    let first = write(parts, "n1".to_owned(), &mut nodes);
    let messages: Vec<_> =
        jobs.iter().map(|(time, label)| format!("[{time:?}, '{label}']")).collect();
    nodes.push(format!("kind = 'source', messages = [{}], to = '{first}'", messages.join(", ")));
    let lines = nodes.iter().zip(1..).map(|(node, n)| {
        let on = if scatter && board != "single" {
            format!(", on = {}", (n * 7 + shuffle / n) % 4)
        } else {
            String::new()
        };
        format!("node.n{n} = {{ {node}{on} }}\n")
    });
    let mut options = Options::default();
    options.shuffle = Some(shuffle);
    run(&common::plan(&lines.collect::<String>(), &[&format!("board={board}")]), &options).unwrap()
}

fn received(report: &Report) -> Jobs {
    let messages = report.sinks[0].messages.iter();
    messages
        .filter_map(|message| Some((message.time.get(), message.text.as_deref()?.into())))
        .collect()
}

fn diamond(part: impl Strategy<Value = Part>) -> impl Strategy<Value = Part> {
    let route = prop::sample::select(&[Route::LinkTime, Route::RoundRobin, Route::Last][..]);
    let branches = prop::collection::vec(prop::collection::vec(part, 1..3), 1..4);
    let buffer = prop::sample::select(&[0, 1, 2, 100][..]);
    (route, branches, buffer).prop_map(|(route, branches, buffer)| Part::Diamond {
        route,
        branches,
        buffer,
    })
}

fn server(time: impl Strategy<Value = f64>) -> impl Strategy<Value = Part> {
    prop::collection::vec(time, 1..4).prop_map(Part::Server)
}

fn jobs(gap: impl Strategy<Value = f64>) -> impl Strategy<Value = Jobs> {
    prop::collection::vec(gap, 1..20).prop_map(|gaps| {
        let times = gaps.into_iter().scan(0.0, |time, gap| {
            *time += gap;
            Some(*time)
        });
        times.zip(0..).map(|(time, nth)| (time, format!("job{nth}"))).collect()
    })
}

fn board() -> impl Strategy<Value = &'static str> {
    prop::sample::select(
        &["single", "fast4", "pipeline:4", "ring:5", "torus:3x3", "hypercube:3"][..],
    )
}

fn is_well_buffered(parts: &[Part]) -> bool {
    parts.iter().all(|part| match part {
        Part::Server(_) => true,
        Part::Diamond { branches, buffer, .. } => {
            *buffer == 100 && branches.iter().all(|b| is_well_buffered(b))
        }
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1990), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_sink_gets_what_a_sequential_calculation_gives(
        parts in prop::collection::vec(server(0.1..9.0).prop_recursive(2, 8, 3, diamond), 1..3),
        jobs in jobs(0.1..9.0),
        (board, scatter, shuffle) in (board(), any::<bool>(), 0..1000_u64),
    ) {
        let mut tied = false;
        let expected = calculate(&parts, jobs.clone(), &mut tied);
        prop_assume!(!tied);
        let report = emulate(&parts, &jobs, board, scatter, shuffle);
        if report.outcome == Outcome::Finished {
            prop_assert_eq!(received(&report), expected);
        } else {
            prop_assert!(!is_well_buffered(&parts) && !report.cycle.is_empty());
            prop_assert!(expected.starts_with(&received(&report)));
        }
    }

    /// The thesis's merge leaves the order of simultaneous jobs to timing.
    #[test]
    fn ties_and_zero_service_lose_and_duplicate_nothing(
        mut part in diamond(server((0..4_u8).prop_map(f64::from))),
        jobs in jobs((0..3_u8).prop_map(f64::from)),
        (board, scatter, shuffle) in (board(), any::<bool>(), 0..1000_u64),
    ) {
        if let Part::Diamond { buffer, .. } = &mut part {
            *buffer = 100;
        }
        let report = emulate(std::slice::from_ref(&part), &jobs, board, scatter, shuffle);
        prop_assert_eq!(report.outcome, Outcome::Finished);
        prop_assert!(report.sinks[0].messages.is_sorted_by_key(|message| message.time));
        let mut both = [received(&report), calculate(&[part], jobs, &mut false)];
        both.iter_mut().for_each(|jobs| jobs.sort_by(|a, b| a.1.cmp(&b.1)));
        prop_assert_eq!(&both[0], &both[1]);
    }
}
