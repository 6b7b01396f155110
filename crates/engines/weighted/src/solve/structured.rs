//! When to turn to the structure of a problem.

use csp_core::Cost;
use csp_graph::{EliminationOrder, Graph};
use csp_state::Meter;

use super::Stake;
use crate::problem::Problem;
use crate::structure::{self, Tree};
use crate::{Options, Technique};

/// The work of bucket elimination for each tuple of a cluster, and for each variable.
const TUPLE_WORK: f64 = 1.5;
const VARIABLE_WORK: f64 = 3000.0;
/// Where one cluster holds more than this part of the problem, the tree offers little that search does not have.
const LARGEST_SHARE: f64 = 0.28;

pub(super) struct Structured<'a> {
    graph: Graph,
    ordering: EliminationOrder,
    tree: Option<Tree<'a>>,
    random: fastrand::Rng,
    /// The work that the decomposition has been granted and has not used yet.
    credit: u64,
    /// The length of its next attempt.
    attempt: u64,
}

impl<'a> Structured<'a> {
    /// None if the problem has no structure to use.
    pub(super) fn new(stake: Stake<'_>, options: &Options) -> Option<Self> {
        let wanted = options.uses(Technique::Buckets) || options.uses(Technique::Decomposition);
        // Numbering the variables in elimination order transposes each table apart.
        if !wanted
            || !structure::is_eliminable(stake.problem)
            || !stake.problem.can_unshare(&[], options.budget_entries() / 2)
        {
            return None;
        }
        let meter = &mut Meter::new(stake.monitor);
        let graph = structure::graph_of(stake.problem, meter).ok()?;
        let ordering = EliminationOrder::find(&graph, structure::HOPELESS, meter).ok()??;
        stake.note(|| format!("width {}: its clusters have {:.1e} tuples", ordering.width, ordering.tuples));
        let random = fastrand::Rng::with_seed(options.seed);
        Some(Self { graph, ordering, tree: None, random, credit: 0, attempt: 2 * options.first_turn })
    }

    /// Settles the stake by bucket elimination if that fits in memory and takes at most `budget`, and says so.
    pub(super) fn eliminate_within(&self, stake: Stake<'_>, options: &Options, budget: u64) -> bool {
        let work = self.ordering.tuples * TUPLE_WORK + self.ordering.order.len() as f64 * VARIABLE_WORK;
        if !options.uses(Technique::Buckets) || work > budget as f64 {
            return false;
        }
        let bytes = structure::elimination_bytes(&self.graph, &self.ordering);
        if bytes > options.memory_budget as f64 {
            return false;
        }
        stake.note(|| format!("bucket elimination of width {}, in {:.1} MB", self.ordering.width, bytes / 1e6));
        structure::eliminate_all(stake, &self.ordering, options);
        true
    }

    /// Takes a turn beside a best-first search that has just had `turn` units of work and has proved `rival`.
    /// A forbidden `rival` says that the root bound is still rising, which comes first.
    pub(super) fn take_turn(
        &mut self,
        problem: &Problem<'a>,
        stake: Stake<'_>,
        options: &Options,
        turn: u64,
        rival: Cost,
    ) {
        if self.ordering.tuples.log2() > self.graph.bits() * LARGEST_SHARE && options.uses(Technique::BestFirst) {
            self.credit += turn;
            self.eliminate_within(stake, options, self.credit);
            return;
        }
        let leading = self.tree.as_ref().map_or(Cost::FORBIDDEN, |tree| tree.bound) >= rival && !rival.is_forbidden();
        self.credit += if leading { turn * 2 } else { turn / 8 };
        if self.credit < self.attempt {
            return;
        }
        let budget = std::mem::take(&mut self.credit);
        self.attempt = 2 * budget;
        let known = self.ordering.tuples;
        let meter = &mut Meter::new(stake.monitor);
        if self.ordering.improve(&self.graph, self.random.u64(..), budget / 4, meter).is_err() {
            return;
        }
        if self.eliminate_within(stake, options, 4 * budget) || !options.uses(Technique::Decomposition) {
            return;
        }
        if self.tree.is_none() || self.ordering.tuples < known / 1.5 {
            self.tree = Tree::new(problem, &self.ordering, options, meter);
        }
        if let Some(tree) = &mut self.tree {
            tree.attempt(stake, options, budget);
            let ahead = if tree.bound >= rival { "ahead of" } else { "behind" };
            stake.note(|| format!("a tree of width {} is {ahead} the best-first search", self.ordering.width));
        }
    }
}
