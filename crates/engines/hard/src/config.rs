//! What the caller chooses, and the settings that tests vary so that small networks reach every path.

use fearless_simd::Level;

use crate::budget::Budget;
use crate::tuning;

/// The seed, the threads and the memory of a run. Limits come through the meter.
#[derive(Clone, Debug)]
#[must_use]
pub struct Config {
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) budget: Budget,
    pub(crate) first_run_conflicts: f64,
    pub(crate) run_growth: f64,
    pub(crate) warm_up_work: u64,
    pub(crate) simd: Level,
    /// Whether to check each fixpoint against one computed from scratch.
    #[cfg(test)]
    pub(crate) audits: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}

impl Config {
    /// The most bytes that the engine spends on tables of its own, however large the memory budget.
    pub const MOST_BYTES: usize = Budget::BYTES;

    /// Seed 0 on one thread.
    pub fn new() -> Self {
        Self {
            seed: 0,
            threads: 1,
            budget: Budget::within(usize::MAX),
            first_run_conflicts: tuning::FIRST_RUN_CONFLICTS,
            run_growth: tuning::RUN_GROWTH,
            warm_up_work: tuning::WARM_UP_WORK,
            simd: Level::new(),
            #[cfg(test)]
            audits: false,
        }
    }

    /// Changes the order of the search. On one thread, the same network and seed give the same search.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Shares solving and counting between so many threads, or all cores for 0.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Keeps the engine's own tables within so many bytes.
    pub fn memory_budget(self, bytes: usize) -> Self {
        Self { budget: Budget::within(bytes), ..self }
    }
}
