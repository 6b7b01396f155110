//! The DAC order. Costs flow toward its first variables, and pile up to a bound where their paths meet.

use std::collections::BinaryHeap;

use csp_state::{Meter, Stopped};

use crate::options::{Options, Technique};
use crate::problem::{FUNCTION_WORK, Problem, tables};

/// The weight of a table that is all forbidden. Weights are integers, so that a heap can order them.
const FULL_WEIGHT: f64 = 1e12;

/// Grows the order from the most tightly bound variable, always adding the one most tightly bound to those in it.
pub(crate) fn dac_order(
    problem: &Problem<'_>,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Vec<usize>, Stopped> {
    let mut order: Vec<usize> = problem.remaining().collect();
    if !options.uses(Technique::GraphOrder) {
        return Ok(order);
    }
    let gap = problem.gap();
    let mut weights = vec![0u64; problem.function_slots()];
    for (index, function) in problem.functions() {
        meter.spend(FUNCTION_WORK)?;
        weights[index] = (tables::mean(function.table.as_slice(), gap) / gap as f64 * FULL_WEIGHT) as u64;
    }
    let mut totals = vec![0u64; problem.variables.len()];
    for &variable in &order {
        totals[variable] = problem.functions_on(variable).map(|(index, _)| weights[index]).sum();
    }
    let (mut pulls, mut placed) = (vec![0u64; totals.len()], vec![false; totals.len()]);
    let mut heap: BinaryHeap<(u64, u64, usize)> =
        order.drain(..).map(|variable| (0, totals[variable], variable)).collect();
    while let Some((_, _, variable)) = heap.pop() {
        if std::mem::replace(&mut placed[variable], true) {
            continue;
        }
        meter.spend(FUNCTION_WORK * (1 + problem.degree(variable) as u64))?;
        order.push(variable);
        for (index, function) in problem.functions_on(variable) {
            for &other in function.scope.iter().filter(|&&other| !placed[other]) {
                pulls[other] += weights[index];
                heap.push((pulls[other], totals[other], other));
            }
        }
    }
    Ok(order)
}
