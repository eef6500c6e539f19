//! The spaces that come with text pasted from a web page or a word processor.

use std::borrow::Cow;

fn is_odd_space(c: char) -> bool {
    !c.is_ascii() && c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// `source` with a plain space for each byte of an odd one, so that no span moves. Strings and
/// comments are left alone.
pub(super) fn plain(source: &str) -> Cow<'_, str> {
    if !source.contains(is_odd_space) {
        return source.into();
    }
    let mut plain = String::with_capacity(source.len());
    let mut rest = source;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => string_length(rest.as_bytes()),
            _ => first.len_utf8(),
        };
        if is_odd_space(first) {
            plain.extend(std::iter::repeat_n(' ', length));
        } else {
            plain.push_str(&rest[..length]);
        }
        rest = &rest[length..];
    }
    plain.into()
}

/// The bytes in the string that `source` starts with, quotes and all.
fn string_length(source: &[u8]) -> usize {
    let quote = source[0];
    let is_multiline = source.starts_with(&[quote; 3]);
    let delimiter = &source[..if is_multiline { 3 } else { 1 }];
    let mut at = delimiter.len();
    while let Some(&byte) = source.get(at) {
        if source[at..].starts_with(delimiter) {
            // A multi-line string may end in quotes of its own.
            let quotes = source[at..].iter().take(5).take_while(|&&next| next == quote).count();
            return at + if is_multiline { quotes } else { 1 };
        }
        if byte == b'\n' && !is_multiline {
            return at;
        }
        at += if byte == b'\\' && quote == b'"' { 2 } else { 1 };
    }
    source.len()
}

#[cfg(test)]
mod tests {
    use super::plain;

    #[test]
    fn strings_and_comments_keep_their_spaces() {
        let source = r##"a~= ["~\"~",~'~\',~"""~"~""""~] # it's~"##.replace('~', "\u{A0}");
        let wanted = r##"a  = ["~\"~",  '~\',  """~"~""""  ] # it's~"##.replace('~', "\u{A0}");
        assert_eq!(plain(&source), wanted);
    }
}
