//! What lies outside the host: files, and a command interpreter.

use std::io::{self, Read, Seek, Write};

use crate::Output;

/// An open file.
pub trait File: Read + Write + Seek {}

impl<T: Read + Write + Seek> File for T {}

/// How a file is opened. The server itself refuses what a mode does not allow, and moves to the
/// end before it appends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// It may be read.
    pub read: bool,
    /// It may be written.
    pub write: bool,
    /// It is made if it is missing.
    pub create: bool,
    /// It is emptied.
    pub truncate: bool,
    /// Every write goes to its end.
    pub append: bool,
}

impl Mode {
    /// The protocol's modes 1 to 6, which are C's `r`, `w`, `a`, `r+`, `w+` and `a+`.
    pub fn from_code(code: u8) -> Option<Self> {
        (1..=6).contains(&code).then_some(Self {
            read: !matches!(code, 2 | 3),
            write: code != 1,
            create: !matches!(code, 1 | 4),
            truncate: matches!(code, 2 | 5),
            append: matches!(code, 3 | 6),
        })
    }
}

/// All that a program can reach beyond the keyboard and the screen. Names come as the program
/// gave them, so an implementation on a real disk must confine them.
pub trait World: 'static {
    /// Opens a file.
    ///
    /// # Errors
    ///
    /// It is missing or forbidden.
    fn open(&mut self, name: &str, mode: Mode) -> io::Result<Box<dyn File>>;

    /// Deletes a file.
    ///
    /// # Errors
    ///
    /// It is missing or forbidden.
    fn remove(&mut self, name: &str) -> io::Result<()>;

    /// Renames a file.
    ///
    /// # Errors
    ///
    /// It is missing, or either name is forbidden.
    fn rename(&mut self, from: &str, to: &str) -> io::Result<()>;

    /// Runs a command and gives its status, or `None` if that is not allowed. What it prints
    /// is added to `output`, so that it keeps its place among the program's own.
    fn system(&mut self, _command: &str, _output: &mut Vec<Output>) -> Option<i32> {
        None
    }

    /// Whether standard stream 0, 1 or 2 is a terminal.
    fn is_terminal(&self, _stream: u32) -> bool {
        false
    }
}
