//! Evaluating and checking the operands of a relation.

use std::ops::RangeInclusive;

use crate::{Expr, ModelError};

/// From the least integer of each variable of a scope to its greatest.
pub(super) type Ranges = [RangeInclusive<i64>];

/// The value of each operand, or `None` if one is undefined.
pub(super) fn evaluate_all(operands: &[Expr], arguments: &[i64]) -> Option<Vec<i64>> {
    operands.iter().map(|operand| operand.evaluate(arguments)).collect()
}

pub(super) fn evaluate_lists(lists: &[Vec<Expr>], arguments: &[i64]) -> Option<Vec<Vec<i64>>> {
    lists.iter().map(|list| evaluate_all(list, arguments)).collect()
}

/// The value of each operand as a position below `len`, or `None` if one is undefined or out of range.
pub(super) fn evaluate_positions(operands: &[Expr], len: usize, arguments: &[i64]) -> Option<Vec<usize>> {
    let position = |operand: &Expr| usize::try_from(operand.evaluate(arguments)?).ok().filter(|&at| at < len);
    operands.iter().map(position).collect()
}

pub(super) fn validate_all<'a>(
    operands: impl IntoIterator<Item = &'a Expr>,
    ranges: &Ranges,
) -> Result<(), ModelError> {
    operands.into_iter().try_for_each(|operand| operand.bounds(ranges).map(drop))
}

/// Also checks that the lists have one length.
pub(super) fn validate_lists(lists: &[Vec<Expr>], ranges: &Ranges) -> Result<(), ModelError> {
    lists.iter().try_for_each(|list| {
        ModelError::expect_count("operands in each list", lists[0].len(), list.len())?;
        validate_all(list, ranges)
    })
}

/// Also checks that the products add up within 64 bits, whichever of them are taken and in any order.
pub(super) fn validate_total<'a>(
    what: &str,
    addends: impl IntoIterator<Item = (i64, &'a Expr)>,
    ranges: &Ranges,
) -> Result<(), ModelError> {
    let mut reach: u64 = 0;
    for (coefficient, operand) in addends {
        let bounds = operand.bounds(ranges)?;
        let largest = bounds.start().unsigned_abs().max(bounds.end().unsigned_abs());
        reach = reach.saturating_add(largest.saturating_mul(coefficient.unsigned_abs()));
    }
    i64::try_from(reach).map(drop).map_err(|_| ModelError::expression(format!("{what} can overflow 64 bits")))
}
