//! A wide table that is a sum of tables on pairs is replaced by them.

use csp_core::{Cost, DenseTable};

use crate::problem::{Function, Problem, tables};

/// Larger tables are dear to test, and seldom split.
const LARGEST_TABLE: usize = 1 << 12;

pub(super) fn split_into_pairs(problem: &mut Problem<'_>) {
    for index in 0..problem.function_slots() {
        let wide = |function: &&Function| function.scope.len() > 2 && function.table.as_slice().len() <= LARGEST_TABLE;
        if let Some(pairs) = problem.function(index).filter(wide).and_then(|function| projections(problem, function)) {
            problem.take_function(index);
            for (scope, costs) in pairs {
                problem.add_function(scope, DenseTable::new(costs));
            }
        }
    }
}

/// Projects the table on each pair in turn, and returns the projections if nothing of it is left.
fn projections(problem: &Problem<'_>, function: &Function) -> Option<Vec<(Vec<usize>, Vec<Cost>)>> {
    let (scope, gap) = (&function.scope, Cost::new(problem.gap()));
    let mut rest: Vec<Cost> = function.table.costs().map(|cost| cost.under(gap)).collect();
    let mut covered = vec![false; rest.len()];
    let mut pairs = Vec::new();
    for pair in (0..scope.len()).flat_map(|second| (0..second).map(move |first| [scope[first], scope[second]])) {
        let places = tables::positions(&problem.axes(scope, &pair));
        let mut least = vec![Cost::FORBIDDEN; problem.size(pair[0]) * problem.size(pair[1])];
        places.iter().zip(&rest).for_each(|(&at, &cost)| least[at] = least[at].min(cost));
        for ((&at, cost), covered) in places.iter().zip(&mut rest).zip(&mut covered) {
            *cost = tables::less(*cost, least[at]);
            *covered |= least[at].is_forbidden();
        }
        pairs.push((pair.to_vec(), least));
    }
    rest.iter().zip(&covered).all(|(&cost, &covered)| covered || cost == Cost::ZERO).then_some(pairs)
}
