//! DAC*: every value has a full support in each later neighbour, one that costs nothing on the edge or by itself.
//!
//! FDAC* is this together with AC* toward the later variables, which the least extension preserves.

use super::state::{State, Step};
use crate::kernel::{Block, Kernel, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// The paper's `FindFullSupportAC*`, for the values at the end of arc `id`.
    #[inline(always)]
    pub(super) fn find_full_supports<K: Kernel<B>>(&mut self, kernel: K, id: usize) -> Step {
        let arc = self.adjacency.arc(id);
        self.find_full_minima(kernel, arc);
        if self.project(kernel, arc)? {
            self.extend(kernel, id);
        }
        Ok(())
    }

    /// Restores the full supports that `variable` gave to its earlier neighbours before one of its costs rose.
    #[inline(never)]
    pub(super) fn support_earlier_fully<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        vectorised!(kernel, {
            for slot in self.adjacency.slots(variable) {
                let id = self.adjacency.id(slot);
                if (self.adjacency.arc(id).to as usize) < variable {
                    self.find_full_supports(kernel, id)?;
                }
            }
            Ok(())
        })
    }
}
