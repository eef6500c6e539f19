//! Turning each `to` into channels.

use std::collections::BTreeSet;
use std::ops::Range;

use super::names::Named;
use super::{Edge, Network};
use crate::keys::Role;
use crate::limits;
use crate::params::Each;
use crate::problem::{Problem, Problems};
use crate::read::{Layout, Name};
use crate::value::{Origin, brief};

/// What one entry of a `to` leads to.
struct Target {
    /// For the first copy of the sender.
    nodes: Range<usize>,
    /// Whether each later copy sends to the next node along.
    is_paired: bool,
    origin: Origin,
}

/// One node's `to`.
#[derive(Default)]
struct Targets {
    found: Vec<Target>,
    channels: u64,
    has_lost: bool,
}

impl Network {
    /// Counts all the channels before it makes any.
    pub(super) fn connect(&mut self, problems: &mut Problems) -> Option<()> {
        let mut total = 0;
        let mut all = Vec::new();
        for (nth, group) in self.groups.iter().enumerate() {
            let targets = self.targets(nth, problems);
            let outputs = |copy| match group.layout {
                Layout::Series(size) if copy + 1 < size => 1,
                _ => targets.get(copy).channels,
            };
            total += (0..group.layout.size()).map(outputs).sum::<u64>();
            if total > limits::CHANNELS {
                let message =
                    format!("this makes {total} channels, and the limit is {}", limits::CHANNELS);
                return problems.fail(Problem::new(group.at, message));
            }
            all.push(targets);
        }
        let mut repeated = BTreeSet::new();
        for from in 0..self.members.len() {
            let (group, copy) = (self.members[from].group, self.members[from].copy);
            let start = self.edges.len();
            if matches!(self.groups[group].layout, Layout::Series(size) if copy + 1 < size) {
                self.join(Edge { from, to: from + 1, origin: self.groups[group].at.into() });
            } else {
                let targets = all[group].get(copy);
                self.members[from].has_lost_output = targets.has_lost;
                for target in &targets.found {
                    self.send(from, target, &mut repeated, problems);
                }
            }
            self.members[from].outputs = start..self.edges.len();
            self.has_lost_channel |= self.members[from].has_lost_output;
        }
        Some(())
    }

    fn join(&mut self, edge: Edge) {
        self.members[edge.to].inputs.push(self.edges.len());
        self.edges.push(edge);
    }

    fn send(
        &mut self,
        from: usize,
        target: &Target,
        repeated: &mut BTreeSet<Origin>,
        problems: &mut Problems,
    ) {
        let shift = if target.is_paired { self.members[from].copy } else { 0 };
        for to in target.nodes.clone().map(|to| to + shift) {
            // Senders go in order, so an earlier channel from this one is the receiver's last.
            let last = self.members[to].inputs.last().map(|&edge| &self.edges[edge]);
            let Some(first) = last.filter(|edge| edge.from == from) else {
                self.join(Edge { from, to, origin: target.origin });
                continue;
            };
            if repeated.insert(target.origin) {
                let message =
                    format!("{} sends to `{}` twice", self.describe(from), self.members[to].name);
                problems
                    .add(Problem::new(target.origin, message).also(first.origin.at, "first here"));
            }
            self.members[from].has_lost_output = true;
        }
    }

    fn targets(&self, group: usize, problems: &mut Problems) -> Each<Targets> {
        let lost = || Each::Same(Targets { has_lost: true, ..Targets::default() });
        match &self.groups[group].to {
            Each::Same(names) => Each::Same(self.resolve(group, None, names, problems)),
            Each::Varied(each) => {
                let each = each.iter().enumerate().map(|(copy, names)| {
                    problems.copy = Some(copy);
                    Some(self.resolve(group, Some(copy), names, problems)).filter(|it| !it.has_lost)
                });
                let each: Option<_> = each.collect();
                problems.copy = None;
                each.map_or_else(lost, Each::Varied)
            }
        }
    }

    fn resolve(
        &self,
        sender: usize,
        copy: Option<usize>,
        names: &[Option<Name>],
        problems: &mut Problems,
    ) -> Targets {
        let group = &self.groups[sender];
        let what = || {
            let name =
                brief(&group.name) + &copy.map(|copy| format!("[{copy}]")).unwrap_or_default();
            format!("{} `{name}`", group.role.map_or("node", Role::name))
        };
        if names.is_empty() {
            let may_end = group.role.is_some_and(|it| it == Role::Sink || it.is_machine_code());
            if group.role.is_some() && !may_end {
                let problem = Problem::new(group.at, format!("{} has no output", what()));
                problems.add(
                    problem.help("say where it sends with `to = [\"NAME\"]`; jobs leave by a sink"),
                );
            }
            return Targets { has_lost: !may_end, ..Targets::default() };
        }
        let target = |name: &Option<Name>| self.target(group.layout, name.as_ref()?, problems);
        let found: Vec<_> = names.iter().filter_map(target).collect();
        let channels = found.iter().map(|target| target.nodes.len() as u64).sum();
        if let (Some(role), Some(last), 2..) = (group.role, found.last(), channels)
            && role != Role::Fork
            && !role.is_machine_code()
        {
            let message =
                format!("{} has {channels} outputs, and only a fork can have several", what());
            problems.add(Problem::new(last.origin, message).help("put a fork after it"));
            return Targets { has_lost: true, ..Targets::default() };
        }
        Targets { has_lost: found.len() < names.len(), found, channels }
    }

    fn target(&self, sender: Layout, name: &Name, problems: &mut Problems) -> Option<Target> {
        let one = |node: usize| node..node + 1;
        let (nodes, is_paired) = match self.find(&name.text, name.origin, problems)? {
            Named::Node(node) => (one(node), false),
            Named::Group(group) => match (self.groups[group].layout, self.nodes_of(group)) {
                (Layout::Series(_), nodes) => (one(nodes.start), false),
                (layout, nodes) if layout == sender => (one(nodes.start), true),
                (_, nodes) => (nodes, false),
            },
        };
        if self.role(nodes.start) == Some(Role::Source) {
            let message = format!("`{}` is a source, and so takes no input", brief(&name.text));
            return problems.fail(Problem::new(name.origin, message));
        }
        Some(Target { nodes, is_paired, origin: name.origin })
    }
}
