//! Relations that count operands or values.

use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, validate_all};
use crate::{Expr, ModelError, Target};

/// The number of operands that equal one of some values meets a target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    operands: Arc<[Expr]>,
    values: Arc<[Expr]>,
    target: Arc<Target>,
}

impl Count {
    /// Counts the `operands` that are among `values`. An operand counts once, even if two values are equal.
    pub fn new(
        operands: impl IntoIterator<Item = Expr>,
        values: impl IntoIterator<Item = Expr>,
        target: Target,
    ) -> Self {
        Self { operands: operands.into_iter().collect(), values: values.into_iter().collect(), target: target.into() }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The values that are counted.
    pub fn values(&self) -> &[Expr] {
        &self.values
    }

    /// What the count must meet.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let lists = evaluate_all(&self.operands, arguments).zip(evaluate_all(&self.values, arguments));
        lists.is_some_and(|(taken, counted)| {
            let count = taken.iter().filter(|value| counted.contains(value)).count();
            self.target.is_met(count as i64, arguments)
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_all(self.operands.iter().chain(self.values()).chain(self.target.operand()), ranges)
    }
}

/// The number of distinct values that the operands take meets a target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NValues {
    operands: Arc<[Expr]>,
    exceptions: Arc<[i64]>,
    target: Arc<Target>,
}

impl NValues {
    /// Counts the distinct values of `operands`.
    pub fn new(operands: impl IntoIterator<Item = Expr>, target: Target) -> Self {
        Self { operands: operands.into_iter().collect(), exceptions: Arc::new([]), target: target.into() }
    }

    /// Leaves these values out of the count.
    #[must_use]
    pub fn except(self, values: impl IntoIterator<Item = i64>) -> Self {
        Self { exceptions: values.into_iter().collect(), ..self }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The values that are not counted.
    pub fn exceptions(&self) -> &[i64] {
        &self.exceptions
    }

    /// What the count must meet.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_all(&self.operands, arguments).is_some_and(|mut values| {
            values.sort_unstable();
            values.dedup();
            values.retain(|value| !self.exceptions.contains(value));
            self.target.is_met(values.len() as i64, arguments)
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_all(self.operands.iter().chain(self.target.operand()), ranges)
    }
}

/// For each of some values, the number of operands that take it meets a target. Values may be variable, and may repeat.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cardinality {
    operands: Arc<[Expr]>,
    occurrences: Arc<[(Expr, Target)]>,
    is_closed: bool,
}

impl Cardinality {
    /// Each value of `occurrences` is taken by as many `operands` as its target asks.
    pub fn new(
        operands: impl IntoIterator<Item = Expr>,
        occurrences: impl IntoIterator<Item = (Expr, Target)>,
    ) -> Self {
        Self {
            operands: operands.into_iter().collect(),
            occurrences: occurrences.into_iter().collect(),
            is_closed: false,
        }
    }

    /// Also requires every operand to take one of the values.
    #[must_use]
    pub fn closed(self) -> Self {
        Self { is_closed: true, ..self }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// Each value, with what its count must meet.
    pub fn occurrences(&self) -> &[(Expr, Target)] {
        &self.occurrences
    }

    /// Whether every operand must take one of the values.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let values: Option<Vec<i64>> = self.occurrences.iter().map(|(value, _)| value.evaluate(arguments)).collect();
        evaluate_all(&self.operands, arguments).zip(values).is_some_and(|(taken, values)| {
            let count = |value: &i64| taken.iter().filter(|&other| other == value).count() as i64;
            values.iter().zip(self.occurrences()).all(|(value, (_, target))| target.is_met(count(value), arguments))
                && (!self.is_closed || taken.iter().all(|value| values.contains(value)))
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        let others = self.occurrences.iter().flat_map(|(value, target)| [value].into_iter().chain(target.operand()));
        validate_all(self.operands.iter().chain(others), ranges)
    }
}
