//! Which channel has which link.

use std::collections::BTreeMap;

use crate::{FarEnd, LinkEnd, ProcessorId, Wiring, WiringError};

/// Why a channel or a process cannot go where it was put.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlacementError {
    /// The board has no such processor.
    #[error(transparent)]
    Wiring(#[from] WiringError),
    /// Two processors are not neighbours.
    #[error("channel {channel} needs a wire from {from} to {to}, and there is none: {wired}")]
    #[non_exhaustive]
    NoWire {
        /// The channel's name.
        channel: String,
        /// The sender's processor.
        from: ProcessorId,
        /// The receiver's processor.
        to: ProcessorId,
        /// What `from` is wired to, in words.
        wired: String,
    },
    /// No wires join two processors, even by way of others.
    #[error(
        "channel {channel} needs a path of wires from {from} to {to}, and there is none: {wired}"
    )]
    #[non_exhaustive]
    NoPath {
        /// The channel's name.
        channel: String,
        /// The sender's processor.
        from: ProcessorId,
        /// The receiver's processor.
        to: ProcessorId,
        /// What `from` is wired to, in words.
        wired: String,
    },
    /// Routes were given to the loader of another board.
    #[error("the routes were planned for a board with other wiring")]
    OtherWiring,
    /// A link has no wire.
    #[error("channel {channel} is placed on {end}, which has no wire: {wired}")]
    #[non_exhaustive]
    Unwired {
        /// The channel's name.
        channel: String,
        /// The link.
        end: LinkEnd,
        /// What its processor is wired to, in words.
        wired: String,
    },
    /// One direction of a link has a channel already.
    #[error(
        "channel {channel} needs the {direction} of {end}, which carries {holder}, and a link carries one channel each way: {wired}"
    )]
    #[non_exhaustive]
    Taken {
        /// The channel's name.
        channel: String,
        /// The link.
        end: LinkEnd,
        /// "output" or "input".
        direction: &'static str,
        /// The channel that has it.
        holder: String,
        /// What the link's processor is wired to, in words.
        wired: String,
    },
    /// A socket was given both Rust processes and another kind of processor.
    #[error("{0} cannot hold both Rust processes and another program")]
    Occupied(ProcessorId),
}

/// A wiring, and the channels that have been placed on its links.
#[derive(Clone, Debug)]
pub struct Placement {
    wiring: Wiring,
    outputs: BTreeMap<LinkEnd, String>,
    inputs: BTreeMap<LinkEnd, String>,
}

impl Placement {
    /// Every link is free.
    pub fn new(wiring: Wiring) -> Self {
        Self { wiring, outputs: BTreeMap::new(), inputs: BTreeMap::new() }
    }

    /// The wiring.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// Whether no channel has the output of `end`.
    pub fn is_free(&self, end: LinkEnd) -> bool {
        !self.outputs.contains_key(&end)
    }

    /// The first wire from `from` to `to` that is free in that direction: its near end, then its
    /// far one. `channel` is for the error.
    ///
    /// # Errors
    ///
    /// There is no wire, or none is free.
    pub fn free_wire(
        &self,
        channel: &str,
        from: ProcessorId,
        to: ProcessorId,
    ) -> Result<(LinkEnd, LinkEnd), PlacementError> {
        self.wiring.check(from)?;
        self.wiring.check(to)?;
        let wires = || self.wiring.wires_from(from).filter(|(_, far)| far.processor == to);
        let free =
            wires().find(|(near, far)| self.is_free(*near) && !self.inputs.contains_key(far));
        let Some((near, far)) = free.or_else(|| wires().next()) else {
            let (channel, wired) = (channel.to_owned(), self.wiring.describe(from));
            return Err(PlacementError::NoWire { channel, from, to, wired });
        };
        self.check(channel, near, "output", &self.outputs)?;
        self.check(channel, far, "input", &self.inputs)?;
        Ok((near, far))
    }

    /// Gives `channel` the output of `end`, and says where that leads.
    ///
    /// # Errors
    ///
    /// The link has no wire, or its output is taken.
    pub fn output(&mut self, channel: &str, end: LinkEnd) -> Result<FarEnd, PlacementError> {
        let far = self.check(channel, end, "output", &self.outputs)?;
        self.outputs.insert(end, channel.to_owned());
        Ok(far)
    }

    /// Gives `channel` the input of `end`, and says where that comes from.
    ///
    /// # Errors
    ///
    /// The link has no wire, or its input is taken.
    pub fn input(&mut self, channel: &str, end: LinkEnd) -> Result<FarEnd, PlacementError> {
        let far = self.check(channel, end, "input", &self.inputs)?;
        self.inputs.insert(end, channel.to_owned());
        Ok(far)
    }

    fn check(
        &self,
        channel: &str,
        end: LinkEnd,
        direction: &'static str,
        taken: &BTreeMap<LinkEnd, String>,
    ) -> Result<FarEnd, PlacementError> {
        self.wiring.check(end.processor)?;
        let context = || (channel.to_owned(), self.wiring.describe(end.processor));
        if let Some(holder) = taken.get(&end).cloned() {
            let (channel, wired) = context();
            return Err(PlacementError::Taken { channel, end, direction, holder, wired });
        }
        self.wiring.far_end(end).ok_or_else(|| {
            let (channel, wired) = context();
            PlacementError::Unwired { channel, end, wired }
        })
    }
}
