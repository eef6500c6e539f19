//! Finding, by running, the smallest buffers that cure a deadlock.

use fast4_topology::{ChannelId, Kind, Plan};

use crate::{Options, Outcome, Run};

/// Up to here every size is tried, since a larger buffer changes the timing and so need not
/// cure what a smaller one does. Beyond it, the search doubles and then halves.
const EVERY_SIZE: usize = 16;
/// The search gives up once its runs have passed this many messages.
const BUDGET: u64 = 10_000_000;

/// What buffers can do for a deadlock.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cure {
    /// Each of these merges needs this many slots on each input, and the others need none.
    Buffers(Vec<(String, usize)>),
    /// No size of buffer helps.
    Impossible,
    /// The search was cut short. Every merge had this many slots in the last run that deadlocked.
    Unknown(usize),
}

struct Search<'a> {
    plan: Plan,
    options: Options,
    /// Each merge of the file, with the inputs of all its copies.
    merges: Vec<(String, Vec<ChannelId>)>,
    spent: u64,
    deadlocked_with: usize,
    stop: &'a dyn Fn() -> bool,
}

enum Trial {
    Cured,
    /// With whether some buffer filled up.
    Deadlocked(bool),
}

/// Searches for the smallest buffer that lets `plan` run without a cycle of waits, when every
/// merge has it on every input. It then takes from each merge what that one can spare. The search
/// ends early if `stop` says so, or after ten million messages.
pub fn cure(plan: &Plan, options: &Options, stop: &dyn Fn() -> bool) -> Cure {
    let merges = plan.nodes().iter().filter(|node| matches!(node.kind, Kind::Merge { .. }));
    let merges: Vec<_> = merges.collect();
    let merges = merges.chunk_by(|a, b| a.group() == b.group()).map(|copies| {
        (
            copies[0].group().to_owned(),
            copies.iter().flat_map(|copy| &copy.inputs).copied().collect(),
        )
    });
    let options = Options { listed: Some(0), watch: false, trace: false, ..options.clone() };
    let (plan, merges) = (plan.clone(), merges.collect());
    let mut search = Search { plan, options, merges, spent: 0, deadlocked_with: 0, stop };
    search.run().unwrap_or(Cure::Unknown(search.deadlocked_with))
}

impl Search<'_> {
    fn run(&mut self) -> Option<Cure> {
        let mut sizes = vec![0; self.merges.len()];
        let mut size = 1;
        loop {
            sizes.fill(size);
            match self.trial(&sizes)? {
                Trial::Cured => break,
                Trial::Deadlocked(false) => return Some(Cure::Impossible),
                Trial::Deadlocked(true) => self.deadlocked_with = size,
            }
            size = if size < EVERY_SIZE { size + 1 } else { size * 2 };
        }
        self.lower(&mut sizes, 0..self.merges.len(), self.deadlocked_with + 1)?;
        // What has been found is a cure, so this part may run out of budget.
        if sizes.len() > 1 {
            (0..sizes.len()).try_for_each(|merge| self.lower(&mut sizes, merge..merge + 1, 0));
        }
        let names = self.merges.iter().map(|(name, _)| name.clone());
        Some(Cure::Buffers(names.zip(sizes).filter(|&(_, size)| size > 0).collect()))
    }

    /// Lowers some equal `sizes` together, by halving, as far as `least`. They stay a cure.
    fn lower(
        &mut self,
        sizes: &mut [usize],
        which: std::ops::Range<usize>,
        mut least: usize,
    ) -> Option<()> {
        while least < *sizes.get(which.start)? {
            let (mut tried, middle) = (sizes.to_vec(), least.midpoint(sizes[which.start]));
            tried[which.clone()].fill(middle);
            match self.trial(&tried)? {
                Trial::Cured => sizes.copy_from_slice(&tried),
                Trial::Deadlocked(_) => least = middle + 1,
            }
        }
        Some(())
    }

    fn trial(&mut self, sizes: &[usize]) -> Option<Trial> {
        for ((_, inputs), &size) in self.merges.iter().zip(sizes) {
            inputs.iter().for_each(|&input| self.plan.set_buffer(input, size));
        }
        // Loading costs about as much as ten messages for each node.
        let before = self.spent + 10 * self.plan.nodes().len() as u64;
        let report = Run::new(&self.plan, &self.options).ok()?.finish(|run| {
            self.spent = before + run.messages();
            self.spent > BUDGET || (self.stop)()
        });
        let report = report.ok().filter(|report| report.outcome != Outcome::Interrupted)?;
        let filled = report.channels.iter().any(|c| c.buffer > 0 && c.max_buffered == c.buffer);
        Some(if report.cycle.is_empty() { Trial::Cured } else { Trial::Deadlocked(filled) })
    }
}
