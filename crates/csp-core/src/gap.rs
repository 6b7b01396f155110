//! How near to the proved bound a solution must be for a search to stop.

use crate::{Cost, Units};

/// A distance between the best solution's objective and the proved bound. See [`Control::gap`](crate::Control::gap).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    size: f64,
    is_percent: bool,
}

impl Gap {
    /// At most `size`, in the units of the objective.
    pub fn absolute(size: f64) -> Self {
        Self { size, is_percent: false }
    }

    /// At most so many hundredths of the absolute value of the best solution's objective.
    pub fn percent(percent: f64) -> Self {
        Self { size: percent, is_percent: true }
    }

    /// Whether a solution that costs `best` is near enough to `bound`.
    pub(crate) fn admits(self, units: Units, bound: Cost, best: Cost) -> bool {
        let Some(objective) = units.objective(best) else { return false };
        let distance = best.get().saturating_sub(bound.get()) as f64 / 10u64.pow(units.decimals()) as f64;
        distance <= if self.is_percent { self.size * objective.to_f64().abs() / 100.0 } else { self.size }
    }
}
