//! Solving along an elimination order: exactly where the tables fit, and by search with recorded bounds where not.

mod and_or;
mod mini_buckets;
mod readings;
mod tree;

use csp_core::Cost;
use csp_graph::{EliminationOrder, Graph};
use csp_state::{Meter, Stopped};

pub(crate) use tree::Tree;

use crate::Options;
use crate::problem::{Problem, Response};
use crate::reduce::{eliminate, join};
use crate::solve::Stake;

/// An order whose clusters have more tuples than this is of no use, and is given up.
pub(crate) const HOPELESS: f64 = 1e24;

/// The constraint graph of `problem`, lazy terms aside.
pub(crate) fn graph_of(problem: &Problem<'_>, meter: &mut Meter<'_>) -> Result<Graph, Stopped> {
    let sizes = (0..problem.variables.len()).map(|variable| problem.size(variable)).collect();
    let scopes = problem.functions().map(|(_, function)| &function.scope);
    Graph::from_scopes(problem.remaining().collect(), sizes, scopes, meter)
}

/// Whether every variable of `problem` can be eliminated at all.
pub(crate) fn is_eliminable(problem: &Problem<'_>) -> bool {
    problem.lazy_terms.is_empty() && problem.remaining().all(|variable| problem.size(variable) <= join::MOST_VALUES)
}

/// The most bytes that bucket elimination holds at once: the tables waiting in buckets, and the best responses.
pub(crate) fn elimination_bytes(graph: &Graph, ordering: &EliminationOrder) -> f64 {
    let mut waiting = vec![0.0; graph.sizes().len()];
    let (mut held, mut peak) = (0.0, 0.0f64);
    graph.for_each_separator(&ordering.order, |variable, separator| {
        let entries: f64 = separator.iter().map(|&other| graph.sizes()[other] as f64).product();
        let table = entries * size_of::<Cost>() as f64;
        held += table + entries * Response::bits_for(graph.sizes()[variable]) as f64 / 8.0;
        peak = peak.max(held + entries * size_of::<u16>() as f64);
        held -= waiting[variable];
        if let Some(&parent) = separator.first() {
            // Adding to a table on the same scope makes a third.
            peak = peak.max(held + table.min(waiting[parent]) + entries * size_of::<u16>() as f64);
            waiting[parent] += table;
        }
        true
    });
    peak
}

/// The problem with its variables numbered in elimination order, so that each is the slowest axis of its bucket.
fn renumbered<'a>(problem: &Problem<'a>, ordering: &EliminationOrder) -> Problem<'a> {
    let mut ordered = problem.parts(std::slice::from_ref(&ordering.order)).remove(0);
    (ordered.constant, ordered.top) = (ordered.constant + problem.constant, problem.top);
    ordered
}

/// Offers the solution that gives the variables of `order`, one by one, these labels.
fn offer_in_order(stake: Stake<'_>, order: &[usize], labels: Vec<u32>, cost: Cost) {
    let mut all = vec![0; stake.problem.variables.len()];
    order.iter().zip(labels).for_each(|(&variable, label)| all[variable] = label);
    stake.problem.complete_labels(&mut all);
    stake.offer_labels(all, cost);
}

/// Bucket elimination. It settles the stake unless it is told to stop.
pub(crate) fn eliminate_all(stake: Stake<'_>, ordering: &EliminationOrder, options: &Options) {
    let mut ordered = renumbered(stake.problem, ordering);
    ordered.top = stake.upper();
    for variable in 0..ordered.variables.len() {
        if stake.should_stop() {
            return;
        }
        eliminate(&mut ordered, variable, options);
    }
    if ordered.gap() > 0 {
        offer_in_order(stake, &ordering.order, ordered.complete(&[]), ordered.constant);
    }
    stake.settle();
}
