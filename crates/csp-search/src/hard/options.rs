//! What the caller chooses, and what can go wrong.

use arcwise_hard::Config;
use csp_core::{Control, Network};

/// Limits, seed and threads for the tuned engine. The default runs to the end on one thread.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(super) control: Control,
    pub(super) config: Config,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// No limit, seed 0 and one thread.
    pub fn new() -> Self {
        Self { control: Control::new(), config: Config::new() }
    }

    /// Sets the limits and the progress listener.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Changes the order of the search. On one thread, the same network and seed give the same search.
    pub fn seed(self, seed: u64) -> Self {
        Self { config: self.config.seed(seed), ..self }
    }

    /// Shares [`solve`](crate::solve) and [`count`](crate::count) between so many threads, or all cores for 0.
    pub fn threads(self, threads: usize) -> Self {
        Self { config: self.config.threads(threads), ..self }
    }
}

/// The tuned engine cannot do what was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A domain has too many values. [`gac`](crate::gac) tests each, so it takes 65,536. A search takes all but 2^32.
    #[error("variable `{name}` has {len} values, and {}", what_it_takes(*limit))]
    #[non_exhaustive]
    DomainTooLarge {
        /// The variable.
        name: String,
        /// Its number of values.
        len: usize,
        /// The most values that it may have.
        limit: usize,
    },
}

fn what_it_takes(limit: usize) -> String {
    match limit == u32::MAX as usize {
        true => format!("the hard engine takes at most {limit}"),
        false => format!("gac takes at most {limit}; solving has no such limit"),
    }
}

impl Error {
    pub(super) fn of(network: &Network, error: arcwise_hard::DomainTooLarge) -> Self {
        let name = network.variable_name(error.variable).to_owned();
        Self::DomainTooLarge { name, len: network.domain(error.variable).len(), limit: error.limit }
    }

    /// Fails unless the engine can search `network`.
    pub(super) fn check(network: &Network) -> Result<(), Self> {
        arcwise_hard::accepts(network).map_err(|error| Self::of(network, error))
    }
}
