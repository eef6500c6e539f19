//! The host's files.

use std::collections::BTreeMap;

/// Where the host keeps files. A map from names to contents is one.
pub trait Filer: 'static {
    /// The contents of a file, if it can be read.
    fn load(&self, name: &str) -> Option<Vec<u8>>;

    /// Replaces a file, and says whether it could.
    fn store(&mut self, name: &str, contents: Vec<u8>) -> bool;
}

impl Filer for BTreeMap<String, Vec<u8>> {
    fn load(&self, name: &str) -> Option<Vec<u8>> {
        self.get(name).cloned()
    }

    fn store(&mut self, name: &str, contents: Vec<u8>) -> bool {
        self.insert(name.to_owned(), contents);
        true
    }
}
