//! Objectives given as expressions.

use crate::{Expr, Solution, VarId};

/// An expression to minimise or maximise. [`Network::add_goals`](crate::Network::add_goals) turns it into costs.
///
/// The least, the greatest, the product or the number of distinct values of some operands is an [`Expr`] whose operator
/// is [`Min`](crate::Operator::Min), [`Max`](crate::Operator::Max), [`Mul`](crate::Operator::Mul) or
/// [`NValues`](crate::Operator::NValues). It stays one term, so that engines can reason on it as a whole.
#[derive(Clone, Debug)]
pub struct Goal {
    name: Option<Box<str>>,
    scope: Box<[VarId]>,
    expr: Expr,
    is_maximised: bool,
}

impl Goal {
    /// Asks for the least value of `expr`, whose arguments are the variables of `scope`.
    pub fn minimise(scope: impl IntoIterator<Item = VarId>, expr: Expr) -> Self {
        Self { name: None, scope: scope.into_iter().collect(), expr, is_maximised: false }
    }

    /// Asks for the greatest value of `expr`, whose arguments are the variables of `scope`.
    pub fn maximise(scope: impl IntoIterator<Item = VarId>, expr: Expr) -> Self {
        Self { is_maximised: true, ..Self::minimise(scope, expr) }
    }

    /// Gives it the name after which its terms are called.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into().into()), ..self }
    }

    /// The name it was given.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The variables, in the order of the expression's arguments.
    pub fn scope(&self) -> &[VarId] {
        &self.scope
    }

    /// The expression.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// Whether a greater value is better.
    pub fn is_maximised(&self) -> bool {
        self.is_maximised
    }

    /// The value of the expression in `solution`. It is defined in every solution of a network that has this goal.
    ///
    /// # Panics
    /// If a variable of the scope is not one of the network that was solved.
    pub fn value(&self, solution: &Solution) -> Option<i64> {
        self.expr.evaluate(&self.scope.iter().map(|&variable| solution.integer(variable)).collect::<Vec<i64>>())
    }
}
