//! A priority queue of small numbers, as a bit set with a summary of its non-zero words.

use crate::bits;

/// A set of numbers that come out from the highest.
#[derive(Clone, Debug)]
pub struct BitQueue {
    words: Vec<u64>,
    /// One bit for each word that is not zero, so that a large set is not scanned.
    summary: Vec<u64>,
    /// One past the last word of the summary that is not zero.
    end: usize,
}

impl BitQueue {
    /// An empty queue for the numbers below `len`.
    pub fn new(len: usize) -> Self {
        Self { words: vec![0; len.div_ceil(64)], summary: vec![0; len.div_ceil(64 * 64)], end: 0 }
    }

    /// Adds `number`, unless it is there.
    #[inline(always)]
    pub fn insert(&mut self, number: usize) {
        bits::insert(&mut self.words, number);
        bits::insert(&mut self.summary, number / 64);
        self.end = self.end.max(number / (64 * 64) + 1);
    }

    /// Whether `number` is waiting.
    #[inline(always)]
    pub fn contains(&self, number: usize) -> bool {
        bits::contains(&self.words, number)
    }

    /// Takes out the highest number.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        let last = self.end.checked_sub(1)?;
        // Neither word is zero. Setting its lowest bit only spares the logarithm a test.
        let at = last * 64 + (self.summary[last] | 1).ilog2() as usize;
        let bit = (self.words[at] | 1).ilog2() as usize;
        self.words[at] &= !(1 << bit);
        self.summary[last] &= !(u64::from(self.words[at] == 0) << (at % 64));
        while self.end > 0 && self.summary[self.end - 1] == 0 {
            self.end -= 1;
        }
        Some(at * 64 + bit)
    }

    /// Empties the queue, in time that follows the number of members.
    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
