//! Sets of small numbers as 64-bit words: number `n` is bit `n % 64` of word `n / 64`.
//!
//! The engines keep many sets side by side in one vector, and load them into vector registers, so these functions take
//! slices and arrays. A set that stands alone is better kept in a `fixedbitset::FixedBitSet`.

/// See [`ones`].
#[derive(Clone, Debug)]
pub struct Ones(u64);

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

/// The positions of the ones of a word, in increasing order.
#[inline(always)]
pub fn ones(word: u64) -> Ones {
    Ones(word)
}

/// The members of a set, in increasing order.
#[inline(always)]
pub fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
}

/// The least member of a set.
#[inline(always)]
pub fn first(words: &[u64]) -> Option<usize> {
    words.iter().position(|&word| word != 0).map(|at| at * 64 + words[at].trailing_zeros() as usize)
}

/// The number of members of a set.
#[inline(always)]
pub fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Word number `at` of the set of all numbers below `len`.
#[inline]
pub fn word_below(len: usize, at: usize) -> u64 {
    match len.saturating_sub(at * 64) {
        64.. => u64::MAX,
        bits => (1 << bits) - 1,
    }
}

/// The words of the set of all numbers below `len`.
pub fn full(len: usize) -> impl Iterator<Item = u64> + Clone {
    (0..len.div_ceil(64)).map(move |at| word_below(len, at))
}

/// Whether `number` is a member.
#[inline(always)]
pub fn contains(words: &[u64], number: usize) -> bool {
    words[number / 64] >> (number % 64) & 1 != 0
}

/// Makes `number` a member.
#[inline(always)]
pub fn insert(words: &mut [u64], number: usize) {
    words[number / 64] |= 1 << (number % 64);
}

/// Takes `number` out.
#[inline(always)]
pub fn remove(words: &mut [u64], number: usize) {
    words[number / 64] &= !(1 << (number % 64));
}

/// Whether two sets share a member.
#[inline(always)]
pub fn intersects(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

/// The set of `number` alone.
#[inline(always)]
pub fn singleton<const WORDS: usize>(number: usize) -> [u64; WORDS] {
    let mut set = [0; WORDS];
    insert(&mut set, number);
    set
}

/// The members of either set.
#[inline(always)]
pub fn union<const WORDS: usize>(a: &[u64; WORDS], b: &[u64; WORDS]) -> [u64; WORDS] {
    std::array::from_fn(|at| a[at] | b[at])
}

/// The members of both sets.
#[inline(always)]
pub fn intersection<const WORDS: usize>(a: &[u64; WORDS], b: &[u64; WORDS]) -> [u64; WORDS] {
    std::array::from_fn(|at| a[at] & b[at])
}

/// The members of `a` that are not in `b`.
#[inline(always)]
pub fn difference<const WORDS: usize>(a: &[u64; WORDS], b: &[u64; WORDS]) -> [u64; WORDS] {
    std::array::from_fn(|at| a[at] & !b[at])
}

/// Swaps the rows and columns of a 64 by 64 matrix of bits, by swapping ever smaller blocks across the diagonal.
pub fn transpose(block: &mut [u64; 64]) {
    let mut mask = u64::MAX >> 32;
    for width in [32, 16, 8, 4, 2, 1] {
        for pair in block.chunks_exact_mut(2 * width) {
            let (upper, lower) = pair.split_at_mut(width);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = (*upper >> width ^ *lower) & mask;
                *upper ^= swapped << width;
                *lower ^= swapped;
            }
        }
        mask ^= mask << (width / 2);
    }
}
