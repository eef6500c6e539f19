//! A bootable, what it is told, and what it says.

use std::collections::BTreeMap;

use bytes::Bytes;

/// What the host boots and then serves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The bytes that go down the link first.
    pub bootable: Bytes,
    /// The name of their file, for the whole command line.
    pub name: String,
    /// The program's own arguments.
    pub arguments: Vec<String>,
    /// All the variables that it can see.
    pub environment: BTreeMap<String, String>,
}

impl Program {
    /// A bootable with no arguments and no variables.
    pub fn new(bootable: impl Into<Bytes>) -> Self {
        Self { bootable: bootable.into(), name: "program.btl".to_owned(), ..Self::default() }
    }

    /// The arguments, alone or after those that iserver itself would have had.
    pub(crate) fn command_line(&self, whole: bool) -> String {
        let server = ["iserver", "-sb", &self.name].into_iter().filter(|_| whole);
        let words = server.chain(self.arguments.iter().map(String::as_str));
        let quoted = |word: &str| {
            if word.contains(' ') { format!("\"{word}\"") } else { word.to_owned() }
        };
        words.map(quoted).collect::<Vec<_>>().join(" ")
    }
}

/// The status that a program gave when it exited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExitStatus(pub i32);

impl ExitStatus {
    /// The protocol's word for success.
    pub const SUCCESS: Self = Self(999_999_999);
    /// Its word for failure.
    pub const FAILURE: Self = Self(-999_999_999);

    /// iserver passes any other status to the shell as it is, so 0 is success too.
    pub fn is_success(self) -> bool {
        self == Self::SUCCESS || self.0 == 0
    }
}

/// Bytes that a program has written to a standard stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// To standard output.
    Standard(Vec<u8>),
    /// To standard error.
    Error(Vec<u8>),
}
