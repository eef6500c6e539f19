//! What the inner loop works on.

use super::Exit;
use crate::cpu::MINT;
use crate::cpu::cache::{Op, PLACES};
use crate::cpu::memory::{Journal, ON_CHIP_WORDS, PLAIN, WAIT, wrap};
use crate::fpu::Fpu;

/// What nearly every instruction touches.
pub(super) struct Hot {
    pub(super) a: u32,
    pub(super) b: u32,
    pub(super) c: u32,
    pub(super) w: u32,
    /// The cycles before [`Context::stop`].
    pub(super) left: i64,
}

pub(super) struct Context<'a> {
    pub(super) words: &'a mut [[u8; 4]],
    pub(super) flags: &'a mut [u8],
    pub(super) journal: &'a mut Journal,
    pub(super) ops: &'a [Op],
    pub(super) index: &'a [u32],
    pub(super) fpu: Fpu,
    /// What [`Hot::left`] will be when the FPU is free.
    pub(super) fpu_left: i64,
    /// Cycles from the start of the loop.
    pub(super) stop: i64,
    /// The instructions so far, plus those that lie later in the cache. So only a jump changes it.
    pub(super) count: i64,
    pub(super) is_slice_over: bool,
}

/// Where control goes after an instruction.
pub(super) enum Flow {
    Next,
    /// To this position in the cache.
    Jump(u32),
    /// Out of the loop, with this Iptr.
    Leave(u32, Exit),
}

impl Context<'_> {
    #[inline(always)]
    pub(super) fn leave(&mut self, rest: &[Op], iptr: u32, exit: Exit) -> (u32, Exit) {
        self.count -= rest.len() as i64;
        (iptr, exit)
    }

    /// For an entry of the cache that is no instruction.
    #[inline(always)]
    pub(super) fn uncounted(&mut self, flow: Flow) -> Flow {
        self.count -= 1;
        flow
    }

    /// Memory begins at the most negative address, and wraps round.
    #[inline(always)]
    fn index(&self, address: u32) -> usize {
        let index = ((address ^ MINT) >> 2) as usize;
        if index < self.words.len() {
            return index;
        }
        std::hint::cold_path();
        // The second remainder changes nothing, but spares the caller a bounds check.
        wrap(index, self.words.len()) % self.words.len()
    }
}

impl Hot {
    #[inline(always)]
    pub(super) fn push(&mut self, value: u32) {
        (self.a, self.b, self.c) = (value, self.a, self.b);
    }

    /// Replaces Areg and Breg with their result.
    #[inline(always)]
    pub(super) fn settle(&mut self, value: u32) {
        (self.a, self.b) = (value, self.c);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> u32 {
        let top = self.a;
        self.settle(self.b);
        top
    }

    #[inline(always)]
    pub(super) fn pay(&mut self, cycles: impl Into<i64>) {
        self.left -= cycles.into();
    }

    /// Pays for an access, and gives the word's index.
    #[inline(always)]
    fn access(&mut self, cx: &Context<'_>, address: u32) -> usize {
        let index = cx.index(address);
        self.pay(i64::from(index >= ON_CHIP_WORDS) * WAIT as i64);
        index
    }

    #[inline(always)]
    pub(super) fn load(&mut self, cx: &Context<'_>, address: u32) -> u32 {
        u32::from_le_bytes(cx.words[self.access(cx, address)])
    }

    #[inline(always)]
    pub(super) fn writable<'a>(
        &mut self,
        cx: &'a mut Context<'_>,
        address: u32,
    ) -> &'a mut [u8; 4] {
        let index = self.access(cx, address);
        let (word, flag) = (&mut cx.words[index], &mut cx.flags[index]);
        if *flag != PLAIN && cx.journal.note(index, *word, flag) {
            // What is decoded is out of date, so this instruction must be the last.
            cx.stop -= std::mem::take(&mut self.left);
        }
        word
    }

    #[inline(always)]
    pub(super) fn store(&mut self, cx: &mut Context<'_>, address: u32, value: u32) {
        *self.writable(cx, address) = value.to_le_bytes();
    }

    /// A jump whose target was not known when it was decoded.
    #[inline(always)]
    pub(super) fn jump_to(&mut self, cx: &Context<'_>, target: u32) -> Flow {
        self.access(cx, target);
        let position = cx.index[target as usize % PLACES];
        match cx.ops.get(position as usize) {
            Some(op) if op.at == target => Flow::Jump(position),
            _ => Flow::Leave(target, Exit::Paused),
        }
    }
}

impl Op {
    /// Leaves the loop if the error flag is to be set.
    #[inline(always)]
    pub(super) fn check(&self, fails: bool) -> Flow {
        if fails {
            std::hint::cold_path();
            return Flow::Leave(self.next(), Exit::Error(self.at));
        }
        Flow::Next
    }
}
