//! The two processes that stand in for the far ends of a routed channel.

use std::rc::Rc;

use bytes::{Bytes, BytesMut};
use fast4_csp::{Receiver, Sender, work};

use super::{Inbox, Packet, Router, cost};
use crate::{Codec, Frame};

/// What a proxy has, beside its end of the channel.
pub(super) struct Proxy<C> {
    pub(super) router: Rc<Router>,
    pub(super) channel: usize,
    pub(super) inbox: Inbox,
    pub(super) codec: C,
}

impl<C: Codec> Proxy<C> {
    /// Runs beside the sender.
    pub(super) async fn collect(mut self, mut sender: Receiver<C::Message>) {
        sender.stand_in();
        loop {
            let held = sender.hold().await;
            let body = Some(self.codec.encode(&held));
            self.launch(0, body).await;
            let _acknowledgement = self.inbox.next().await;
            drop(held);
        }
    }

    /// Runs beside the receiver.
    pub(super) async fn deliver(mut self, mut receiver: Sender<C::Message>) {
        receiver.stand_in();
        let mut unread = Unread::default();
        loop {
            let packet = self.inbox.next().await;
            unread.frame = packet.body;
            while let Some(bytes) = unread.take(self.codec.wanted().max(1)) {
                match self.codec.decode(bytes) {
                    Ok(Some(message)) => receiver.send(message).await,
                    Ok(None) => {}
                    Err(error) => return self.router.fail(error.on(receiver.name())).await,
                }
            }
            self.launch(packet.position, None).await;
        }
    }

    async fn launch(&self, position: usize, body: Option<Frame>) {
        work(cost::HEADER).await;
        self.router.forward(Packet { channel: self.channel, position, body }).await;
    }
}

/// Divides outputs into inputs as a link does, so that a codec cannot tell that it is routed.
#[derive(Default)]
struct Unread {
    frame: Option<Frame>,
    bytes: BytesMut,
}

impl Unread {
    fn take(&mut self, wanted: usize) -> Option<Bytes> {
        if let Some(frame) = self.frame.take() {
            if self.bytes.is_empty() && frame.length == wanted {
                return Some(frame.bytes);
            }
            let as_charged = self.bytes.len() + frame.length;
            self.bytes.extend_from_slice(&frame.bytes);
            self.bytes.resize(as_charged, 0);
        }
        (self.bytes.len() >= wanted).then(|| self.bytes.split_to(wanted).freeze())
    }
}
