//! The merge, with or without buffers.

use fast4_csp::{par, par_each, work};
use fast4_queueing::{SimTime, Station};

use crate::buffer::{Tap, buffer};
use crate::cost::COMPARE;
use crate::listener::Listener;
use crate::{Body, Input, Message, Node, Observation, Output};

/// One input of a [`merge`].
#[derive(Debug)]
pub struct MergeInput {
    /// The channel.
    pub input: Input,
    /// The slots in its queue. With none there is no queue, and the merge reads the channel.
    pub slots: usize,
}

enum Feed {
    Direct(Listener),
    Buffered(Tap),
}

/// Passes on the messages of its inputs in order of their stamps.
///
/// It holds one message from each input. Each round it reads, in one PAR, every input whose held
/// stamp equals its clock, and moves its clock to the smallest held stamp. It then sends each real
/// message with that stamp, in the order of the inputs, or one null if there is none.
pub async fn merge(node: Node, station: Option<Station>, inputs: Vec<MergeInput>, output: Output) {
    let mut buffers = Vec::new();
    let feeds = inputs.into_iter().enumerate().map(|(nth, MergeInput { input, slots })| {
        if slots == 0 {
            return Feed::Direct(Listener::new(&node, input));
        }
        let twin = Node { probe: node.probe.clone(), reports: None, ..node };
        let (tap, processes) = buffer(twin, nth, slots, input);
        buffers.push(processes);
        Feed::Buffered(tap)
    });
    let feeds = feeds.collect();
    let rounds = rounds(node, station, feeds, output);
    if buffers.is_empty() {
        rounds.await;
    } else {
        par((par_each(buffers), rounds)).await;
    }
}

async fn rounds(
    mut node: Node,
    mut station: Option<Station>,
    mut feeds: Vec<Feed>,
    mut output: Output,
) {
    let (mut clock, mut last) = (SimTime::ZERO, SimTime::ZERO);
    let mut held = vec![node.message(clock, clock, Body::Repeat); feeds.len()];
    let mut outgoing = Vec::new();
    loop {
        let due = feeds
            .iter_mut()
            .zip(&mut held)
            .enumerate()
            .filter(|(_, (_, held))| held.stamp == clock);
        par_each(due.map(|(nth, (feed, held))| read(&node, nth, feed, held))).await;

        work(COMPARE * held.len() as u64).await;
        clock = held.iter().map(|message| message.stamp).min().unwrap_or(SimTime::INFINITY);
        let earliest = || held.iter().filter(|message| message.stamp == clock);
        outgoing.extend(earliest().filter(|message| message.label().is_some()).cloned());
        if outgoing.is_empty() {
            let body = match earliest().any(|message| message.body == Body::Repeat) {
                _ if clock == SimTime::INFINITY => Body::End,
                true => Body::Repeat,
                false => Body::Null,
            };
            outgoing.push(node.message(clock, clock, body));
        }
        for message in outgoing.drain(..) {
            let message = node.depart(station.as_mut(), message, &mut last);
            node.send(0, &mut output, &message).await;
            node.report(&message).await;
        }
        if clock == SimTime::INFINITY {
            return;
        }
    }
}

/// Replaces `held`, whose stamp is the merge's clock.
async fn read(node: &Node, nth: usize, feed: &mut Feed, held: &mut Message) {
    match feed {
        Feed::Buffered(tap) => *held = tap.next(&node.costs).await,
        Feed::Direct(listener) => match listener.listen().await {
            Some(message) => {
                node.observe(Observation::Received(nth, &message));
                *held = message;
            }
            None => held.body = Body::Repeat,
        },
    }
}
