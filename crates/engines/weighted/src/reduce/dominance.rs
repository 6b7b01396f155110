//! Dead-end elimination: a value can go if another one is never worse, whatever the other variables take.
//!
//! This is Goldstein's test, which compares the two values function by function.

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use crate::kernel::{Level, vectorised};
use crate::problem::{FUNCTION_WORK, Kept, Problem};
use crate::tuning;

/// Takes the dominated values out of `kept`.
pub(super) fn drop_dominated(
    problem: &Problem<'_>,
    kept: &mut Kept,
    level: Level,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    let gap = problem.gap();
    let mut tables: Vec<(&[Cost], usize)> = Vec::new();
    for variable in problem.remaining().filter(|&variable| !problem.variables[variable].is_pinned()) {
        let unary = &problem.variables[variable].unary[..];
        meter.spend(FUNCTION_WORK + 10 * (problem.degree(variable) + unary.len()) as u64)?;
        tables.clear();
        let functions = problem.functions_on(variable);
        tables.extend(functions.map(|(_, it)| (it.table.as_slice(), problem.stride(variable, &it.scope))));
        let mut values = std::mem::take(&mut kept[variable]);
        values.sort_by_key(|&value| unary[value]);
        for worse in values {
            let mut work = 0;
            let dominates = |&better: &usize| {
                let mut margin = unary[worse].get() - unary[better].get();
                tables.iter().all(|&(table, stride)| {
                    work += 8 + table.len() / unary.len();
                    let loss = vectorised!(level, worst_loss(table, unary.len(), stride, [better, worse], gap));
                    margin.checked_sub(loss).map(|left| margin = left).is_some()
                })
            };
            if !kept[variable].iter().take(tuning::DOMINATORS_TRIED).any(dominates) {
                kept[variable].push(worse);
            }
            meter.spend(work as u64)?;
        }
        kept[variable].sort_unstable();
    }
    Ok(())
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
