//! A wide table that is a sum of tables on pairs is replaced by them.

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use crate::problem::tables::{self, Sizes};
use crate::problem::{FUNCTION_WORK, Function, Problem};
use crate::tuning;

pub(super) fn split_into_pairs(problem: &mut Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    let is_wide = |it: &&Function| it.scope.len() > 2 && it.table.as_slice().len() <= tuning::LARGEST_TABLE_TO_SPLIT;
    // The tables that do not split, with their shapes. Each is held so that its address is not reused.
    let mut refused: FxHashMap<(usize, Sizes), DenseTable> = FxHashMap::default();
    for index in 0..problem.function_slots() {
        let Some(function) = problem.function(index).filter(is_wide) else { continue };
        let key = (function.address(), problem.sizes(&function.scope));
        meter.spend(FUNCTION_WORK)?;
        if refused.contains_key(&key) {
            continue;
        }
        meter.spend(function.work() * function.scope.len().pow(2) as u64)?;
        if let Some(pairs) = projections(problem, function) {
            problem.take_function(index);
            pairs.into_iter().for_each(|(scope, costs)| problem.add_function(&scope, DenseTable::new(costs)));
        } else {
            refused.insert(key, function.table.clone());
        }
    }
    Ok(())
}

/// Projects the table on each pair in turn, and returns the projections if nothing of it is left.
fn projections(problem: &Problem<'_>, function: &Function) -> Option<Vec<([usize; 2], Vec<Cost>)>> {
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
        pairs.push((pair, least));
    }
    rest.iter().zip(&covered).all(|(&cost, &covered)| covered || cost == Cost::ZERO).then_some(pairs)
}
