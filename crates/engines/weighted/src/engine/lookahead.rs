//! Raising the bound of a node with cores.

use super::state::{LIVE, State, Step, Wipeout};
use super::{Decision, Lookahead, Test};
use crate::bits::Ones;
use crate::cores::Cores;
use crate::kernel::{Block, Kernel, Lane, vectorised};

/// The field of a variable that the sketch leaves out, with all its edges.
const ABSENT: u16 = u16::MAX;
/// The edges in the cores that close a node share the weight of this many conflicts.
const BLAME: f32 = 3.0;

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Closes the node if cores fill its gap, and else removes the values that would fill the rest.
    #[inline(always)]
    pub(super) fn look_ahead<K: Kernel<B>>(&mut self, kernel: K) -> Step {
        let wanted = match self.tactics.lookahead {
            Lookahead::Never => false,
            Lookahead::WhereItPays => self.thrift.allows(self.work),
            #[cfg(test)]
            Lookahead::Always => true,
        };
        if wanted && !self.frames.is_empty() { self.use_cores(kernel) } else { Ok(()) }
    }

    #[inline(never)]
    fn use_cores<K: Kernel<B>>(&mut self, kernel: K) -> Step {
        let mut cores = self.cores.take().unwrap_or_else(|| Box::new(Cores::new()));
        let (gap, started) = (self.gap(), self.work);
        // Small costs would make many cores that add up to little, so they count as nothing.
        let threshold = (gap / 12).min(self.layout.typical_cost / 3).max(1);
        let fits = self.sketch_values(kernel, &mut cores, threshold);
        let total = if fits {
            self.sketch_pairs(kernel, &mut cores, threshold);
            cores.add_up(self.level, threshold, gap, &mut self.work)
        } else {
            0
        };
        let closed = self.thrift.record([started, self.work], total >= gap, self.frames.len());
        let step = if closed {
            self.blame_cores(&cores.blamed);
            Err(Wipeout)
        } else if (1..gap).contains(&total) {
            self.foreseen = self.lower + total;
            self.prune_beyond(&cores, gap - total)
        } else {
            Ok(())
        };
        self.cores = Some(cores);
        step.and_then(|()| self.reach_fixpoint(kernel))
    }

    /// Copies the open variables, unless there are too many.
    #[inline(never)]
    fn sketch_values<K: Kernel<B>>(&mut self, kernel: K, cores: &mut Cores<B>, threshold: u64) -> bool {
        vectorised!(kernel, {
            let threshold = kernel.splat(B::Lane::new(threshold));
            cores.sketch.clear();
            self.fields.resize(self.variables.len(), ABSENT);
            for group in 0..self.variables.len().div_ceil(64) {
                for variable in Ones(self.words[group]).map(|bit| group * 64 + bit) {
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
                    self.fields[variable] = cores.sketch.fields.len() as u16;
                    let live = self.words[known.words as usize + LIVE];
                    if !cores.sketch.add_variable(variable, [live, free], !self.layout.hidden[variable]) {
                        return false;
                    }
                }
            }
            true
        })
    }

    #[inline(never)]
    fn sketch_pairs<K: Kernel<B>>(&mut self, kernel: K, cores: &mut Cores<B>, threshold: u64) {
        vectorised!(kernel, {
            let (Cores { sketch, ledger, .. }, threshold) = (cores, kernel.splat(B::Lane::new(threshold)));
            let mut work = sketch.start_pairs();
            ledger.clear(sketch.fields.len());
            for from in 0..sketch.fields.len() {
                let field = sketch.fields[from];
                let (known, blocks) = (self.variables[field.variable as usize], self.blocks(field.variable as usize));
                ledger
                    .open_page([from, from], 1, blocks, 0)
                    .copy_from_slice(&self.cells[known.unary as usize..][..blocks]);
                for (_, &arc) in self.links.leaving(field.variable as usize) {
                    let to = usize::from(self.fields[arc.to as usize]);
                    let Some(&other) = sketch.fields.get(to) else { continue };
                    let blocks = self.blocks(arc.to as usize);
                    let page = if from < to {
                        ledger.open_page([from, to], known.values as usize, blocks, arc.weight)
                    } else {
                        &mut []
                    };
                    for place in field.places() {
                        let (value, mut costly) = (field.value_at(place), 0);
                        for block in 0..blocks {
                            let costs = self.pair_block(kernel, arc, value, block);
                            costly |= (kernel.below(costs, threshold) ^ B::ALL) << (block * B::LANES);
                            if let Some(copy) = page.get_mut(value * blocks + block) {
                                *copy = kernel.store(costs);
                            }
                        }
                        sketch.add_clashes(place, other, costly);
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
        for (at, field) in cores.sketch.fields.iter().enumerate() {
            for value in field.places().map(|place| field.value_at(place)) {
                if cores.ledger.unary(at, value) >= room {
                    self.apply(Decision { variable: field.variable, test: Test::IsNot, value: value as u32 })?;
                }
            }
        }
        Ok(())
    }

    fn blame_cores(&mut self, weights: &[u32]) {
        let share = BLAME / weights.len() as f32;
        weights.iter().for_each(|&weight| self.weights[weight as usize] += share);
        self.culprit = None;
    }
}
