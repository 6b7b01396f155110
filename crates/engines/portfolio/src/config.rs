//! What the caller chooses.

use crate::{Engine, tuning};

/// Which engines run, and what they may use. Limits come through the monitor.
#[derive(Clone, Debug)]
pub struct Config {
    /// The engines that may take turns. If there are several, those that do not suit the network are left out.
    pub engines: Vec<Engine>,
    /// Seeds the engines' random choices.
    pub seed: u64,
    /// The threads that may run at once, or 0 for one on each core.
    pub threads: usize,
    /// The bytes that all engines together may take.
    pub memory_budget: usize,
    /// The techniques of the weighted engine. Its seed, threads and memory are those above.
    pub weighted: arcwise_weighted::Options,
    /// Lets every engine in, and draws short turns and evictions at random from the seed. This is for tests.
    pub stress: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            engines: Engine::ALL.to_vec(),
            seed: 0,
            threads: 1,
            memory_budget: tuning::MEMORY_BUDGET,
            weighted: arcwise_weighted::Options::default(),
            stress: false,
        }
    }
}
