//! The pseudo-tree of an elimination order, with the bounds recorded on its separators.

use csp_core::Cost;
use csp_graph::{EliminationOrder, TreeDecomposition};
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use super::elimination::{graph_of, renumbered};
use crate::options::Options;
use crate::problem::Problem;
use crate::tuning;

/// What is known about a subtree under one assignment of its separator.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) cost: u64,
    /// The value of its root that gives `cost`. Without one, `cost` is only a lower bound.
    pub(super) value: Option<u32>,
}

/// A separator, with the weight of each variable in the key of an assignment.
pub(super) type Context = Vec<(usize, u64)>;

/// The records stay true from one attempt to the next.
pub(crate) struct Tree<'a> {
    /// Numbered in elimination order.
    pub(super) problem: Problem<'a>,
    pub(super) order: Vec<usize>,
    pub(super) shape: TreeDecomposition,
    /// None where bounds are not worth recording, or cannot be.
    pub(super) contexts: Vec<Option<Context>>,
    pub(super) records: Vec<FxHashMap<u64, Record>>,
    pub(super) record_room: usize,
    /// No wanted solution costs less.
    pub(crate) bound: Cost,
}

impl<'a> Tree<'a> {
    /// None if the tree is too tall to search.
    pub(crate) fn new(
        problem: &Problem<'a>,
        ordering: &EliminationOrder,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stopped> {
        let problem = renumbered(problem, ordering, meter)?;
        let count = problem.variables.len();
        let shape = TreeDecomposition::new(&graph_of(&problem, meter)?, &(0..count).collect::<Vec<usize>>());
        meter.spend((count * (200 + 20 * ordering.width)) as u64)?;
        Ok((shape.height() <= tuning::TALLEST_TREE).then(|| Self {
            order: ordering.order.clone(),
            contexts: (0..count).map(|variable| context(&problem, &shape, variable)).collect(),
            shape,
            records: vec![FxHashMap::default(); count],
            record_room: options.memory_budget / 2 / options.open_components / tuning::RECORD_BYTES,
            bound: problem.constant,
            problem,
        }))
    }
}

fn context(problem: &Problem<'_>, shape: &TreeDecomposition, variable: usize) -> Option<Context> {
    let separator = shape.separator(variable);
    // A separator that holds all of the parent's cluster is never met twice, and a leaf is quicker to solve again.
    if separator.len() > shape.separator(shape.parent(variable)?).len() || shape.children(variable).is_empty() {
        return None;
    }
    let mut keys = 1u64;
    let weigh = |&other: &usize| {
        let weight = keys;
        keys = keys.checked_mul(problem.size(other) as u64)?;
        Some((other, weight))
    };
    separator.iter().map(weigh).collect()
}
