//! The cost of tuples and assignments. Every answer is checked against this file.

use super::Network;
use crate::{Body, Cost, CostFunction, ModelError, Relation, TermId, VarId};

/// Scopes up to this long are evaluated without allocating.
const SHORT_SCOPE: usize = 8;

impl Network {
    /// The cost of `term` when its scope takes the value indexes of `tuple`. A cost that reaches the top is given as
    /// [`Cost::FORBIDDEN`].
    ///
    /// # Panics
    /// May panic if `tuple` is not a tuple of the scope.
    pub fn term_cost(&self, term: TermId, tuple: &[usize]) -> Cost {
        let term = self.term(term);
        let scope = term.scope();
        let cost = match term.body() {
            Body::Relation(relation, _) if self.holds_on_indexes(relation, scope, tuple) => Cost::ZERO,
            Body::Relation(_, penalty) => *penalty,
            Body::Function(CostFunction::Dense(table)) => {
                let cells = scope.iter().zip(tuple);
                table.as_slice()[cells.fold(0, |at, (&variable, index)| at * self.domain(variable).len() + index)]
            }
            Body::Function(CostFunction::Sparse(table)) => table.cost(tuple),
            Body::Function(CostFunction::Closure(closure)) => self.on_integers(scope, tuple, |x| closure.cost(x)),
            Body::Function(CostFunction::Violation(function)) => self.on_integers(scope, tuple, |x| function.cost(x)),
            Body::Function(CostFunction::Expression(function)) => self.on_integers(scope, tuple, |x| function.cost(x)),
        };
        cost.under(self.top)
    }

    /// The total cost when each variable takes the value at its index in `assignment`, or [`Cost::FORBIDDEN`] if that is
    /// no solution.
    ///
    /// # Errors
    /// If `assignment` does not give one index in range to each variable.
    pub fn cost(&self, assignment: &[usize]) -> Result<Cost, ModelError> {
        Ok(self.violations(assignment)?.map(|(_, cost)| cost).sum::<Cost>().under(self.top))
    }

    /// The terms that cost something or forbid `assignment`, with their costs.
    ///
    /// # Errors
    /// If `assignment` does not give one index in range to each variable.
    pub fn violations(&self, assignment: &[usize]) -> Result<impl Iterator<Item = (TermId, Cost)>, ModelError> {
        ModelError::expect_count("values in the assignment", self.variable_count(), assignment.len())?;
        if let Some((variable, index)) = self.variables().zip(assignment).find(|&(v, &i)| i >= self.domain(v).len()) {
            return Err(self.unknown_value(variable, format_args!("at index {index}")));
        }
        let mut tuple = Vec::new();
        let costs = self.terms().map(move |(id, term)| {
            tuple.clear();
            tuple.extend(term.scope().iter().map(|variable| assignment[variable.index()]));
            (id, self.term_cost(id, &tuple))
        });
        Ok(costs.filter(|&(_, cost)| cost > Cost::ZERO))
    }

    /// Whether `relation` holds when the variables of `scope` take `integers`. In a table, an integer outside its domain
    /// matches only the wildcard.
    ///
    /// # Panics
    /// May panic if the network would refuse `relation` on `scope`, or if there is not one integer for each variable.
    pub fn holds(&self, relation: &Relation, scope: &[VarId], integers: &[i64]) -> bool {
        if let Relation::Logic(logic) = relation {
            return logic.combine(|part| self.holds(part.relation(), &part.select(scope), &part.select(integers)));
        }
        relation.holds_on_integers(integers).unwrap_or_else(|| {
            let index = |(&variable, &integer)| self.domain(variable).index_of(integer).unwrap_or(usize::MAX);
            self.holds_on_indexes(relation, scope, &scope.iter().zip(integers).map(index).collect::<Vec<usize>>())
        })
    }

    fn holds_on_indexes(&self, relation: &Relation, scope: &[VarId], tuple: &[usize]) -> bool {
        match relation {
            Relation::Supports(tuples) => tuples.contains(tuple),
            Relation::Conflicts(tuples) => !tuples.contains(tuple),
            Relation::Predicate(predicate) => self.on_integers(scope, tuple, |x| predicate.holds(x)),
            Relation::Expression(expr) => self.on_integers(scope, tuple, |x| expr.evaluate(x) == Some(1)),
            _ => self.on_integers(scope, tuple, |x| self.holds(relation, scope, x)),
        }
    }

    #[inline]
    fn on_integers<T>(&self, scope: &[VarId], tuple: &[usize], read: impl FnOnce(&[i64]) -> T) -> T {
        let integers = scope.iter().zip(tuple).map(|(&variable, &index)| self.domain(variable).integer(index));
        if scope.len() > SHORT_SCOPE {
            return read(&integers.collect::<Vec<i64>>());
        }
        let mut buffer = [0; SHORT_SCOPE];
        buffer.iter_mut().zip(integers).for_each(|(slot, integer)| *slot = integer);
        read(&buffer[..scope.len()])
    }
}
