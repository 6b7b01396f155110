//! When to turn to the structure of a problem.
//!
//! The structure earns *credit* for each turn of the best-first search, more while its bound leads. Once the credit covers
//! an attempt, it polishes the order, and then either eliminates, if that is affordable, or searches on the tree.

use csp_core::Cost;
use csp_graph::{EliminationOrder, Graph};
use csp_state::{Meter, Random, Stopped};

use crate::bounds::{Bounds, Incumbent};
use crate::decomposition::{self, Tree};
use crate::error::Halt;
use crate::options::{Options, Technique};
use crate::problem::Problem;
use crate::tuning;

pub(super) struct Structured<'a> {
    graph: Graph,
    ordering: EliminationOrder,
    tree: Option<Tree<'a>>,
    random: Random,
    /// The work that it has been granted and has not used yet.
    credit: u64,
    /// The length of its next attempt.
    attempt: u64,
}

impl<'a> Structured<'a> {
    /// None if the problem has no structure to use.
    pub(super) fn new(
        problem: &Problem<'_>,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stopped> {
        let is_wanted = options.uses(Technique::Buckets) || options.uses(Technique::Decomposition);
        // Numbering the variables in elimination order transposes each table apart.
        let fits = || problem.can_unshare(&Vec::new(), options.budget_entries() / 2);
        if !is_wanted || !decomposition::is_eliminable(problem) || !fits() {
            return Ok(None);
        }
        let graph = decomposition::graph_of(problem, meter)?;
        let Some(ordering) = EliminationOrder::find(&graph, tuning::HOPELESS_TUPLES, meter)? else { return Ok(None) };
        meter.monitor().note(|| format!("width {}: its clusters have {:.1e} tuples", ordering.width, ordering.tuples));
        let random = Random::with_seed(options.seed);
        Ok(Some(Self { graph, ordering, tree: None, random, credit: 0, attempt: 2 * options.first_turn }))
    }

    /// Solves the problem by bucket elimination, which ends in a wipe-out, if that fits in memory and in `budget`.
    pub(super) fn eliminate_within(
        &self,
        bounds: Bounds<'_>,
        budget: u64,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let work =
            self.ordering.tuples * tuning::WORK_PER_TUPLE + self.ordering.order.len() as f64 * tuning::WORK_PER_BUCKET;
        if !options.uses(Technique::Buckets) || work > budget as f64 {
            return Ok(());
        }
        let bytes = decomposition::elimination_bytes(&self.graph, &self.ordering);
        if bytes > options.memory_budget as f64 {
            return Ok(());
        }
        meter
            .monitor()
            .note(|| format!("bucket elimination of width {}, in {:.1} MB", self.ordering.width, bytes / 1e6));
        decomposition::eliminate_all(bounds, &self.ordering, options, meter)?;
        Err(Halt::Wipeout)
    }

    /// Takes a turn beside a best-first search that has just had `turn` units of work and has proved `rival`.
    /// There is no rival while the root bound is still rising, which comes first.
    pub(super) fn take_turn(
        &mut self,
        problem: &Problem<'a>,
        incumbent: &dyn Incumbent,
        turn: u64,
        rival: Option<Cost>,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let bounds = Bounds::new(problem, incumbent);
        if !self.is_tree_promising() && options.uses(Technique::BestFirst) {
            self.credit += turn;
            return self.eliminate_within(bounds, self.credit, options, meter);
        }
        self.credit +=
            if self.leads(rival) { turn * tuning::LEADING_TREE_TURNS } else { turn / tuning::TRAILING_TREE_SHARE };
        if self.credit < self.attempt {
            return Ok(());
        }
        let (budget, known) = (std::mem::take(&mut self.credit), self.ordering.tuples);
        self.attempt = 2 * budget;
        self.ordering.improve(&self.graph, self.random.u64(..), budget / tuning::ORDERING_SHARE, meter)?;
        self.eliminate_within(bounds, tuning::ELIMINATION_PER_ATTEMPT * budget, options, meter)?;
        if !options.uses(Technique::Decomposition) || self.ordering.width > tuning::WIDEST_TREE {
            return Ok(());
        }
        if self.tree.is_none() || self.ordering.tuples < known / tuning::WORTHY_ORDER {
            self.tree = Tree::new(problem, &self.ordering, options, meter)?;
        }
        if let Some(tree) = &mut self.tree {
            decomposition::attempt(tree, bounds, budget, options, meter)?;
            let place = if self.leads(rival) { "ahead of" } else { "behind" };
            meter
                .monitor()
                .note(|| format!("a tree of width {} is {place} the best-first search", self.ordering.width));
        }
        bounds.check()
    }

    fn is_tree_promising(&self) -> bool {
        self.ordering.tuples.log2() <= self.graph.bits() * tuning::LARGEST_CLUSTER_SHARE
    }

    /// A tree that has not been tried yet is taken to lead, unless it is too wide ever to be.
    fn leads(&self, rival: Option<Cost>) -> bool {
        let untried = self.ordering.width <= tuning::WIDEST_TREE;
        rival.is_some_and(|rival| self.tree.as_ref().map_or(untried, |tree| tree.bound >= rival))
    }
}
