//! The state behind the interface: each call picks the kernel for the CPU once, and runs on it.

use csp_core::Cost;
use csp_state::Meter;

use super::interface::{Decision, Propagator, RootPropagator, Settings, VirtualStep};
use super::state::State;
use crate::error::{Halt, Wipeout};
use crate::kernel::{Block, Job, Kernel, Lane};
use crate::problem::{Kept, MovedCosts};

/// The work of a node apart from its propagation.
const NODE_WORK: u64 = 100;

/// Defines a [`Job`] that calls methods of the state.
macro_rules! job {
    ($name:ident($($argument:ident: $kind:ty),*) -> $output:ty, |$state:ident, $kernel:ident, $meter:ident| $call:expr) => {
        struct $name<'s, 'a, 'm, B: Block, const ONE: bool>(&'s mut State<'a, B, ONE>, &'s mut Meter<'m>, $($kind),*);

        impl<B: Block, const ONE: bool> Job<B> for $name<'_, '_, '_, B, ONE> {
            type Output = Result<$output, Halt>;

            fn run<K: Kernel<B>>(self, $kernel: K) -> Self::Output {
                let Self($state, $meter, $($argument),*) = self;
                $call
            }
        }
    };
}

job!(Propagate() -> (), |state, kernel, meter| {
    state.reach_fixpoint(kernel, meter)?;
    state.look_ahead(kernel, meter)
});
job!(Sweep() -> (), |state, kernel, meter| state.sweep(kernel, meter));
job!(Virtual(threshold: u64) -> VirtualStep, |state, kernel, meter| {
    Ok(state.raise_virtually(kernel, B::Lane::new(threshold), meter)?)
});

impl<'a, B: Block, const ONE: bool> Propagator<'a> for State<'a, B, ONE> {
    fn fork_at_root(&self, meter: &mut Meter<'_>) -> Box<dyn Propagator<'a> + 'a> {
        meter.charge((size_of_val(&self.cells[..]) / 2 + 20 * self.weights.len()) as u64);
        let mut fork = self.clone();
        while !fork.frames.is_empty() {
            fork.restore_state();
        }
        Box::new(fork)
    }

    fn variable_count(&self) -> usize {
        self.variables.len()
    }

    fn lower(&self) -> Cost {
        self.layout.constant + Cost::new(self.lower)
    }

    fn bound(&self) -> Cost {
        self.layout.constant + Cost::new(self.lower.max(self.core_bound))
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

    fn propagate_all(&mut self, settings: Settings, meter: &mut Meter<'_>) -> Result<(), Halt> {
        self.settings = settings;
        (0..self.variables.len()).for_each(|variable| self.enqueue(variable));
        self.propagate(meter)
    }

    fn decide(&mut self, decision: Decision) -> Result<(), Wipeout> {
        self.apply(decision)
    }

    fn propagate(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        self.work += NODE_WORK;
        if self.frames.is_empty() {
            self.summaries.forget();
        }
        let step = B::dispatch::<_, ONE>(self.level, Propagate(self, meter));
        if step == Err(Halt::Wipeout) {
            self.bump_conflict_weight();
        }
        self.charge(meter)?;
        step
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
        into.extend(self.adjacency.leaving(variable).map(|(_, arc)| arc.to as usize));
    }

    fn heaviest_variable(&mut self) -> Option<usize> {
        State::heaviest_variable(self)
    }

    fn next_open(&self, from: usize) -> Option<usize> {
        (from..self.variables.len()).find(|&variable| State::is_open(self, variable))
    }

    fn branch(&self, variable: usize, hint: Option<u32>, split: bool) -> Decision {
        self.first_branch(variable, hint, split)
    }

    fn textbook_branches(&self, meter: &mut Meter<'_>) -> Option<(usize, Vec<u32>)> {
        meter.charge(4 * self.variables.len() as u64);
        self.textbook_choice()
    }

    fn assignment(&self) -> Vec<u32> {
        self.full_assignment()
    }

    fn problem_assignment(&self, assignment: &[u32]) -> Vec<u32> {
        self.layout.numbers.iter().map(|number| number.map_or(0, |number| assignment[number as usize])).collect()
    }

    fn hints(&self, values: &[Option<u32>]) -> Vec<Option<u32>> {
        let mut hints = vec![None; self.variables.len()];
        for (number, &value) in self.layout.numbers.iter().zip(values) {
            number.inspect(|&number| hints[number as usize] = value);
        }
        hints
    }
}

impl<'a, B: Block> RootPropagator<'a> for State<'a, B, false> {
    fn average(&mut self, meter: &mut Meter<'_>) -> Result<(), Halt> {
        if self.gap() == 0 {
            return Err(Halt::Wipeout);
        }
        self.summaries.forget();
        B::dispatch::<_, false>(self.level, Sweep(self, meter))?;
        Ok(self.charge(meter)?)
    }

    fn step_virtually(&mut self, threshold: u64, meter: &mut Meter<'_>) -> Result<VirtualStep, Halt> {
        let threshold = threshold.min(self.gap()).max(1);
        let step = B::dispatch::<_, false>(self.level, Virtual(self, meter, threshold))?;
        self.propagate(meter).map(|()| step)
    }

    fn kept(&self) -> Kept {
        let live = |number: &Option<u32>| number.iter().flat_map(|&number| self.live(number as usize)).collect();
        self.layout.numbers.iter().map(live).collect()
    }

    fn moved_costs(&self) -> MovedCosts {
        let mut moved = MovedCosts::default();
        for function in &self.layout.functions {
            moved.functions.push(function.index as usize);
            for arc in function.arcs_to_scope().map(|id| self.adjacency.arc(id)) {
                moved.amounts.extend(self.live(arc.to as usize).map(|value| self.cell(arc.to_offsets, value).signed()));
            }
        }
        moved
    }
}
