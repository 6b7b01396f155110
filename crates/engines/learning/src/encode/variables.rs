//! The network's variables, and the presolve that decides what each one is.
//!
//! Constraints on one variable narrow its domain before it is made, and one that has a [definition](super::definitions) is
//! not made at all.

use csp_core::{Body, Expr, Operator, Relation, TermId, VarId};

use super::integers::{Runs, runs_of};
use super::{Encoded, Encoder, Linear};
use crate::tuning;

/// A variable of the network.
#[derive(Clone, Debug)]
pub(super) enum Variable {
    /// No constraint has needed it yet. These values are left.
    Unmade(Runs),
    /// It has at most one term, so that it and its operand determine each other.
    Made(Linear),
}

impl Encoder<'_> {
    /// The value of a variable of the network.
    pub(crate) fn variable(&mut self, variable: VarId) -> Linear {
        let linear = match &mut self.variables[variable.index()] {
            Variable::Made(linear) => return linear.clone(),
            Variable::Unmade(runs) => std::mem::take(runs),
        };
        let linear = self.new_integer(linear).expect("the domains have been found small enough");
        self.variables[variable.index()] = Variable::Made(linear.clone());
        linear
    }

    /// Applies a hard term on one variable to its domain, if that is quick. Says whether it did.
    pub(super) fn narrow_domain(&mut self, id: TermId) -> Encoded<bool> {
        let (network, term) = (self.network, self.network.term(id));
        let &[variable] = term.scope() else { return Ok(false) };
        let (domain, Variable::Unmade(runs)) = (network.domain(variable), &self.variables[variable.index()]) else {
            return Ok(false);
        };
        let is_left =
            |&value: &i64| runs.get(runs.partition_point(|run| run.1 < value)).is_some_and(|run| run.0 <= value);
        let (left, tried) = match term.body() {
            Body::Relation(Relation::Supports(tuples), _) if !tuples.has_wildcards() => {
                let mut listed: Vec<i64> =
                    tuples.rows().map(|row| domain.integer(row[0] as usize)).filter(is_left).collect();
                listed.sort_unstable();
                (runs_of(listed), tuples.len())
            }
            Body::Relation(relation, _)
                if domain.len() as u64 <= tuning::MOST_VALUES_TO_NARROW && !is_bound(relation) =>
            {
                let values = runs.iter().flat_map(|run| run.0..=run.1);
                (runs_of(values.filter(|&value| network.holds(relation, term.scope(), &[value]))), domain.len())
            }
            _ => return Ok(false),
        };
        self.solver.trail.charge(tried * tuning::WORK_PER_CALL);
        self.solver.spend()?;
        if left.is_empty() {
            self.solver.add_clause([]);
        } else {
            self.variables[variable.index()] = Variable::Unmade(left);
        }
        Ok(true)
    }
}

/// Whether it only moves a bound, which takes no time whatever the domain.
fn is_bound(relation: &Relation) -> bool {
    let Relation::Expression(expr) = relation else { return false };
    matches!(&**expr, Expr::Apply(Operator::Lt | Operator::Le | Operator::Ge | Operator::Gt, sides) if sides.iter().all(super::expressions::is_linear))
}

pub(super) fn mentions(expr: &Expr, position: usize) -> bool {
    match expr {
        Expr::Apply(_, operands) => operands.iter().any(|operand| mentions(operand, position)),
        _ => *expr == Expr::Argument(position),
    }
}
