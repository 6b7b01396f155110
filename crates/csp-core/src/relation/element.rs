//! Looking up a list at a variable position.

use std::sync::Arc;

use super::operands::{Ranges, validate_all};
use crate::{Comparison, Expr, ModelError};

/// The entry of a list or matrix at a variable position compares as asked with a value.
///
/// Positions count from 0. One that is out of range or undefined violates the relation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    entries: Arc<[Expr]>,
    indexes: Arc<[(Expr, usize)]>,
    comparison: Comparison,
    value: Arc<Expr>,
}

impl Element {
    /// `entries[index] == value`.
    pub fn new(entries: Vec<Expr>, index: Expr, value: Expr) -> Self {
        let len = entries.len();
        Self::with_dimensions(entries, vec![(index, len)], value)
    }

    /// The same with one index and one length for each dimension. In `entries` the last index changes fastest.
    pub fn with_dimensions(entries: Vec<Expr>, indexes: Vec<(Expr, usize)>, value: Expr) -> Self {
        Self { entries: entries.into(), indexes: indexes.into(), comparison: Comparison::Eq, value: Arc::new(value) }
    }

    /// Compares the entry, on the left, with the value in another way than equality.
    pub fn comparing(self, comparison: Comparison) -> Self {
        Self { comparison, ..self }
    }

    /// The entries, with the last index changing fastest.
    pub fn entries(&self) -> &[Expr] {
        &self.entries
    }

    /// The index and the length of each dimension.
    pub fn indexes(&self) -> &[(Expr, usize)] {
        &self.indexes
    }

    /// How the entry compares with the value.
    pub fn comparison(&self) -> Comparison {
        self.comparison
    }

    /// The right side of the comparison.
    pub fn value(&self) -> &Expr {
        &self.value
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let position = self.indexes.iter().try_fold(0, |position, (index, len)| {
            let index = usize::try_from(index.evaluate(arguments)?).ok()?;
            (index < *len).then(|| position * len + index)
        });
        let entry = position.and_then(|position| self.entries.get(position)?.evaluate(arguments));
        entry.zip(self.value.evaluate(arguments)).is_some_and(|(entry, value)| self.comparison.holds(entry, value))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        let cells = self.indexes.iter().fold(1usize, |cells, (_, len)| cells.saturating_mul(*len));
        ModelError::expect_count("entries in the element's list", cells, self.entries.len())?;
        let indexes = self.indexes.iter().map(|(index, _)| index);
        validate_all(self.entries.iter().chain(indexes).chain([self.value()]), ranges)
    }
}
