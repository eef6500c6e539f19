//! Waiting for a message, with a time-out.

use fast4_csp::{after, clock, pri_alt};

use crate::cost::fill_text;
use crate::{Body, Input, Message, Node};

const FIRST_WAIT: u32 = 1;
const LATER_WAITS: u32 = 100_000;

pub(crate) struct Listener {
    input: Input,
    times_out: bool,
    /// Ticks to wait. After a time-out there is no timer until a message arrives.
    patience: Option<u32>,
}

impl Listener {
    pub(crate) fn new(node: &Node, input: Input) -> Self {
        let times_out = !node.waits_for_ever;
        Self { input, times_out, patience: times_out.then_some(FIRST_WAIT) }
    }

    /// Sits out the first wait, where there is one. Nothing can have been sent by then but the
    /// opening null of another server, and that must not take the place of this one's.
    pub(crate) async fn open(&mut self) -> Option<Message> {
        let Some(first_wait) = self.patience.take() else { return self.listen().await };
        fill_text().await;
        after(clock() + first_wait).await;
        None
    }

    /// `None` is a time-out.
    pub(crate) async fn listen(&mut self) -> Option<Message> {
        fill_text().await;
        let deadline = clock() + self.patience.unwrap_or(0);
        // A transputer's ALT takes the first ready guard, whether or not it is a PRI ALT.
        let first = pri_alt! {
            first = self.input.0.recv() => Some(first),
            () = after(deadline), if self.patience.is_some() => None,
        };
        let Some(first) = first else {
            self.patience = None;
            return None;
        };
        let message = first.finish(&mut self.input.0).await;
        // If a repeat set the timer again, a chain of n idle servers would send n³ of them.
        if self.patience.is_some() || (self.times_out && message.body != Body::Repeat) {
            self.patience = Some(LATER_WAITS);
        }
        Some(message)
    }
}
