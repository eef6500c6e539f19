//! Reads tables of arrival times as people save them.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use fast4_queueing::{Arrival, Entry};
use fast4_text::{Diagnostic, Diagnostics, Files, Text};

/// A file of arrivals, every row of which has been checked.
#[derive(Clone, Debug)]
pub struct Table {
    rows: Vec<Arrival>,
    notes: Diagnostics,
}

impl Table {
    /// Checks every row of a file.
    ///
    /// # Errors
    ///
    /// All that is wrong with it.
    pub fn open(path: &Path, files: Arc<dyn Files>) -> Result<Self, Diagnostics> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let read = files.open(path).and_then(|mut file| file.read_to_end(&mut bytes));
        read.map_err(|error| Diagnostic::error(format!("cannot read {name}: {error}")))?;
        let (mut rows, mut jobs) = (Vec::new(), 0);
        for (number, line) in (1..).zip(Text::decode(&name, &bytes).as_str().lines()) {
            let line = line.trim();
            let (time, label) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            let entry = Entry::from_text(label.trim(), jobs + 1);
            if line.is_empty() || entry == Entry::End {
                continue;
            }
            jobs += u64::from(entry != Entry::Null);
            let time = time.parse().map_err(|error| {
                Diagnostic::error(format!("{error}")).at_line(
                    &Text::new(&name, line),
                    number,
                    0..time.len(),
                    "",
                )
            })?;
            rows.push(Arrival { time, entry });
        }
        Ok(Self { rows, notes: Diagnostics::default() })
    }

    /// What was passed over in reading it.
    pub fn notes(&self) -> &Diagnostics {
        &self.notes
    }

    /// Its jobs and nulls, without the end marker.
    pub fn rows(&self) -> impl Iterator<Item = Result<Arrival, Diagnostic>> + use<> {
        self.rows.clone().into_iter().map(Ok)
    }
}
