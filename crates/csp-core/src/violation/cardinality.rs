//! Values that may occur too often or too seldom, at a price.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Growth;
use crate::{Cost, Expr};

/// How often a value should occur, and what one occurrence too few or too many costs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quota {
    counts: RangeInclusive<i64>,
    shortage: Cost,
    excess: Cost,
}

impl Quota {
    /// A count below the start of `counts` costs `shortage` for each unit, and one above its end costs `excess`.
    pub fn new(counts: RangeInclusive<i64>, shortage: Cost, excess: Cost) -> Self {
        Self { counts, shortage, excess }
    }

    /// The counts that cost nothing.
    pub fn counts(&self) -> RangeInclusive<i64> {
        self.counts.clone()
    }

    /// The weight of one occurrence too few.
    pub fn shortage(&self) -> Cost {
        self.shortage
    }

    /// The weight of one occurrence too many.
    pub fn excess(&self) -> Cost {
        self.excess
    }

    /// What the shortage and the excess of `count` cost.
    pub fn costs(&self, count: i64, growth: Growth) -> (Cost, Cost) {
        let (low, high) = (*self.counts.start(), *self.counts.end());
        (
            growth.cost(self.shortage, low.abs_diff(count.min(low))),
            growth.cost(self.excess, high.abs_diff(count.max(high))),
        )
    }
}

/// Charges each value for the distance from its count to its [`Quota`].
///
/// The count of a value is the number of operands that take it, less the number of [subtracted](Self::subtracted)
/// operands that do. The soft all-different, global cardinality and same constraints are all of this kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SoftCardinality {
    operands: Vec<Expr>,
    subtracted: Vec<Expr>,
    quotas: BTreeMap<i64, Quota>,
    /// The quota of the values that are not listed. It admits a count of 0.
    others: Quota,
    growth: Growth,
    takes_larger_side: bool,
}

impl SoftCardinality {
    /// Each value of `quotas` should occur as its quota says, and the others are free. Of two quotas for one value, the
    /// last counts.
    pub fn new(
        operands: impl IntoIterator<Item = Expr>,
        quotas: impl IntoIterator<Item = (i64, Quota)>,
        growth: Growth,
    ) -> Self {
        Self {
            operands: operands.into_iter().collect(),
            subtracted: Vec::new(),
            quotas: quotas.into_iter().collect(),
            others: Quota::new(i64::MIN..=i64::MAX, Cost::ZERO, Cost::ZERO),
            growth,
            takes_larger_side: false,
        }
    }

    /// No value should occur twice. [`Growth::Linear`] charges `weight` for each operand that must change, and
    /// [`Growth::Triangular`] for each equal pair.
    pub fn all_different(operands: impl IntoIterator<Item = Expr>, growth: Growth, weight: Cost) -> Self {
        Self { others: Quota::new(0..=1, weight, weight), ..Self::new(operands, [], growth) }
    }

    /// Each value should occur as often in `operands` as in `subtracted`.
    pub fn same(
        operands: impl IntoIterator<Item = Expr>,
        subtracted: impl IntoIterator<Item = Expr>,
        growth: Growth,
        weight: Cost,
    ) -> Self {
        let (subtracted, others) = (subtracted.into_iter().collect(), Quota::new(0..=0, weight, weight));
        Self { subtracted, others, ..Self::new(operands, [], growth) }
    }

    /// Charges only the larger of the total shortage and the total excess. One change of an operand can mend one of
    /// each, so with linear growth and equal weights this counts the operands that must change.
    #[must_use]
    pub fn taking_larger_side(self) -> Self {
        Self { takes_larger_side: true, ..self }
    }

    /// The operands that add to the counts.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The operands that take from the counts.
    pub fn subtracted(&self) -> &[Expr] {
        &self.subtracted
    }

    /// The values that have a quota of their own, in increasing order.
    pub fn quotas(&self) -> impl ExactSizeIterator<Item = (i64, &Quota)> + Clone {
        self.quotas.iter().map(|(&value, quota)| (value, quota))
    }

    /// The quota of every other value, which admits a count of 0.
    pub fn other_quota(&self) -> &Quota {
        &self.others
    }

    /// The quota of any value.
    pub fn quota(&self, value: i64) -> &Quota {
        self.quotas.get(&value).unwrap_or(&self.others)
    }

    /// How the cost of each value grows with its distance.
    pub fn growth(&self) -> Growth {
        self.growth
    }

    /// Whether it charges [only the larger side](Self::taking_larger_side), and not the sum of both.
    pub fn takes_larger_side(&self) -> bool {
        self.takes_larger_side
    }

    pub(super) fn cost(&self, arguments: &[i64]) -> Option<Cost> {
        let mut steps: Vec<(i64, i64)> = self.quotas.keys().map(|&value| (value, 0)).collect();
        for (operands, step) in [(&self.operands, 1), (&self.subtracted, -1)] {
            for operand in operands {
                steps.push((operand.evaluate(arguments)?, step));
            }
        }
        steps.sort_unstable();
        let (mut shortage, mut excess) = (Cost::ZERO, Cost::ZERO);
        for same_value in steps.chunk_by(|a, b| a.0 == b.0) {
            let count = same_value.iter().map(|&(_, step)| step).sum();
            let costs = self.quota(same_value[0].0).costs(count, self.growth);
            shortage += costs.0;
            excess += costs.1;
        }
        Some(if self.takes_larger_side { shortage.max(excess) } else { shortage + excess })
    }
}
