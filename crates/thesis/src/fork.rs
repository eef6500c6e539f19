//! The fork.

use fast4_csp::{par_each, work};
use fast4_queueing::{Router, SimTime, Station};

use crate::cost::{COMPARE, fill_text};
use crate::{Body, Input, Message, Node, Observation, Output};

/// Sends each real message down the branch that `router` chooses, and a null with the same stamp
/// down every other. All these outputs are one PAR, which ends before the next input is taken.
pub async fn fork(
    mut node: Node,
    mut router: Router,
    mut station: Option<Station>,
    mut input: Input,
    mut outputs: Vec<Output>,
) {
    let (branches, mut last) = (0..outputs.len(), SimTime::ZERO);
    loop {
        let arrived = input.recv().await;
        node.observe(Observation::Received(0, &arrived));
        let message = node.depart(station.as_mut(), arrived, &mut last);
        let chosen = message.label().map(|_| router.choose(message.stamp));

        // The original made four replicated PARs of it, one with a five-way PAR inside.
        par_each(branches.clone().map(|_| work(COMPARE))).await;
        par_each(branches.clone().map(|_| work(node.costs.branch))).await;
        par_each(branches.clone().map(|_| fill_text())).await;
        let null = Message { body: Body::Null, ..message.clone() };
        par_each(outputs.iter_mut().enumerate().map(|(branch, output)| {
            node.send(
                branch,
                output,
                if chosen.is_none_or(|chosen| chosen == branch) { &message } else { &null },
            )
        }))
        .await;

        node.report(&message).await;
        if message.is_end() {
            return;
        }
    }
}
