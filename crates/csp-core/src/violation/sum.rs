//! A sum that may miss its condition, at a price.

use super::Growth;
use crate::{Cost, Sum};

/// Charges the distance from the total of a [`Sum`] to the nearest integer that meets its condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SoftSum {
    sum: Sum,
    growth: Growth,
    weight: Cost,
}

impl SoftSum {
    /// Charges `weight` for a miss of 1, and more as `growth` says. A condition that nothing meets forbids every tuple.
    pub fn new(sum: Sum, growth: Growth, weight: Cost) -> Self {
        Self { sum, growth, weight }
    }

    /// The addends and the condition.
    pub fn sum(&self) -> &Sum {
        &self.sum
    }

    /// How the cost grows with the distance.
    pub fn growth(&self) -> Growth {
        self.growth
    }

    /// The cost of a miss of 1.
    pub fn weight(&self) -> Cost {
        self.weight
    }

    pub(super) fn cost(&self, arguments: &[i64]) -> Option<Cost> {
        let total = self.sum.addends().iter().try_fold(0i64, |total, (coefficient, operand)| {
            total.checked_add(coefficient.checked_mul(operand.evaluate(arguments)?)?)
        })?;
        let distances =
            self.sum.condition().ranges().map(|range| total.abs_diff(total.clamp(*range.start(), *range.end())));
        Some(self.growth.cost(self.weight, distances.min()?))
    }
}
