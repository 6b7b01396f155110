//! Dead-end elimination: a value can go if another one is never worse, whatever the other variables take.
//!
//! This is Goldstein's test, which compares the two values function by function.

use csp_core::Cost;

use crate::kernel::{Level, vectorised};
use crate::problem::Problem;

/// Only so many values of a variable, the cheapest, are tried as better than the others.
const CHALLENGERS: usize = 8;

pub(super) fn drop_dominated(problem: &Problem<'_>, kept: &mut [Vec<usize>], level: Level) {
    let gap = problem.gap();
    for variable in problem.remaining().filter(|&variable| !problem.variables[variable].pinned) {
        let unary = &problem.variables[variable].unary;
        let stride = |scope: &[usize]| {
            scope.iter().filter(|&&other| other > variable).map(|&other| problem.size(other)).product()
        };
        let tables: Vec<(&[Cost], usize)> = problem
            .functions_on(variable)
            .map(|(_, function)| (function.table.as_slice(), stride(&function.scope)))
            .collect();
        let dominates = |better: usize, worse: usize| {
            let mut margin = unary[worse].get() - unary[better].get();
            tables.iter().all(|&(table, stride)| {
                let loss = vectorised!(level, worst_loss(table, unary.len(), stride, [better, worse], gap));
                margin.checked_sub(loss).map(|left| margin = left).is_some()
            })
        };
        let mut values = std::mem::take(&mut kept[variable]);
        values.sort_by_key(|&value| unary[value]);
        for worse in values {
            if !kept[variable].iter().take(CHALLENGERS).any(|&better| dominates(better, worse)) {
                kept[variable].push(worse);
            }
        }
        kept[variable].sort_unstable();
    }
}

/// The most that an entry can grow when one value takes the place of another that is not forbidden there.
#[inline(always)]
fn worst_loss(table: &[Cost], size: usize, stride: usize, [better, worse]: [usize; 2], gap: u64) -> u64 {
    let loss = |new: Cost, old: Cost| if old.get() < gap { new.get().saturating_sub(old.get()) } else { 0 };
    if stride == 1 {
        return table.chunks_exact(size).fold(0, |worst, row| worst.max(loss(row[better], row[worse])));
    }
    table.chunks_exact(size * stride).fold(0, |worst, slab| {
        let pairs = slab[better * stride..][..stride].iter().zip(&slab[worse * stride..][..stride]);
        pairs.fold(worst, |worst, (&new, &old)| worst.max(loss(new, old)))
    })
}
