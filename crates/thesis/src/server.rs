//! The server and the sink.

use fast4_csp::work;
use fast4_queueing::{SimTime, Station};

use crate::cost::COMPARE;
use crate::listener::Listener;
use crate::{Body, Input, Node, Observation, Output};

/// Delays each message by its queueing and service. For each, in order, it echoes the input to
/// the collector, sends the output, and reports that.
///
/// If no message comes in time, it acts as though a null had come at its own clock. The first
/// wait is one tick, so it opens with a null stamped with its service time.
pub async fn server(mut node: Node, mut station: Station, input: Input, mut output: Output) {
    let mut listener = Listener::new(&node, input);
    let (mut clock, mut last, mut opened) = (SimTime::ZERO, SimTime::ZERO, false);
    loop {
        let heard = if opened { listener.listen().await } else { listener.open().await };
        heard.iter().for_each(|message| node.observe(Observation::Received(0, message)));
        let echoes = heard.as_ref().is_some_and(|message| !message.is_end());
        let mut arrived = heard.unwrap_or_else(|| node.message(clock, clock, Body::Repeat));
        if arrived.body == Body::Repeat && !opened {
            arrived.body = Body::Null;
        }
        (clock, opened) = (arrived.stamp, true);
        node.costs.classify().await;
        if echoes {
            node.report(&arrived).await;
        }
        work(COMPARE).await;
        let departed = node.depart(Some(&mut station), arrived, &mut last);
        node.send(0, &mut output, &departed).await;
        node.report(&departed).await;
        if departed.is_end() {
            return;
        }
    }
}

/// Takes every message, and reports it.
pub async fn sink(mut node: Node, mut input: Input) {
    loop {
        let message = input.recv().await;
        node.observe(Observation::Received(0, &message));
        node.report(&message).await;
        if message.is_end() {
            return;
        }
    }
}
