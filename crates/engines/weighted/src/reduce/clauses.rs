//! Clauses lose their false literals. One that is satisfied goes, and one with few tuples left becomes a table.

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Stopped};

use crate::problem::{Clause, Problem};

/// A clause with this many literals or fewer needs no propagator of its own.
const SHORT_CLAUSE: usize = 2;

pub(super) fn simplify(problem: &mut Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    for Clause { scope, falsifying, cost } in problem.take_clauses() {
        meter.spend(20 * scope.len() as u64)?;
        let literals = scope.into_iter().zip(falsifying);
        if literals.clone().any(|(variable, label)| problem.variables[variable].value_of(label).is_none()) {
            continue;
        }
        let (scope, falsifying): (Vec<usize>, Vec<u32>) = literals.filter(|&(at, _)| problem.size(at) > 1).unzip();
        let entries = problem.tuples(&scope);
        if scope.len() > 1 && (scope.len() > SHORT_CLAUSE || entries > crate::tuning::ALWAYS_DENSE) {
            problem.add_clause(Clause { scope, falsifying, cost });
            continue;
        }
        let value = |(&variable, &label): (&usize, &u32)| {
            problem.variables[variable].value_of(label).map_or(0, |value| value * problem.stride(variable, &scope))
        };
        let mut costs = vec![Cost::ZERO; entries];
        costs[scope.iter().zip(&falsifying).map(value).sum::<usize>()] = cost;
        problem.add_unsorted(&scope, &DenseTable::new(costs));
    }
    Ok(())
}
