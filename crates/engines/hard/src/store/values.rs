//! The integers behind a variable's value indexes.

use std::sync::Arc;

use csp_core::Domain;

use crate::tuning;

/// Increasing integers, of which there is at least one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Values {
    first: i64,
    len: usize,
    gaps: Gaps,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Gaps {
    /// The integers are consecutive.
    None,
    Listed(Arc<[i64]>),
    /// They are too many to list, and the domain knows its runs.
    Wide(Arc<Domain>),
}

impl Values {
    pub(crate) fn range(first: i64, len: usize) -> Self {
        Self { first, len, gaps: Gaps::None }
    }

    /// The integers from `low` to `high`, unless they are too many for a variable.
    pub(crate) fn between(low: i64, high: i64) -> Option<Self> {
        let gap = high.abs_diff(low);
        (gap < Domain::MAX_LEN as u64).then(|| Self::range(low, gap as usize + 1))
    }

    /// The distinct `integers`, unless there is none.
    pub(crate) fn among(mut integers: Vec<i64>) -> Option<Self> {
        integers.sort_unstable();
        integers.dedup();
        let (first, len) = (*integers.first()?, integers.len());
        let has_gaps = integers[len - 1].abs_diff(first) >= len as u64;
        Some(Self { first, len, gaps: if has_gaps { Gaps::Listed(integers.into()) } else { Gaps::None } })
    }

    pub(crate) fn of(domain: &Domain) -> Self {
        let (first, len) = (domain.integer(0), domain.len());
        let gaps = match domain.integer(len - 1).abs_diff(first) >= len as u64 {
            false => Gaps::None,
            true if len <= tuning::BITSET_VALUES => Gaps::Listed(domain.integers().collect()),
            true => Gaps::Wide(Arc::new(domain.clone())),
        };
        Self { first, len, gaps }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn fit_one_word(&self) -> bool {
        self.len <= u64::BITS as usize
    }

    pub(crate) fn is_range(&self) -> bool {
        matches!(self.gaps, Gaps::None)
    }

    #[inline]
    pub(crate) fn integer(&self, index: usize) -> i64 {
        match &self.gaps {
            Gaps::None => self.first.wrapping_add(index as i64),
            Gaps::Listed(list) => list[index],
            Gaps::Wide(domain) => domain.integer(index),
        }
    }

    pub(crate) fn integers(&self) -> impl Iterator<Item = i64> {
        (0..self.len).map(|index| self.integer(index))
    }

    #[inline]
    pub(crate) fn index_of(&self, integer: i64) -> Option<usize> {
        let index = self.count_below(integer.into());
        (index < self.len && self.integer(index) == integer).then_some(index)
    }

    /// How many of the integers are less than `limit`.
    #[inline]
    pub(crate) fn count_below(&self, limit: i128) -> usize {
        match &self.gaps {
            Gaps::Listed(list) => list.partition_point(|&integer| i128::from(integer) < limit),
            Gaps::Wide(_) if limit > i64::MAX.into() => self.len,
            Gaps::Wide(domain) => domain.count_below(limit.max(i64::MIN.into()) as i64),
            Gaps::None => limit.saturating_sub(self.first.into()).clamp(0, self.len as i128) as usize,
        }
    }
}
