//! Opens a table from memory.

use std::path::Path;
use std::sync::Arc;

use fast4_arrivals::Table;
use fast4_text::{Diagnostics, Memory};

pub(crate) fn open(bytes: impl AsRef<[u8]>) -> Result<Table, Diagnostics> {
    Table::open(Path::new("in.txt"), Arc::new(Memory::from_iter([("in.txt", bytes)])))
}
