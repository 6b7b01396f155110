//! The learning engine of arcwise: lazy clause generation on integers.
//!
//! This crate promises no API. Depend on `arcwise` instead.
//!
//! | Module | Job |
//! | --- | --- |
//! | `solver` | Conflict-driven search on Booleans and integers. It knows nothing of networks. |
//! | `propagators` | Global constraints that filter and explain themselves |
//! | `encode` | From a network to clauses, inequalities and propagators, with presolve |
//! | `model` | A network as encoded: its objective, its solutions, and what it trades with other engines |
//! | `optimise`, `enumerate`, `explain` | The three jobs |
//! | `cores`, `relaxation` | The two sources of bounds: core-guided search and linear programming |
//! | `symmetry` | Finding and breaking symmetries |
//! | `tuning` | Every tuning value |

mod cores;
mod encode;
mod enumerate;
mod explain;
mod model;
mod optimise;
mod propagators;
mod relaxation;
mod solver;
mod symmetry;
#[cfg(test)]
mod tests;
mod tuning;

pub use enumerate::enumerate;
pub use explain::{Explanation, explain};
pub use optimise::solve;

/// How the engine runs.
#[derive(Clone, Debug)]
pub struct Config {
    /// Seeds the random choices.
    pub seed: u64,
    /// The number of workers.
    pub threads: usize,
    /// The bytes that it may take. It deletes more clauses as it nears them, and gives up past them.
    pub memory_budget: usize,
    /// Restarts and deletes clauses after every conflict, which is slow and is for tests.
    pub stress: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self { seed: 0, threads: 1, memory_budget: 1 << 30, stress: false }
    }
}
