//! Bucket elimination (Dechter, 1999), and the numbering in elimination order that the search on a tree uses too.

use csp_core::Cost;
use csp_graph::{EliminationOrder, Graph};
use csp_state::{Meter, Stopped};

use crate::bounds::Bounds;
use crate::options::Options;
use crate::problem::{Argmin, Problem, bucket};

/// The constraint graph of the tables of `problem`.
pub(crate) fn graph_of(problem: &Problem<'_>, meter: &mut Meter<'_>) -> Result<Graph, Stopped> {
    let sizes = (0..problem.variables.len()).map(|variable| problem.size(variable)).collect();
    let scopes = problem.functions().map(|(_, function)| &function.scope);
    Graph::from_scopes(problem.remaining().collect(), sizes, scopes, meter)
}

/// Whether every variable of `problem` can be eliminated at all.
pub(crate) fn is_eliminable(problem: &Problem<'_>) -> bool {
    problem.is_tabulated() && problem.remaining().all(|variable| problem.size(variable) <= bucket::LARGEST_DOMAIN)
}

/// The most bytes that bucket elimination holds at once: the tables waiting in buckets, and the best responses.
pub(crate) fn elimination_bytes(graph: &Graph, ordering: &EliminationOrder) -> f64 {
    let mut waiting = vec![0.0; graph.sizes().len()];
    let (mut held, mut peak) = (0.0, 0.0f64);
    graph.for_each_separator(&ordering.order, |variable, separator| {
        let entries = graph.tuples(separator);
        let table = entries * size_of::<Cost>() as f64;
        held += table + entries * Argmin::bits_for(graph.sizes()[variable]) as f64 / 8.0;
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
pub(super) fn renumbered<'a>(
    problem: &Problem<'a>,
    ordering: &EliminationOrder,
    meter: &mut Meter<'_>,
) -> Result<Problem<'a>, Stopped> {
    let mut ordered = problem.parts(std::slice::from_ref(&ordering.order), meter)?.remove(0);
    (ordered.constant, ordered.top) = (ordered.constant + problem.constant, problem.top);
    Ok(ordered)
}

/// Offers the solution that gives the variables of `order`, one by one, these labels.
pub(super) fn offer_in_order(bounds: Bounds<'_>, order: &[usize], labels: Vec<u32>, cost: Cost, meter: &mut Meter<'_>) {
    let mut all = vec![0; bounds.problem.variables.len()];
    order.iter().zip(labels).for_each(|(&variable, label)| all[variable] = label);
    bounds.problem.complete_labels(&mut all);
    bounds.offer_labels(all, cost, meter);
}

/// Eliminates every variable, which makes the bounds meet.
pub(crate) fn eliminate_all(
    bounds: Bounds<'_>,
    ordering: &EliminationOrder,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let mut ordered = renumbered(bounds.problem, ordering, meter)?;
    ordered.top = bounds.upper();
    for variable in 0..ordered.variables.len() {
        ordered.eliminate(variable, options, meter)?;
    }
    if ordered.gap() > 0 {
        offer_in_order(bounds, &ordering.order, ordered.complete(&[]), ordered.constant, meter);
    }
    bounds.raise(Cost::FORBIDDEN);
    Ok(())
}
