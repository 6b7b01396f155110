//! Tables whose cells are tests.

use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, validate_all};
use crate::{Expr, ModelError, Target};

/// The operands pass every test of some row. A test is a column with the target that the operand there must meet.
///
/// A column that a row does not test may take any value. Targets are on the term's scope, so a row can compare columns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HybridTable {
    operands: Arc<[Expr]>,
    rows: Arc<[Vec<(usize, Target)>]>,
}

impl HybridTable {
    /// A table with one column for each of `operands`.
    pub fn new(operands: impl IntoIterator<Item = Expr>, rows: impl IntoIterator<Item = Vec<(usize, Target)>>) -> Self {
        Self { operands: operands.into_iter().collect(), rows: rows.into_iter().collect() }
    }

    /// The same rows, which are shared, on other operands.
    #[must_use]
    pub fn on(&self, operands: impl IntoIterator<Item = Expr>) -> Self {
        Self { operands: operands.into_iter().collect(), rows: Arc::clone(&self.rows) }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The rows, each as its tests.
    pub fn rows(&self) -> &[Vec<(usize, Target)>] {
        &self.rows
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_all(&self.operands, arguments).is_some_and(|values| {
            let passes = |(column, target): &(usize, Target)| {
                values.get(*column).is_some_and(|&value| target.is_met(value, arguments))
            };
            self.rows.iter().any(|row| row.iter().all(passes))
                && self.rows.iter().flatten().all(|(_, target)| target.is_defined(arguments))
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        let tests = self.rows.iter().flatten();
        if let Some((column, _)) = tests.clone().find(|(column, _)| *column >= self.operands.len()) {
            return Err(ModelError::relation(format!("the hybrid table has no column {column}")));
        }
        validate_all(self.operands.iter().chain(tests.filter_map(|(_, target)| target.operand())), ranges)
    }
}
