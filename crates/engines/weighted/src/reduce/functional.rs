//! A variable that is tied one to one to another is replaced by it.

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Stopped};
use smallvec::{SmallVec, smallvec};

use crate::problem::{FUNCTION_WORK, Function, Problem, Scope, tables};

pub(super) fn substitute_all(problem: &mut Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    // Substitution appends functions, which get their turn too.
    let mut index = 0;
    while index < problem.function_slots() {
        meter.spend(FUNCTION_WORK / 2)?;
        if let Some(function) = problem.function(index)
            && let [first, second] = function.scope[..]
            && let Some(pairs) = matching(problem, function)
        {
            // The variable that stays must be no larger, or every table that it takes over would grow.
            let rank = |variable: usize| (problem.size(variable), usize::MAX - problem.degree(variable));
            if rank(first) <= rank(second) && !problem.variables[second].is_pinned() {
                substitute(problem, first, second, pairs.into_iter(), meter)?;
            } else if rank(second) <= rank(first) && !problem.variables[first].is_pinned() {
                substitute(problem, second, first, pairs.into_iter().map(|(a, b)| (b, a)), meter)?;
            }
        }
        index += 1;
    }
    Ok(())
}

/// The pairs that a binary function allows, if no value is in two of them.
fn matching(problem: &Problem<'_>, function: &Function) -> Option<SmallVec<[(usize, usize); 4]>> {
    let (columns, gap) = (problem.size(function.scope[1]), problem.gap());
    let mut pairs: SmallVec<[(usize, usize); 4]> = SmallVec::new();
    let mut taken: SmallVec<[bool; 64]> = smallvec![false; columns];
    for (at, _) in function.table.costs().enumerate().filter(|(_, cost)| cost.get() < gap) {
        let (row, column) = (at / columns, at % columns);
        if pairs.last().is_some_and(|last| last.0 == row) || std::mem::replace(&mut taken[column], true) {
            return None;
        }
        pairs.push((row, column));
    }
    Some(pairs)
}

/// Replaces `goes` by `stays`. Each pair is a value of `stays` and the value that it forces on `goes`.
pub(super) fn substitute(
    problem: &mut Problem<'_>,
    stays: usize,
    goes: usize,
    pairs: impl Iterator<Item = (usize, usize)>,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let mut image = vec![0u32; problem.size(stays)];
    let mut costs = vec![Cost::FORBIDDEN; image.len()];
    for (value, partner) in pairs {
        image[value] = partner as u32;
        costs[value] = problem.variables[goes].unary[partner];
    }
    tables::add(&mut problem.variables[stays].unary, &costs);
    for function in problem.take_functions_on(goes) {
        let mut scope: Scope = function.scope.iter().map(|&other| if other == goes { stays } else { other }).collect();
        scope.sort_unstable();
        scope.dedup();
        meter.spend(4 * FUNCTION_WORK + 2 * problem.tuples(&scope) as u64)?;
        let stride = problem.stride(goes, &function.scope);
        let mut axes = problem.axes(&scope, &function.scope);
        for (step, &partner) in axes[scope.partition_point(|&other| other < stays)].iter_mut().zip(&image) {
            *step += stride * partner as usize;
        }
        problem.add_function(&scope, DenseTable::new(tables::gather(function.table.as_slice(), &axes)));
    }
    problem.remove_variable(goes, &[stays], &image);
    Ok(())
}
