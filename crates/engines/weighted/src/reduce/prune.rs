//! Values that cannot be in an assignment below the top.

use csp_core::Cost;
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Halt;
use crate::kernel::{Level, vectorised};
use crate::problem::{FUNCTION_WORK, Kept, Problem, tables};
use crate::tuning;

/// The values of each variable whose own cost and least cost in each function add up to less than the gap.
pub(super) fn possible_values(problem: &Problem<'_>, level: Level, meter: &mut Meter<'_>) -> Result<Kept, Halt> {
    let mut kept: Kept = vec![SmallVec::new(); problem.variables.len()];
    // The minima of large tables, by address, domain size and stride.
    let mut known: FxHashMap<(usize, usize, usize), Vec<Cost>> = FxHashMap::default();
    let mut floors: Vec<Cost> = Vec::new();
    for variable in problem.remaining() {
        let size = problem.size(variable);
        meter.spend(FUNCTION_WORK + 4 * size as u64)?;
        floors.clear();
        floors.extend_from_slice(&problem.variables[variable].unary);
        for (_, function) in problem.functions_on(variable) {
            let (table, stride) = (function.table.as_slice(), problem.stride(variable, &function.scope));
            meter.spend((FUNCTION_WORK + size as u64) / 2)?;
            if table.len() <= tuning::TINY_TABLE {
                let minima = &mut [Cost::FORBIDDEN; tuning::TINY_TABLE][..size];
                tables::lower_to_minima(minima, table, stride);
                tables::add(&mut floors, minima);
                continue;
            }
            let minima = known.entry((function.address(), size, stride)).or_insert_with(|| {
                meter.charge(function.work());
                let mut minima = vec![Cost::FORBIDDEN; size];
                vectorised!(level, tables::lower_to_minima(&mut minima, table, stride));
                minima
            });
            tables::add(&mut floors, minima);
        }
        kept[variable] = (0..size).filter(|&value| floors[value].get() < problem.gap()).collect();
        if kept[variable].is_empty() {
            return Err(Halt::Wipeout);
        }
    }
    Ok(kept)
}

/// Removes the values that are not `kept`. If the copies of shared tables would not fit `room`, it only forbids them.
pub(super) fn apply(problem: &mut Problem<'_>, kept: Kept, room: usize, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    meter.spend(problem.pass_work() / 4)?;
    if problem.can_unshare(&kept, room) {
        return problem.restrict(&kept, meter);
    }
    for (variable, kept) in problem.variables.iter_mut().zip(&kept) {
        let lost = variable.unary.iter_mut().enumerate().filter(|(value, _)| kept.binary_search(value).is_err());
        lost.for_each(|(_, cost)| *cost = Cost::FORBIDDEN);
    }
    Ok(())
}
