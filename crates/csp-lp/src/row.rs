//! Columns and rows, in integers.

/// An integer variable of a linear program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(u32);

impl Column {
    /// The column at `index`.
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("columns are counted in 32 bits"))
    }

    /// Its place among the columns.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The least and the greatest value of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The least value.
    pub lower: i64,
    /// The greatest value.
    pub upper: i64,
}

impl Bounds {
    /// Zero or one.
    pub const BINARY: Self = Self { lower: 0, upper: 1 };

    /// The least value of `coefficient` times the column.
    #[inline]
    pub fn least(self, coefficient: i128) -> i128 {
        coefficient * i128::from(if coefficient > 0 { self.lower } else { self.upper })
    }

    /// At least 1, and at least the size of every value.
    pub(crate) fn magnitude(self) -> f64 {
        self.lower.unsigned_abs().max(self.upper.unsigned_abs()).max(1) as f64
    }
}

/// `lower ≤ Σ coefficient · column ≤ upper`, with each column once and no common factor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    terms: Vec<(Column, i64)>,
    lower: Option<i64>,
    upper: Option<i64>,
}

impl Row {
    /// Merges the terms, divides by their common factor and rounds the sides inwards. `None` if a number then does not
    /// fit in 64 bits: a relaxation can always do without a row.
    pub fn new(mut terms: Vec<(Column, i128)>, lower: Option<i128>, upper: Option<i128>) -> Option<Self> {
        terms.sort_unstable_by_key(|term| term.0);
        let mut merged: Vec<(Column, i128)> = Vec::with_capacity(terms.len());
        for (column, coefficient) in terms {
            match merged.last_mut() {
                Some(last) if last.0 == column => last.1 = last.1.checked_add(coefficient)?,
                _ => merged.push((column, coefficient)),
            }
        }
        let narrow = merged.into_iter().filter(|term| term.1 != 0).map(|(column, coefficient)| {
            i64::try_from(coefficient).ok().filter(|&narrow| narrow != i64::MIN).map(|narrow| (column, narrow))
        });
        let mut terms: Vec<(Column, i64)> = narrow.collect::<Option<_>>()?;
        let factor = terms.iter().fold(0, |factor, term| gcd(factor, term.1.abs())).max(1);
        if factor > 1 {
            terms.iter_mut().for_each(|term| term.1 /= factor);
        }
        let factor = i128::from(factor);
        let ceiling = |side: i128| side.div_euclid(factor) + i128::from(side.rem_euclid(factor) != 0);
        let lower = lower.map(|side| i64::try_from(ceiling(side))).transpose().ok()?;
        let upper = upper.map(|side| i64::try_from(side.div_euclid(factor))).transpose().ok()?;
        Some(Self { terms, lower, upper })
    }

    /// `Σ terms ≤ upper`.
    pub fn at_most(terms: Vec<(Column, i128)>, upper: i128) -> Option<Self> {
        Self::new(terms, None, Some(upper))
    }

    /// `Σ terms ≥ lower`.
    pub fn at_least(terms: Vec<(Column, i128)>, lower: i128) -> Option<Self> {
        Self::new(terms, Some(lower), None)
    }

    /// The terms, in the order of their columns.
    pub fn terms(&self) -> &[(Column, i64)] {
        &self.terms
    }

    /// The left side, if it has one.
    pub fn lower(&self) -> Option<i64> {
        self.lower
    }

    /// The right side, if it has one.
    pub fn upper(&self) -> Option<i64> {
        self.upper
    }

    /// Whether the integer `point` satisfies it.
    pub fn holds(&self, point: &[i64]) -> bool {
        let sum: i128 = self.terms.iter().map(|&(column, a)| i128::from(a) * i128::from(point[column.index()])).sum();
        self.lower.is_none_or(|side| sum >= side.into()) && self.upper.is_none_or(|side| sum <= side.into())
    }

    #[inline]
    pub(crate) fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, coefficient)| coefficient as f64 * values[column.index()]).sum()
    }

    /// How far `values` lie beyond a side. It is negative if they satisfy the row.
    #[inline]
    pub(crate) fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        let below = self.lower.map_or(f64::NEG_INFINITY, |side| side as f64 - activity);
        below.max(self.upper.map_or(f64::NEG_INFINITY, |side| activity - side as f64))
    }

    pub(crate) fn norm(&self) -> f64 {
        self.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt().max(1.0)
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if a == 1 || b == 0 { a } else { gcd(b, a % b) }
}
