//! Where files come from.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A source of files: a disk, or the examples built into a program.
pub trait Files: Send + Sync {
    /// Reads a file from its start. The same file may be opened several times.
    ///
    /// # Errors
    ///
    /// It is not there, or cannot be read.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// Its size in bytes, if that is known without reading it.
    fn size(&self, _path: &Path) -> Option<u64> {
        None
    }
}

/// Files held in memory.
#[derive(Clone, Debug, Default)]
pub struct Memory(BTreeMap<PathBuf, Arc<[u8]>>);

impl<P: Into<PathBuf>, B: AsRef<[u8]>> FromIterator<(P, B)> for Memory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        Self(files.into_iter().map(|(path, bytes)| (path.into(), bytes.as_ref().into())).collect())
    }
}

impl Files for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let path = path.strip_prefix(".").unwrap_or(path);
        let bytes = self.0.get(path).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(Arc::clone(bytes))))
    }
}
