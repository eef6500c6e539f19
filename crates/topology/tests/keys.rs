//! What each key puts in a plan.

mod common;

use common::*;

#[test]
fn the_fork_and_merge_loads() {
    let plan = plan(FORK_MERGE, &[]);
    assert_eq!(places(&plan), [0, 0, 1, 3, 2, 2]);
    assert_eq!(buffers(&plan), [1, 10]);
    assert_eq!(
        channels(&plan),
        ["arrivals->split", "split->fast", "split->slow", "fast->join", "slow->join", "join->out"]
    );
}
