//! Reading domains. All of it takes constant time, but for finding the next value across empty words.

use csp_state::bits;

use super::{Store, Values, Var, unpack};

impl Store {
    pub(crate) fn variable_count(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub(crate) fn values(&self, var: Var) -> &Values {
        &self.values[var]
    }

    #[inline(always)]
    pub(crate) fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    #[inline(always)]
    pub(crate) fn size(&self, var: Var) -> usize {
        self.sizes[var] as usize
    }

    #[inline(always)]
    pub(crate) fn is_fixed(&self, var: Var) -> bool {
        self.sizes[var] == 1
    }

    /// Whether inner values can be removed.
    #[inline]
    pub(crate) fn has_bits(&self, var: Var) -> bool {
        self.layouts[var].word_count > 0
    }

    /// The bits of a domain, which are none if only its bounds are kept.
    #[inline(always)]
    pub(crate) fn words(&self, var: Var) -> &[u64] {
        let layout = self.layouts[var];
        &self.words[layout.first_word as usize..][..layout.word_count as usize]
    }

    /// The bits of all domains.
    #[inline(always)]
    pub(crate) fn all_words(&self) -> &[u64] {
        &self.words
    }

    /// Where the bits of `var` start in [`Store::all_words`].
    #[inline(always)]
    pub(crate) fn first_word(&self, var: Var) -> usize {
        self.layouts[var].first_word as usize
    }

    /// The variable that a position in [`Store::all_words`] belongs to.
    #[inline(always)]
    pub(crate) fn owner(&self, position: usize) -> Var {
        self.owners[position] as usize
    }

    /// The least and the greatest index.
    #[inline]
    pub(crate) fn bounds(&self, var: Var) -> (usize, usize) {
        let layout = self.layouts[var];
        if layout.word_count != 1 {
            return unpack(self.cell(layout.bounds as usize));
        }
        let word = self.words[layout.first_word as usize];
        (word.trailing_zeros() as usize, 63 - word.leading_zeros() as usize)
    }

    /// The least index.
    #[inline]
    pub(crate) fn first(&self, var: Var) -> usize {
        self.bounds(var).0
    }

    /// The least index from `from` on.
    #[inline]
    pub(crate) fn next(&self, var: Var, from: usize) -> Option<usize> {
        let (low, high) = self.bounds(var);
        let from = from.max(low);
        if from > high || !self.has_bits(var) {
            return (from <= high).then_some(from);
        }
        let words = self.words(var);
        match words[from / 64] >> (from % 64) {
            0 => bits::members(&words[from / 64 + 1..]).next().map(|index| index + (from / 64 + 1) * 64),
            rest => Some(from + rest.trailing_zeros() as usize),
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, var: Var, index: usize) -> bool {
        if self.has_bits(var) {
            return bits::contains(&self.words[self.first_word(var)..], index);
        }
        let (low, high) = self.bounds(var);
        (low..=high).contains(&index)
    }

    /// The least and the greatest integer.
    #[inline]
    pub(crate) fn integer_bounds(&self, var: Var) -> (i64, i64) {
        let (low, high) = self.bounds(var);
        (self.values[var].integer(low), self.values[var].integer(high))
    }

    #[inline]
    pub(crate) fn contains_integer(&self, var: Var, integer: i64) -> bool {
        self.values[var].index_of(integer).is_some_and(|index| self.contains(var, index))
    }
}
