//! The tree decomposition of an elimination order, with the bounds recorded on its separators.

use csp_core::Cost;
use csp_graph::EliminationOrder;
use csp_state::Meter;
use rustc_hash::FxHashMap;

use super::mini_buckets::Plan;
use super::{and_or, graph_of, readings, renumbered};
use crate::Options;
use crate::problem::Problem;
use crate::solve::Stake;

/// The search recurses along the tree, so it takes only trees that fit a small stack.
const TALLEST_TREE: usize = 1000;
/// What one recorded bound takes, with the slack of its hash table.
const RECORD_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Node {
    pub(super) parent: Option<usize>,
    pub(super) children: Vec<usize>,
    /// The separator, with the weight of each variable in a key. None if bounds are not worth recording, or cannot be.
    pub(super) context: Option<Vec<(usize, u64)>>,
}

/// What is known about a subtree under one assignment of its separator.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) cost: u64,
    /// The value of its root that gives `cost`. Without one, `cost` is only a lower bound.
    pub(super) value: Option<u32>,
}

/// The records stay true from one attempt to the next.
pub(crate) struct Tree<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) order: Vec<usize>,
    pub(super) nodes: Vec<Node>,
    pub(super) records: Vec<FxHashMap<u64, Record>>,
    pub(super) record_room: usize,
    /// No solution costs less.
    pub(crate) bound: Cost,
    pub(crate) work: u64,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(
        problem: &Problem<'a>,
        ordering: &EliminationOrder,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Option<Self> {
        let problem = renumbered(problem, ordering);
        let count = problem.variables.len();
        let mut nodes: Vec<Node> = (0..count).map(|_| Node::default()).collect();
        let (mut heights, mut separators) = (vec![1; count], Vec::new());
        graph_of(&problem, meter).ok()?.for_each_separator(
            &(0..count).collect::<Vec<usize>>(),
            |variable, separator| {
                if let Some(&parent) = separator.first() {
                    nodes[variable].parent = Some(parent);
                    nodes[parent].children.push(variable);
                    heights[parent] = heights[parent].max(heights[variable] + 1);
                }
                separators.push(separator.to_vec());
                true
            },
        );
        for (node, separator) in nodes.iter_mut().zip(&separators) {
            // A separator that holds all of the parent's cluster is never met twice.
            let recurs = node.parent.is_some_and(|parent| separator.len() <= separators[parent].len());
            let mut keys = 1u64;
            let weigh = |&other: &usize| {
                let weight = keys;
                keys = keys.checked_mul(problem.size(other) as u64)?;
                Some((other, weight))
            };
            node.context =
                separator.iter().map(weigh).collect::<Option<Vec<_>>>().filter(|_| recurs && !node.children.is_empty());
        }
        heights.iter().all(|&height| height <= TALLEST_TREE).then(|| Self {
            order: ordering.order.clone(),
            nodes,
            records: vec![FxHashMap::default(); count],
            record_room: options.memory_budget / 2 / options.sharers / RECORD_BYTES,
            bound: problem.constant,
            problem,
            work: 0,
        })
    }

    /// Spends about half of `budget` on the best messages that fit, and the rest on search. It may settle the stake.
    pub(crate) fn attempt(&mut self, stake: Stake<'_>, options: &Options, budget: u64) {
        self.problem.top = stake.upper();
        let end = self.work + budget;
        let plan = Plan::within(&self.problem, (options.budget_entries() / 2) as f64, budget as f64 / 2.0);
        self.work += plan.work as u64;
        if let Some(messages) = plan.run(&self.problem, options, || stake.should_stop()) {
            let readings = readings::of(self, &messages);
            and_or::search(self, &readings, stake, end);
        }
    }
}
