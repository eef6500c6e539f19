//! Runs a plan on an emulated board, and reports on it.
