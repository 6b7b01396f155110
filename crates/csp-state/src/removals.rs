//! Root removals: what one engine has ruled out before any decision, in the network's own terms, for the others to use.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use csp_core::VarId;

/// No solution that costs less than the monitor's upper bound gives `variable` one of these value indexes.
///
/// It must hold of every such solution. A value that is dropped by dominance or symmetry does not qualify: two engines
/// could each keep a different optimum, and lose both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Removal {
    /// A variable of the monitor's network.
    pub variable: VarId,
    /// Positions in its domain.
    pub indexes: Range<usize>,
}

/// The removals of all engines, in the order in which they came. Each reader keeps its own place.
#[derive(Debug, Default)]
pub struct RemovalLog {
    removals: Mutex<Vec<Removal>>,
}

impl RemovalLog {
    /// The log takes no more than this many, since a bound can creep over a wide domain one value at a time.
    const CAPACITY: usize = 1 << 20;

    pub(crate) fn append(&self, removals: impl IntoIterator<Item = Removal>) {
        let mut log = self.removals.lock().unwrap_or_else(PoisonError::into_inner);
        let room = Self::CAPACITY - log.len();
        log.extend(removals.into_iter().filter(|removal| !removal.indexes.is_empty()).take(room));
    }

    /// The removals from number `first` on.
    pub fn since(&self, first: usize) -> Vec<Removal> {
        self.removals.lock().unwrap_or_else(PoisonError::into_inner)[first..].to_vec()
    }
}
