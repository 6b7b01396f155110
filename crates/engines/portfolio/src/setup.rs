//! Each engine's configuration, from the portfolio's.

use crate::lineup::Entrant;
use crate::{Config, Engine, tuning};

/// The configuration of each engine, for one run.
pub(crate) struct Setup {
    pub(crate) hard: arcwise_hard::Config,
    pub(crate) weighted: arcwise_weighted::Options,
    pub(crate) learning: arcwise_learning::Config,
}

impl Setup {
    /// Divides the memory budget between `entrants`. The hard engine needs little, and the others halve the rest.
    pub(crate) fn new(config: &Config, entrants: &[Entrant]) -> Self {
        let Config { seed, memory_budget, .. } = *config;
        let threads = csp_parallel::thread_count(config.threads);
        let others = entrants.iter().filter(|entrant| entrant.engine != Engine::Hard).count();
        let for_hard = match (entrants.len() > others, others) {
            (false, _) => 0,
            (true, 0) => memory_budget,
            (true, _) => (memory_budget / tuning::HARD_MEMORY_DIVISOR).min(arcwise_hard::Config::MOST_BYTES),
        };
        let for_other = (memory_budget - for_hard) / others.max(1);
        Self {
            hard: arcwise_hard::Config::new().seed(seed).threads(threads).memory_budget(for_hard),
            weighted: config.weighted.clone().seed(seed).threads(threads).memory_budget(for_other),
            learning: arcwise_learning::Config { seed, threads, memory_budget: for_other, ..Default::default() },
        }
    }
}
