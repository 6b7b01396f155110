//! NC*: every value costs less than the gap, and every variable has a value that costs nothing.
//!
//! The moves keep the second half true. What is left is to remove values when the gap narrows.

use csp_state::bits::ones;

use super::state::{State, Step};
use crate::kernel::{Block, Kernel, Lane, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// The paper's `PruneVar` on every open variable.
    #[inline(never)]
    pub(super) fn prune_all<K: Kernel<B>>(&mut self, kernel: K) -> Step {
        vectorised!(kernel, {
            self.pruned_to = self.gap() - 1;
            for run in self.summaries.runs() {
                if self.summaries.run(run).peak.is_some_and(|peak| peak <= self.pruned_to) {
                    continue;
                }
                let mut highest = 0;
                for group in self.summaries.groups_of(run) {
                    let peak = match self.summaries.group(group).peak {
                        Some(peak) if peak <= self.pruned_to => peak,
                        _ => self.prune_group(kernel, group)?,
                    };
                    self.summaries.group(group).peak = Some(peak);
                    highest = highest.max(peak);
                }
                self.summaries.run(run).peak = Some(highest);
            }
            Ok(())
        })
    }

    /// Returns the highest cost that is left.
    #[inline(always)]
    fn prune_group<K: Kernel<B>>(&mut self, kernel: K, group: usize) -> Step<u64> {
        let (zero, dead) = (kernel.splat(B::Lane::ZERO), kernel.splat(B::Lane::DEAD));
        let (gap, mut peak) = (kernel.splat(B::Lane::new(self.gap())), zero);
        self.work += 2 * u64::from(self.words[group].count_ones());
        for variable in ones(self.words[group]).map(|bit| group * 64 + bit) {
            let unary = self.variables[variable].unary as usize;
            for block in 0..self.blocks(variable) {
                let costs = kernel.load(&self.cells[unary + block]);
                peak = kernel.max(peak, kernel.if_below(costs, gap, costs, zero));
                let removed = kernel.below(costs, dead) & !kernel.below(costs, gap);
                if removed != 0 {
                    self.cells.set(unary + block, kernel.store(kernel.if_below(costs, gap, costs, dead)));
                    self.summaries.touch(variable);
                    self.remove_values(variable, block, removed)?;
                }
            }
        }
        Ok(kernel.greatest(peak).get())
    }
}
