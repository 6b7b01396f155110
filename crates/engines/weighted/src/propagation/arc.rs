//! AC*: every value has a support, a value at the other end of each edge with which it costs nothing.

use super::adjacency::DirectedArc;
use super::state::{State, Step};
use crate::kernel::{Block, Kernel, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// The paper's `FindSupportAC*`, for the values at the end of `arc`.
    #[inline(always)]
    pub(super) fn find_supports<K: Kernel<B>>(&mut self, kernel: K, arc: DirectedArc) -> Step {
        self.find_minima(kernel, arc);
        self.project(kernel, arc).map(drop)
    }

    /// Restores the supports that `variable` gave before it lost a value, to its neighbours numbered `first` or more.
    #[inline(never)]
    pub(super) fn support_neighbours<K: Kernel<B>>(&mut self, kernel: K, variable: usize, first: usize) -> Step {
        vectorised!(kernel, {
            for slot in self.adjacency.slots(variable) {
                let arc = self.adjacency.arc(self.adjacency.id(slot));
                if arc.to as usize >= first {
                    self.find_supports(kernel, arc)?;
                }
            }
            Ok(())
        })
    }
}
