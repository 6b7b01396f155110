//! Variable elimination: the functions on a variable are replaced by one on its neighbours.

use std::collections::VecDeque;

use csp_core::DenseTable;

use super::join::{Bucket, MOST_VALUES};
use crate::Options;
use crate::problem::Problem;

/// The most additions that an elimination before search may take.
const MOST_WORK: usize = 1 << 20;
/// A new edge may be this small, or this many times the tables that it replaces.
const SMALL_TABLE: usize = 1 << 10;
const MOST_GROWTH: usize = 2;
/// A variable in more functions than this is not worth a look.
const MOST_FUNCTIONS: usize = 24;

/// Eliminates `variable`, which must not be pinned or have more than [`MOST_VALUES`] values.
pub(crate) fn eliminate(problem: &mut Problem<'_>, variable: usize, options: &Options) {
    let scope = problem.neighbours(variable);
    let functions = problem.take_functions_on(variable);
    let (costs, best) =
        Bucket::new(problem, variable, &scope, functions.iter(), options).minimise(&problem.variables[variable].unary);
    drop(functions);
    problem.dismiss(variable, &scope, &best);
    problem.add_function(scope, DenseTable::new(costs));
}

/// Takes the variables with one value out of their functions. An axis of length one takes no room, so no table changes.
pub(super) fn fix_singletons(problem: &mut Problem<'_>) {
    for variable in 0..problem.variables.len() {
        let known = &problem.variables[variable];
        if known.gone || known.pinned || known.unary.len() > 1 {
            continue;
        }
        problem.constant += known.unary[0];
        for mut function in problem.take_functions_on(variable) {
            function.scope.retain(|&other| other != variable);
            problem.add_function(function.scope, function.table);
        }
        problem.dismiss(variable, &[], &[0u16]);
    }
}

/// Eliminates the variables whose going leaves the problem no harder to propagate.
pub(super) fn eliminate_cheap(problem: &mut Problem<'_>, options: &Options, interrupted: impl Fn() -> bool) {
    let mut queue: Vec<usize> = problem.remaining().collect();
    queue.sort_by_key(|&variable| problem.function_count_on(variable));
    let mut queue = VecDeque::from(queue);
    while let Some(variable) = queue.pop_front() {
        let known = &problem.variables[variable];
        if known.gone
            || known.pinned
            || known.unary.len() > MOST_VALUES
            || problem.function_count_on(variable) > MOST_FUNCTIONS
        {
            continue;
        }
        let neighbours = problem.neighbours(variable);
        let made = neighbours.iter().fold(1usize, |entries, &other| entries.saturating_mul(problem.size(other)));
        let removed: usize = problem.functions_on(variable).map(|(_, function)| function.table.as_slice().len()).sum();
        let widest = problem.functions_on(variable).map(|(_, function)| function.scope.len()).max().unwrap_or(0);
        let affordable =
            made.saturating_mul(known.unary.len()) <= MOST_WORK.max(removed) && made <= options.budget_entries();
        let allowed = match (neighbours.len(), widest) {
            (..=2, _) => SMALL_TABLE.max(MOST_GROWTH * removed),
            (_, 3..) => removed,
            _ => 0,
        };
        if affordable && made <= allowed {
            if interrupted() {
                return;
            }
            eliminate(problem, variable, options);
            queue.extend(neighbours);
        }
    }
}
