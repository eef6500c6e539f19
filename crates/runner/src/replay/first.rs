//! Experiment I: which networks deadlock.

use serde::Serialize;

use super::{Case, Error, Replay};
use crate::report::json;
use crate::{Outcome, Report};

const ROUTES: [&str; 3] = ["alternate", "fast", "slow"];

/// Experiment I.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct First {
    /// The tandem and forked networks, and a fork and merge whose inputs do not deadlock it.
    pub networks: Vec<Trial>,
    /// Tables 4.1 and 4.2.
    pub deadlocks: Vec<Trial>,
    /// Section 4.6.1: each of three gaps, under each of three routes.
    pub gaps: Vec<Trial>,
    /// The runs that the thesis found to deadlock, with buffers at the merge.
    pub buffered: Vec<Trial>,
}

/// One run of Experiment I.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// What the thesis calls it.
    pub name: String,
    /// How to run it.
    #[serde(rename = "run", serialize_with = "json::text")]
    pub case: Case,
    /// Whether it gave all that is published.
    pub agrees: bool,
    /// What the thesis found.
    pub published: Expected,
    /// What we found.
    #[serde(flatten)]
    pub report: Report,
}

/// What the thesis found in a [`Trial`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Expected {
    /// How it ended.
    pub outcome: Outcome,
    /// What the sink received, where that is published.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sequence: Option<Vec<String>>,
    /// The cycle of waits, where that is published.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycle: Option<Vec<String>>,
}

impl Expected {
    fn outcome(outcome: Outcome) -> Self {
        Self { outcome, sequence: None, cycle: None }
    }

    /// Both tables end in the same cycle, with different messages.
    fn table(sequence: &str, to_slow: &str, from_slow: &str) -> Self {
        let cycle = vec![
            format!("split on T0 waits to send {to_slow} to slow"),
            format!("slow on T3 waits to send {from_slow} to join"),
            "join on T2 waits for a message from fast".to_owned(),
            "fast on T1 waits for a message from split".to_owned(),
        ];
        let sequence = Some(sequence.split(", ").map(str::to_owned).collect());
        Self { outcome: Outcome::Deadlock, sequence, cycle: Some(cycle) }
    }

    fn is_met_by(&self, report: &Report) -> bool {
        let sequence: Vec<_> = report.sinks.iter().flat_map(|sink| sink.sequence()).collect();
        let cycle: Vec<_> = report.cycle.iter().map(ToString::to_string).collect();
        self.outcome == report.outcome
            && self.sequence.as_ref().is_none_or(|published| *published == sequence)
            && self.cycle.as_ref().is_none_or(|published| *published == cycle)
    }
}

fn even_gaps(gap: u32, route: &str) -> (String, Case) {
    let case = Case::new("even-gaps.toml").set("gap", gap);
    match route {
        "alternate" => (format!("gap {gap}, alternate"), case),
        _ => (format!("gap {gap}, all to {route}"), case.set("node.split.route.always", route)),
    }
}

impl Replay {
    /// Runs Experiment I.
    ///
    /// # Errors
    ///
    /// A file is missing, or an override does not fit it.
    pub fn first(&self) -> Result<First, Error> {
        let finishes = || Expected::outcome(Outcome::Finished);
        let file = |name: &str, file| (name.to_owned(), Case::new(file));
        let networks = [
            file("tandem", "tandem.toml"),
            file("forked", "forked.toml"),
            file("fork and merge", "even-gaps.toml"),
        ];
        let tables = [file("Table 4.1", "fork-merge.toml"), file("Table 4.2", "table-4-2.toml")];
        let published = [
            Expected::table("2n, 4 M1, 10n, 11n, 12n, 19 M2, 22 M3, 25n, 29 M5", "27n", "33 M4"),
            Expected::table("2n, 9 M1, 10n, 13n, 17 M3, 21 M2, 25 M5, 29n", "27 M6", "33n"),
        ];
        let gaps = [11, 10, 9].into_iter().flat_map(|gap| ROUTES.map(|route| (gap, route)));
        let gaps = gaps.map(|(gap, route)| {
            let deadlocks = (gap, route) == (9, "slow");
            let outcome = if deadlocks { Outcome::Deadlock } else { Outcome::Finished };
            (even_gaps(gap, route), Expected::outcome(outcome))
        });
        let buffered = tables.iter().cloned().chain([even_gaps(9, "slow")]).map(|(name, case)| {
            let case = case.set("node.join.buffer.fast", 1).set("node.join.buffer.slow", 10);
            ((name, case), finishes())
        });
        Ok(First {
            networks: self.trials(networks.map(|network| (network, finishes())))?,
            gaps: self.trials(gaps)?,
            buffered: self.trials(buffered)?,
            deadlocks: self.trials(tables.into_iter().zip(published))?,
        })
    }

    fn trials(
        &self,
        cases: impl IntoIterator<Item = ((String, Case), Expected)>,
    ) -> Result<Vec<Trial>, Error> {
        let trials = cases.into_iter().map(|((name, case), published)| {
            let report = self.run(&case)?;
            Ok(Trial { name, case, agrees: published.is_met_by(&report), published, report })
        });
        trials.collect()
    }
}

impl First {
    /// Every run.
    pub fn trials(&self) -> impl Iterator<Item = &Trial> {
        [&self.networks, &self.deadlocks, &self.gaps, &self.buffered].into_iter().flatten()
    }
}
