//! From reset: peeks and pokes, and then a bootstrap, from whichever link speaks first.

use bytes::{Buf, Bytes};
use fast4_board::Link;

use super::channels::Direction;
use super::links::channel_of;
use super::scheduler::{NOT_INTERRUPTED, SAVE_AREA};
use super::{LOW, Mode, T800};
use crate::Address;

/// What a processor in reset waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Boot {
    Listening,
    /// 0 for a poke, 1 for a peek, or else the length of the bootstrap.
    Control(Link),
    Poke(Link),
    Peek(Link),
    /// The answer to a peek to be taken.
    Answer,
    Code(Link),
}

impl T800 {
    /// Turns to a link that offers a byte, if it is in reset and between commands.
    pub(super) fn listen(&mut self) {
        if let Some(bytes) = self.next_command() {
            self.boot_with(bytes);
        }
    }

    fn next_command(&mut self) -> Option<Bytes> {
        let link = Link::ALL.into_iter().find(|&link| self.is_offered(link));
        self.expect(
            Boot::Control(link.filter(|_| self.s.mode == Mode::Booting(Boot::Listening))?),
            1,
        )
    }

    /// Returns the bytes if they are there already.
    fn expect(&mut self, step: Boot, length: usize) -> Option<Bytes> {
        self.s.mode = Mode::Booting(step);
        self.ask(step.link()?, length, self.s.now)
    }

    /// Takes the bytes that it waited for, and then any more that are preloaded.
    pub(super) fn boot_with(&mut self, bytes: Bytes) {
        let mut next = Some(bytes);
        while let (Some(mut bytes), Mode::Booting(step)) = (next, self.s.mode.clone()) {
            self.s.mode = Mode::Booting(Boot::Listening);
            let word = |bytes: &mut Bytes| bytes.try_get_u32_le().unwrap_or(0);
            next = match (step, bytes.first()) {
                (Boot::Control(link), Some(0) | None) => self.expect(Boot::Poke(link), 8),
                (Boot::Control(link), Some(1)) => self.expect(Boot::Peek(link), 4),
                (Boot::Control(link), Some(&length)) => {
                    self.expect(Boot::Code(link), length.into())
                }
                (Boot::Poke(_), _) => {
                    self.memory.set_word(word(&mut bytes), word(&mut bytes));
                    self.next_command()
                }
                (Boot::Peek(link), _) => {
                    self.s.mode = Mode::Booting(Boot::Answer);
                    self.send(
                        link,
                        self.memory.word(word(&mut bytes)).to_le_bytes().into(),
                        self.s.now,
                    );
                    None
                }
                (Boot::Code(link), _) => return self.start(link, &bytes),
                (Boot::Listening | Boot::Answer, _) => self.next_command(),
            };
        }
    }

    fn start(&mut self, link: Link, code: &[u8]) {
        let origin = Address::MEM_START.0;
        self.memory.set_bytes(origin, code);
        self.memory.set_word(SAVE_AREA, NOT_INTERRUPTED);
        let (wdesc, s) = (self.wdesc(), &mut self.s);
        (s.a, s.b, s.c) = (s.iptr, wdesc, channel_of(link, Direction::In));
        s.wptr = origin + code.len().next_multiple_of(4) as u32;
        s.clocks.begin_slice(s.now);
        self.jump(origin);
        if let Some(tracer) = &mut self.tracer {
            tracer.entered(self.s.now, self.s.wptr, LOW);
        }
    }
}

impl Boot {
    /// The link from which it wants bytes.
    pub(super) fn link(self) -> Option<Link> {
        match self {
            Self::Control(link) | Self::Poke(link) | Self::Peek(link) | Self::Code(link) => {
                Some(link)
            }
            Self::Listening | Self::Answer => None,
        }
    }
}
