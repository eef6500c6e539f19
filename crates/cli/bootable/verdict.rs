//! What is said when a bootable's run ends.

use std::path::Path;

use fast4_csp::{Deadlock, Operation, Process};
use fast4_runner::machine::{Ending, ExitStatus, Machine};
use fast4_text::Diagnostic;
use serde_json::{Value, json};

use crate::exit::Exit;

pub(super) struct Verdict {
    pub(super) exit: Exit,
    outcome: &'static str,
    /// A program that ends well has the last word.
    pub(super) complaint: Option<Diagnostic>,
}

impl Verdict {
    /// For a run that we ended ourselves.
    pub(super) fn stopped(exit: Exit) -> Self {
        Self { exit, outcome: "interrupted", complaint: None }
    }

    pub(super) fn of(ending: &Ending, machine: &Machine, file: &Path) -> Self {
        let (now, error) = (machine.now(), |message: String| Diagnostic::error(message));
        let stalled = || error(format!("deadlock at {now}"));
        let (exit, outcome, complaint) = match ending {
            Ending::Exited(status) if status.is_success() => {
                return Self { exit: Exit::Finished, outcome: "finished", complaint: None };
            }
            Ending::Exited(ExitStatus::FAILURE) => {
                (Exit::Failed, "failed", Diagnostic::note("the program reported failure"))
            }
            Ending::Exited(ExitStatus(status)) => {
                let message = format!("the program exited with status {status}");
                (Exit::Failed, "failed", Diagnostic::note(message))
            }
            Ending::Deadlock(_) if machine.is_booting() => {
                let help = "the board has not taken all of the bootable. If that was made for a \
                            network, give its wiring with --board";
                (Exit::Deadlock, "deadlock", stalled().help(help))
            }
            Ending::Deadlock(_) => (Exit::Deadlock, "deadlock", stalled()),
            Ending::Fault(fault) if machine.is_out_of_keys() => {
                let help = "the program had asked for a key after the end of its input";
                (Exit::Failed, "fault", error(fault.to_string()).help(help))
            }
            Ending::Fault(fault) => (Exit::Failed, "fault", error(fault.to_string())),
            Ending::OutOfTime => {
                let message = format!("the program was still running at {now}, the --max-time");
                (Exit::Failed, "out-of-time", error(message))
            }
            Ending::OutOfInput => {
                let message = "the input has ended, and the program only waits for more keys";
                (Exit::Failed, "out-of-input", Diagnostic::note(message))
            }
            Ending::CutOff => {
                let message = format!(
                    "{} is cut off, or is not a bootable: it has all been sent, and the board \
                     waits for more",
                    file.display()
                );
                (Exit::BadInput, "cut-off", error(message))
            }
            other => (Exit::Failed, "failed", error(format!("{other:?}"))),
        };
        Self { exit, outcome, complaint: Some(complaint) }
    }

    pub(super) fn json(&self, machine: &Machine, [stdout, stderr]: &[Vec<u8>; 2]) -> Value {
        let (status, deadlock) = match machine.ending() {
            Some(Ending::Exited(status)) => (Some(status.0), None),
            Some(Ending::Deadlock(deadlock)) => (None, Some(deadlock)),
            _ => (None, None),
        };
        let board = machine.board();
        let processors = board.wiring().processors().filter_map(|id| {
            Some(json!({
                "name": id.to_string(),
                "instructions": machine.t800(id)?.instructions(),
                "busy_ns": board.processor(id)?.busy().as_nanos() as u64,
            }))
        });
        let cycle = |deadlock: &Deadlock| -> Vec<_> {
            deadlock.cycle.iter().filter_map(|&id| deadlock.process(id)).flat_map(waits).collect()
        };
        let blocked = deadlock.iter().flat_map(|deadlock| &deadlock.blocked).flat_map(waits);
        json!({
            "outcome": self.outcome,
            "status": status,
            "message": self.complaint.as_ref().map(Diagnostic::message),
            "time_ns": machine.now().as_nanos(),
            "instructions": machine.instructions(),
            "processors": processors.collect::<Vec<_>>(),
            "blocked": blocked.collect::<Vec<_>>(),
            "cycle": deadlock.map(cycle).unwrap_or_default(),
            "stdout": String::from_utf8_lossy(stdout),
            "stderr": String::from_utf8_lossy(stderr),
        })
    }
}

fn waits(process: &Process) -> impl Iterator<Item = Value> {
    process.channel_waits().map(|wait| {
        let waits = match wait.operation {
            Operation::Output => "output",
            Operation::Input => "input",
            Operation::Alt => "alt",
        };
        let (name, on) = (process.full_name(), process.id.processor.to_string());
        json!({ "process": name, "on": on, "waits": waits, "channel": wait.channel })
    })
}
