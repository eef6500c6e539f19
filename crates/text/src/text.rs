//! A file's text, with its name.

use std::sync::Arc;

/// Decoded text whose lines end in `\n`, with the name by which errors refer to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    name: Arc<str>,
    body: Arc<str>,
}

impl Text {
    /// Text that is decoded already.
    pub fn new(name: &str, body: &str) -> Self {
        Self { name: name.into(), body: body.replace("\r\n", "\n").replace('\r', "\n").into() }
    }

    /// Decodes a whole file.
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        Self::new(name, &String::from_utf8_lossy(bytes))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text itself.
    pub fn as_str(&self) -> &str {
        &self.body
    }
}

/// `text` with its control characters escaped, so that it cannot drive a terminal.
pub fn printable(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars().fold(String::new(), |mut shown, c| {
        if is_unsafe(c) {
            shown.extend(c.escape_default())
        } else {
            shown.push(c)
        }
        shown
    })
}
