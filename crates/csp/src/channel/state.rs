//! What the two ends of a channel share.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::{Channel, Port};
use crate::scheduler::{self, Inbox, KernelId, Mail, Scheduler, Serial, Slot, Stamp};
use crate::{EventKind, cost};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Output,
    Input,
}

impl End {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Output => Self::Input,
            Self::Input => Self::Output,
        }
    }
}

/// Who waits at the input end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reader {
    Nobody,
    /// Committed to this input, so a sender may hand its message over and go on.
    Input(Slot),
    /// In an ALT, which may yet choose another guard.
    Alt(Slot),
    /// Committed to an extended input, so a sender must wait as it does for an ALT.
    Hold(Slot),
}

/// What is known of who has one end of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Unknown,
    /// The process that used it last. A branch that has ended has given it back to its parent.
    User {
        serial: Serial,
        parent: Slot,
    },
    Dropped,
}

/// The part of a channel that does not depend on its type.
pub(crate) struct Header {
    pub(crate) name: Cow<'static, str>,
    pub(super) cost: u32,
    kernel: Cell<KernelId>,
    /// The way to that kernel while it is not running.
    inbox: OnceCell<Arc<Inbox>>,
    pub(crate) writer: Cell<Option<Slot>>,
    pub(crate) reader: Cell<Reader>,
    /// The port, and which end of the channel is inside the processor.
    pub(crate) port: Option<(Port, End)>,
    /// The end whose holder stands in for a process elsewhere.
    pub(crate) proxy: Cell<Option<End>>,
    pub(super) transfer: Cell<Transfer>,
    /// The outside has a message for this input port.
    pub(super) announced: Cell<bool>,
    /// When a plain ALT last chose this input.
    pub(crate) last_served: Cell<u64>,
    holders: [Cell<Holder>; 2],
    /// The stamp of each end's last user. A port has none, so it never takes a short path.
    users: [Cell<Stamp>; 2],
}

/// How far a communication through a port, or an extended one, has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transfer {
    Idle,
    Requested,
    Accepted,
}

pub(crate) struct Shared<T> {
    pub(crate) header: Header,
    /// The message of a sender that is waiting.
    pub(super) offered: Cell<Option<T>>,
    /// A message whose sender has gone on. It outlives a dropped input, so it cannot share a
    /// cell with the sender's next offer.
    pub(super) delivered: Cell<Option<T>>,
    /// The message of an extended input, until its release.
    pub(super) held: RefCell<Option<T>>,
    pub(super) show: fn(&T) -> String,
    /// For the registry. Operations borrow the channel and not its `Rc`, which saves them a load.
    this: Weak<Self>,
}

impl Header {
    #[inline]
    pub(crate) fn holder(&self, end: End) -> Holder {
        self.holders[end as usize].get()
    }

    /// Whether the channel is in memory, and the polled process was the last to use `end`.
    #[inline(always)]
    pub(super) fn is_claimed(&self, end: End, s: &Scheduler) -> bool {
        self.users[end as usize].get() == s.stamp
    }

    /// Identifies the channel among those that are alive.
    pub(crate) fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// For destructors, which may also run between two steps, or inside another kernel.
    pub(super) fn wake_from_anywhere(&self, slot: Slot) {
        let woken = scheduler::try_with(|s| (s.id == self.kernel.get()).then(|| s.wake(slot)));
        if let (None, Some(inbox)) = (woken.flatten(), self.inbox.get()) {
            inbox.post(Mail::Released(slot));
        }
    }

    pub(super) fn close(&self, end: End) {
        self.holders[end as usize].set(Holder::Dropped);
        scheduler::try_with(|s| {
            if let Some(owners) = &mut s.owners {
                owners.insert((self.address(), end), s.table[s.polled].serial);
            }
        });
    }
}

impl<T: 'static> Shared<T> {
    pub(super) fn new(channel: Channel<T>, port: Option<(Port, End)>) -> Rc<Self> {
        let header = Header {
            name: channel.name,
            cost: cost::communication(channel.bytes.min(1 << 30)) as u32,
            kernel: Cell::new(KernelId::NONE),
            inbox: OnceCell::new(),
            writer: Cell::new(None),
            reader: Cell::new(Reader::Nobody),
            port,
            proxy: Cell::new(None),
            transfer: Cell::new(Transfer::Idle),
            announced: Cell::new(false),
            last_served: Cell::new(0),
            holders: [Cell::new(Holder::Unknown), Cell::new(Holder::Unknown)],
            users: [Cell::new(Stamp::NONE), Cell::new(Stamp::NONE)],
        };
        let (offered, delivered) = (Cell::new(None), Cell::new(None));
        let (held, show) = (RefCell::new(None), channel.show);
        Rc::new_cyclic(|this| Self { header, offered, delivered, held, show, this: this.clone() })
    }

    /// Notes that the polled process uses `end`.
    #[inline(always)]
    pub(crate) fn claim(&self, end: End, s: &mut Scheduler) {
        if !self.header.is_claimed(end, s) {
            self.change_hands(end, s);
        }
    }

    #[inline(never)]
    fn change_hands(&self, end: End, s: &mut Scheduler) {
        if self.header.kernel.get() != s.id {
            self.bind(s);
        }
        let record = &s.table[s.polled];
        let user = Holder::User { serial: record.serial, parent: record.group.parent };
        self.header.holders[end as usize].set(user);
        if self.header.port.is_none() {
            self.header.users[end as usize].set(s.stamp);
        }
    }

    #[cold]
    pub(super) fn bind(&self, s: &mut Scheduler) {
        assert!(
            self.header.kernel.get() == KernelId::NONE,
            "channel {} is used on two processors, which share no memory: place it on a link",
            self.header.name
        );
        self.header.kernel.set(s.id);
        self.header.inbox.get_or_init(|| Arc::clone(&s.inbox));
        // It waits its turn, or a stream of new channels would starve an old one.
        self.header.last_served.set(s.selections);
        s.channels.add(Weak::<Self>::clone(&self.this));
    }

    #[inline(always)]
    pub(super) fn deliver(&self, message: T) {
        fill(&self.delivered, message);
    }

    #[inline(always)]
    pub(super) fn take_delivery(&self) -> Option<T> {
        self.delivered.take()
    }

    #[inline(always)]
    pub(super) fn has_delivery(&self) -> bool {
        let delivered = self.delivered.take();
        let has_delivery = delivered.is_some();
        std::mem::forget(self.delivered.replace(delivered));
        has_delivery
    }

    /// Whether an input could begin now.
    #[inline]
    pub(crate) fn is_ready(&self) -> bool {
        self.header.writer.get().is_some() || self.has_delivery() || self.header.announced.get()
    }

    pub(super) fn peek<R>(&self, f: impl FnOnce(&T) -> R) -> Option<R> {
        let offered = self.offered.take();
        let result = offered.as_ref().map(f);
        self.offered.set(offered);
        result
    }

    #[cold]
    pub(super) fn trace(&self, end: End, message: &T) {
        let (channel, message) = (self.header.name.to_string(), (self.show)(message));
        let kind = match end {
            End::Output => EventKind::Offered { channel, message },
            End::Input => EventKind::Received { channel, message },
        };
        scheduler::with(|s| s.record(s.polled, kind));
    }
}

/// Fills a cell that is empty, unless an output was leaked with `mem::forget`. Leaking its
/// message too keeps the user's destructors from running inside the scheduler.
#[inline(always)]
pub(super) fn fill<T>(cell: &Cell<Option<T>>, message: T) {
    std::mem::forget(cell.replace(Some(message)));
}
