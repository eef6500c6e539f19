//! Writing results: to standard output, and to files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use fast4_text::Diagnostic;
use tempfile::TempPath;

use crate::disk::Disk;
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

/// The files that one command writes.
pub(crate) struct Outputs<'a> {
    inputs: &'a Disk,
    targets: Vec<PathBuf>,
}

/// A file that is being written. Unless it is finished, nothing appears.
pub(crate) struct OutputFile {
    shown: PathBuf,
    writer: BufWriter<File>,
    /// Where it is, and where it goes. A pipe or device is written in place.
    staged: Option<(TempPath, PathBuf)>,
}

impl<'a> Outputs<'a> {
    pub(crate) fn new(inputs: &'a Disk) -> Self {
        Self { inputs, targets: Vec::new() }
    }

    /// Call this before the run, so that a wrong path costs no time.
    pub(crate) fn create(&mut self, path: &Path) -> Result<OutputFile, Failure> {
        let refuse = |error| Diagnostic::error(format!("cannot write {}: {error}", path.display()));
        Ok(self.try_create(path).map_err(refuse)?)
    }

    pub(crate) fn optional(
        &mut self,
        path: &Option<PathBuf>,
    ) -> Result<Option<OutputFile>, Failure> {
        path.as_deref().map(|path| self.create(path)).transpose()
    }

    fn try_create(&mut self, path: &Path) -> io::Result<OutputFile> {
        let (shown, existing) = (path.to_owned(), fs::metadata(path).ok());
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            let writer = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(OutputFile { shown, writer, staged: None });
        }
        let name = path.file_name().ok_or(ErrorKind::InvalidFilename)?;
        let folder = Path::new(".").join(path.parent().unwrap_or(path)).canonicalize()?;
        let target = path.canonicalize().unwrap_or_else(|_| folder.join(name));
        if self.inputs.has_read(&target) {
            return Err(io::Error::other("it is one of the inputs"));
        }
        if self.targets.contains(&target) {
            return Err(io::Error::other("two outputs have that name"));
        }
        // tempfile's own way of opening would leave the file readable by its owner alone.
        let staging = tempfile::Builder::new()
            .prefix(".fast4-")
            .make_in(target.parent().unwrap_or(&folder), |path| File::create_new(path));
        let (file, staging) = staging.map_err(|error| io::Error::from(error.kind()))?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        self.targets.push(target.clone());
        Ok(OutputFile { shown, writer: BufWriter::new(file), staged: Some((staging, target)) })
    }
}

impl OutputFile {
    pub(crate) fn write(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match write(&mut self.writer) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(self.failure(&error)),
            _ => Ok(()),
        }
    }

    /// Writes the rest, and puts the file in its place.
    pub(crate) fn finish(mut self, rest: &str) -> Result<(), Failure> {
        self.write(|out| out.write_all(rest.as_bytes()).and_then(|()| out.flush()))?;
        let Some((staging, target)) = self.staged.take() else { return Ok(()) };
        let synced = self.writer.get_ref().sync_all();
        synced.and_then(|()| Ok(staging.persist(target)?)).map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::new(format!("cannot write {}: {error}", self.shown.display()))
    }
}
