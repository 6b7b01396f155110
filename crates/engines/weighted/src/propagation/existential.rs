//! EAC*: every variable has a value that costs nothing and has a full support in every neighbour.
//!
//! With FDAC* this is EDAC*. It runs only when DAC* holds, so only the earlier neighbours need looking at.

use csp_state::bits::ones;

use super::adjacency::DirectedArc;
use super::state::{SUPPORT, State, Step};
use crate::kernel::{Block, Kernel, Lane, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Whether `value`, at the start of `arc`, has a full support at its end.
    #[inline(always)]
    fn is_fully_supported<K: Kernel<B>>(&mut self, kernel: K, arc: DirectedArc, value: usize) -> bool {
        self.work += 5;
        let (blocks, unary) = (self.blocks(arc.to as usize), self.variables[arc.to as usize].unary as usize);
        let row = &self.tables.rows(arc)[value * blocks..][..blocks];
        let discount = kernel.splat(self.cell(arc.from_offsets, value));
        let mut found = 0;
        for (block, entries) in row.iter().enumerate() {
            let offsets = kernel.load(&self.cells[arc.to_offsets as usize + block]);
            let costs = kernel.wrapping_sub(kernel.wrapping_sub(kernel.load(entries), offsets), discount);
            let total = kernel.max(costs, kernel.load(&self.cells[unary + block]));
            found |= kernel.equal(total, kernel.splat(B::Lane::ZERO));
        }
        found != 0
    }

    /// Finds the existential supports that a rise in the costs of `variable` has broken.
    #[inline(never)]
    pub(super) fn check_existential_supports<K: Kernel<B>>(&mut self, kernel: K, variable: usize) {
        vectorised!(kernel, {
            if !self.is_open(variable) {
                return;
            }
            if self.unary(variable, self.support(variable)) != B::Lane::ZERO {
                self.pending.unsupported.insert(variable);
            }
            for slot in self.adjacency.slots(variable) {
                let arc = self.adjacency.arc(self.adjacency.id(slot) ^ 1);
                let later = arc.from as usize;
                if later > variable
                    && !self.pending.unsupported.contains(later)
                    && !self.is_fully_supported(kernel, arc, self.support(later))
                {
                    self.pending.unsupported.insert(later);
                }
            }
        });
    }

    /// Looks for an existential support of `variable`, and records it.
    #[inline(never)]
    pub(super) fn find_existential_support<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> bool {
        vectorised!(kernel, {
            let unary = self.variables[variable].unary as usize;
            // The edge that refuted one value is the likeliest to refute the next.
            let mut refuter: Option<DirectedArc> = None;
            for block in 0..self.blocks(variable) {
                let free = kernel.equal(kernel.load(&self.cells[unary + block]), kernel.splat(B::Lane::ZERO));
                'values: for value in ones(free).map(|lane| block * B::LANES + lane) {
                    if let Some(arc) = refuter
                        && !self.is_fully_supported(kernel, arc, value)
                    {
                        continue;
                    }
                    for slot in self.adjacency.slots(variable) {
                        let arc = self.adjacency.arc(self.adjacency.id(slot));
                        if arc.to < arc.from && !self.is_fully_supported(kernel, arc, value) {
                            refuter = Some(arc);
                            continue 'values;
                        }
                    }
                    self.words.set(self.variables[variable].words as usize + SUPPORT, value as u64);
                    return true;
                }
            }
            false
        })
    }

    /// Draws costs from all the earlier neighbours of a variable that has no existential support. The bound rises.
    #[inline(never)]
    pub(super) fn enforce_existential_support<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        vectorised!(kernel, {
            for slot in self.adjacency.slots(variable) {
                let id = self.adjacency.id(slot);
                if (self.adjacency.arc(id).to as usize) < variable {
                    self.find_full_supports(kernel, id ^ 1)?;
                }
            }
            self.pending.unsupported.insert(variable);
            Ok(())
        })
    }
}
