//! The soft engine: one state, three moves, and a small file for each consistency.
//!
//! The state is generic over its lanes. [`Engine`] hides them, so that the searches are written and compiled once.

mod arc;
mod assign;
mod averaging;
mod build;
mod choose;
mod directional;
mod eliminate;
mod existential;
mod groups;
mod layout;
mod links;
mod lookahead;
mod moves;
mod node;
mod propagate;
mod state;
mod trail;
mod virtual_arc;

use csp_core::Cost;

pub(crate) use build::{Width, build, build_root};
pub(crate) use state::Wipeout;
use state::{State, Step};
pub(crate) use virtual_arc::enforce_virtual;

use crate::kernel::{Block, Job, Kernel, Lane};
use crate::problem::Reformulation;
use crate::{Consistency, Options, Technique};

/// What a decision asks of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Is,
    IsNot,
    AtMost,
    Above,
}

/// A branch, in the engine's numbering of variables and values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub(crate) variable: u32,
    pub(crate) test: Test,
    pub(crate) value: u32,
}

impl Decision {
    pub(crate) fn assign(variable: usize, value: u32) -> Self {
        Self { variable: variable as u32, test: Test::Is, value }
    }

    /// The other branch.
    pub(crate) fn negated(self) -> Self {
        let test = match self.test {
            Test::Is => Test::IsNot,
            Test::IsNot => Test::Is,
            Test::AtMost => Test::Above,
            Test::Above => Test::AtMost,
        };
        Self { test, ..self }
    }
}

/// When to look for cores below the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookahead {
    Never,
    WhereItPays,
    #[cfg(test)]
    Always,
}

/// What propagation does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tactics {
    pub(crate) consistency: Consistency,
    /// Take a variable out of the graph as soon as it has one value.
    pub(crate) assign_singletons: bool,
    /// Eliminate the variables that have at most two edges.
    pub(crate) eliminate: bool,
    /// How often one propagation may raise the bound through EAC* by a tiny part of the gap. It can creep for long.
    pub(crate) patience: u64,
    pub(crate) lookahead: Lookahead,
}

impl Tactics {
    /// What a single dive maintains.
    pub(crate) fn probing() -> Self {
        Self { assign_singletons: true, patience: 0, ..Self::enforcing(Consistency::ExistentialDirectional) }
    }

    /// What the tuned search maintains.
    pub(crate) fn searching(options: &Options) -> Self {
        let eliminate = options.uses(Technique::SearchElimination);
        Self { eliminate, patience: 20, lookahead: options.lookahead, ..Self::probing() }
    }

    /// The consistency as defined, and nothing more.
    pub(crate) fn enforcing(consistency: Consistency) -> Self {
        Self {
            consistency,
            assign_singletons: false,
            eliminate: false,
            patience: u64::MAX,
            lookahead: Lookahead::Never,
        }
    }
}

/// How one step of VAC ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VirtualStep {
    Consistent,
    Raised,
    /// The bound could only rise by less than one unit.
    Stalled,
}

/// A problem under propagation. After a [`Wipeout`], only a restore makes sense.
pub(crate) trait Engine<'a>: Send + Sync {
    /// A copy that shares the tables, with every save undone.
    fn fork_at_root(&self) -> Box<dyn Engine<'a> + 'a>;
    /// The number of variables, hidden ones included.
    fn variable_count(&self) -> usize;
    /// The work done so far, in units of roughly a nanosecond that are the same on every run.
    fn work(&self) -> u64;
    fn lower(&self) -> Cost;
    /// No solution at this node costs less. It can be above [`lower`](Engine::lower) until the next restore.
    fn bound(&self) -> Cost;
    /// From now on, only assignments that cost less than `upper` matter. A restore does not undo this.
    fn tighten(&mut self, upper: Cost);
    fn save(&mut self);
    fn restore(&mut self);

    /// Takes up `tactics` and propagates everything under them.
    fn adopt(&mut self, tactics: Tactics) -> Step;
    /// Applies a decision on an open variable without propagating it.
    fn decide(&mut self, decision: Decision) -> Step;
    fn propagate(&mut self) -> Step;

    fn is_open(&self, variable: usize) -> bool;
    fn is_live(&self, variable: usize, value: u32) -> bool;
    fn initial_size(&self, variable: usize) -> usize;
    /// The neighbours that an open variable has now.
    fn neighbours(&self, variable: usize, into: &mut Vec<usize>);
    fn heaviest(&mut self) -> Option<usize>;
    /// The first open variable from `from` on.
    fn next_open(&self, from: usize) -> Option<usize>;
    fn branch(&self, variable: usize, hint: Option<u32>, split: bool) -> Decision;
    fn textbook_branches(&self) -> Option<(usize, Vec<u32>)>;

    /// The value of each of the engine's variables, once none is open. It costs [`lower`](Engine::lower).
    fn assignment(&self) -> Vec<u32>;
    /// The same assignment on the variables of the problem. Those that it has eliminated get 0.
    fn problem_assignment(&self, assignment: &[u32]) -> Vec<u32>;
    /// Values of some of the problem's variables, by the engine's.
    fn engine_hints(&self, values: &[Option<u32>]) -> Vec<Option<u32>>;
}

/// An engine that can also move costs virtually. Fewer shapes have this, which keeps the build short.
pub(crate) trait RootEngine<'a>: Engine<'a> {
    /// One pair of averaging sweeps. No consistency holds again until the next [`adopt`](Engine::adopt).
    fn average(&mut self) -> Step;
    /// One step of VAC, in which costs below `threshold` count as nothing, and then propagation.
    fn step_virtually(&mut self, threshold: u64) -> Step<VirtualStep>;
    /// The values left and the costs moved, if no variable was closed and no offset has wrapped.
    fn reformulation(&self) -> Reformulation;
}

/// Defines a [`Job`] that calls one method of the state.
macro_rules! job {
    ($name:ident, $argument:ty, $output:ty, |$state:ident, $kernel:ident, $given:pat_param| $call:expr) => {
        struct $name<'s, 'a, B: Block, const ONE: bool>(&'s mut State<'a, B, ONE>, $argument);

        impl<B: Block, const ONE: bool> Job<B> for $name<'_, '_, B, ONE> {
            type Output = $output;

            fn run<K: Kernel<B>>(self, $kernel: K) -> $output {
                let Self($state, $given) = self;
                $call
            }
        }
    };
}

job!(Propagate, (), Step, |state, kernel, ()| state.reach_fixpoint(kernel).and_then(|()| state.look_ahead(kernel)));
job!(Sweep, (), Step, |state, kernel, ()| state.sweep(kernel));
job!(Virtual, u64, VirtualStep, |state, kernel, threshold| state.raise_virtually(kernel, B::Lane::new(threshold)));

impl<'a, B: Block, const ONE: bool> Engine<'a> for State<'a, B, ONE> {
    fn fork_at_root(&self) -> Box<dyn Engine<'a> + 'a> {
        let mut fork = self.clone();
        while !fork.frames.is_empty() {
            fork.restore_state();
        }
        Box::new(fork)
    }

    fn variable_count(&self) -> usize {
        self.variables.len()
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn lower(&self) -> Cost {
        self.lower_bound()
    }

    fn bound(&self) -> Cost {
        self.layout.constant + Cost::new(self.lower.max(self.foreseen))
    }

    fn tighten(&mut self, upper: Cost) {
        self.upper = self.upper.min(upper.get().saturating_sub(self.layout.constant.get()));
    }

    fn save(&mut self) {
        self.save_state();
    }

    fn restore(&mut self) {
        self.restore_state();
    }

    fn adopt(&mut self, tactics: Tactics) -> Step {
        self.tactics = tactics;
        (0..self.variables.len()).for_each(|variable| self.wake(variable));
        self.propagate()
    }

    fn decide(&mut self, decision: Decision) -> Step {
        self.apply(decision)
    }

    fn propagate(&mut self) -> Step {
        self.work += 100;
        if self.frames.is_empty() {
            self.groups.forget();
        }
        B::dispatch::<_, ONE>(self.level, Propagate(self, ())).inspect_err(|_| self.blame_culprit())
    }

    fn is_open(&self, variable: usize) -> bool {
        State::is_open(self, variable)
    }

    fn is_live(&self, variable: usize, value: u32) -> bool {
        self.unary(variable, value as usize) != B::Lane::DEAD
    }

    fn initial_size(&self, variable: usize) -> usize {
        self.variables[variable].values as usize
    }

    fn neighbours(&self, variable: usize, into: &mut Vec<usize>) {
        into.extend(self.links.leaving(variable).map(|(_, arc)| arc.to as usize));
    }

    fn heaviest(&mut self) -> Option<usize> {
        self.heaviest_variable()
    }

    fn next_open(&self, from: usize) -> Option<usize> {
        (from..self.variables.len()).find(|&variable| State::is_open(self, variable))
    }

    fn branch(&self, variable: usize, hint: Option<u32>, split: bool) -> Decision {
        self.first_branch(variable, hint, split)
    }

    fn textbook_branches(&self) -> Option<(usize, Vec<u32>)> {
        self.textbook_choice()
    }

    fn assignment(&self) -> Vec<u32> {
        self.full_assignment()
    }

    fn problem_assignment(&self, assignment: &[u32]) -> Vec<u32> {
        self.layout.numbers.iter().map(|number| number.map_or(0, |number| assignment[number])).collect()
    }

    fn engine_hints(&self, values: &[Option<u32>]) -> Vec<Option<u32>> {
        let mut hints = vec![None; self.variables.len()];
        for (number, &value) in self.layout.numbers.iter().zip(values) {
            number.inspect(|&number| hints[number] = value);
        }
        hints
    }
}

impl<'a, B: Block> RootEngine<'a> for State<'a, B, false> {
    fn average(&mut self) -> Step {
        self.groups.forget();
        if self.gap() == 0 { Err(Wipeout) } else { B::dispatch::<_, false>(self.level, Sweep(self, ())) }
    }

    fn step_virtually(&mut self, threshold: u64) -> Step<VirtualStep> {
        let threshold = threshold.min(self.gap()).max(1);
        let step = B::dispatch::<_, false>(self.level, Virtual(self, threshold));
        self.propagate().map(|()| step)
    }

    fn reformulation(&self) -> Reformulation {
        let live = |number: &Option<usize>| number.map_or_else(Vec::new, |number| self.live(number).collect());
        let offsets = |&id: &usize| {
            let arc = self.links.arc(id);
            self.live(arc.to as usize).map(|value| self.cell(arc.to_offsets, value).signed()).collect()
        };
        let moved = |(function, arcs): &(usize, Vec<usize>)| (*function, arcs.iter().map(offsets).collect());
        Reformulation {
            kept: self.layout.numbers.iter().map(live).collect(),
            moved: self.layout.function_arcs.iter().map(moved).collect(),
        }
    }
}
