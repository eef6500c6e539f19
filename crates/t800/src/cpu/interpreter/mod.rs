//! The inner loop: the instructions that concern only the running process.
//!
//! Everything else leaves the loop for [`T800::operate`].

mod context;
mod floating;
mod integer;

use self::context::{Context, Flow, Hot};
use super::T800;
use super::cache::{Op, UNLINKED};
use crate::Instruction;

/// Why the loop has ended. Iptr is then past the instruction concerned.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    /// Its cycles are spent, or it has come to code that is not decoded.
    Paused,
    /// The jump at this position has no link yet.
    Unlinked(u32),
    /// It has come to a descheduling point, and its slice is over.
    Sliced,
    /// The instruction at this address has set the error flag.
    Error(u32),
    /// The instruction here is for someone else to carry out. Its fixed cycles are paid.
    Other(u32),
}

/// Gives each instruction, and each common sequence, an arm of one flat `match`.
macro_rules! kinds {
    (
        integer: $($integer:ident)*;
        floating: $($floating:ident)*;
        sequences: $($sequence:ident: $($part:ident)*,)*
    ) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Kind {
            $($integer,)*
            $($floating,)*
            $($sequence,)*
            /// The loop does not know it.
            Other,
            /// The instruction here is somewhere else in the cache.
            Elsewhere,
            /// The instruction that follows has a breakpoint.
            Break,
        }

        impl Kind {
            pub(super) fn of(instruction: Instruction) -> Self {
                match instruction {
                    $(Instruction::$integer => Self::$integer,)*
                    $(Instruction::$floating => Self::$floating,)*
                    _ => Self::Other,
                }
            }

            /// What carries out as many as it can of the first of `ops`. It is as though they
            /// were apart, but for the host's jumps between them.
            pub(super) fn of_first(ops: &[Op]) -> Option<Self> {
                match ops {
                    $([$(Op { kind: Self::$part, .. },)* ..] => Some(Self::$sequence),)*
                    _ => None,
                }
            }
        }

        #[inline(always)]
        fn execute(hot: &mut Hot, instruction: Instruction, op: &Op, cx: &mut Context<'_>) -> Flow {
            match instruction {
                $(Instruction::$floating)|* => hot.floating(instruction, op, cx),
                _ => hot.integer(instruction, op, cx),
            }
        }

        /// Runs from the first of `rest` until something ends the loop.
        #[inline(always)]
        fn dispatch<'a>(hot: &mut Hot, cx: &mut Context<'a>, mut rest: &'a [Op]) -> (u32, Exit) {
            loop {
                macro_rules! step {
                    ($op:ident => $flow:expr) => {{
                        let [$op, later @ ..] = rest else { return (0, Exit::Paused) };
                        if hot.left <= 0 {
                            return cx.leave(rest, $op.at, Exit::Paused);
                        }
                        hot.left -= i64::from($op.cycles);
                        rest = later;
                        match $flow {
                            Flow::Next => {}
                            Flow::Leave(iptr, exit) => return cx.leave(rest, iptr, exit),
                            Flow::Jump(link) => {
                                let Some(there @ [_, ..]) = cx.ops.get(link as usize..) else {
                                    return cx.leave(rest, 0, Exit::Unlinked(link & !UNLINKED));
                                };
                                cx.count += there.len() as i64 - rest.len() as i64;
                                rest = there;
                                continue;
                            }
                        }
                    }};
                }
                let [first, ..] = rest else { return (0, Exit::Paused) };
                match first.kind {
                    $(Kind::$integer => step!(op => hot.integer(Instruction::$integer, op, cx)),)*
                    $(Kind::$floating => step!(op => hot.floating(Instruction::$floating, op, cx)),)*
                    $(Kind::$sequence => {
                        $(step!(op => execute(hot, Instruction::$part, op, cx));)*
                    })*
                    Kind::Other => step!(op => op.refer()),
                    Kind::Break => step!(op => cx.uncounted(op.refer())),
                    Kind::Elsewhere => step!(op => cx.uncounted(Flow::Jump(op.link))),
                }
            }
        }
    };
}

kinds! {
    integer:
    Ldc Ldl Ldlp Stl Ldnl Ldnlp Stnl Lb Sb Mint Dup Rev Ldpi Ajw Gajw Bsub Sum Wsub Wsubdb Bcnt Wcnt
    J Cj Call Ret Gcall Lend Eqc Gt Adc Add Sub Mul Div Rem Diff Prod And Or Xor Not Shl Shr Csub0
    Ccnt1 Cword Csngl Xword Xdble Lsum Ldiff;
    floating:
    Fpldnlsn Fpldnldb Fpldnlsni Fpldnldbi Fpstnlsn Fpstnli32 Fpstnldb Fpldzerosn Fpldzerodb
    Fpi32tor32 Fpi32tor64 Fpb32tor64 Fpldnladdsn Fpldnlmulsn Fpldnladddb Fpldnlmuldb Fpadd Fpsub
    Fpmul Fpdiv Fpdup Fprev Fpint Fprtoi32 Fpgt Fpeq Fpnan Fpordered Fpnotfinite Fptesterr
    Fpremfirst Fpremstep Fpchkerr Fpentry;
    sequences:
    LdlLdnlpFpldnlsn: Ldl Ldnlp Fpldnlsn, LdlLdnlpFpldnlmulsn: Ldl Ldnlp Fpldnlmulsn,
    LdlLdnlpFpstnlsn: Ldl Ldnlp Fpstnlsn, LdlLdlWsub: Ldl Ldl Wsub, LdlLdlLdnl: Ldl Ldl Ldnl,
    LdlLdlStnl: Ldl Ldl Stnl, LdlLdnlLdl: Ldl Ldnl Ldl, LdlAdcStl: Ldl Adc Stl,
    LdlEqcCj: Ldl Eqc Cj, LdlLdcBsub: Ldl Ldc Bsub, LdlpLdcLend: Ldlp Ldc Lend, GtEqcCj: Gt Eqc Cj,
    RevEqcCj: Rev Eqc Cj, LdcLdlLdnl: Ldc Ldl Ldnl, LdlLdnl: Ldl Ldnl, LdlLdnlp: Ldl Ldnlp,
    LdlLdl: Ldl Ldl, LdlLdc: Ldl Ldc, LdlWsub: Ldl Wsub, LdlStl: Ldl Stl, LdlStnl: Ldl Stnl,
    LdlCj: Ldl Cj, LdlAdc: Ldl Adc, LdlCall: Ldl Call, LdlFpldnlsn: Ldl Fpldnlsn,
    LdlFpldnlmulsn: Ldl Fpldnlmulsn, LdcLdl: Ldc Ldl, LdcStl: Ldc Stl, LdcCsub0: Ldc Csub0,
    LdcAnd: Ldc And, LdcFpentry: Ldc Fpentry, StlLdl: Stl Ldl, StlJ: Stl J, LdnlWsub: Ldnl Wsub,
    LdnlLdl: Ldnl Ldl, WsubLdnl: Wsub Ldnl, WsubStnl: Wsub Stnl, WsubStl: Wsub Stl, BsubLb: Bsub Lb,
    EqcCj: Eqc Cj, GtCj: Gt Cj, DiffCj: Diff Cj, AjwRet: Ajw Ret, LdlpFpldnlsn: Ldlp Fpldnlsn,
    LdlpFpstnlsn: Ldlp Fpstnlsn, LdlpFpldnlmulsn: Ldlp Fpldnlmulsn, LdlpFpldnldb: Ldlp Fpldnldb,
    LdlpFpstnldb: Ldlp Fpstnldb, FpgtCj: Fpgt Cj, FpdupFpmul: Fpdup Fpmul,
}

impl Op {
    #[inline(always)]
    fn refer(&self) -> Flow {
        Flow::Leave(self.next(), Exit::Other(self.link & !UNLINKED))
    }
}

impl T800 {
    /// Runs the instructions that begin in the next `cycles`, from this position in the cache.
    #[inline(never)]
    pub(super) fn interpret(&mut self, position: usize, cycles: u32, is_slice_over: bool) -> Exit {
        let (s, left) = (&mut self.s, i64::from(cycles));
        let rest = &self.cache.ops[position..];
        let mut hot = Hot { a: s.a, b: s.b, c: s.c, w: s.wptr, left };
        let mut cx = Context {
            words: &mut self.memory.words,
            flags: &mut self.memory.flags,
            journal: &mut self.memory.journal,
            ops: &self.cache.ops,
            index: &self.cache.index,
            fpu: s.fpu,
            fpu_left: left - s.fpu_free.saturating_sub(s.now) as i64,
            stop: left,
            count: rest.len() as i64,
            is_slice_over,
        };
        // Hiding the context keeps it in memory, which leaves the host's registers to `hot`.
        let (iptr, exit) = dispatch(&mut hot, std::hint::black_box(&mut cx), rest);
        (s.a, s.b, s.c, s.wptr, s.iptr, s.fpu) = (hot.a, hot.b, hot.c, hot.w, iptr, cx.fpu);
        s.fpu_free = s.now.saturating_add_signed(left - cx.fpu_left);
        s.now += (cx.stop - hot.left) as u64;
        s.instructions += cx.count as u64;
        exit
    }
}
