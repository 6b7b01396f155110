//! Binary relations as bit matrices, which constraints share.

use std::sync::Arc;

use csp_state::bits;

use crate::budget::Allowance;

/// One direction of a relation: for each value of one variable, the set of its supports in the other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rows {
    columns: usize,
    words: Vec<u64>,
}

impl Rows {
    pub(crate) fn new(rows: usize, columns: usize, allowed: bool) -> Self {
        let row: Vec<u64> = bits::full(columns).map(|word| if allowed { word } else { 0 }).collect();
        Self { columns, words: row.repeat(rows) }
    }

    pub(crate) fn from_fn(rows: usize, columns: usize, mut allows: impl FnMut(usize, usize) -> bool) -> Self {
        let mut words = Vec::with_capacity(rows * columns.div_ceil(64));
        for row in 0..rows {
            for start in (0..columns).step_by(64) {
                let bits = 0..(columns - start).min(64);
                words.push(bits.fold(0, |word, bit| word | u64::from(allows(row, start + bit)) << bit));
            }
        }
        Self { columns, words }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        self.columns.div_ceil(64)
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len() / self.width()
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width()..][..self.width()]
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        let width = self.width();
        &mut self.words[row * width..][..width]
    }

    #[inline]
    pub(crate) fn set(&mut self, row: usize, column: usize, allowed: bool) {
        let word = &mut self.row_mut(row)[column / 64];
        *word = *word & !(1 << (column % 64)) | u64::from(allowed) << (column % 64);
    }

    fn transposed(&self) -> Self {
        let (rows, width) = (self.len(), self.width());
        let new_width = rows.div_ceil(64);
        let mut words = vec![0; self.columns * new_width];
        for (down, across) in (0..new_width).flat_map(|down| (0..width).map(move |across| (down, across))) {
            let mut block = [0; 64];
            let sources = self.words[down * 64 * width + across..].iter().step_by(width);
            block.iter_mut().zip(sources).for_each(|(slot, &word)| *slot = word);
            bits::transpose(&mut block);
            let targets = words[across * 64 * new_width + down..].iter_mut().step_by(new_width);
            targets.zip(block).for_each(|(slot, word)| *slot = word);
        }
        Self { columns: rows, words }
    }

    fn intersect(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other);
    }
}

/// A relation from a first variable to a second, in both directions. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub(crate) forward: Arc<Rows>,
    pub(crate) backward: Arc<Rows>,
}

impl Matrix {
    pub(crate) fn new(forward: Rows) -> Self {
        Self { backward: Arc::new(forward.transposed()), forward: Arc::new(forward) }
    }

    /// The memory that a matrix of this shape takes.
    pub(crate) fn bytes(rows: usize, columns: usize) -> usize {
        (rows.saturating_mul(columns.div_ceil(64)).saturating_add(columns.saturating_mul(rows.div_ceil(64))))
            .saturating_mul(8)
    }

    /// The same relation from the second variable to the first.
    pub(crate) fn flipped(&self) -> Self {
        Self { forward: Arc::clone(&self.backward), backward: Arc::clone(&self.forward) }
    }

    /// Also forbids what `other` does, unless this matrix is shared and `bytes` do not cover a copy.
    pub(crate) fn join(&mut self, other: &Self, bytes: &mut Allowance) -> bool {
        let is_shared = Arc::strong_count(&self.forward) > 1;
        if is_shared && !bytes.take(Self::bytes(self.forward.len(), self.backward.len())) {
            return false;
        }
        Arc::make_mut(&mut self.forward).intersect(&other.forward);
        Arc::make_mut(&mut self.backward).intersect(&other.backward);
        true
    }

    /// The most values of `first` that one value of `second` conflicts with. While the first variable has more values
    /// than this, all of the second's have a support.
    pub(crate) fn max_conflicts(&self, first: &[u64], second: &[u64]) -> usize {
        let conflicts = |value| {
            self.backward.row(value).iter().zip(first).map(|(row, live)| (live & !row).count_ones()).sum::<u32>()
        };
        bits::members(second).map(conflicts).max().unwrap_or(0) as usize
    }
}
