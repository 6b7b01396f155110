//! Where the networks of an experiment come from.

use std::fmt;
use std::sync::Arc;

use arcwise::Network;
use arcwise::csp_generate::Random;

use super::BoxError;

type Make = dyn Fn(u64) -> Result<Network, BoxError> + Send + Sync;

/// The networks of one point of an experiment, one for each seed.
///
/// A plot has a panel for each `class`, and `x` is the place of the point on its horizontal axis.
#[derive(Clone)]
#[must_use]
pub struct Sample {
    pub(super) class: String,
    pub(super) x: f64,
    pub(super) most_networks: usize,
    pub(super) skipped: Vec<String>,
    make: Arc<Make>,
}

impl Sample {
    /// The networks that `make` gives for each seed.
    pub fn new(
        class: impl Into<String>,
        x: f64,
        make: impl Fn(u64) -> Result<Network, BoxError> + Send + Sync + 'static,
    ) -> Self {
        Self { class: class.into(), x, most_networks: usize::MAX, skipped: Vec::new(), make: Arc::new(make) }
    }

    /// Random hard binary networks.
    pub fn random(class: impl Into<String>, x: f64, random: Random) -> Self {
        Self::new(class, x, move |seed| Ok(random.clone().seed(seed).generate()?))
    }

    /// Lets every hard constraint be broken at cost 1.
    pub fn max_csp(self) -> Self {
        let make = self.make;
        Self { make: Arc::new(move |seed| Ok(make(seed)?.to_max_csp())), ..self }
    }

    /// Gives no more than so many networks: one for a file, or a few where they are hard.
    pub fn at_most(self, networks: usize) -> Self {
        Self { most_networks: networks, ..self }
    }

    /// Leaves out the contender of this name, as for one that would take too long here.
    pub fn without(mut self, contender: impl Into<String>) -> Self {
        self.skipped.push(contender.into());
        self
    }

    /// The network of this seed.
    ///
    /// # Errors
    /// If it cannot be made.
    pub fn network(&self, seed: u64) -> Result<Network, BoxError> {
        (self.make)(seed)
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sample").field("class", &self.class).field("x", &self.x).finish_non_exhaustive()
    }
}
