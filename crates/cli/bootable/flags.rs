//! From the command line to a machine.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use fast4_board::Wiring;
use fast4_csp::Time;
use fast4_runner::machine::{Machine, Program, Setup, read_map};
use fast4_text::{Diagnostic, Files, Text};
use fast4_topology::{parse_memory, parse_time};

use super::sandbox::Sandbox;
use crate::args::Changes;
use crate::disk::Disk;

/// What the toolset reads. `IBOARDSIZE` is not here, since it follows `--memory`.
const TOOLSET_VARIABLES: [&str; 12] = [
    "ISEARCH",
    "ITERM",
    "IDEBUGSIZE",
    "ISIMBATCH",
    "ICONDB",
    "TRANSPUTER",
    "ICCARG",
    "ICCONFARG",
    "ICOLLECTARG",
    "ILIBRARG",
    "ILINKARG",
    "ILISTARG",
];
const LARGEST_FILE: u64 = 64 << 20;
/// What fits in one reply of 510 bytes.
const LONGEST_COMMAND_LINE: usize = 507;
const HEADING: &str = "For a bootable";

#[derive(clap::Args, Default)]
pub(crate) struct Flags {
    /// Let the program read and write in this folder too
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    allow_dir: Vec<PathBuf>,
    /// Let the program run commands on this computer, outside any sandbox
    #[arg(long, help_heading = HEADING)]
    allow_system: bool,
    /// Let the program see one of your variables, or give it one
    #[arg(long, value_name = "NAME[=VALUE]", help_heading = HEADING)]
    env: Vec<String>,
    /// Stop after this much emulated time, such as 30s or 500ms
    #[arg(long, value_name = "TIME", help_heading = HEADING, value_parser = max_time)]
    max_time: Option<Time>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

fn max_time(text: &str) -> Result<Time, &'static str> {
    parse_time(text).ok_or("expected seconds, or a time such as 30s, 500ms or 20us")
}

impl Flags {
    /// The first that was given.
    pub(crate) fn first(&self) -> Option<&'static str> {
        first_given([
            ("--allow-dir", !self.allow_dir.is_empty()),
            ("--allow-system", self.allow_system),
            ("--env", !self.env.is_empty()),
            ("--max-time", self.max_time.is_some()),
            ("`-- ARGS`", !self.arguments.is_empty()),
        ])
    }

    /// Gives `setup` its arguments, its variables and its sandbox.
    pub(crate) fn machine(&self, mut setup: Setup) -> Result<Machine, Diagnostic> {
        if self.arguments.join(" ").len() > LONGEST_COMMAND_LINE {
            let message =
                format!("iserver passes at most {LONGEST_COMMAND_LINE} bytes of arguments");
            return Err(Diagnostic::error(message));
        }
        let refuse = |folder: &Path, error| {
            Diagnostic::error(format!("cannot open the folder {}: {error}", folder.display()))
        };
        let mut sandbox = Sandbox::new(self.allow_system).map_err(|e| refuse(Path::new("."), e))?;
        for folder in &self.allow_dir {
            sandbox.allow(folder, true).map_err(|error| refuse(folder, error))?;
        }
        let mut environment = self.environment()?;
        if let Some(search) = environment.get_mut("ISEARCH") {
            *search = allow_search(&mut sandbox, search);
        }
        setup.program.environment = environment;
        setup.program.arguments.clone_from(&self.arguments);
        setup.max_time = self.max_time.unwrap_or(Time::NEVER);
        Machine::new(setup, sandbox).map_err(|error| Diagnostic::error(error.to_string()))
    }

    fn environment(&self) -> Result<BTreeMap<String, String>, Diagnostic> {
        let mut environment = BTreeMap::new();
        for entry in TOOLSET_VARIABLES.into_iter().chain(self.env.iter().map(String::as_str)) {
            let (name, value) = match entry.split_once('=') {
                Some((name, value)) => (name, Some(value.to_owned())),
                None => (entry, std::env::var(entry).ok()),
            };
            if name.is_empty() {
                return Err(Diagnostic::error("--env needs the name of a variable"));
            }
            environment.extend(value.map(|value| (name.to_owned(), value)));
        }
        Ok(environment)
    }
}

/// Opens each folder for reading. The tools put a file's name straight after the folder's, so
/// the list is given back with a `/` after each.
fn allow_search(sandbox: &mut Sandbox, search: &str) -> String {
    let folders = search.split([' ', ';']).filter(|folder| !folder.is_empty()).map(|folder| {
        let folder = folder.replace('\\', "/");
        // A search passes over a folder that is not there.
        let _ = sandbox.allow(Path::new(&folder), false);
        format!("{}/", folder.trim_end_matches('/'))
    });
    folders.collect::<Vec<_>>().join(" ")
}

pub(crate) fn first_given<const N: usize>(
    flags: [(&'static str, bool); N],
) -> Option<&'static str> {
    flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
}

/// The bootable in `file`, on the hardware that `changes` ask for.
pub(crate) fn setup(disk: &Disk, file: &Path, changes: &Changes) -> Result<Setup, Diagnostic> {
    super::refuse(changes.first_for_topologies())?;
    let mut program = Program::new(read(disk, file)?);
    if program.bootable.is_empty() {
        return Err(Diagnostic::error(format!("{} is empty", file.display())));
    }
    program.name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut setup = Setup::new(program);
    if let Some(board) = &changes.board {
        setup.wiring = wiring(disk, board)?;
    }
    if let Some(memory) = &changes.memory {
        setup.memory = parse_memory(memory).ok_or_else(|| {
            Diagnostic::error("--memory must be a size from 4K to 4G, such as 512K or 16M")
        })?;
    }
    Ok(setup)
}

fn wiring(disk: &Disk, board: &str) -> Result<Wiring, Diagnostic> {
    if Path::new(board).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("map")) {
        return read_map(&Text::decode(board, &read(disk, Path::new(board))?));
    }
    board.parse().map_err(|error: fast4_board::WiringError| {
        Diagnostic::error(error.to_string()).help("--board also takes the collector's .map file")
    })
}

fn read(disk: &Disk, file: &Path) -> Result<Vec<u8>, Diagnostic> {
    let refuse = |why: String| Diagnostic::error(format!("cannot read {}: {why}", file.display()));
    let mut bytes = Vec::new();
    let length =
        disk.open(file).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
    if length.map_err(|error| refuse(error.to_string()))? as u64 > LARGEST_FILE {
        return Err(refuse("it is larger than 64 MiB".to_owned()));
    }
    Ok(bytes)
}
