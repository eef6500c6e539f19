//! The standard boards.

use std::str::FromStr;

use crate::{Link, LinkEnd, ProcessorId, Wiring, WiringError};

fn end(processor: usize, link: usize) -> LinkEnd {
    LinkEnd { processor: ProcessorId(processor as u16), link: Link::ALL[link] }
}

impl Wiring {
    /// The FAST4: link 2 of each processor goes to link 3 of the next, round a square, and the
    /// links 1 cross it.
    pub fn fast4() -> Self {
        let mut wiring = Self::with_host(4);
        for processor in 0..4 {
            wiring.solder(end(processor, 2), end((processor + 1) % 4, 3));
            wiring.solder(end(processor, 1), end((processor + 2) % 4, 1));
        }
        wiring
    }

    /// One processor.
    pub fn single() -> Self {
        Self::with_host(1)
    }

    /// Link 2 of each goes to link 1 of the next.
    fn pipeline(length: usize) -> Result<Self, WiringError> {
        let mut wiring = Self::unwired(length)?;
        for next in 1..length {
            wiring.solder(end(next - 1, 2), end(next, 1));
        }
        Ok(wiring)
    }

    fn ring(length: usize) -> Result<Self, WiringError> {
        Self::torus(length, 1)
    }

    /// Each row is a ring. Link 3 goes to link 0 of the processor below, except that T0's link 0
    /// is the host's.
    fn torus(width: usize, height: usize) -> Result<Self, WiringError> {
        let size = width.saturating_mul(height);
        let mut wiring = Self::unwired(size)?;
        for here in 0..size {
            let right = here - here % width + (here + 1) % width;
            let below = (here + width) % size;
            if right != here {
                wiring.solder(end(here, 2), end(right, 1));
            }
            if below != here && below != 0 {
                wiring.solder(end(here, 3), end(below, 0));
            }
        }
        Ok(wiring)
    }

    /// Link d + 1 joins the processors whose numbers differ in bit d.
    fn hypercube(dimensions: usize) -> Result<Self, WiringError> {
        if dimensions > 3 {
            return Err(WiringError::Dimensions);
        }
        let mut wiring = Self::with_host(1 << dimensions);
        for here in 0..1 << dimensions {
            for bit in 0..dimensions {
                wiring.solder(end(here, bit + 1), end(here ^ (1 << bit), bit + 1));
            }
        }
        Ok(wiring)
    }
}

impl FromStr for Wiring {
    type Err = WiringError;

    /// `fast4`, `single`, `pipeline:N`, `ring:N`, `torus:WxH` or `hypercube:D`.
    fn from_str(name: &str) -> Result<Self, WiringError> {
        let unknown = || WiringError::UnknownBoard(name.to_owned());
        let number = |digits: &str| {
            let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_number.then(|| digits.parse().unwrap_or(usize::MAX)).ok_or_else(unknown)
        };
        match name.split_once(':') {
            None if name == "fast4" => Ok(Self::fast4()),
            None if name == "single" => Ok(Self::single()),
            Some(("pipeline", length)) => Self::pipeline(number(length)?),
            Some(("ring", length)) => Self::ring(number(length)?),
            Some(("hypercube", dimensions)) => Self::hypercube(number(dimensions)?),
            Some(("torus", size)) => {
                let (width, height) = size.split_once('x').ok_or_else(unknown)?;
                Self::torus(number(width)?, number(height)?)
            }
            _ => Err(unknown()),
        }
    }
}
