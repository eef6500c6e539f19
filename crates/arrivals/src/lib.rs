//! Reads tables of arrival times as people save them.

/// A file of arrivals, every row of which has been checked.
#[derive(Clone, Debug)]
pub struct Table {}
