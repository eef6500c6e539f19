//! One processor on a bench, where the test plays the part of the links.

use fast4_board::{Link, Processor, Request, Signal};
use fast4_csp::Time;
use fast4_t800::{Address, Config, T800, assemble, bootable, disassemble};
use proptest::test_runner::{Config as Cases, RngSeed};

/// Where a program begins, and its workspace. Both are on the chip.
pub(crate) const ORIGIN: u32 = 0x8000_00F0;
pub(crate) const W: u32 = 0x8000_0800;
pub(crate) const MINT: u32 = 0x8000_0000;

/// The same cases on every run.
pub(crate) fn cases(cases: u32) -> Cases {
    Cases { cases, rng_seed: RngSeed::Fixed(1990), failure_persistence: None, ..Cases::default() }
}

pub(crate) fn config(run_ahead: bool) -> Config {
    let mut config = Config::default();
    (config.memory, config.run_ahead) = (64 << 10, run_ahead);
    config
}

/// Expands the tests' shorthand, and puts the workspace at [`W`].
///
/// `@n` is the address of word `n` of that workspace, which every process can so reach.
/// `low NAME n` and `high NAME n` start the code at `NAME` with its workspace at `@n`.
/// `mark n` appends the digit `n` to the hexadecimal number in `@31`, to record an order.
fn expand(source: &str) -> String {
    let at = |word: &str| format!("#{:X}", W.wrapping_add_signed(4 * word.parse::<i32>().unwrap()));
    let statements = source.split([';', '\n']).map(|statement| {
        let (label, rest) = statement.split_at(statement.rfind(':').map_or(0, |colon| colon + 1));
        let text = match rest.split_whitespace().collect::<Vec<_>>()[..] {
            [level @ ("low" | "high"), name, n] => format!(
                "ldc {name}-pc{n}; ldpi; pc{n}: ldc {0}; stnl -1; ldc {0}; adc {1}; runp",
                at(n),
                u8::from(level == "low"),
            ),
            ["mark", n] => {
                format!("ldc {0}; ldnl 0; ldc 4; shl; adc {n}; ldc {0}; stnl 0", at("31"))
            }
            [name, operand] if operand.starts_with('@') => format!("{name} {}", at(&operand[1..])),
            _ => rest.to_owned(),
        };
        format!("{label} {text}\n")
    });
    format!("origin: ldc #{W:X}; gajw\n{}stopp", statements.collect::<String>())
}

pub(crate) fn load(config: Config, source: &str) -> T800 {
    let mut cpu = T800::new(config);
    cpu.preload(Link::ALL[0], &bootable(&assemble(&expand(source)).unwrap()));
    cpu
}

/// The address of a label.
pub(crate) fn address(source: &str, label: &str) -> Address {
    let code = assemble(&format!("{}; ldc {label}-origin", expand(source))).unwrap();
    Address(ORIGIN).offset(disassemble(&code, Address(0)).last().unwrap().operand)
}

pub(crate) struct Bench {
    pub(crate) cpu: T800,
    pub(crate) requests: Vec<Request>,
}

impl Bench {
    pub(crate) fn new(source: &str) -> Self {
        Self::holding(load(config(false), source))
    }

    pub(crate) fn holding(cpu: T800) -> Self {
        Self { cpu, requests: Vec::new() }
    }

    /// Carries out all that begins before this many nanoseconds, or until it halts.
    pub(crate) fn run_to(&mut self, nanos: u64) {
        let limit = Time::from_nanos(nanos);
        while self.cpu.next_activity().is_some_and(|due| due < limit)
            && self.cpu.advance(limit, &mut self.requests).is_ok()
        {}
    }

    pub(crate) fn signal(&mut self, nanos: u64, link: Link, signal: Signal) {
        self.run_to(nanos);
        self.cpu.signal(Time::from_nanos(nanos), link, signal, &mut self.requests).unwrap();
    }

    /// Carries out one instruction, and gives its cycles.
    pub(crate) fn step(&mut self) -> u64 {
        let (count, began) = (self.cpu.instructions(), self.cpu.cycles().0);
        while self.cpu.instructions() == count {
            let due = self.cpu.next_activity().expect("it should have something to run");
            self.cpu.advance(due.next(), &mut self.requests).unwrap();
        }
        self.cpu.cycles().0 - began
    }

    pub(crate) fn step_to(&mut self, at: Address) {
        for _ in 0..10_000 {
            if self.cpu.is_running() && self.cpu.registers().iptr == at {
                return;
            }
            let due = self.cpu.next_activity().expect("it should have something to run");
            self.cpu.advance(due.next(), &mut self.requests).unwrap();
        }
        panic!("it never came to {at}");
    }

    pub(crate) fn local(&self, n: i32) -> u32 {
        self.cpu.word(Address(W).offset(4 * n))
    }

    pub(crate) fn marks(&self) -> u32 {
        self.local(31)
    }
}

/// Runs a program for a tenth of a second, or until it has nothing to do.
pub(crate) fn run(source: &str) -> Bench {
    let mut bench = Bench::new(source);
    bench.run_to(100_000_000);
    bench
}
