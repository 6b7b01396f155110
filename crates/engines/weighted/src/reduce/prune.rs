//! Values that cannot be in an assignment below the top.

use csp_core::Cost;
use rustc_hash::FxHashMap;

use crate::engine::Wipeout;
use crate::kernel::{Level, vectorised};
use crate::problem::{Problem, tables};

/// The values of each variable whose own cost and least cost in each function add up to less than the gap.
pub(super) fn possible_values(problem: &Problem<'_>, level: Level) -> Result<Vec<Vec<usize>>, Wipeout> {
    let mut floors: Vec<Vec<Cost>> = problem.variables.iter().map(|variable| variable.unary.clone()).collect();
    let mut known: FxHashMap<(usize, usize, usize), Vec<Cost>> = FxHashMap::default();
    for (_, function) in problem.functions() {
        let mut stride = 1;
        for &variable in function.scope.iter().rev() {
            let size = problem.size(variable);
            let minima = || vectorised!(level, tables::minima(function.table.as_slice(), size, stride));
            tables::add(&mut floors[variable], known.entry((function.address(), size, stride)).or_insert_with(minima));
            stride *= size;
        }
    }
    let mut kept = vec![Vec::new(); floors.len()];
    for variable in problem.remaining() {
        kept[variable] =
            (0..problem.size(variable)).filter(|&value| floors[variable][value].get() < problem.gap()).collect();
        if kept[variable].is_empty() {
            return Err(Wipeout);
        }
    }
    Ok(kept)
}

/// Removes the values that are not `kept`. Where a large domain loses few, they are only forbidden, to copy no table.
/// So are all of them if the copies would not fit `room`.
pub(super) fn apply(problem: &mut Problem<'_>, mut kept: Vec<Vec<usize>>, room: usize) {
    let may_copy = problem.can_unshare(&kept, room);
    for (variable, kept) in problem.variables.iter_mut().zip(&mut kept) {
        let loses_few = kept.len() > 12 && 4 * kept.len() > 3 * variable.unary.len();
        if loses_few || (!may_copy && !kept.is_empty()) {
            let lost = variable.unary.iter_mut().enumerate().filter(|(value, _)| kept.binary_search(value).is_err());
            lost.for_each(|(_, cost)| *cost = Cost::FORBIDDEN);
            kept.clear();
        }
    }
    problem.restrict(&kept);
}
