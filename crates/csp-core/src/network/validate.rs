//! The checks that let evaluation trust every term.

use std::ops::RangeInclusive;

use super::Network;
use crate::{Body, CostFunction, Expr, Logic, ModelError, Operator, Relation, Term, VarId};

impl Network {
    pub(super) fn validate(&self, term: &Term) -> Result<(), ModelError> {
        let scope = term.scope();
        self.validate_scope(scope)?;
        match term.body() {
            Body::Relation(relation, _) => self.validate_relation(relation, scope, 0),
            Body::Function(CostFunction::Dense(table)) => {
                let expected = self.tuple_count(scope).unwrap_or(usize::MAX);
                ModelError::expect_count("costs in the table", expected, table.costs().len())
            }
            Body::Function(CostFunction::Sparse(table)) => self.validate_columns(scope, table.arity(), table.extents()),
            Body::Function(CostFunction::Expression(function)) => {
                let bounds = function.expr().bounds(&self.ranges(scope))?;
                if *bounds.start() < function.floor() {
                    return Err(ModelError::expression("the expression can fall below its floor, to a negative cost"));
                }
                Ok(())
            }
            Body::Function(CostFunction::Violation(function)) => function.validate(&self.ranges(scope)),
            Body::Function(CostFunction::Closure(_)) => Ok(()),
        }
    }

    fn validate_relation(&self, relation: &Relation, scope: &[VarId], depth: usize) -> Result<(), ModelError> {
        match relation {
            Relation::Supports(tuples) | Relation::Conflicts(tuples) => {
                self.validate_columns(scope, tuples.arity(), tuples.extents())
            }
            Relation::Predicate(_) => Ok(()),
            Relation::Logic(logic) => self.validate_logic(logic, scope, depth),
            _ => relation.validate(&self.ranges(scope)),
        }
    }

    fn validate_logic(&self, logic: &Logic, scope: &[VarId], depth: usize) -> Result<(), ModelError> {
        let (operator, count) = (Operator::from(logic.connective()), logic.parts().len());
        if depth >= Expr::MAX_DEPTH {
            return Err(ModelError::relation(format!("the relation nests more than {} deep", Expr::MAX_DEPTH)));
        }
        if !operator.operand_counts().contains(&count) {
            return Err(ModelError::relation(format!("`{}` cannot take {count} parts", operator.name())));
        }
        logic.parts().iter().try_for_each(|part| {
            if let Some(position) = part.positions().iter().find(|&&position| position >= scope.len()) {
                return Err(ModelError::relation(format!("the scope has no variable at position {position}")));
            }
            let own_scope = part.select(scope);
            self.validate_scope(&own_scope)?;
            self.validate_relation(part.relation(), &own_scope, depth + 1)
        })
    }

    /// From the least integer of each variable to its greatest.
    pub(super) fn ranges(&self, scope: &[VarId]) -> Vec<RangeInclusive<i64>> {
        scope.iter().map(|&variable| self.domain(variable).bounds()).collect()
    }

    pub(crate) fn validate_scope(&self, scope: &[VarId]) -> Result<(), ModelError> {
        scope.iter().try_for_each(|&variable| self.check_variable(variable))?;
        if scope.is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        let mut sorted = scope.to_vec();
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(ModelError::RepeatedVariable { name: self.variable_name(pair[0]).to_owned() }),
            None => Ok(()),
        }
    }

    fn validate_columns(&self, scope: &[VarId], arity: usize, extents: &[usize]) -> Result<(), ModelError> {
        ModelError::expect_count("columns in the table", scope.len(), arity)?;
        match scope.iter().zip(extents).find(|&(&variable, &extent)| extent > self.domain(variable).len()) {
            Some((&variable, extent)) => Err(self.unknown_value(variable, format_args!("at index {}", extent - 1))),
            None => Ok(()),
        }
    }

    pub(super) fn unknown_value(&self, variable: VarId, value: impl ToString) -> ModelError {
        ModelError::UnknownValue { name: self.variable_name(variable).to_owned(), value: value.to_string() }
    }
}
