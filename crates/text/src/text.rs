//! A file's text, with its name.

use std::sync::Arc;

use crate::encoding::{CTRL_Z, Encoding};

/// Lines are counted ahead in blocks of this size, so that many errors in a large text are cheap.
const BLOCK: usize = 4096;

/// Decoded text whose lines end in `\n`, with the name by which errors refer to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    name: Arc<str>,
    body: Arc<str>,
    /// How many lines have ended by the end of each whole block.
    line_ends: Arc<[usize]>,
}

impl Text {
    /// Text that is decoded already.
    pub fn new(name: &str, body: &str) -> Self {
        let body: Arc<str> = body.replace("\r\n", "\n").replace('\r', "\n").into();
        let line_ends = body.as_bytes().chunks(BLOCK).scan(0, |total, block| {
            *total += count_line_ends(block);
            Some(*total)
        });
        Self { name: name.into(), line_ends: line_ends.collect(), body }
    }

    /// Decodes a whole file: UTF-8 or UTF-16, with or without a byte-order mark, or else
    /// Windows-1252. Stray bytes do not spoil the UTF-8 around them. A final Ctrl-Z is dropped.
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let (mut encoding, bytes) = Encoding::detect(bytes);
        let mut narrow = Vec::new();
        encoding.narrow(bytes, true, &mut narrow);
        let body = encoding.decode(&narrow);
        let marked = body.trim_end_matches(['\r', '\n']).strip_suffix(CTRL_Z);
        Self::new(name, marked.map_or(&body, |body| body.trim_end_matches(CTRL_Z)))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text itself.
    pub fn as_str(&self) -> &str {
        &self.body
    }

    /// How many lines end before `offset`, which must be within the text or at its end.
    pub(crate) fn lines_before(&self, offset: usize) -> usize {
        let blocks = offset / BLOCK;
        let counted = blocks.checked_sub(1).map_or(0, |last| self.line_ends[last]);
        counted + count_line_ends(&self.body.as_bytes()[blocks * BLOCK..offset])
    }
}

fn count_line_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// Whether a character could drive a terminal, or break or reorder what it shows.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters escaped, so that it cannot drive a terminal.
pub fn printable(text: &str) -> String {
    text.chars().fold(String::new(), |mut shown, c| {
        if is_unsafe(c) {
            shown.extend(c.escape_default())
        } else {
            shown.push(c)
        }
        shown
    })
}
