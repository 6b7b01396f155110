//! A bound from disjoint cores, as Max-SAT solvers find them by unit propagation and failed literals.
//!
//! A *core* is a set of costly values and pairs of which every assignment has at least one. Arc consistency on what costs
//! nothing finds it, alone or after each value of one variable. Its least cost is taken from all its members and added to
//! the bound, and the next core is sought in what is left. No cost moves in the state, so the bound holds at one node
//! only, but it can go far beyond that of any arc consistency.

mod finder;
mod hard_network;
mod payoff;
mod residuals;

use finder::CoreFinder;
use hard_network::HardNetwork;
pub(crate) use payoff::Payoff;
use residuals::Residuals;

use crate::kernel::{Block, Level};

/// Room for the search for cores at one node. Nothing in it outlives the node.
#[derive(Clone)]
pub(crate) struct Cores<B> {
    pub(crate) hard: HardNetwork,
    pub(crate) residuals: Residuals<B>,
    finder: CoreFinder,
    /// The conflict weight of each edge in a core, once for each of its pairs.
    pub(crate) edges_in_cores: Vec<u32>,
}

impl<B: Block> Cores<B> {
    pub(crate) fn new() -> Self {
        Self {
            hard: HardNetwork::new(),
            residuals: Residuals::new(),
            finder: CoreFinder::new(),
            edges_in_cores: Vec::new(),
        }
    }

    /// Finds cores until they fill `gap` or none is left, and returns what they add up to.
    ///
    /// The hard network must show as costly just what costs `threshold` or more.
    pub(crate) fn add_up(&mut self, level: Level, threshold: u64, gap: u64, work: &mut u64) -> u64 {
        let mut total = 0u64;
        self.finder.start();
        self.edges_in_cores.clear();
        while total < gap
            && let Some(core) = self.finder.next_core(&self.hard, level, work)
        {
            *work += 20 + 4 * (core.pairs.len() + core.values.len()) as u64;
            total =
                total.saturating_add(self.residuals.charge(core, &mut self.hard, threshold, &mut self.edges_in_cores));
        }
        total
    }
}
