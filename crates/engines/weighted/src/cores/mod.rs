//! A bound from disjoint cores, as Max-SAT solvers find them by unit propagation and failed literals.
//!
//! A *core* is a set of costly values and pairs of which every assignment has at least one. Arc consistency on what costs
//! nothing finds it, alone or after each value of one variable. Its least cost is taken from all its members and added to
//! the bound, and the next core is sought in what is left. No cost moves in the engine, so the bound holds at one node
//! only, but it can go far beyond that of any arc consistency.

mod ledger;
mod prover;
mod sketch;
mod thrift;

use ledger::Ledger;
use prover::Prover;
pub(crate) use sketch::Sketch;
pub(crate) use thrift::Thrift;

use crate::kernel::{Block, Level};

/// Room for the search for cores at one node. Nothing in it outlives the node.
#[derive(Clone)]
pub(crate) struct Cores<B> {
    pub(crate) sketch: Sketch,
    pub(crate) ledger: Ledger<B>,
    prover: Prover,
    /// The conflict weight of each edge in a core, once for each of its pairs.
    pub(crate) blamed: Vec<u32>,
}

impl<B: Block> Cores<B> {
    pub(crate) fn new() -> Self {
        Self { sketch: Sketch::new(), ledger: Ledger::new(), prover: Prover::new(), blamed: Vec::new() }
    }

    /// Finds cores until they fill `gap` or none is left, and returns what they add up to.
    ///
    /// The sketch must show as costly just what costs `threshold` or more.
    pub(crate) fn add_up(&mut self, level: Level, threshold: u64, gap: u64, work: &mut u64) -> u64 {
        let mut total = 0u64;
        self.prover.start();
        self.blamed.clear();
        while total < gap
            && let Some(core) = self.prover.next_core(&self.sketch, level, work)
        {
            *work += 20 + 4 * (core.pairs.len() + core.values.len()) as u64;
            total = total.saturating_add(self.ledger.charge(core, &mut self.sketch, threshold, &mut self.blamed));
        }
        total
    }
}
