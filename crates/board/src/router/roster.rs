//! Seeing through routers, so that a report reads as it would without them.

use std::collections::BTreeMap;

use fast4_csp::{Peer, ProcessId, Snapshot};

/// The routing processes of a board, and for each proxy the one at the far end of its channel.
#[derive(Default)]
pub(crate) struct Roster(BTreeMap<ProcessId, Option<ProcessId>>);

impl Roster {
    pub(super) fn add_link(&mut self, process: ProcessId) {
        self.0.insert(process, None);
    }

    pub(super) fn add_proxies(&mut self, a: ProcessId, b: ProcessId) {
        self.0.extend([(a, Some(b)), (b, Some(a))]);
    }

    pub(crate) fn contains(&self, process: ProcessId) -> bool {
        self.0.contains_key(&process)
    }

    /// Whom `peer` stands in for, if it is a proxy.
    pub(crate) fn behind(&self, peer: Peer, snapshots: &[Snapshot]) -> Option<Peer> {
        let Peer::Process(near) = peer else { return None };
        let far = (*self.0.get(&near)?)?;
        let served = snapshots[far.processor.index()].proxies.get(&far);
        Some(served.copied().unwrap_or(Peer::Unknown))
    }
}
