//! Looking at a board: its processes, its traffic and its events.

use std::any::Any;

use fast4_csp::{Deadlock, Peer, Port, Process, ProcessId, Snapshot, State, Time, Wait};

use super::{Board, Status};
use crate::{Event, FarEnd, Link, LinkEnd, Processor, ProcessorId, Traffic, Wiring};

impl Board {
    /// The wiring.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// What is in a socket.
    pub fn processor(&self, id: ProcessorId) -> Option<&dyn Processor> {
        self.sockets().get(id.index()).map(|processor| &**processor)
    }

    /// What is in a socket, if it is a `P`.
    pub fn processor_as<P: Processor>(&self, id: ProcessorId) -> Option<&P> {
        let processor: &dyn Any = self.processor(id)?;
        processor.downcast_ref()
    }

    /// The host, if it is an `H`.
    pub fn host<H: Processor>(&self) -> Option<&H> {
        let host: &dyn Any = &**self.processors.last()?;
        host.downcast_ref()
    }

    /// What has left by `end`.
    pub fn traffic(&self, end: LinkEnd) -> Traffic {
        let lane =
            self.wiring.far_end(end).and(self.wires.leaving(end.processor.index(), end.link));
        lane.map(|lane| self.lanes[lane].traffic).unwrap_or_default()
    }

    /// Every live process. A wait on a link or a routed channel names the process at the other
    /// end, where known.
    pub fn processes(&self) -> Vec<Process> {
        self.join(self.sockets().iter().map(|processor| processor.snapshot()).collect())
    }

    /// Who waits for whom on a board that has stalled. This ends the run.
    pub fn post_mortem(&mut self) -> Deadlock {
        let at = self.sockets().iter().map(|processor| processor.last_active()).max();
        let sockets = self.sockets().len();
        let snapshots =
            self.processors[..sockets].iter_mut().map(|processor| processor.post_mortem());
        let snapshots = snapshots.collect();
        Deadlock::new(at.unwrap_or_default(), self.join(snapshots))
    }

    /// The events since the last call, in order of time, if [`Settings::trace`] is on. While the
    /// board is running, those that an earlier event could still precede are kept for later.
    ///
    /// [`Settings::trace`]: crate::Settings::trace
    pub fn drain_events(&mut self) -> Vec<Event> {
        let settled = match self.status() {
            Status::Running(due) => due,
            Status::Finished(_) | Status::Stalled => Time::NEVER,
        };
        let Some(events) = &mut self.events else { return Vec::new() };
        let mut traced = Vec::new();
        self.processors.iter_mut().for_each(|processor| processor.drain_events(&mut traced));
        events.extend(traced.into_iter().map(Event::Process));
        events.sort_by_key(Event::rank);
        let unsettled = events.split_off(events.partition_point(|event| event.at() < settled));
        std::mem::replace(events, unsettled)
    }

    fn sockets(&self) -> &[Box<dyn Processor>] {
        &self.processors[..self.processors.len() - 1]
    }

    fn join(&self, mut snapshots: Vec<Snapshot>) -> Vec<Process> {
        let mut processes: Vec<_> = snapshots
            .iter_mut()
            .flat_map(|snapshot| std::mem::take(&mut snapshot.processes))
            .collect();
        for process in &mut processes {
            let State::Blocked(waits) = &mut process.state else { continue };
            for wait in waits {
                if let Wait::Channel(wait) = wait {
                    wait.peer = self.far_peer(process.id, wait.peer, &snapshots);
                }
            }
        }
        processes
    }

    fn far_peer(&self, waiter: ProcessId, peer: Peer, snapshots: &[Snapshot]) -> Peer {
        // Idle routers all wait for each other, in cycles that explain nothing.
        if self.routers.contains(waiter) {
            return Peer::Unknown;
        }
        if let Peer::Port(port) = peer
            && let Some((processor, far_port)) = self.far_port(waiter.processor, port)
        {
            let ports = &snapshots[processor.index()].ports;
            let holder = ports.iter().find(|(port, _)| *port == far_port);
            return holder.map_or(Peer::Unknown, |&(_, holder)| holder);
        }
        self.routers.behind(peer, snapshots).unwrap_or(peer)
    }

    fn far_port(&self, processor: ProcessorId, port: Port) -> Option<(ProcessorId, Port)> {
        let link = Link::ALL
            .into_iter()
            .find(|link| [link.output_port(), link.input_port()].contains(&port))?;
        let FarEnd::Link(far) = self.wiring.far_end(LinkEnd { processor, link })? else {
            return None;
        };
        let far_port =
            if port == link.output_port() { far.link.input_port() } else { far.link.output_port() };
        Some((far.processor, far_port))
    }
}
