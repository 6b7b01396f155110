//! Cost functions: a cost for each tuple of a scope.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::{Cost, DenseTable, Expr, SparseTable, Violation};

/// A cost for each tuple of a scope. Cloning is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CostFunction {
    /// Every cost is listed.
    Dense(DenseTable),
    /// Some costs are listed.
    Sparse(SparseTable),
    /// A closure gives the cost.
    Closure(CostClosure),
    /// An expression gives the cost.
    Expression(CostExpression),
    /// The distance from a global constraint gives the cost.
    Violation(Arc<Violation>),
}

impl CostFunction {
    /// Costs what `violation` measures.
    pub fn violation(violation: Violation) -> Self {
        Self::Violation(Arc::new(violation))
    }

    /// Costs what `cost` says. See [`CostClosure::new`].
    pub fn closure(cost: impl Fn(&[i64]) -> Cost + Send + Sync + 'static) -> Self {
        Self::Closure(CostClosure::new(cost))
    }
}

type Price = dyn Fn(&[i64]) -> Cost + Send + Sync;

/// A cost function given as a closure on the integers of a scope.
#[derive(Clone)]
pub struct CostClosure(Arc<Price>);

impl CostClosure {
    /// Wraps `cost`, which must always give the same answer for the same integers.
    pub fn new(cost: impl Fn(&[i64]) -> Cost + Send + Sync + 'static) -> Self {
        Self(Arc::new(cost))
    }

    /// Calls the closure.
    #[inline]
    pub fn cost(&self, arguments: &[i64]) -> Cost {
        (self.0)(arguments)
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl fmt::Debug for CostClosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("CostClosure")
    }
}

/// Costs the amount by which an expression exceeds a floor, and forbids the tuples on which it is undefined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CostExpression {
    expr: Arc<Expr>,
    floor: i64,
}

impl CostExpression {
    /// Costs `expr - floor`. A network accepts it only if `floor` is at most the low end of [`Expr::bounds`].
    pub fn new(expr: Expr, floor: i64) -> Self {
        Self { expr: Arc::new(expr), floor }
    }

    /// The expression.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// The value of the expression that costs nothing.
    pub fn floor(&self) -> i64 {
        self.floor
    }

    pub(crate) fn cost(&self, arguments: &[i64]) -> Cost {
        self.expr.evaluate(arguments).map_or(Cost::FORBIDDEN, |value| Cost::new(value.abs_diff(self.floor)))
    }

    /// False only if every cost is below `top` while each argument stays in its range.
    pub(crate) fn may_reach(&self, top: Cost, arguments: &[RangeInclusive<i64>]) -> bool {
        let is_low = self.expr.bounds(arguments).is_ok_and(|bounds| bounds.end().abs_diff(self.floor) < top.get());
        !is_low || self.expr.may_be_undefined(arguments)
    }
}
