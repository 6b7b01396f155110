//! Operands, or lists of them, that must differ.

use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, evaluate_lists, validate_lists};
use crate::{Expr, ModelError};

/// No two operands are equal, unless their value is excepted. An undefined operand violates it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AllDifferent {
    operands: Arc<[Expr]>,
    exceptions: Arc<[i64]>,
}

impl AllDifferent {
    /// All of `operands` differ.
    pub fn new(operands: impl IntoIterator<Item = Expr>) -> Self {
        Self { operands: operands.into_iter().collect(), exceptions: Arc::new([]) }
    }

    /// Lets these values repeat.
    pub fn except(self, values: impl IntoIterator<Item = i64>) -> Self {
        Self { exceptions: values.into_iter().collect(), ..self }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The values that may repeat.
    pub fn exceptions(&self) -> &[i64] {
        &self.exceptions
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_all(&self.operands, arguments).is_some_and(|mut values| {
            values.sort_unstable();
            values.windows(2).all(|pair| pair[0] != pair[1] || self.exceptions.contains(&pair[0]))
        })
    }
}

/// No two lists are equal at every position, unless they spell an excepted tuple.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DifferentLists {
    lists: Arc<[Vec<Expr>]>,
    exceptions: Arc<[Vec<i64>]>,
}

impl DifferentLists {
    /// All of `lists` differ. A network accepts only lists of one length.
    pub fn new(lists: impl IntoIterator<Item = Vec<Expr>>) -> Self {
        Self { lists: lists.into_iter().collect(), exceptions: Arc::new([]) }
    }

    /// Lets these tuples repeat.
    #[must_use]
    pub fn except(self, tuples: impl IntoIterator<Item = Vec<i64>>) -> Self {
        Self { exceptions: tuples.into_iter().collect(), ..self }
    }

    /// The lists.
    pub fn lists(&self) -> &[Vec<Expr>] {
        &self.lists
    }

    /// The tuples that may repeat.
    pub fn exceptions(&self) -> &[Vec<i64>] {
        &self.exceptions
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_lists(&self.lists, arguments).is_some_and(|mut tuples| {
            tuples.sort_unstable();
            tuples.windows(2).all(|pair| pair[0] != pair[1] || self.exceptions.contains(&pair[0]))
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        if let Some(first) = self.lists.first() {
            let fits = |tuple: &Vec<i64>| ModelError::expect_count("values in each tuple", first.len(), tuple.len());
            self.exceptions.iter().try_for_each(fits)?;
        }
        validate_lists(&self.lists, ranges)
    }
}
