//! Loads, stores, jumps and integer arithmetic.

use super::Exit;
use super::context::{Context, Flow, Hot};
use crate::Instruction::{self, *};
use crate::cpu::MINT;
use crate::cpu::arithmetic::{self, Checked, top_bit};
use crate::cpu::cache::Op;

impl Hot {
    #[inline(always)]
    fn checked(&mut self, op: &Op, (value, overflows): Checked) -> Flow {
        self.settle(value);
        op.check(overflows)
    }

    #[inline(always)]
    fn jump(&mut self, op: &Op) -> Flow {
        self.pay(op.more);
        Flow::Jump(op.link)
    }

    /// `instruction` is a constant wherever this is called, so only its arm is left there.
    #[inline(always)]
    pub(super) fn integer(
        &mut self,
        instruction: Instruction,
        op: &Op,
        cx: &mut Context<'_>,
    ) -> Flow {
        let Self { a, b, c, w, .. } = *self;
        let sign = (a.cast_signed() >> 31).cast_unsigned();
        match instruction {
            Ldc => self.push(op.operand),
            Ldl => {
                let word = self.load(cx, w.wrapping_add(op.operand));
                self.push(word);
            }
            Ldlp => self.push(w.wrapping_add(op.operand)),
            Stl => {
                self.store(cx, w.wrapping_add(op.operand), a);
                self.pop();
            }
            Ldnl => self.a = self.load(cx, a.wrapping_add(op.operand)),
            Ldnlp => self.a = a.wrapping_add(op.operand),
            Stnl => {
                self.store(cx, a.wrapping_add(op.operand), b);
                self.settle(c);
            }
            Lb => self.a = self.load(cx, a) >> (8 * (a & 3)) & 0xFF,
            Sb => {
                self.writable(cx, a)[a as usize & 3] = b as u8;
                self.settle(c);
            }
            Mint => self.push(MINT),
            Dup => self.push(a),
            Rev => (self.a, self.b) = (b, a),
            Ldpi => self.a = a.wrapping_add(op.next()),
            Ajw => self.w = w.wrapping_add(op.operand),
            Gajw => (self.a, self.w) = (w, a & !3),
            Bsub | Sum => self.settle(a.wrapping_add(b)),
            Wsub => self.settle(a.wrapping_add(b << 2)),
            Wsubdb => self.settle(a.wrapping_add(b << 3)),
            Bcnt => self.a = a << 2,
            Wcnt => (self.a, self.b, self.c) = ((a.cast_signed() >> 2).cast_unsigned(), a & 3, b),

            J => {
                let jump = self.jump(op);
                return if cx.is_slice_over { Flow::Leave(op.operand, Exit::Sliced) } else { jump };
            }
            Cj if a == 0 => return self.jump(op),
            Cj => self.settle(b),
            Call => {
                self.w = w.wrapping_sub(16);
                self.store(cx, self.w, op.next());
                self.store(cx, w.wrapping_sub(12), a);
                self.store(cx, w.wrapping_sub(8), b);
                self.store(cx, w.wrapping_sub(4), c);
                self.a = op.next();
                return self.jump(op);
            }
            Ret => {
                self.w = w.wrapping_add(16);
                let target = self.load(cx, w);
                return self.jump_to(cx, target);
            }
            Gcall => {
                self.a = op.next();
                return self.jump_to(cx, a);
            }
            Lend => return self.end_loop(op, cx),

            Eqc => self.a = (a == op.operand).into(),
            Gt => self.settle((b.cast_signed() > a.cast_signed()).into()),
            Adc => {
                let overflows;
                (self.a, overflows) = arithmetic::add(a, op.operand);
                return op.check(overflows);
            }
            Add => return self.checked(op, arithmetic::add(b, a)),
            Sub => return self.checked(op, arithmetic::sub(b, a)),
            Mul => return self.checked(op, arithmetic::mul(b, a)),
            Div | Rem => {
                let overflows;
                let divide = if instruction == Div { arithmetic::div } else { arithmetic::rem };
                ((self.a, self.b, self.c), overflows) = divide((a, b, c));
                return op.check(overflows);
            }
            Diff => self.settle(b.wrapping_sub(a)),
            Prod => {
                self.pay(top_bit(a.cast_signed().unsigned_abs()) + (a >> 31));
                self.settle(b.wrapping_mul(a));
            }
            And => self.settle(a & b),
            Or => self.settle(a | b),
            Xor => self.settle(a ^ b),
            Not => self.a = !a,
            Shl | Shr => {
                self.pay(a);
                self.settle(if instruction == Shl {
                    b.unbounded_shl(a)
                } else {
                    b.unbounded_shr(a)
                });
            }
            Csub0 => return self.checked(op, (b, b >= a)),
            Ccnt1 => return self.checked(op, (b, b == 0 || b > a)),
            Cword => return self.checked(op, (b, arithmetic::exceeds_word(b, a))),
            Csngl => return self.checked(op, (a, b != sign)),
            Xword => self.settle(arithmetic::xword(b, a)),
            Xdble => (self.b, self.c) = (sign, b),
            Lsum => (self.a, self.b) = arithmetic::lsum((a, b, c)),
            Ldiff => (self.a, self.b) = arithmetic::ldiff((a, b, c)),
            _ => return op.refer(),
        }
        Flow::Next
    }

    /// Breg points to the loop's index and the turns that are left.
    #[inline(always)]
    fn end_loop(&mut self, op: &Op, cx: &mut Context<'_>) -> Flow {
        let (block, top) = (self.b, op.next().wrapping_sub(self.a));
        let turns = self.load(cx, block.wrapping_add(4));
        self.store(cx, block.wrapping_add(4), turns.wrapping_sub(1));
        if turns.cast_signed() <= 1 {
            return Flow::Next;
        }
        let index = self.load(cx, block);
        self.store(cx, block, index.wrapping_add(1));
        self.pay(10 - 5);
        let jump = self.jump_to(cx, top);
        if cx.is_slice_over { Flow::Leave(top, Exit::Sliced) } else { jump }
    }
}
