//! The FPU's instructions, and how they overlap the processor's.
//!
//! The processor waits until the FPU is free. It then stays for as long as an instruction needs
//! memory or the integer stack, and otherwise for one cycle, while the FPU goes on alone.

use super::context::{Context, Flow, Hot};
use crate::Instruction::{self, *};
use crate::cpu::cache::Op;
use crate::isa::SELECTORS;

/// The cycles of each of `fpentry`'s selectors, by its value.
const SELECTOR_CYCLES: [u8; 256] = {
    let (mut cycles, mut nth) = ([0; 256], 0);
    while nth < SELECTORS.len() {
        cycles[SELECTORS[nth].1 as usize] = SELECTORS[nth].2;
        nth += 1;
    }
    cycles
};

impl Hot {
    #[inline(always)]
    fn pop_word(&mut self, cx: &Context<'_>) -> u32 {
        let address = self.pop();
        self.load(cx, address)
    }

    #[inline(always)]
    fn pop_double(&mut self, cx: &Context<'_>) -> u64 {
        let high = self.load(cx, self.a.wrapping_add(4));
        u64::from(high) << 32 | u64::from(self.pop_word(cx))
    }

    #[inline(always)]
    fn pop_into(&mut self, cx: &mut Context<'_>, word: u32) {
        let address = self.pop();
        self.store(cx, address, word);
    }

    /// `instruction` is a constant wherever this is called, so only its arms are left there.
    #[inline(always)]
    pub(super) fn floating(
        &mut self,
        instruction: Instruction,
        op: &Op,
        cx: &mut Context<'_>,
    ) -> Flow {
        let all = match instruction {
            Fpmul if cx.fpu.is_double() => 18,
            Fpdiv if cx.fpu.is_double() => 31,
            Fpentry => 1 + SELECTOR_CYCLES[self.a as usize % 256],
            _ => instruction.cycles(),
        };
        let shared = match instruction {
            Fpadd | Fpsub | Fpmul | Fpdiv | Fpint | Fprtoi32 | Fpentry => 1,
            Fpldzerosn | Fpldzerodb | Fpdup | Fprev => 1,
            Fpldnladdsn | Fpldnlmulsn | Fpi32tor32 | Fpi32tor64 | Fpb32tor64 => 2,
            Fpldnladddb | Fpldnlmuldb => 3,
            _ => all,
        };
        let start = self.left.min(cx.fpu_left);
        (self.left, cx.fpu_left) = (start - i64::from(shared), start - i64::from(all));

        if let Fpldnlsni | Fpldnldbi = instruction {
            let bytes = self.b << if instruction == Fpldnlsni { 2 } else { 3 };
            self.settle(self.a.wrapping_add(bytes));
        }
        match instruction {
            Fpldnlsn | Fpldnlsni => cx.fpu.load_single(self.pop_word(cx)),
            Fpldnldb | Fpldnldbi => cx.fpu.load_double(self.pop_double(cx)),
            Fpstnlsn | Fpstnli32 => {
                let word = if instruction == Fpstnlsn {
                    cx.fpu.store_single()
                } else {
                    cx.fpu.store_i32()
                };
                self.pop_into(cx, word);
            }
            Fpstnldb => {
                let bits = cx.fpu.store_double();
                self.store(cx, self.a.wrapping_add(4), (bits >> 32) as u32);
                self.pop_into(cx, bits as u32);
            }
            Fpldzerosn => cx.fpu.load_single(0),
            Fpldzerodb => cx.fpu.load_double(0),
            Fpi32tor32 => cx.fpu.i32_to_single(self.pop_word(cx)),
            Fpi32tor64 => cx.fpu.i32_to_double(self.pop_word(cx)),
            Fpb32tor64 => cx.fpu.u32_to_double(self.pop_word(cx)),
            Fpldnladdsn => cx.fpu.add_single(self.pop_word(cx)),
            Fpldnlmulsn => cx.fpu.mul_single(self.pop_word(cx)),
            Fpldnladddb => cx.fpu.add_double(self.pop_double(cx)),
            Fpldnlmuldb => cx.fpu.mul_double(self.pop_double(cx)),
            Fpadd => cx.fpu.add(),
            Fpsub => cx.fpu.sub(),
            Fpmul => cx.fpu.mul(),
            Fpdiv => cx.fpu.div(),
            Fpdup => cx.fpu.dup(),
            Fprev => cx.fpu.rev(),
            Fpint => cx.fpu.round_to_integer(),
            Fprtoi32 => cx.fpu.round_to_i32(),
            Fpgt => self.push(cx.fpu.gt().into()),
            Fpeq => self.push(cx.fpu.eq().into()),
            Fpnan => self.push(cx.fpu.is_nan().into()),
            Fpordered => self.push(cx.fpu.is_ordered().into()),
            Fpnotfinite => self.push(cx.fpu.is_not_finite().into()),
            Fptesterr => self.push(cx.fpu.test_error().into()),
            Fpremfirst => self.push(cx.fpu.rem_first().into()),
            Fpremstep => self.push(cx.fpu.rem_step().into()),
            Fpchkerr => return op.check(cx.fpu.check_error()),
            Fpentry if cx.fpu.entry(self.a) => self.settle(self.b),
            _ => return op.refer(),
        }
        Flow::Next
    }
}
