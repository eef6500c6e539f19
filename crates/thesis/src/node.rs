//! What every node has: an identity, a way to the collector, and someone watching.

use std::cell::RefCell;
use std::rc::Rc;

use fast4_queueing::{NodeId, SimTime, Station, Visit};

use crate::{Body, Costs, Message, Output};

/// Something that a node did.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Observation<'a> {
    /// A source has its input, and is about to send.
    Started,
    /// It is about to send a message on one of its outputs.
    Offered(usize, &'a Message),
    /// That message has been taken.
    Sent(usize, &'a Message),
    /// It has taken a message from one of its inputs.
    Received(usize, &'a Message),
    /// It has served a job.
    Served(Visit),
    /// The buffer on one of its inputs now holds this many messages.
    Buffered(usize, usize),
    /// The collector has this report of it.
    Reported(&'a Message),
    /// A source has refused a typed line.
    Refused(&'a str),
}

/// Watches a network. It is called inside the process, so it may read [`fast4_csp::now`].
pub trait Observer {
    /// Takes note.
    fn observe(&mut self, node: NodeId, observation: Observation<'_>);
}

/// A shared handle on an [`Observer`]. The default has none.
#[derive(Clone, Default)]
pub struct Probe(Option<Rc<RefCell<dyn Observer>>>);

impl Probe {
    /// A probe that tells `observer`, which must not be borrowed while the network runs.
    pub fn new(observer: Rc<RefCell<dyn Observer>>) -> Self {
        Self(Some(observer))
    }

    pub(crate) fn observe(&self, node: NodeId, observation: Observation<'_>) {
        if let Some(observer) = &self.0 {
            observer.borrow_mut().observe(node, observation);
        }
    }
}

/// What a node needs beside its own channels and rules.
#[derive(Default)]
#[non_exhaustive]
pub struct Node {
    /// Which node it is.
    pub id: NodeId,
    /// What its work costs.
    pub costs: Costs,
    /// Whether to do without time-outs, and so without the opening nulls.
    pub waits_for_ever: bool,
    /// Who is watching.
    pub probe: Probe,
    /// The way to the collector, if it reports.
    pub reports: Option<Output>,
}

impl Node {
    pub(crate) fn observe(&self, observation: Observation<'_>) {
        self.probe.observe(self.id, observation);
    }

    pub(crate) fn message(&self, clock: SimTime, stamp: SimTime, body: Body) -> Message {
        Message { sender: self.id, clock, stamp, body }
    }

    pub(crate) async fn send(&self, nth: usize, output: &mut Output, message: &Message) {
        self.observe(Observation::Offered(nth, message));
        output.send(message.clone()).await;
        self.observe(Observation::Sent(nth, message));
    }

    /// The last report must be the end marker.
    pub(crate) async fn report(&mut self, message: &Message) {
        if let Some(reports) = &mut self.reports {
            reports.send(Message { sender: self.id, ..message.clone() }).await;
        }
    }

    /// The message that leaves this node when `arrived` has been through its station, if it has
    /// one. `last` is the stamp of the one that left before.
    pub(crate) fn depart(
        &self,
        station: Option<&mut Station>,
        arrived: Message,
        last: &mut SimTime,
    ) -> Message {
        *last = match (station, &arrived.body) {
            (None, _) | (_, Body::End) => arrived.stamp,
            (Some(_), Body::Repeat) => *last,
            (Some(station), Body::Null) => station.quiet_until(arrived.stamp),
            (Some(station), Body::Real(_)) => {
                let visit = station.serve(arrived.stamp);
                self.observe(Observation::Served(visit));
                visit.departure
            }
        };
        self.message(arrived.stamp, *last, arrived.body)
    }
}
