//! The pseudo-tree of an elimination order, with the bounds recorded on its separators.

use csp_core::Cost;
use csp_graph::{EliminationOrder, TreeDecomposition};
use csp_state::{Meter, Stopped};

use super::elimination::{graph_of, renumbered};
use super::records::{OwnRecords, SharedRecords};
use crate::options::Options;
use crate::problem::Problem;
use crate::tuning;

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
    /// One for each thread.
    pub(super) own_records: Vec<OwnRecords>,
    pub(super) shared_records: SharedRecords,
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
        let (room, threads) = (options.memory_budget / 2 / options.open_components, options.threads.max(1));
        let shared_room = room / tuning::SHARED_RECORD_SHARE;
        Ok((shape.height() <= tuning::TALLEST_TREE).then(|| Self {
            order: ordering.order.clone(),
            contexts: (0..count).map(|variable| context(&problem, &shape, variable)).collect(),
            shape,
            own_records: vec![OwnRecords::new(count, (room - shared_room) / tuning::RECORD_BYTES / threads); threads],
            shared_records: SharedRecords::new(
                count,
                shared_room / (tuning::RECORD_BYTES + size_of::<u32>() * ordering.width),
            ),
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
