//! Joining the processors' links to the lanes between them.

use fast4_csp::Time;

use super::Board;
use crate::lane::Step;
use crate::{Event, FarEnd, Fault, Link, LinkEnd, Request, Signal, Transfer, Wiring};

/// One end of a wire.
#[derive(Clone, Copy)]
struct Plug {
    socket: usize,
    link: Link,
    name: FarEnd,
}

/// Lanes 2n and 2n + 1 are the two directions of wire n.
pub(super) struct Wires {
    /// Where each lane starts.
    senders: Vec<Plug>,
    /// The lane that leaves each link, by socket and link.
    outgoing: Vec<[Option<usize>; 4]>,
}

impl Wires {
    pub(super) fn new(wiring: &Wiring) -> Self {
        let plug = |end: LinkEnd| Plug {
            socket: end.processor.index(),
            link: end.link,
            name: FarEnd::Link(end),
        };
        let host =
            Plug { socket: wiring.processors().len(), link: Link::ALL[0], name: FarEnd::Host };
        let wires = wiring.processors().flat_map(|processor| wiring.wires_from(processor));
        let wires =
            wires.filter(|(near, far)| near < far).map(|(near, far)| [plug(near), plug(far)]);
        let senders: Vec<_> = wires.chain([[plug(LinkEnd::TO_HOST), host]]).flatten().collect();
        let mut outgoing = vec![[None; 4]; host.socket + 1];
        for (lane, sender) in senders.iter().enumerate() {
            outgoing[sender.socket][sender.link.index()] = Some(lane);
        }
        Self { senders, outgoing }
    }

    pub(super) fn lanes(&self) -> usize {
        self.senders.len()
    }

    pub(super) fn leaving(&self, socket: usize, link: Link) -> Option<usize> {
        self.outgoing.get(socket)?[link.index()]
    }
}

impl Board {
    pub(super) fn post(&mut self, socket: usize, request: Request) {
        let (Request::Output { link, .. } | Request::Input { link, .. }) = request;
        let Some(leaving) = self.wires.leaving(socket, link) else { return };
        let lane = match request {
            Request::Output { at, frame, .. } => {
                self.lanes[leaving].output(at.max(self.now), frame, &self.timing);
                leaving
            }
            Request::Input { at, length, .. } => {
                self.lanes[leaving ^ 1].input(at.max(self.now), length);
                leaving ^ 1
            }
        };
        self.lanes_due.set(lane, self.lanes[lane].due());
    }

    pub(super) fn step_lane(&mut self, lane: usize, now: Time) -> Result<(), Fault> {
        let (sender, receiver) = (self.wires.senders[lane], self.wires.senders[lane ^ 1]);
        let (one_way, both_ways) = (self.timing.one_way, self.timing.both_ways);
        let period = if self.lanes[lane ^ 1].is_bursting() { both_ways } else { one_way };
        let step = self.lanes[lane].step(now, period, &self.timing);
        self.lanes_due.set(lane, self.lanes[lane].due());
        let (plug, signal) = match step {
            Step::Offered => (receiver, Signal::Offered),
            Step::Sent => (sender, Signal::Sent),
            Step::BurstBegan => {
                self.change_period(lane ^ 1, now, one_way, both_ways);
                return Ok(());
            }
            Step::BurstEnded { began, length, received } => {
                self.change_period(lane ^ 1, now, both_ways, one_way);
                if let Some(events) = &mut self.events {
                    let (from, to) = (sender.name, receiver.name);
                    events.push(Event::Transfer(Transfer { from, to, length, began, ended: now }));
                }
                let Some(bytes) = received else { return Ok(()) };
                (receiver, Signal::Received(bytes))
            }
        };
        self.processors[plug.socket].signal(now, plug.link, signal, &mut self.requests)?;
        self.reschedule(plug.socket);
        Ok(())
    }

    fn change_period(&mut self, lane: usize, now: Time, old: u64, new: u64) {
        if self.lanes[lane].is_bursting() {
            self.lanes[lane].change_period(now, old, new);
            self.lanes_due.set(lane, self.lanes[lane].due());
        }
    }
}
