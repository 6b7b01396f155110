//! The values that a variable may take.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::{Condition, ModelError};

/// A value in the user's own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value<'a> {
    /// An integer.
    Integer(i64),
    /// A symbol.
    Symbol(&'a str),
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Symbol(symbol) => symbol.fmt(f),
        }
    }
}

/// A set of integers in increasing order, each of which may stand for a symbol. Cloning is cheap.
///
/// Ranges, arrays and vectors of `i64` convert into a domain. A range takes no memory per value, and
/// neither do the ranges of [`Domain::from_ranges`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Domain {
    integers: Integers,
    symbols: Option<Arc<[Box<str>]>>,
}

/// The form depends only on the set, so that equal sets compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Integers {
    Range {
        first: i64,
        len: usize,
    },
    List(Arc<[i64]>),
    /// Two runs or more, and then one that only marks the end.
    Runs(Arc<[Run]>),
}

/// Consecutive integers, which last until the index of the next run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Run {
    first: i64,
    index: usize,
}

/// A set with gaps is listed, which is the fastest to read, if it has at most this many values for each run.
const LISTED_PER_RUN: usize = 32;

impl Domain {
    /// The most values that an algorithm takes if it keeps something for each value.
    pub const MAX_LEN: usize = i32::MAX as usize;

    /// The most values that a variable may have: every integer of 32 bits.
    pub const MAX_WIDE_LEN: u64 = 1 << 32;

    /// The integers from 0 up to, but not including, `len`.
    pub fn indexes(len: usize) -> Self {
        Self::range(0, len as i128)
    }

    /// The given integers, sorted and without repeats.
    pub fn from_integers(integers: impl IntoIterator<Item = i64>) -> Self {
        let mut list: Vec<i64> = integers.into_iter().collect();
        list.sort_unstable();
        list.dedup();
        let runs = list.chunk_by(|a, b| a.abs_diff(*b) == 1);
        if runs.clone().count() > 1 && list.len() <= LISTED_PER_RUN * runs.clone().count() {
            return Self { integers: Integers::List(list.into()), symbols: None };
        }
        Self::from_ranges(runs.map(|run| run[0]..=run[run.len() - 1]))
    }

    /// The integers in any of `ranges`, which may overlap. The memory taken does not grow with their widths.
    ///
    /// ```
    /// let domain = csp_core::Domain::from_ranges([1..=1_000_000_000, -1_000_000_000..=-1]);
    /// assert_eq!(domain.len(), 2_000_000_000);
    /// assert_eq!(domain.index_of(1), Some(1_000_000_000));
    /// assert!(domain.runs().eq([-1_000_000_000..=-1, 1..=1_000_000_000]));
    /// ```
    pub fn from_ranges(ranges: impl IntoIterator<Item = RangeInclusive<i64>>) -> Self {
        let set = Condition::within(ranges);
        if set.ranges().len() <= 1 {
            return set.ranges().next().map_or(Self::indexes(0), Self::from);
        }
        let (mut runs, mut len) = (Vec::new(), 0usize);
        for range in set.ranges() {
            runs.push(Run { first: *range.start(), index: len });
            len = len.saturating_add(Self::from(range).len());
        }
        let integers = if len <= LISTED_PER_RUN * runs.len() {
            Integers::List(set.ranges().flatten().collect())
        } else {
            runs.push(Run { first: i64::MAX, index: len });
            Integers::Runs(runs.into())
        };
        Self { integers, symbols: None }
    }

    /// Symbols, which closures and expressions see as their positions 0, 1, 2 and so on.
    ///
    /// Relations and expressions [compare two variables by name](crate::Network::add_term), whatever their lists. For a
    /// closure to do so, number the symbols with [`Domain::from_labelled`].
    ///
    /// # Errors
    /// If a symbol is given twice.
    pub fn from_symbols<S: AsRef<str>>(symbols: impl IntoIterator<Item = S>) -> Result<Self, ModelError> {
        Self::from_labelled((0..).zip(symbols))
    }

    /// Symbols, each with the integer that closures and expressions see. They are sorted by that integer.
    ///
    /// # Errors
    /// If a symbol or an integer is given twice.
    pub fn from_labelled<S: AsRef<str>>(values: impl IntoIterator<Item = (i64, S)>) -> Result<Self, ModelError> {
        let mut values: Vec<(i64, Box<str>)> = values.into_iter().map(|(n, s)| (n, s.as_ref().into())).collect();
        values.sort();
        if let Some(pair) = values.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(ModelError::DuplicateValue { value: pair[0].0.to_string() });
        }
        let mut seen = BTreeSet::new();
        if let Some((_, symbol)) = values.iter().find(|(_, symbol)| !seen.insert(symbol)) {
            return Err(ModelError::DuplicateValue { value: symbol.to_string() });
        }
        let integers = Self::from_integers(values.iter().map(|value| value.0)).integers;
        Ok(Self { integers, symbols: Some(values.into_iter().map(|value| value.1).collect()) })
    }

    fn range(first: i64, len: i128) -> Self {
        let len = usize::try_from(len.max(0)).unwrap_or(usize::MAX);
        Self { integers: Integers::Range { first, len }, symbols: None }
    }

    /// The number of values.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.integers {
            Integers::Range { len, .. } => *len,
            Integers::List(list) => list.len(),
            Integers::Runs(runs) => runs[runs.len() - 1].index,
        }
    }

    /// Whether there is no value. A network refuses such a domain.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the values are symbols.
    pub fn is_symbolic(&self) -> bool {
        self.symbols.is_some()
    }

    /// The integer at `index`.
    ///
    /// # Panics
    /// If `index` is out of range.
    #[inline]
    pub fn integer(&self, index: usize) -> i64 {
        match &self.integers {
            Integers::Range { first, len } => {
                assert!(index < *len, "value index out of range");
                first.wrapping_add(index as i64)
            }
            Integers::List(list) => list[index],
            Integers::Runs(runs) => {
                assert!(index < self.len(), "value index out of range");
                let run = runs[runs.partition_point(|run| run.index <= index) - 1];
                run.first.wrapping_add((index - run.index) as i64)
            }
        }
    }

    /// From the least integer to the greatest.
    ///
    /// # Panics
    /// If the domain is empty.
    #[inline]
    pub fn bounds(&self) -> RangeInclusive<i64> {
        self.integer(0)..=self.integer(self.len() - 1)
    }

    /// The integers, as increasing ranges that do not touch. The time taken does not grow with their widths.
    pub fn runs(&self) -> impl Iterator<Item = RangeInclusive<i64>> + Clone {
        let mut next = 0;
        std::iter::from_fn(move || {
            let first = Some(next).filter(|&first| first < self.len())?;
            next = match &self.integers {
                Integers::Range { len, .. } => *len,
                Integers::List(list) => first + list[first..].chunk_by(|a, b| a.abs_diff(*b) == 1).next()?.len(),
                Integers::Runs(runs) => runs[runs.partition_point(|run| run.index <= first)].index,
            };
            Some(self.integer(first)..=self.integer(next - 1))
        })
    }

    /// The number of integers below `integer`, which is also the index of the least one that is not.
    pub fn count_below(&self, integer: i64) -> usize {
        let within = |first: i64, len: usize| (i128::from(integer) - i128::from(first)).clamp(0, len as i128) as usize;
        match &self.integers {
            Integers::Range { first, len } => within(*first, *len),
            Integers::List(list) => list.partition_point(|&other| other < integer),
            Integers::Runs(runs) => {
                let at = runs.partition_point(|run| run.first < integer).saturating_sub(1);
                runs[at].index + within(runs[at].first, runs[at + 1].index - runs[at].index)
            }
        }
    }

    /// The value at `index`: its symbol if it has one, else its integer.
    ///
    /// # Panics
    /// If `index` is out of range.
    pub fn value(&self, index: usize) -> Value<'_> {
        match &self.symbols {
            Some(symbols) => Value::Symbol(&symbols[index]),
            None => Value::Integer(self.integer(index)),
        }
    }

    /// The integers, in increasing order.
    pub fn integers(&self) -> impl ExactSizeIterator<Item = i64> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.integer(index))
    }

    /// The index of `integer`, if the domain has it.
    #[inline]
    pub fn index_of(&self, integer: i64) -> Option<usize> {
        match &self.integers {
            Integers::Range { first, len } => {
                let distance = integer.abs_diff(*first);
                (integer >= *first && distance < *len as u64).then_some(distance as usize)
            }
            Integers::List(list) => list.binary_search(&integer).ok(),
            Integers::Runs(_) => {
                Some(self.count_below(integer)).filter(|&index| index < self.len() && self.integer(index) == integer)
            }
        }
    }

    /// The index of `symbol`, if the domain has it. Takes time linear in the domain.
    pub fn index_of_symbol(&self, symbol: &str) -> Option<usize> {
        self.symbols.as_ref()?.iter().position(|known| **known == *symbol)
    }
}

impl From<RangeInclusive<i64>> for Domain {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::range(*range.start(), i128::from(*range.end()) - i128::from(*range.start()) + 1)
    }
}

impl From<Range<i64>> for Domain {
    fn from(range: Range<i64>) -> Self {
        Self::range(range.start, i128::from(range.end) - i128::from(range.start))
    }
}

impl From<Vec<i64>> for Domain {
    fn from(integers: Vec<i64>) -> Self {
        Self::from_integers(integers)
    }
}

impl<const N: usize> From<[i64; N]> for Domain {
    fn from(integers: [i64; N]) -> Self {
        Self::from_integers(integers)
    }
}
