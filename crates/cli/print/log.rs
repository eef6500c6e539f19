//! The thesis's report: what each processor's nodes told the collector, in columns.

use std::collections::BTreeMap;

use fast4_board::ProcessorId;
use fast4_runner::{Happening, Report, What};
use fast4_topology::{Feed, Kind, Plan};
use textwrap::core::display_width;

/// A column is wider only if a report would not fit.
const COLUMN: usize = 20;

pub(crate) struct Log(BTreeMap<ProcessorId, Vec<String>>);

impl Log {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self(plan.hardware().wiring.processors().take(4).map(|id| (id, Vec::new())).collect())
    }

    pub(crate) fn add(&mut self, plan: &Plan, happening: &Happening) {
        let node = &plan.nodes()[happening.node.index()];
        let message = match (&happening.what, &node.kind) {
            (What::Reported(message), _) => message,
            // Only a keyboard source spends time on echoing its input.
            (What::Offered(_, message), Kind::Source(source))
                if !matches!(source.feed, Feed::Keyboard { .. }) =>
            {
                message
            }
            _ => return,
        };
        self.0.entry(node.on).or_default().push(message.as_report());
    }

    pub(crate) fn text(self, report: &Report) -> String {
        let rows = self.0.values().map(Vec::len).max().unwrap_or(0);
        let mut lines = vec![String::new(); rows + 1];
        for (processor, reports) in self.0 {
            let width = reports.iter().map(|text| display_width(text) + 1).fold(COLUMN, usize::max);
            let column = [processor.to_string()].into_iter().chain(reports);
            for (line, text) in lines.iter_mut().zip(column.chain(std::iter::repeat(String::new())))
            {
                *line += &format!("{text}{}", " ".repeat(width - display_width(&text)));
            }
        }
        let lines: String = lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect();
        format!("{lines}{} ticks\n", report.ticks)
    }
}

/// A report of T1 or later, in its column of the host's screen. The terminal echoes for T0.
pub(crate) fn live(plan: &Plan, happening: &Happening) -> Option<String> {
    let node = &plan.nodes()[happening.node.index()];
    let What::Reported(message) = &happening.what else { return None };
    let indent = usize::from(fast4_thesis::COLUMN_STARTS[node.on.index() % 4]);
    (!node.inputs.is_empty()).then(|| format!("{:indent$}{}", "", message.as_report()))
}
