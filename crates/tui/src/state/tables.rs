//! The replay, as rows that can be chosen.

use std::sync::Arc;

use fast4_runner::Outcome;
use fast4_runner::replay::{Case, Cell, Error, Replay, Trial};

use crate::Launch;

pub(crate) struct Row {
    /// The heading that it comes under.
    pub(crate) table: String,
    pub(crate) name: String,
    /// Ours, then the thesis's.
    pub(crate) results: [String; 2],
    pub(crate) case: Case,
}

pub(crate) fn rows(launch: &Launch) -> Result<Vec<Row>, Error> {
    let replay = Replay::new(Arc::clone(&launch.examples), Vec::new(), launch.options.clone());
    let first = replay.first()?;
    let groups = [
        ("the three networks", first.networks),
        ("the deadlocks", first.deadlocks),
        ("evenly spaced inputs", first.gaps),
        ("the deadlocks, with buffers", first.buffered),
    ];
    let trials = groups
        .into_iter()
        .flat_map(|(what, trials)| trials.into_iter().map(move |t| trial(what, t)));
    Ok(trials.chain(replay.second()?.cells.into_iter().map(cell)).collect())
}

fn trial(what: &str, Trial { name, case, published, report, .. }: Trial) -> Row {
    let results = [report.outcome, published.outcome].map(|outcome| outcome.to_string());
    Row { table: format!("Experiment I: {what}"), name, results, case }
}

fn cell(Cell { setting, outcome, nulls, ticks, published, case, .. }: Cell) -> Row {
    let result = |outcome: Outcome, figures: Option<(u64, u64)>| match figures {
        Some((nulls, ticks)) if outcome == Outcome::Finished => {
            format!("{nulls:2} nulls, {ticks} ticks")
        }
        _ => outcome.to_string(),
    };
    let on = if setting.placement == "single" { "one transputer" } else { "four transputers" };
    let buffers = if setting.buffered { "buffered" } else { "unbuffered" };
    Row {
        table: format!(
            "Experiment II, Table {}: {} servers on {on}",
            setting.table, setting.branches
        ),
        name: format!("{buffers:10} {:9} {}", setting.route, setting.input),
        results: [
            result(outcome, Some((nulls, ticks))),
            result(published.outcome, published.nulls.zip(published.ticks)),
        ],
        case,
    }
}
