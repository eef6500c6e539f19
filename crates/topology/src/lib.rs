//! Turns a topology file into a checked plan. It runs nothing.

mod plan;

pub use plan::{
    Bounds, Channel, ChannelId, Costs, Expectations, Feed, Hardware, Keystrokes, Kind, Node,
    NodeId, Outcome, Plan, Protocol, SinkExpectations, Source,
};
