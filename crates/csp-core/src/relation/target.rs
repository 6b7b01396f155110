//! The right-hand side of a global constraint.

use crate::{Comparison, Condition, Expr};

/// What a count, a load or another computed integer must meet.
///
/// ```
/// use csp_core::{Comparison, Expr, Target};
///
/// let at_most_x = Target::compare(Comparison::Le, Expr::Argument(0));
/// assert_eq!(at_most_x.admits(3, &[5]), Some(true));
/// assert_eq!(Target::between(1, 2).admits(3, &[]), Some(false));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// The integer is in a fixed set.
    Within(Condition),
    /// The integer, on the left, compares in this way with an expression.
    Compare(Comparison, Expr),
}

impl Target {
    /// The integer compares in this way with `operand`. A constant gives [`Target::Within`].
    pub fn compare(comparison: Comparison, operand: Expr) -> Self {
        match operand {
            Expr::Constant(limit) => Self::Within(Condition::new(comparison, limit)),
            operand => Self::Compare(comparison, operand),
        }
    }

    /// The integer is at least `low` and at most `high`.
    pub fn between(low: i64, high: i64) -> Self {
        Self::Within(Condition::within([low..=high]))
    }

    /// The expression that the integer is compared with, if there is one.
    pub fn operand(&self) -> Option<&Expr> {
        match self {
            Self::Within(_) => None,
            Self::Compare(_, operand) => Some(operand),
        }
    }

    /// Whether `integer` meets the target when the scope takes `arguments`, or `None` if the operand is undefined.
    pub fn admits(&self, integer: i64, arguments: &[i64]) -> Option<bool> {
        Some(match self {
            Self::Within(condition) => condition.holds(integer),
            Self::Compare(comparison, operand) => comparison.holds(integer, operand.evaluate(arguments)?),
        })
    }

    pub(super) fn is_met(&self, integer: i64, arguments: &[i64]) -> bool {
        self.admits(integer, arguments) == Some(true)
    }

    pub(super) fn is_defined(&self, arguments: &[i64]) -> bool {
        self.admits(0, arguments).is_some()
    }
}
