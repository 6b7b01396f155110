//! What a cell of a table, a number of occurrences or a load may be.

use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use csp_core::{Comparison, Expr, Target};

use super::expr::{integer, operand};
use super::node::Node;
use super::{IntExpr, Operand};

/// The values that something may take.
///
/// An [`Operand`] converts into it and allows just itself. So do the ranges `1..=3`, `1..4`, `1..` and `..=3`, and `..`
/// allows anything.
#[derive(Clone, Debug)]
pub struct Allowed {
    pub(super) test: Test,
    /// What a [`Test::Compare`] compares with.
    pub(super) operand: Option<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    Any,
    Between(i64, i64),
    Compare(Comparison),
}

impl Allowed {
    /// The integers that compare in this way with `limit`.
    pub fn comparing(comparison: Comparison, limit: impl Into<IntExpr>) -> Self {
        Self { test: Test::Compare(comparison), operand: Some(integer(limit)) }
    }

    fn between(low: i64, high: i64) -> Self {
        Self { test: Test::Between(low, high), operand: None }
    }

    /// The tests, and the operands of those that have one. [`targets`] joins them again.
    pub(super) fn split(list: impl IntoIterator<Item = Self>) -> (Vec<Test>, Vec<Node>) {
        let mut operands = Vec::new();
        let keep_operand = |allowed: Self| {
            operands.extend(allowed.operand);
            allowed.test
        };
        (list.into_iter().map(keep_operand).collect(), operands)
    }
}

/// A target for each of `tests`, which take their operands from `operands` in turn.
pub(super) fn targets(tests: &[Test], operands: Vec<Expr>) -> Vec<Target> {
    let mut operands = operands.into_iter();
    let target = |test: &Test| match *test {
        Test::Any => Target::between(i64::MIN, i64::MAX),
        Test::Between(low, high) => Target::between(low, high),
        Test::Compare(comparison) => Target::compare(comparison, operands.next().expect("an operand for each test")),
    };
    tests.iter().map(target).collect()
}

impl<T: Operand> From<T> for Allowed {
    fn from(value: T) -> Self {
        Self { test: Test::Compare(Comparison::Eq), operand: Some(operand(value)) }
    }
}

impl From<RangeFull> for Allowed {
    fn from(_: RangeFull) -> Self {
        Self { test: Test::Any, operand: None }
    }
}

impl From<RangeInclusive<i64>> for Allowed {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::between(*range.start(), *range.end())
    }
}

impl From<Range<i64>> for Allowed {
    fn from(range: Range<i64>) -> Self {
        if range.is_empty() { Self::between(1, 0) } else { Self::between(range.start, range.end - 1) }
    }
}

impl From<RangeFrom<i64>> for Allowed {
    fn from(range: RangeFrom<i64>) -> Self {
        Self::between(range.start, i64::MAX)
    }
}

impl From<RangeToInclusive<i64>> for Allowed {
    fn from(range: RangeToInclusive<i64>) -> Self {
        Self::between(i64::MIN, range.end)
    }
}
