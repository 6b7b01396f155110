//! Elimination before search, of the variables whose going leaves the problem no harder to propagate.

use std::collections::VecDeque;

use csp_state::{Meter, Stopped};

use crate::options::Options;
use crate::problem::{FUNCTION_WORK, Problem, bucket};
use crate::tuning;

/// Takes the variables with one value out of their functions. An axis of length one takes no room, so no table changes.
pub(super) fn fix_singletons(problem: &mut Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    for variable in 0..problem.variables.len() {
        let known = &problem.variables[variable];
        if known.gone || known.is_pinned() || known.unary.len() > 1 {
            continue;
        }
        meter.spend(2 * FUNCTION_WORK * (1 + problem.degree(variable) as u64))?;
        problem.constant += known.unary[0];
        for mut function in problem.take_functions_on(variable) {
            function.scope.retain(|other| *other != variable);
            problem.add_function(&function.scope, function.table);
        }
        problem.remove_variable(variable, &[], &[0u16]);
    }
    Ok(())
}

pub(super) fn eliminate_cheap(
    problem: &mut Problem<'_>,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let mut queue: Vec<usize> = problem.remaining().collect();
    queue.sort_by_key(|&variable| problem.degree(variable));
    let mut queue = VecDeque::from(queue);
    while let Some(variable) = queue.pop_front() {
        if !is_candidate(problem, variable) {
            continue;
        }
        meter.spend(FUNCTION_WORK * (1 + problem.degree(variable) as u64))?;
        let neighbours = problem.neighbours(variable);
        if is_cheap(problem, variable, &neighbours, options) {
            problem.eliminate(variable, options, meter)?;
            queue.extend(neighbours);
        }
    }
    Ok(())
}

fn is_candidate(problem: &Problem<'_>, variable: usize) -> bool {
    let known = &problem.variables[variable];
    !known.gone
        && !known.is_pinned()
        && problem.size(variable) <= bucket::LARGEST_DOMAIN
        && problem.degree(variable) <= tuning::MOST_FUNCTIONS_TO_ELIMINATE
}

fn is_cheap(problem: &Problem<'_>, variable: usize, neighbours: &[usize], options: &Options) -> bool {
    let made = problem.tuples(neighbours);
    let removed: usize = problem.functions_on(variable).map(|(_, function)| function.table.as_slice().len()).sum();
    let is_in_wide_table = || problem.functions_on(variable).any(|(_, function)| function.scope.len() > 2);
    let is_affordable = made.saturating_mul(problem.size(variable)) <= tuning::DEAREST_ELIMINATION.max(removed)
        && made <= options.budget_entries();
    // Edges propagate better than a wide table, so they are never traded for one.
    is_affordable
        && if neighbours.len() <= 2 {
            made <= tuning::SMALL_NEW_EDGE.max(tuning::ELIMINATION_GROWTH * removed)
        } else {
            made <= removed && is_in_wide_table()
        }
}
