//! Linear constraints.

use std::sync::Arc;

use super::operands::{Ranges, validate_total};
use crate::{Condition, Expr, ModelError};

/// A sum of operands, each times its coefficient, meets a condition. An undefined operand violates it.
///
/// A network accepts it only if the absolute values of all products add up within 64 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    addends: Arc<[(i64, Expr)]>,
    condition: Condition,
}

impl Sum {
    /// The sum of each coefficient times its operand meets `condition`.
    pub fn new(addends: impl IntoIterator<Item = (i64, Expr)>, condition: Condition) -> Self {
        Self { addends: addends.into_iter().collect(), condition }
    }

    /// The coefficients with their operands.
    pub fn addends(&self) -> &[(i64, Expr)] {
        &self.addends
    }

    /// What the total must meet.
    pub fn condition(&self) -> &Condition {
        &self.condition
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let add = |total: i64, (coefficient, operand): &(i64, Expr)| {
            total.checked_add(coefficient.checked_mul(operand.evaluate(arguments)?)?)
        };
        self.addends.iter().try_fold(0, add).is_some_and(|total| self.condition.holds(total))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_total("the sum", self.addends.iter().map(|(coefficient, operand)| (*coefficient, operand)), ranges)
    }
}
