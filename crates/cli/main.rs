//! The `fast4` command.
fn main() {}
