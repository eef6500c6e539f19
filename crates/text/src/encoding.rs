//! From bytes to characters, for whole files and for streams alike.
//!
//! No code page but Windows-1252 is guessed at. A file with a handful of accents gives a
//! statistical detector too little to go on, and a fixed rule is one that users can predict.

use std::borrow::Cow;

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What DOS puts at the end of a file.
pub(crate) const CTRL_Z: char = '\x1a';

/// A file's encoding, and the state of its decoding.
///
/// It works in two steps, so that a stream can be cut into lines in between: [`Self::narrow`]
/// makes ASCII one byte wide, and [`Self::decode`] reads whole lines of the result.
pub(crate) enum Encoding {
    /// UTF-8, with any stray byte taken from Windows-1252.
    Utf8,
    Windows1252,
    Utf16 {
        decoder: Decoder,
        odd_byte: Option<u8>,
    },
}

impl Encoding {
    /// Tells the encoding from the start of a file, which it returns without its byte-order mark.
    pub(crate) fn detect(start: &[u8]) -> (Self, &[u8]) {
        let marked = encoding_rs::Encoding::for_bom(start);
        let rest = &start[marked.map_or(0, |(_, length)| length)..];
        let encoding = match marked.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(start))
        {
            Some(encoding) if encoding != UTF_8 => {
                Self::Utf16 { decoder: encoding.new_decoder_without_bom_handling(), odd_byte: None }
            }
            None if is_utf8_by_accident(start) => Self::Windows1252,
            _ => Self::Utf8,
        };
        (encoding, rest)
    }

    /// Appends the next part of the file to `out`, as UTF-8 if it was UTF-16.
    pub(crate) fn narrow(&mut self, bytes: &[u8], is_last: bool, out: &mut Vec<u8>) {
        let Self::Utf16 { decoder, odd_byte } = self else {
            return out.extend_from_slice(bytes);
        };
        if let Some(&last) = bytes.last() {
            *odd_byte = (odd_byte.is_some() != (bytes.len() % 2 == 1)).then_some(last);
        }
        // `copy` appends its Ctrl-Z as one byte, which is not a broken character.
        let flush = is_last && odd_byte.map(char::from) != Some(CTRL_Z);
        let start = out.len();
        out.resize(start + decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0), 0);
        let (_, _, written, _) = decoder.decode_to_utf8(bytes, &mut out[start..], flush);
        out.truncate(start + written);
    }

    /// Reads narrowed bytes. The result is borrowed unless Windows-1252 had a part in it.
    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        if let Self::Windows1252 = self {
            return western(bytes);
        }
        str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
            let chunks = bytes.utf8_chunks();
            Cow::Owned(chunks.flat_map(|it| [it.valid().into(), western(it.invalid())]).collect())
        })
    }
}

/// Even Chinese text has ASCII digits and line ends, whose zero bytes fall on one side.
fn unmarked_utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (units, _) = start.as_chunks::<2>();
    let little = units.iter().filter(|unit| matches!(unit, [1..0x80, 0])).count();
    let big = units.iter().filter(|unit| matches!(unit, [0, 1..0x80])).count();
    let (most, least) = (little.max(big), little.min(big));
    let is_many = most >= units.len().min(2).max(units.len() / 8);
    (is_many && most > 2 * least).then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

/// Whether what UTF-8 there is, such as Windows-1252's `ß“`, is outnumbered by stray bytes.
fn is_utf8_by_accident(start: &[u8]) -> bool {
    let (mut wide, mut stray) = (0, 0);
    for chunk in start.utf8_chunks() {
        wide += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        stray += usize::from(!chunk.invalid().is_empty());
    }
    wide > 0 && stray > wide
}
