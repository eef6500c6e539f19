//! Reads tables of arrival times as people save them.
//!
//! ```
//! # use std::{path::Path, sync::Arc};
//! use fast4_arrivals::Table;
//! use fast4_text::Memory;
//!
//! let files = Memory::from_iter([("in.csv", "Time;Job\r\n2,5;first\r\n4;second\r\n")]);
//! let table = Table::open(Path::new("in.csv"), Arc::new(files))?;
//! let rows = table.rows().collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(rows[0].time.get(), 2.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A file's last row may be the one that says how to read its first, and files need not fit in
//! memory, so opening one reads it twice. The first pass finds the header (`head`) and lets the
//! rows vote on the dialect (`survey`). The second checks each row in that dialect (`check`),
//! with the same `reader` that later yields the rows.

mod cells;
mod check;
mod fault;
mod head;
mod header;
mod layout;
mod number;
mod reader;
mod source;
mod survey;
mod table;
mod words;

pub use table::Table;
