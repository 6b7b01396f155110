//! Sparse vectors and matrices.
//!
//! A vector is a dense array with a bit for each entry that may be nonzero. Scanning the bits visits the entries in
//! order, which is all that a triangular solve needs to take time in proportion to the entries that it touches.

use crate::tuning::ZERO;

/// An index and its value.
pub(super) type Entry = (u32, f64);

#[derive(Debug, Default)]
pub(super) struct Vector {
    values: Vec<f64>,
    marks: Vec<u64>,
}

impl Vector {
    /// Makes it the zero vector of `len` entries.
    pub(super) fn reset(&mut self, len: usize) {
        self.drain(|_, _| {});
        self.values.resize(len, 0.0);
        self.marks.resize(len.div_ceil(64), 0);
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    #[inline(always)]
    pub(super) fn take(&mut self, index: usize) -> f64 {
        std::mem::take(&mut self.values[index])
    }

    #[inline(always)]
    pub(super) fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub(super) fn add_multiple(&mut self, factor: f64, entries: &[Entry]) {
        for &(index, value) in entries {
            self.add(index as usize, factor * value);
        }
    }

    /// Visits the nonzero entries.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        for (word, &marks) in self.marks.iter().enumerate() {
            let mut bits = marks;
            while bits != 0 {
                let index = word * 64 + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if self.values[index].abs() > ZERO {
                    visit(index, self.values[index]);
                }
            }
        }
    }

    /// Visits the nonzero entries, and leaves the zero vector.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        for (word, marks) in self.marks.iter_mut().enumerate() {
            let mut bits = std::mem::take(marks);
            while bits != 0 {
                let index = word * 64 + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let value = std::mem::take(&mut self.values[index]);
                if value.abs() > ZERO {
                    visit(index, value);
                }
            }
        }
    }

    /// Solves a triangular system in place, and returns the entries that it touched. `line` gives the inverse of an
    /// index's diagonal, and its other entries, which lie further up if `UP` and further down if not. The indexes
    /// below `from` are known to need nothing.
    #[inline]
    pub(super) fn substitute<'a, const UP: bool>(
        &mut self,
        from: usize,
        line: impl Fn(usize) -> (f64, &'a [Entry]),
    ) -> u64 {
        let (first, words) = (from / 64, self.marks.len());
        let mut touched = words / 4;
        for step in first..words {
            let word = if UP { step } else { words - 1 - (step - first) };
            let mut ahead = u64::MAX;
            while self.marks[word] & ahead != 0 {
                let bits = self.marks[word] & ahead;
                let bit = if UP { bits.trailing_zeros() } else { 63 - bits.leading_zeros() };
                ahead &= !(1 << bit);
                let index = word * 64 + bit as usize;
                let (inverse, entries) = line(index);
                let value = self.values[index] * inverse;
                if value.abs() > ZERO {
                    self.values[index] = value;
                    self.add_multiple(-value, entries);
                    touched += entries.len();
                } else {
                    self.values[index] = 0.0;
                }
                touched += 3;
            }
        }
        touched as u64
    }
}

/// Rows or columns, one after another.
#[derive(Debug)]
pub(super) struct Matrix {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Matrix {
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub(super) fn line(&self, index: usize) -> &[Entry] {
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }

    pub(super) fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    pub(super) fn push(&mut self, line: impl IntoIterator<Item = Entry>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len());
    }

    /// Makes it `len` lines from the triples (line, index, value), which `triples` must yield alike each time.
    pub(super) fn fill<I: Iterator<Item = (u32, u32, f64)>>(&mut self, len: usize, triples: impl Fn() -> I) {
        // Counts are kept two places up, so that placing the entries leaves each start where it belongs.
        self.starts.clear();
        self.starts.resize(len + 2, 0);
        triples().for_each(|(line, ..)| self.starts[line as usize + 2] += 1);
        for line in 2..len + 2 {
            self.starts[line] += self.starts[line - 1];
        }
        self.entries.resize(self.starts[len + 1], (0, 0.0));
        triples().for_each(|(line, index, value)| {
            let next = &mut self.starts[line as usize + 1];
            self.entries[*next] = (index, value);
            *next += 1;
        });
        self.starts.pop();
    }

    /// The triples (index, line, value), which are those of the transpose.
    pub(super) fn transposed(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        (0..self.len()).flat_map(|line| self.line(line).iter().map(move |&(index, value)| (index, line as u32, value)))
    }
}
