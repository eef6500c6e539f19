//! Writing results: to standard output, and to files that appear whole or not at all.

mod file;
mod spool;

use std::io::{self, BufWriter, ErrorKind, Write};

pub(crate) use self::file::{OutputFile, Outputs};
pub(crate) use self::spool::Spool;
use crate::exit::Failure;

/// A reader that has gone away, as `head` does, has all that it wants.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    print(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}
