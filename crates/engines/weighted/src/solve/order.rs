//! The DAC order. Costs flow toward its first variables, and pile up to a bound where their paths meet.

use std::collections::BinaryHeap;

use crate::problem::{Problem, tables};
use crate::{Options, Technique};

/// Grows the order from the most tightly bound variable, always adding the one most tightly bound to those in it.
pub(super) fn dac_order(problem: &Problem<'_>, options: &Options) -> Vec<usize> {
    let mut order: Vec<usize> = problem.remaining().collect();
    if !options.uses(Technique::GraphOrder) {
        return order;
    }
    let gap = problem.gap();
    let mut weights = vec![0u64; problem.function_slots()];
    for (index, function) in problem.functions() {
        weights[index] = (tables::mean(function.table.as_slice(), gap) / gap as f64 * 1e12) as u64;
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
        order.push(variable);
        for (index, function) in problem.functions_on(variable) {
            for &other in function.scope.iter().filter(|&&other| !placed[other]) {
                pulls[other] += weights[index];
                heap.push((pulls[other], totals[other], other));
            }
        }
    }
    order
}
