//! Narrowing domains. Each change is trailed, and queues its variable.
//!
//! A change that would empty a domain is not made: it fails, and the caller must then pop the level.

use std::ops::Range;

use csp_state::bits;

use super::{Change, EMPTY_WORD, Store, Var, pack};
use crate::halt::{Filtering, Halt, ensure};
use crate::tuning;

impl Store {
    /// Clears the bits outside `mask` in word number `at` of a domain.
    #[inline(always)]
    pub(crate) fn keep_word(&mut self, var: Var, at: usize, mask: u64) -> Filtering {
        self.keep_at(var, self.first_word(var) + at, mask)
    }

    /// The same, given the word's position in [`Store::all_words`].
    #[inline(always)]
    pub(crate) fn keep_at(&mut self, var: Var, position: usize, mask: u64) -> Filtering {
        debug_assert_eq!(self.owner(position), var);
        let (word, size) = (self.words[position], self.sizes[var]);
        let removed = (word & !mask).count_ones();
        if removed == 0 {
            return Ok(());
        }
        ensure(removed < size)?;
        self.changes.push(Change { var: var as u32, size, position: position as u32, word });
        self.words[position] = word & mask;
        self.sizes[var] = size - removed;
        if self.layouts[var].word_count > 1 {
            self.tighten_bounds(var);
        }
        self.queue.push(var, self.sizes[var]);
        Ok(())
    }

    /// Narrows a domain of one word to `word`, which is not empty, without putting it in the queue.
    #[inline(always)]
    pub(crate) fn replace_word(&mut self, var: Var, word: u64) {
        debug_assert!(word != 0 && self.words(var).len() == 1 && word & !self.words(var)[0] == 0);
        let position = self.layouts[var].first_word;
        let size = std::mem::replace(&mut self.sizes[var], word.count_ones());
        let word = std::mem::replace(&mut self.words[position as usize], word);
        self.changes.push(Change { var: var as u32, size, position, word });
    }

    fn tighten_bounds(&mut self, var: Var) {
        let ((low, high), words) = (self.bounds(var), self.words(var));
        let mut filled = (low / 64..=high / 64).filter(|&at| words[at] != 0);
        let first = filled.next().expect("the domain is not empty");
        let last = filled.next_back().unwrap_or(first);
        let low = first * 64 + words[first].trailing_zeros() as usize;
        let high = last * 64 + 63 - words[last].leading_zeros() as usize;
        self.set_cell(self.layouts[var].bounds as usize, pack(low, high));
    }

    /// Keeps the indexes from `start` up to, but not including, `end`.
    pub(crate) fn keep_range(&mut self, var: Var, start: usize, end: usize) -> Filtering {
        let (low, high) = self.bounds(var);
        if start <= low && high < end {
            return Ok(());
        }
        let (start, end) = (start.max(low), end.min(high + 1));
        ensure(start < end)?;
        if self.has_bits(var) {
            let mut cut = (low / 64..=start / 64).chain(((end - 1) / 64..=high / 64).rev());
            let mask = |at| bits::word_below(end, at) & !bits::word_below(start, at);
            return cut.try_for_each(|at| self.keep_word(var, at, mask(at)));
        }
        // The bounds are trailed as a cell. The size needs a record too, once for each level.
        if self.set_cell(self.layouts[var].bounds as usize, pack(start, end - 1)) {
            self.changes.push(Change { var: var as u32, size: self.sizes[var], position: EMPTY_WORD, word: 0 });
        }
        self.sizes[var] = (end - start) as u32;
        self.queue.push(var, self.sizes[var]);
        Ok(())
    }

    #[inline]
    pub(crate) fn assign(&mut self, var: Var, index: usize) -> Filtering {
        if self.layouts[var].word_count == 1 {
            return self.keep_word(var, 0, 1 << index);
        }
        self.keep_range(var, index, index + 1)
    }

    #[inline]
    pub(crate) fn remove(&mut self, var: Var, index: usize) -> Filtering {
        if self.has_bits(var) {
            return self.keep_word(var, index / 64, !(1 << (index % 64)));
        }
        match self.bounds(var) {
            (low, _) if low == index => self.keep_range(var, index + 1, usize::MAX),
            (_, high) if high == index => self.keep_range(var, 0, index),
            _ => Ok(()),
        }
    }

    /// Removes a range of indexes. Without bits, that does something only if it covers a bound.
    pub(crate) fn remove_range(&mut self, var: Var, Range { start, end }: Range<usize>) -> Filtering {
        match self.bounds(var) {
            (low, _) if start <= low => self.keep_range(var, end, usize::MAX),
            (_, high) if high < end => self.keep_range(var, 0, start),
            _ if self.has_bits(var) => (start / 64..end.div_ceil(64))
                .try_for_each(|at| self.keep_word(var, at, bits::word_below(start, at) | !bits::word_below(end, at))),
            _ => Ok(()),
        }
    }

    /// Keeps the indexes that pass `test`. Without bits, it tests a few at each end only.
    #[inline]
    pub(crate) fn retain(&mut self, var: Var, mut test: impl FnMut(&Self, usize) -> Filtering<bool>) -> Filtering {
        let (mut low, mut high) = self.bounds(var);
        if self.has_bits(var) {
            for at in low / 64..=high / 64 {
                let mut kept = 0;
                for bit in bits::ones(self.words(var)[at]) {
                    kept |= u64::from(test(self, at * 64 + bit)?) << bit;
                }
                self.keep_word(var, at, kept)?;
            }
            return Ok(());
        }
        let (low_limit, high_limit) = (low + tuning::SHAVED_VALUES, high.saturating_sub(tuning::SHAVED_VALUES));
        while low < low_limit && !test(self, low)? {
            if low == high {
                return Err(Halt::Wipeout);
            }
            low += 1;
        }
        while high > high_limit.max(low) && !test(self, high)? {
            high -= 1;
        }
        self.keep_range(var, low, high + 1)
    }

    /// Keeps the integers from `low` to `high`.
    #[inline]
    pub(crate) fn keep_integers(&mut self, var: Var, low: i128, high: i128) -> Filtering {
        let values = &self.values[var];
        self.keep_range(var, values.count_below(low), values.count_below(high.saturating_add(1)))
    }

    #[inline]
    pub(crate) fn remove_integer(&mut self, var: Var, integer: i64) -> Filtering {
        self.values[var].index_of(integer).map_or(Ok(()), |index| self.remove(var, index))
    }
}
