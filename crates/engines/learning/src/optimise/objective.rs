//! The cost as a sum of as many parts as the model shows.
//!
//! Models often minimise one variable that an equation makes a sum. Cores need the parts, so they are put in its place.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::encode::CostSum;
use crate::solver::{Lit, Operand, Solver};
use crate::tuning;

/// `Σ terms = limit`, with its terms sorted.
type Equation = (Vec<(i64, Operand)>, i128);

/// The same cost, with each integer that is a sum replaced by that.
pub(super) fn expand(cost: &CostSum, solver: &mut Solver<'_>) -> CostSum {
    if cost.terms.iter().all(|term| matches!(term.1, Operand::Lit(_))) {
        return cost.clone();
    }
    let equations = equations(solver);
    // For each integer, the longest equation that has its opposite once.
    let mut definitions: FxHashMap<Operand, usize> = FxHashMap::default();
    for (place, (terms, _)) in equations.iter().enumerate() {
        for term in terms {
            if let (1, Operand::Int(var)) = *term {
                definitions.insert(Operand::Int(-var), place);
            }
        }
    }
    let mut expanded = CostSum { terms: Vec::new(), constant: cost.constant };
    let (mut waiting, mut replaced) = (cost.terms.clone(), FxHashSet::default());
    while let Some((weight, operand)) = waiting.pop() {
        let is_alone = waiting.is_empty() && expanded.terms.is_empty();
        let parts = definitions.get(&operand).and_then(|&place| {
            let (terms, limit) = &equations[place];
            let parts: Vec<_> = terms.iter().copied().filter(|term| term.1 != operand.opposite()).collect();
            // Among other terms, a sum whose parts say less than its own bound, as a difference does, is left whole.
            let is_tight = solver.activity(&parts).0 - limit >= solver.trail.bounds(operand).0.into();
            let is_new = parts.iter().all(|part| !replaced.contains(&part.1) && !replaced.contains(&part.1.opposite()));
            let scaled = |part: (i64, Operand)| {
                Some((part.0.checked_mul(weight).filter(|&big| big < tuning::HEAVIEST_EXPANDED_WEIGHT)?, part.1))
            };
            let parts: Vec<_> = parts.into_iter().map(scaled).collect::<Option<_>>()?;
            ((is_alone || is_tight) && is_new).then(|| (parts, limit * i128::from(weight)))
        });
        match parts {
            Some((parts, offset)) if replaced.insert(operand) => {
                waiting.extend(parts);
                expanded.constant -= offset;
            }
            _ => expanded.terms.push((weight, operand)),
        }
    }
    expanded.terms.sort_unstable_by_key(|term| term.1);
    expanded
}

/// The rows that always hold and whose opposite is a row too, shortest first.
fn equations(solver: &mut Solver<'_>) -> Vec<Equation> {
    let sorted = |mut terms: Vec<(i64, Operand)>| {
        terms.sort_unstable_by_key(|term| term.1);
        terms
    };
    let rows = solver.rows.ids().filter(|&id| solver.rows.condition(id) == Lit::TRUE).map(|id| solver.rows.row(id));
    let rows =
        rows.map(|row| (sorted(row.terms.iter().map(|term| (term.coefficient, term.operand)).collect()), row.limit));
    let rows: FxHashSet<Equation> = rows.collect();
    solver.trail.charge(rows.iter().map(|row| row.0.len() * 3 * tuning::WORK_PER_SORTED_ITEM).sum());
    let has_opposite = |(terms, limit): &&Equation| {
        let of_literals = terms.iter().filter(|term| matches!(term.1, Operand::Lit(_))).map(|term| i128::from(term.0));
        let opposite = sorted(terms.iter().map(|term| (term.0, term.1.opposite())).collect());
        rows.contains(&(opposite, of_literals.sum::<i128>() - limit))
    };
    let mut equations: Vec<Equation> = rows.iter().filter(has_opposite).cloned().collect();
    equations.sort_by_key(|equation| equation.0.len());
    equations
}
