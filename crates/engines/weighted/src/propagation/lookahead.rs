//! Raising the bound of a node with cores: copy what is costly into a hard network, find its cores, and prune.

use csp_state::Meter;
use csp_state::bits::ones;

use super::interface::{Decision, Test};
use super::state::{LIVE, State, Step};
use crate::cores::Cores;
use crate::error::{Halt, Wipeout};
use crate::kernel::{Block, Kernel, Lane, vectorised};
use crate::options::CorePolicy;
use crate::tuning;

/// The field of a variable that the hard network leaves out, with all its edges.
const ABSENT: u16 = u16::MAX;

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Closes the node if cores fill its gap, and else removes the values that would fill the rest.
    #[inline(always)]
    pub(super) fn look_ahead<K: Kernel<B>>(&mut self, kernel: K, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let wanted = match self.settings.cores {
            CorePolicy::Never => false,
            CorePolicy::Adaptive => self.payoff.allows(self.work),
            #[cfg(test)]
            CorePolicy::Always => true,
        };
        if wanted && !self.frames.is_empty() { self.use_cores(kernel, meter) } else { Ok(()) }
    }

    #[inline(never)]
    fn use_cores<K: Kernel<B>>(&mut self, kernel: K, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let mut cores = self.cores.take().unwrap_or_else(|| Box::new(Cores::new()));
        let (gap, started) = (self.gap(), self.work);
        let threshold = (gap / tuning::CORE_THRESHOLD_OF_GAP)
            .min(self.layout.typical_cost / tuning::CORE_THRESHOLD_OF_TYPICAL)
            .max(1);
        let fits = self.harden_values(kernel, &mut cores, threshold);
        let total = if fits {
            self.harden_pairs(kernel, &mut cores, threshold);
            cores.add_up(self.level, threshold, gap, &mut self.work)
        } else {
            0
        };
        let closed = self.payoff.record([started, self.work], total >= gap, self.frames.len());
        let step = if closed {
            self.bump_core_weights(&cores.edges_in_cores);
            Err(Wipeout)
        } else if (1..gap).contains(&total) {
            self.core_bound = self.lower + total;
            self.prune_beyond(&cores, gap - total)
        } else {
            Ok(())
        };
        self.cores = Some(cores);
        step?;
        self.reach_fixpoint(kernel, meter)
    }

    /// Copies the open variables, unless there are too many.
    #[inline(never)]
    fn harden_values<K: Kernel<B>>(&mut self, kernel: K, cores: &mut Cores<B>, threshold: u64) -> bool {
        vectorised!(kernel, {
            let threshold = kernel.splat(B::Lane::new(threshold));
            cores.hard.clear();
            self.fields.resize(self.variables.len(), ABSENT);
            for group in 0..self.variables.len().div_ceil(64) {
                for variable in ones(self.words[group]).map(|bit| group * 64 + bit) {
                    let known = self.variables[variable];
                    self.work += 12;
                    if known.values > 64 {
                        continue;
                    }
                    let mut free = 0;
                    for block in 0..self.blocks(variable) {
                        let costs = kernel.load(&self.cells[known.unary as usize + block]);
                        free |= kernel.below(costs, threshold) << (block * B::LANES);
                    }
                    self.fields[variable] = cores.hard.fields.len() as u16;
                    let live = self.words[known.words as usize + LIVE];
                    if !cores.hard.add_variable(variable, [live, free], !self.layout.hidden[variable]) {
                        return false;
                    }
                }
            }
            true
        })
    }

    /// Copies the costs of the variables that have a field, and marks the costly pairs.
    #[inline(never)]
    fn harden_pairs<K: Kernel<B>>(&mut self, kernel: K, cores: &mut Cores<B>, threshold: u64) {
        vectorised!(kernel, {
            let (Cores { hard, residuals, .. }, threshold) = (cores, kernel.splat(B::Lane::new(threshold)));
            let mut work = hard.start_pairs();
            residuals.clear(hard.fields.len());
            for from in 0..hard.fields.len() {
                let field = hard.fields[from];
                let (known, blocks) = (self.variables[field.variable as usize], self.blocks(field.variable as usize));
                residuals
                    .add_table([from, from], 1, blocks, 0)
                    .copy_from_slice(&self.cells[known.unary as usize..][..blocks]);
                for (_, &arc) in self.adjacency.leaving(field.variable as usize) {
                    let to = usize::from(self.fields[arc.to as usize]);
                    let Some(&other) = hard.fields.get(to) else { continue };
                    let blocks = self.blocks(arc.to as usize);
                    let table = if from < to {
                        residuals.add_table([from, to], known.values as usize, blocks, arc.weight)
                    } else {
                        &mut []
                    };
                    for place in field.places() {
                        let (value, mut costly) = (field.value_at(place), 0);
                        for block in 0..blocks {
                            let costs = self.pair_block(kernel, arc, value, block);
                            costly |= (kernel.below(costs, threshold) ^ B::ALL) << (block * B::LANES);
                            if let Some(copy) = table.get_mut(value * blocks + block) {
                                *copy = kernel.store(costs);
                            }
                        }
                        hard.add_conflicts(place, other, costly);
                        work += 1 + blocks as u64;
                    }
                    work += 4;
                }
            }
            self.work += work;
        });
    }

    /// Removes the values of which `room` or more is left after the cores have taken their part.
    fn prune_beyond(&mut self, cores: &Cores<B>, room: u64) -> Step {
        for (at, field) in cores.hard.fields.iter().enumerate() {
            for value in field.places().map(|place| field.value_at(place)) {
                if cores.residuals.unary(at, value) >= room {
                    self.apply(Decision { variable: field.variable, test: Test::IsNot, value: value as u32 })?;
                }
            }
        }
        Ok(())
    }

    fn bump_core_weights(&mut self, weights: &[u32]) {
        let share = tuning::CORE_CONFLICT_WEIGHT / weights.len() as f32;
        weights.iter().for_each(|&weight| self.weights[weight as usize] += share);
        self.culprit = None;
    }
}
