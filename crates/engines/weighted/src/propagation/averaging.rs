//! Sweeps that share each variable's costs among its edges, as in Kolmogorov's sequential tree-reweighted message
//! passing. Their fixpoints are virtually arc consistent, and they get near one in far fewer steps than VAC's own.

use csp_state::Meter;

use super::state::State;
use crate::error::Halt;
use crate::kernel::{Block, Kernel, Lane, lanes_mut, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// One sweep up the order and one down. The edges must have been arc consistent before the first.
    #[inline(never)]
    pub(super) fn sweep<K: Kernel<B>>(&mut self, kernel: K, meter: &mut Meter<'_>) -> Result<(), Halt> {
        vectorised!(kernel, {
            let count = self.variables.len();
            for step in 0..2 * count {
                let rising = step < count;
                let variable = if rising { step } else { 2 * count - 1 - step };
                if !self.is_open(variable) {
                    continue;
                }
                self.charge_if_due(meter)?;
                // Collect from the edges that the sweep has crossed, then share out among the others.
                let mut ahead = 0;
                for slot in self.adjacency.slots(variable) {
                    let inward = self.adjacency.arc(self.adjacency.id(slot) ^ 1);
                    if (inward.from < inward.to) == rising {
                        self.find_supports(kernel, inward)?;
                    } else {
                        ahead += 1;
                    }
                }
                if ahead > 0 {
                    self.share_costs(kernel, variable, rising, ahead);
                }
            }
            Ok(())
        })
    }

    /// Extends an equal part of the unary costs of `variable` to each of the edges that the sweep has yet to cross.
    #[inline(always)]
    fn share_costs<K: Kernel<B>>(&mut self, kernel: K, variable: usize, rising: bool, ahead: usize) {
        let parts = ahead.max(self.adjacency.degree(variable) - ahead) as u64;
        let (unary, blocks) = (self.variables[variable].unary as usize, self.blocks(variable));
        self.minima[..blocks].copy_from_slice(&self.cells[unary..][..blocks]);
        let shares = lanes_mut(&mut self.discounts[..blocks]);
        for (kept, share) in lanes_mut(&mut self.minima[..blocks]).iter_mut().zip(shares) {
            let part = if *kept == B::Lane::DEAD { 0 } else { kept.get() / parts };
            *share = B::Lane::new(part);
            *kept = kept.wrapping_sub(B::Lane::new(part * ahead as u64));
        }
        for block in 0..blocks {
            self.cells.set(unary + block, self.minima[block]);
        }
        self.summaries.touch(variable);
        self.work += (blocks * (2 * B::LANES + ahead)) as u64;
        for slot in self.adjacency.slots(variable) {
            let arc = self.adjacency.arc(self.adjacency.id(slot));
            if (arc.from < arc.to) == rising {
                for block in 0..blocks {
                    let at = arc.from_offsets as usize + block;
                    let offsets =
                        kernel.wrapping_sub(kernel.load(&self.cells[at]), kernel.load(&self.discounts[block]));
                    self.cells.set(at, kernel.store(offsets));
                }
            }
        }
    }
}
