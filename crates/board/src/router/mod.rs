//! The processes that carry routed channels.
//!
//! ```text
//! sender -> proxy -> link out ==> link in -> link out ==> link in -> proxy -> receiver
//!             ^----- link in <== link out <- link in <== link out <----'
//! ```
//!
//! The first proxy keeps the sender waiting until the second acknowledges that the receiver has
//! taken the message, so the rendezvous is kept. Each channel therefore has at most one packet
//! in flight, which bounds every queue without ever making anyone wait for room. A link's input
//! is thus always drained, and routing adds no deadlock, even round a ring.
//!
//! All of them are high-priority daemons, so that a packet need not wait for a time slice.

mod cost;
mod load;
mod mailbox;
mod packet;
mod proxy;
mod roster;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use fast4_csp::{Receiver, Sender, work};

use crate::{Frame, Link, Routes};
pub(crate) use load::Routers;
use mailbox::{Inbox, Mailbox};
use packet::{Header, Packet};
pub(crate) use roster::Roster;

/// What the routing processes of one processor share.
struct Router {
    routes: Routes,
    /// The queue for each trunk.
    links: BTreeMap<Link, Mailbox>,
    /// The queue for the proxy of each channel that begins or ends here.
    proxies: BTreeMap<usize, Mailbox>,
    /// What is sent here ends the run.
    alarm: Cell<Option<Sender<String>>>,
}

impl Router {
    /// Passes a packet to the next process on its way.
    async fn forward(&self, mut packet: Packet) {
        work(cost::LOOK_UP).await;
        match self.next_stop(&mut packet) {
            Some(mailbox) => mailbox.post(packet).await,
            None => self.fail("a router has a packet that is not on its path".into()).await,
        }
    }

    /// Messages go up the path, and acknowledgements back down it.
    fn next_stop(&self, packet: &mut Packet) -> Option<&Mailbox> {
        let plan = &self.routes.0;
        let hops = plan.hops(packet.channel)?;
        let onward = match packet.body {
            Some(_) => hops.get(packet.position).map(|&near| (near, packet.position + 1)),
            None => match packet.position.checked_sub(1) {
                Some(previous) => Some((plan.far(*hops.get(previous)?), previous)),
                None => None,
            },
        };
        let Some((near, position)) = onward else { return self.proxies.get(&packet.channel) };
        packet.position = position;
        self.links.get(&near.link)
    }

    async fn fail(&self, reason: String) {
        if let Some(mut alarm) = self.alarm.take() {
            alarm.send(reason).await;
        }
    }
}

async fn link_out(mut queue: Inbox, mut link: Sender<Frame>) {
    loop {
        let packet = queue.next().await;
        link.send(packet.header().frame()).await;
        if let Some(body) = packet.body {
            link.send(body).await;
        }
    }
}

async fn link_in(router: Rc<Router>, mut link: Receiver<Frame>) {
    loop {
        let header = match Header::parse(link.recv().await.bytes) {
            Ok(header) => header,
            Err(error) => return router.fail(format!("a packet is malformed: {error}")).await,
        };
        let body = if header.length == 0 { None } else { Some(link.recv().await) };
        router.forward(Packet { channel: header.channel, position: header.position, body }).await;
    }
}
