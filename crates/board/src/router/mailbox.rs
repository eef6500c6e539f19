//! A queue of packets with many writers, who never wait for its reader.
//!
//! An ALT over the writers would cost time in proportion to the channels on a trunk. Processes
//! at high priority cannot interrupt each other, so they can share a list instead, and use a
//! channel only to wake its reader.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use fast4_csp::{Channel, Receiver, Sender, work};

use super::{Packet, cost};

#[derive(Default)]
struct Queue {
    packets: RefCell<VecDeque<Packet>>,
    /// The reader waits for the bell, and nobody has rung it.
    asleep: Cell<bool>,
}

/// The writers' end.
pub(super) struct Mailbox {
    queue: Rc<Queue>,
    bell: Cell<Option<Sender<()>>>,
}

/// The reader's end.
pub(super) struct Inbox {
    queue: Rc<Queue>,
    bell: Receiver<()>,
}

/// A queue for the process called `reader`.
pub(super) fn mailbox(reader: &str) -> (Mailbox, Inbox) {
    let queue = Rc::<Queue>::default();
    let (ring, bell) = Channel::shown_by(format!("{reader} queue"), |()| "a packet".into()).open();
    (Mailbox { queue: Rc::clone(&queue), bell: Cell::new(Some(ring)) }, Inbox { queue, bell })
}

impl Mailbox {
    pub(super) async fn post(&self, packet: Packet) {
        work(cost::APPEND).await;
        self.queue.packets.borrow_mut().push_back(packet);
        // A sleeping reader is committed to its input, so the bell is back before anyone else runs.
        if self.queue.asleep.replace(false)
            && let Some(mut bell) = self.bell.take()
        {
            bell.send(()).await;
            self.bell.set(Some(bell));
        }
    }
}

impl Inbox {
    pub(super) async fn next(&mut self) -> Packet {
        loop {
            let first = self.queue.packets.borrow_mut().pop_front();
            if let Some(packet) = first {
                work(cost::REMOVE).await;
                return packet;
            }
            self.queue.asleep.set(true);
            self.bell.recv().await;
        }
    }
}
