//! Tests on one integer.

use std::ops::RangeInclusive;

/// One of the six ways to compare two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `==`
    Eq,
    /// `!=`
    Ne,
    /// `>=`
    Ge,
    /// `>`
    Gt,
}

impl Comparison {
    /// Whether `left` compares in this way to `right`.
    #[inline]
    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Self::Lt => left < right,
            Self::Le => left <= right,
            Self::Eq => left == right,
            Self::Ne => left != right,
            Self::Ge => left >= right,
            Self::Gt => left > right,
        }
    }

    /// The comparison that holds exactly when this one fails.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Ge => Self::Lt,
            Self::Gt => Self::Le,
        }
    }

    /// The same comparison with its sides exchanged.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Ge => Self::Le,
            Self::Gt => Self::Lt,
            Self::Eq | Self::Ne => self,
        }
    }
}

/// The integers that a sum or a distance may take.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    /// Increasing, with a gap between neighbours.
    ranges: Box<[(i64, i64)]>,
}

impl Condition {
    /// The integers that compare in this way to `limit`.
    pub fn new(comparison: Comparison, limit: i64) -> Self {
        match comparison {
            Comparison::Le => Self::within([i64::MIN..=limit]),
            Comparison::Eq => Self::within([limit..=limit]),
            Comparison::Ge => Self::within([limit..=i64::MAX]),
            Comparison::Gt => Self::new(Comparison::Le, limit).negated(),
            Comparison::Ne => Self::new(Comparison::Eq, limit).negated(),
            Comparison::Lt => Self::new(Comparison::Ge, limit).negated(),
        }
    }

    /// The integers in any of `ranges`.
    pub fn within(ranges: impl IntoIterator<Item = RangeInclusive<i64>>) -> Self {
        let mut given: Vec<_> = ranges.into_iter().filter(|r| !r.is_empty()).map(RangeInclusive::into_inner).collect();
        given.sort_unstable();
        let mut merged: Vec<(i64, i64)> = Vec::new();
        for (low, high) in given {
            match merged.last_mut() {
                Some(last) if low <= last.1.saturating_add(1) => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        Self { ranges: merged.into() }
    }

    /// All other integers.
    pub fn negated(&self) -> Self {
        let starts = [Some(i64::MIN)].into_iter().chain(self.ranges.iter().map(|range| range.1.checked_add(1)));
        let ends = self.ranges.iter().map(|range| range.0.checked_sub(1)).chain([Some(i64::MAX)]);
        Self { ranges: starts.zip(ends).filter_map(|(start, end)| start.zip(end)).collect() }
    }

    /// Whether `integer` passes.
    #[inline]
    pub fn holds(&self, integer: i64) -> bool {
        let at = self.ranges.partition_point(|range| range.1 < integer);
        self.ranges.get(at).is_some_and(|range| range.0 <= integer)
    }

    /// The integers that pass, as increasing ranges that do not touch.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = RangeInclusive<i64>> + DoubleEndedIterator {
        self.ranges.iter().map(|&(low, high)| low..=high)
    }
}
