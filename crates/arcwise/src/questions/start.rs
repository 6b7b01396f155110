//! From a hint to a solution.
//!
//! A short search first completes the hint as it stands. If that fails, another looks for the assignment that meets
//! the hard constraints and changes the fewest of the hinted values.

use csp_core::{
    Body, Control, Cost, CostFunction, DenseTable, Monitor, Network, Solution, SparseTable, Term, Units, VarId,
};

use super::restrict::{add, restrict, takes};
use super::search_within;
use super::settings::index_of;
use super::tuning::REPAIR_NODES;
use crate::families::Goal;
use crate::{Algorithm, Error, Options};

/// The solution that `values` are, or else one that keeps as many of them as a short search can. It gives `None` if
/// that search finds no solution, which proves nothing. Of two values for one variable, the last counts.
///
/// ```
/// use arcwise::{Network, Options};
///
/// let mut network = Network::new();
/// let [a, b, c] = network.add_variables(["A", "B", "C"], 1..=9)?;
/// network.require([a, b], |[a, b]| a < b)?;
/// network.require([b, c], |[b, c]| b < c)?;
///
/// let near = arcwise::repair(&network, [(a, 4), (b, 9), (c, 6)], &Options::new())?.unwrap();
/// assert_eq!([a, b, c].map(|variable| near.integer(variable)), [4, 5, 6]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `values` or the options name a variable or value that the network lacks.
pub fn repair(
    network: &Network,
    values: impl IntoIterator<Item = (VarId, i64)>,
    options: &Options,
) -> Result<Option<Solution>, Error> {
    let network = restrict(network, options)?;
    repair_within(&Monitor::new(&network, &options.control.limits_only()), values, options)
}

/// The caller's control, with the start as its incumbent.
pub(super) fn control_with_start(monitor: &Monitor<'_>, options: &Options) -> Result<Control, Error> {
    let (control, start) = (options.control.clone(), &options.settings.start);
    let solution = if start.is_empty() { None } else { repair_within(monitor, start.iter().copied(), options)? };
    Ok(solution.iter().fold(control, Control::incumbent))
}

fn repair_within(
    monitor: &Monitor<'_>,
    values: impl IntoIterator<Item = (VarId, i64)>,
    options: &Options,
) -> Result<Option<Solution>, Error> {
    let network = monitor.network();
    let mut hint: Vec<Option<usize>> = vec![None; network.variable_count()];
    for (variable, integer) in values {
        let index = index_of(network, variable, integer)?;
        hint[variable.index()] = Some(index);
    }
    let verified = |indexes: Vec<usize>| Solution::verify(network, indexes).expect("an index for each variable");
    if let Some(solution) = hint.iter().copied().collect::<Option<Vec<usize>>>().and_then(verified) {
        return Ok(Some(solution));
    }

    let options = options.clone().algorithm(Algorithm::Auto);
    let search = |mut derived: Network, change: Cost| {
        for (variable, index) in network.variables().zip(&hint).filter_map(|(x, index)| Some((x, (*index)?))) {
            add(&mut derived, Term::soft([variable], takes(network, variable, index), change));
        }
        // A hint is no reason to fail: an engine that refuses the derived network may yet take the caller's.
        let control = Control::new().node_limit(REPAIR_NODES);
        let outcome = search_within(monitor, &derived, control, &options, Goal::Best).ok()?;
        verified(outcome.solution()?.indexes().to_vec())
    };
    let completed = hint.contains(&None).then(|| search(network.clone(), Cost::FORBIDDEN)).flatten();
    Ok(completed.or_else(|| search(hard_part(network), Cost::ONE)))
}

/// What `network` forbids term by term, with no costs and no top.
fn hard_part(network: &Network) -> Network {
    let top = network.top();
    let harden = move |cost: Cost| if cost >= top { Cost::FORBIDDEN } else { Cost::ZERO };
    let mut hard = network.with_terms([]);
    hard.set_top(Cost::FORBIDDEN);
    hard.set_units(Units::new());
    for (_, term) in network.terms() {
        let function = match term.body() {
            Body::Relation(relation, penalty) if *penalty >= top => {
                add(&mut hard, Term::hard(term.scope().iter().copied(), relation.clone()));
                continue;
            }
            Body::Function(CostFunction::Dense(table)) if table.costs().any(|cost| cost >= top) => {
                CostFunction::Dense(DenseTable::new(table.costs().map(harden).collect()))
            }
            Body::Function(CostFunction::Sparse(table)) => {
                let cells = table.rows().flat_map(|(row, _)| row).copied().collect();
                let costs = table.rows().map(|(_, cost)| harden(cost)).collect();
                let hardened = SparseTable::new(table.arity(), harden(table.default_cost()), cells, costs);
                CostFunction::Sparse(hardened.expect("the rows of a table"))
            }
            Body::Function(CostFunction::Closure(closure)) => {
                let closure = closure.clone();
                CostFunction::closure(move |arguments| harden(closure.cost(arguments)))
            }
            _ => continue,
        };
        add(&mut hard, Term::function(term.scope().iter().copied(), function));
    }
    hard
}
