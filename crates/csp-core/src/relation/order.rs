//! Orders on lists and on values, which mostly serve to break symmetry.

use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, evaluate_lists, validate_all, validate_lists};
use crate::{Comparison, Expr, ModelError};

/// Each list comes before the next in lexicographic order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lex {
    lists: Arc<[Vec<Expr>]>,
    is_strict: bool,
}

impl Lex {
    /// Each of `lists` is at most the next. For a decreasing order, give them in reverse. A network accepts only lists
    /// of one length.
    pub fn new(lists: impl IntoIterator<Item = Vec<Expr>>) -> Self {
        Self { lists: lists.into_iter().collect(), is_strict: false }
    }

    /// Also forbids two lists to be equal.
    #[must_use]
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// The lists, least first.
    pub fn lists(&self) -> &[Vec<Expr>] {
        &self.lists
    }

    /// Whether two lists must differ.
    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    /// How each list compares with the next: [`Comparison::Lt`] or [`Comparison::Le`].
    pub fn comparison(&self) -> Comparison {
        if self.is_strict { Comparison::Lt } else { Comparison::Le }
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_lists(&self.lists, arguments)
            .is_some_and(|tuples| tuples.is_sorted_by(|a, b| if self.is_strict { a < b } else { a <= b }))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_lists(&self.lists, ranges)
    }
}

/// An operand takes one of some values only if an earlier operand takes the value before it. Other values are free.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    operands: Arc<[Expr]>,
    values: Arc<[i64]>,
    is_covered: bool,
}

impl Precedence {
    /// The `values` first occur among `operands` in the order given. A network refuses a value that is given twice.
    pub fn new(operands: impl IntoIterator<Item = Expr>, values: impl IntoIterator<Item = i64>) -> Self {
        Self { operands: operands.into_iter().collect(), values: values.into_iter().collect(), is_covered: false }
    }

    /// Also requires every one of the values to occur.
    #[must_use]
    pub fn covered(self) -> Self {
        Self { is_covered: true, ..self }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The values, in the order in which they must first occur.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// Whether every one of the values must occur.
    pub fn is_covered(&self) -> bool {
        self.is_covered
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_all(&self.operands, arguments).is_some_and(|taken| {
            // A value that never occurs counts as first occurring after the end.
            let first = |value: &i64| taken.iter().position(|other| other == value).unwrap_or(taken.len());
            let firsts: Vec<usize> = self.values.iter().map(first).collect();
            firsts.is_sorted() && !(self.is_covered && firsts.contains(&taken.len()))
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        let mut values = self.values.to_vec();
        values.sort_unstable();
        if let Some(pair) = values.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(ModelError::relation(format!("the precedence lists the value {} twice", pair[0])));
        }
        validate_all(self.operands(), ranges)
    }
}
