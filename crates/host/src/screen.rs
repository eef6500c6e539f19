//! The host's display.

use std::num::NonZero;

/// A terminal of 24 rows and 80 columns, which understands ANSI control sequences.
pub struct Screen {
    terminal: vt100::Parser,
}

impl Screen {
    /// Its height.
    pub const ROWS: u16 = 24;
    /// Its width.
    pub const COLUMNS: u16 = 80;

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.terminal.process(bytes);
    }

    /// The rows, without their trailing blanks.
    pub fn rows(&self) -> impl Iterator<Item = String> {
        self.terminal.screen().rows(0, Self::COLUMNS).map(|row| row.trim_end().to_owned())
    }

    /// The rows as lines, down to the last that is not blank.
    pub fn text(&self) -> String {
        self.rows().collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }
}

impl Default for Screen {
    fn default() -> Self {
        let size = |cells| NonZero::new(cells).unwrap_or(NonZero::<u16>::MIN);
        Self { terminal: vt100::Parser::new(size(Self::ROWS), size(Self::COLUMNS), 0) }
    }
}
