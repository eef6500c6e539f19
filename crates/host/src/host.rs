//! The host's end of the link.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use bytes::Bytes;
use fast4_board::{Codec, Counted, Fault, Link, Processor, Request, Signal};
use fast4_csp::{Snapshot, Time};

use crate::keys::Keys;
use crate::packet::{NEXT_KEY, Packet};
use crate::server::Server;
use crate::{Filer, Screen};

const LINK: Link = Link::ALL[0];

/// The host. The default has no files, and keeps those that are written in memory.
pub struct Host {
    server: Server,
    keys: Keys,
    packets: Counted,
    listening: bool,
    sending: bool,
    replies: VecDeque<Bytes>,
}

impl Host {
    /// A host with these files.
    pub fn new(filer: impl Filer) -> Self {
        Self {
            server: Server::new(Box::new(filer)),
            keys: Keys::default(),
            packets: Counted::INT16,
            listening: false,
            sending: false,
            replies: VecDeque::new(),
        }
    }

    /// Types `keys` at `at`, or straight after the keys before them if those are later.
    pub fn type_keys(&mut self, at: Time, keys: &[u8]) {
        self.keys.add(at, keys);
    }

    /// Says that no more keys will be typed.
    pub fn close_keyboard(&mut self) {
        self.keys.close();
    }

    /// Whether the board waits for a key that has not been typed. A stall is then no deadlock.
    pub fn awaits_key(&self) -> bool {
        self.keys.wanted_since.is_some() && self.keys.due().is_none()
    }

    /// The screen.
    pub fn screen(&self) -> &Screen {
        &self.server.screen
    }

    /// The files.
    pub fn filer(&self) -> &dyn Filer {
        &*self.server.filer
    }

    fn listen(&mut self, at: Time, requests: &mut Vec<Request>) {
        self.listening = true;
        requests.push(Request::Input { at, link: LINK, length: self.packets.wanted() });
    }

    fn send(&mut self, at: Time, requests: &mut Vec<Request>) {
        if !self.sending
            && let Some(reply) = self.replies.pop_front()
        {
            self.sending = true;
            requests.push(Request::Output { at, link: LINK, frame: self.packets.encode(&reply) });
        }
    }
}

impl Default for Host {
    fn default() -> Self {
        Self::new(BTreeMap::new())
    }
}

impl Processor for Host {
    fn next_activity(&self) -> Option<Time> {
        if self.listening { self.keys.due() } else { Some(Time::ZERO) }
    }

    fn advance(&mut self, limit: Time, requests: &mut Vec<Request>) -> Result<(), Fault> {
        if !self.listening {
            self.listen(Time::ZERO, requests);
        } else if let Some(at) = self.keys.due().filter(|&due| due < limit) {
            let key = self.keys.take();
            let reply = Packet::new(NEXT_KEY).byte(key.is_some().into()).byte(key.unwrap_or(0));
            self.replies.push_back(reply.finish());
            self.send(at, requests);
        }
        Ok(())
    }

    fn signal(
        &mut self,
        at: Time,
        _: Link,
        signal: Signal,
        requests: &mut Vec<Request>,
    ) -> Result<(), Fault> {
        match signal {
            Signal::Received(bytes) => {
                match self.packets.decode(bytes)? {
                    Some(request) if request.first() == Some(&NEXT_KEY) => {
                        self.keys.wanted_since = Some(at)
                    }
                    Some(request) => self.replies.push_back(self.server.answer(request)),
                    None => {}
                }
                self.listen(at, requests);
            }
            Signal::Sent => self.sending = false,
            _ => {}
        }
        self.send(at, requests);
        Ok(())
    }

    /// A run never waits for the host.
    fn finished_at(&self) -> Option<Time> {
        Some(Time::ZERO)
    }

    fn last_active(&self) -> Time {
        Time::ZERO
    }

    fn busy(&self) -> Duration {
        Duration::ZERO
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot::default()
    }
}
