//! CSV that is safe to open in a spreadsheet, or to print.

use std::io::{self, Write};

use fast4_text::printable;

pub(crate) fn write<R: IntoIterator<Item: AsRef<[u8]>>>(
    out: &mut dyn Write,
    headings: impl IntoIterator<Item: AsRef<[u8]>>,
    rows: impl IntoIterator<Item = R>,
) -> io::Result<()> {
    // csv's own conversion would hide that a pipe has closed.
    let plain = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(headings).map_err(plain)?;
    rows.into_iter().try_for_each(|row| writer.write_record(row)).map_err(plain)?;
    writer.flush()
}

/// A user's text. An apostrophe keeps a spreadsheet from taking it for a formula.
pub(crate) fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, printable(text))
}

pub(crate) fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
