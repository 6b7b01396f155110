//! Sets of small numbers, as words of bits.

/// The positions of the set bits of a word, from the lowest.
pub(crate) struct Ones(pub(crate) u64);

impl Iterator for Ones {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let position = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(position)
    }
}

/// The positions of the set bits of several words.
#[inline(always)]
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(at, &word)| Ones(word).map(move |bit| at * 64 + bit))
}

/// Variables waiting for work, which come out from the highest.
#[derive(Clone)]
pub(crate) struct Agenda {
    words: Vec<u64>,
    /// One bit for each word that is not zero, so that a large network is not scanned.
    summary: Vec<u64>,
    /// No word of the summary from here on has a bit.
    end: usize,
}

impl Agenda {
    pub(crate) fn new(variables: usize) -> Self {
        Self { words: vec![0; variables.div_ceil(64)], summary: vec![0; variables.div_ceil(64 * 64)], end: 0 }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, variable: usize) {
        self.words[variable / 64] |= 1 << (variable % 64);
        self.summary[variable / 4096] |= 1 << (variable / 64 % 64);
        self.end = self.end.max(variable / 4096 + 1);
    }

    #[inline(always)]
    pub(crate) fn contains(&self, variable: usize) -> bool {
        self.words[variable / 64] >> (variable % 64) & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        let last = self.end.checked_sub(1)?;
        let at = last * 64 + (self.summary[last] | 1).ilog2() as usize;
        let bit = (self.words[at] | 1).ilog2() as usize;
        self.words[at] &= !(1 << bit);
        self.summary[last] &= !(u64::from(self.words[at] == 0) << (at % 64));
        while self.end > 0 && self.summary[self.end - 1] == 0 {
            self.end -= 1;
        }
        Some(at * 64 + bit)
    }

    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
