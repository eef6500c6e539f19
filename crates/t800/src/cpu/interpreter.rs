//! The inner loop: the instructions that concern only the running process.
//!
//! The registers are locals here, so that they stay in the host's. Everything else leaves the loop
//! for [`T800::operate`].

use super::arithmetic::{self as integer, top_bit};
use super::cache::{Kind, Op, PLACES, UNLINKED};
use super::memory::{Journal, ON_CHIP_WORDS, PLAIN, WAIT};
use super::{MINT, T800};
use crate::Instruction as I;
use crate::isa::SELECTORS;

/// Why the loop has ended. Iptr is then past the instruction concerned.
pub(super) enum Exit {
    /// Its cycles are spent, or it has come to code that is not decoded.
    Paused,
    /// The jump at this position has no link yet.
    Unlinked(usize),
    /// It has come to a descheduling point, and its slice is over.
    Sliced,
    /// The instruction at this address has set the error flag.
    Error(u32),
    /// This instruction is for someone else to carry out. Its fixed cycles are paid.
    Other(Op),
}

struct Bus<'a> {
    words: &'a mut [[u8; 4]],
    flags: &'a mut [u8],
    journal: &'a mut Journal,
    /// The cycles before `stop`.
    left: i64,
    stop: &'a mut i64,
}

impl Bus<'_> {
    /// Pays for an access, and gives the word's index.
    #[inline(always)]
    fn access(&mut self, address: u32) -> usize {
        let index = (address >> 2) as usize & (self.words.len() - 1);
        self.left -= i64::from(index >= ON_CHIP_WORDS) * WAIT as i64;
        index
    }

    #[inline(always)]
    fn load(&mut self, address: u32) -> u32 {
        let index = self.access(address);
        u32::from_le_bytes(self.words[index])
    }

    #[inline(always)]
    fn load_double(&mut self, address: u32) -> u64 {
        u64::from(self.load(address)) | u64::from(self.load(address.wrapping_add(4))) << 32
    }

    #[inline(always)]
    fn writable(&mut self, address: u32) -> &mut [u8; 4] {
        let index = self.access(address);
        if self.flags[index] != PLAIN
            && self.journal.note(index, self.words[index], &mut self.flags[index])
        {
            // What is decoded is out of date, so this instruction must be the last.
            *self.stop -= std::mem::take(&mut self.left);
        }
        &mut self.words[index]
    }

    #[inline(always)]
    fn store(&mut self, address: u32, value: u32) {
        *self.writable(address) = value.to_le_bytes();
    }
}

impl T800 {
    /// Runs the instructions that begin in the next `cycles`, from this position in the cache.
    #[inline(never)]
    pub(super) fn interpret(
        &mut self,
        mut position: usize,
        cycles: u32,
        is_slice_over: bool,
    ) -> Exit {
        let (s, memory) = (&mut self.s, &mut self.memory);
        let (ops, index) = (&self.cache.ops[..], &self.cache.index[..PLACES]);
        let (words, mut stop) = (&mut memory.words[..], i64::from(cycles));
        // This lets the compiler drop every check of an index.
        assert!(!words.is_empty());
        let flags = &mut memory.flags[..words.len()];
        let mut bus =
            Bus { words, flags, journal: &mut memory.journal, left: stop, stop: &mut stop };
        let (mut a, mut b, mut c, mut w) = (s.a, s.b, s.c, s.wptr);
        let (fpu, mut count) = (&mut s.fpu, 0);
        // What `left` will be when the FPU is free.
        let mut fpu_left = bus.left - s.fpu_free.saturating_sub(s.now) as i64;

        let (iptr, exit) = loop {
            let Some(op) = ops.get(position) else {
                break (0, Exit::Unlinked(position & !(UNLINKED as usize)));
            };
            if bus.left <= 0 {
                break (op.at, Exit::Paused);
            }
            bus.left -= i64::from(op.cycles);
            position += 1;
            count += 1;

            macro_rules! push {
                ($value:expr) => {
                    (a, b, c) = ($value, a, b)
                };
            }
            macro_rules! binary {
                ($value:expr) => {
                    (a, b) = ($value, c)
                };
            }
            macro_rules! pay {
                ($cycles:expr) => {
                    bus.left -= i64::from($cycles)
                };
            }
            macro_rules! check {
                ($fails:expr) => {
                    if $fails {
                        break (op.next(), Exit::Error(op.at));
                    }
                };
            }
            macro_rules! checked {
                ($result:expr) => {{
                    let (value, overflows) = $result;
                    binary!(value);
                    check!(overflows);
                }};
            }
            macro_rules! jump {
                () => {{
                    pay!(op.more);
                    position = op.link as usize;
                }};
            }
            macro_rules! jump_to {
                ($target:expr) => {{
                    let target: u32 = $target;
                    bus.access(target);
                    position = index[target as usize % PLACES] as usize;
                    if ops.get(position).is_none_or(|op| op.at != target) {
                        break (target, Exit::Paused);
                    }
                }};
            }
            // The processor waits for the FPU, and then for `$shared` cycles that they spend
            // together. The FPU goes on alone for the rest of `$all`.
            macro_rules! fpu {
                ($shared:expr, $all:expr, $work:expr) => {{
                    let start = bus.left.min(fpu_left);
                    (bus.left, fpu_left) = (start - i64::from($shared), start - i64::from($all));
                    $work
                }};
            }
            macro_rules! together {
                ($work:expr) => {
                    fpu!(op.more, op.more, $work)
                };
            }
            macro_rules! alone {
                ($work:expr) => {
                    fpu!(1, op.more, $work)
                };
            }
            macro_rules! pop {
                ($work:expr) => {{
                    $work;
                    binary!(b);
                }};
            }

            let Kind::Do(instruction) = op.kind else {
                count -= 1;
                if op.kind != Kind::Elsewhere {
                    break (op.next(), Exit::Other(*op));
                }
                position = op.link as usize;
                continue;
            };
            match instruction {
                I::Ldc => push!(op.operand),
                I::Ldl => push!(bus.load(w.wrapping_add(op.operand))),
                I::Ldlp => push!(w.wrapping_add(op.operand)),
                I::Stl => pop!(bus.store(w.wrapping_add(op.operand), a)),
                I::Ldnl => a = bus.load(a.wrapping_add(op.operand)),
                I::Ldnlp => a = a.wrapping_add(op.operand),
                I::Stnl => {
                    bus.store(a.wrapping_add(op.operand), b);
                    binary!(c);
                }
                I::Lb => a = bus.load(a).to_le_bytes()[a as usize & 3].into(),
                I::Sb => {
                    bus.writable(a)[a as usize & 3] = b as u8;
                    binary!(c);
                }
                I::Mint => push!(MINT),
                I::Dup => push!(a),
                I::Rev => (a, b) = (b, a),
                I::Ldpi => a = a.wrapping_add(op.next()),
                I::Ajw => w = w.wrapping_add(op.operand),
                I::Gajw => (a, w) = (w, a & !3),
                I::Bsub | I::Sum => binary!(a.wrapping_add(b)),
                I::Wsub => binary!(a.wrapping_add(b << 2)),
                I::Wsubdb => binary!(a.wrapping_add(b << 3)),
                I::Bcnt => a <<= 2,
                I::Wcnt => (a, b, c) = ((a.cast_signed() >> 2).cast_unsigned(), a & 3, b),

                I::J => {
                    jump!();
                    if is_slice_over {
                        break (op.operand, Exit::Sliced);
                    }
                }
                I::Cj if a == 0 => jump!(),
                I::Cj => binary!(b),
                I::Call => {
                    w = w.wrapping_sub(16);
                    for (offset, value) in [(0, op.next()), (4, a), (8, b), (12, c)] {
                        bus.store(w.wrapping_add(offset), value);
                    }
                    a = op.next();
                    jump!();
                }
                I::Ret => {
                    w = w.wrapping_add(16);
                    jump_to!(bus.load(w.wrapping_sub(16)));
                }
                I::Gcall => jump_to!(std::mem::replace(&mut a, op.next())),
                I::Lend => {
                    let turns = bus.load(b.wrapping_add(4));
                    bus.store(b.wrapping_add(4), turns.wrapping_sub(1));
                    if turns.cast_signed() > 1 {
                        let index = bus.load(b);
                        bus.store(b, index.wrapping_add(1));
                        pay!(5);
                        if is_slice_over {
                            break (op.next().wrapping_sub(a), Exit::Sliced);
                        }
                        jump_to!(op.next().wrapping_sub(a));
                    }
                }

                I::Eqc => a = (a == op.operand).into(),
                I::Gt => binary!((b.cast_signed() > a.cast_signed()).into()),
                I::Adc => {
                    let overflows;
                    (a, overflows) = integer::add(a, op.operand);
                    check!(overflows);
                }
                I::Add => checked!(integer::add(b, a)),
                I::Sub => checked!(integer::sub(b, a)),
                I::Mul => checked!(integer::mul(b, a)),
                I::Div => {
                    let fails;
                    ((a, b, c), fails) = integer::div((a, b, c));
                    check!(fails);
                }
                I::Rem => {
                    let fails;
                    ((a, b, c), fails) = integer::rem((a, b, c));
                    check!(fails);
                }
                I::Diff => binary!(b.wrapping_sub(a)),
                I::Prod => {
                    pay!(top_bit(a.cast_signed().unsigned_abs()) + (a >> 31));
                    binary!(b.wrapping_mul(a));
                }
                I::And => binary!(a & b),
                I::Or => binary!(a | b),
                I::Xor => binary!(a ^ b),
                I::Not => a = !a,
                I::Shl => {
                    pay!(a);
                    binary!(b.unbounded_shl(a));
                }
                I::Shr => {
                    pay!(a);
                    binary!(b.unbounded_shr(a));
                }
                I::Csub0 => checked!((b, b >= a)),
                I::Ccnt1 => checked!((b, b == 0 || b > a)),
                I::Cword => checked!((b, integer::exceeds_word(b, a))),
                I::Csngl => checked!((a, b != (a.cast_signed() >> 31).cast_unsigned())),
                I::Xword => binary!(integer::xword(b, a)),
                I::Xdble => (b, c) = ((a.cast_signed() >> 31).cast_unsigned(), b),

                I::Fpldnlsn => pop!(together!(fpu.load_single(bus.load(a)))),
                I::Fpldnldb => pop!(together!(fpu.load_double(bus.load_double(a)))),
                I::Fpldnlsni => {
                    together!(fpu.load_single(bus.load(a.wrapping_add(b << 2))));
                    binary!(c);
                }
                I::Fpldnldbi => {
                    together!(fpu.load_double(bus.load_double(a.wrapping_add(b << 3))));
                    binary!(c);
                }
                I::Fpstnlsn => pop!(together!(bus.store(a, fpu.store_single()))),
                I::Fpstnli32 => pop!(together!(bus.store(a, fpu.store_i32()))),
                I::Fpstnldb => {
                    let bits = together!(fpu.store_double());
                    bus.store(a, bits as u32);
                    pop!(bus.store(a.wrapping_add(4), (bits >> 32) as u32));
                }
                I::Fpldzerosn => alone!(fpu.load_single(0)),
                I::Fpldzerodb => alone!(fpu.load_double(0)),
                I::Fpi32tor32 => pop!(fpu!(2, op.more, fpu.i32_to_single(bus.load(a)))),
                I::Fpi32tor64 => pop!(fpu!(2, op.more, fpu.i32_to_double(bus.load(a)))),
                I::Fpb32tor64 => pop!(fpu!(2, op.more, fpu.u32_to_double(bus.load(a)))),
                I::Fpldnladdsn => pop!(fpu!(2, op.more, fpu.add_single(bus.load(a)))),
                I::Fpldnlmulsn => pop!(fpu!(2, op.more, fpu.mul_single(bus.load(a)))),
                I::Fpldnladddb => pop!(fpu!(3, op.more, fpu.add_double(bus.load_double(a)))),
                I::Fpldnlmuldb => pop!(fpu!(3, op.more, fpu.mul_double(bus.load_double(a)))),
                I::Fpadd => alone!(fpu.add()),
                I::Fpsub => alone!(fpu.sub()),
                I::Fpmul => fpu!(1, if fpu.is_double() { 18 } else { op.more }, fpu.mul()),
                I::Fpdiv => fpu!(1, if fpu.is_double() { 31 } else { op.more }, fpu.div()),
                I::Fpdup => alone!(fpu.dup()),
                I::Fprev => alone!(fpu.rev()),
                I::Fpint => alone!(fpu.round_to_integer()),
                I::Fprtoi32 => alone!(fpu.round_to_i32()),
                I::Fpgt => push!(together!(fpu.gt()).into()),
                I::Fpeq => push!(together!(fpu.eq()).into()),
                I::Fpnan => push!(together!(fpu.is_nan()).into()),
                I::Fpordered => push!(together!(fpu.is_ordered()).into()),
                I::Fpnotfinite => push!(together!(fpu.is_not_finite()).into()),
                I::Fptesterr => push!(together!(fpu.test_error()).into()),
                I::Fpremfirst => push!(together!(fpu.rem_first()).into()),
                I::Fpremstep => push!(together!(fpu.rem_step()).into()),
                I::Fpchkerr => check!(together!(fpu.check_error())),
                I::Fpentry => {
                    let cycles = SELECTORS.iter().find(|selector| selector.1 == a).map(|it| it.2);
                    if !fpu!(1, op.more + cycles.unwrap_or(0), fpu.entry(a)) {
                        break (op.next(), Exit::Other(*op));
                    }
                    binary!(b);
                }

                _ => break (op.next(), Exit::Other(*op)),
            }
        };

        let left = bus.left;
        (s.a, s.b, s.c, s.wptr, s.iptr) = (a, b, c, w, iptr);
        s.fpu_free = s.now.saturating_add_signed(i64::from(cycles) - fpu_left);
        s.now += (stop - left) as u64;
        s.instructions += count;
        exit
    }
}
