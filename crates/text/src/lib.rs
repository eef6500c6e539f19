//! Users' text files: where they come from, their encodings, and errors that point into them.
//!
//! ```
//! use fast4_text::{Diagnostic, Style, Text};
//!
//! let text = Text::new("net.toml", "kind = \"frok\"\n");
//! let error = Diagnostic::error("there is no kind `frok`").at(&text, 7..13, "");
//! assert!(error.render(Style::Plain).contains("net.toml:1:8"));
//! ```

mod diagnostic;
mod encoding;
mod excerpt;
mod files;
mod lines;
mod suggest;
mod text;

pub use diagnostic::{Diagnostic, Diagnostics, Style};
pub use files::{Files, Memory};
pub use lines::{Limits, Line, LineError, Lines};
pub use suggest::closest;
pub use text::{Text, printable};
