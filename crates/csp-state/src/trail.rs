//! The trail: a flat stack of undo records, owned by one search. A level is an offset into it.
//!
//! [`Trail`] holds records of any kind, for state that undoes several fields at once. [`Trailed`] is the common case, a
//! vector whose records are its overwritten cells.

use std::ops::Deref;

/// A stack of undo records.
#[derive(Clone, Debug)]
pub struct Trail<R> {
    records: Vec<R>,
}

impl<R> Default for Trail<R> {
    fn default() -> Self {
        Self { records: Vec::new() }
    }
}

impl<R: Copy> Trail<R> {
    /// Records how to undo a change.
    #[inline(always)]
    pub fn push(&mut self, record: R) {
        self.records.push(record);
    }

    /// The number of records: the level to give to [`unwind`](Self::unwind) to come back here.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.records.len()
    }

    /// Takes off the records above `height`, and gives each to `undo`, the latest first.
    #[inline(always)]
    pub fn unwind(&mut self, height: usize, undo: impl FnMut(R)) {
        self.records[height..].iter().rev().copied().for_each(undo);
        self.records.truncate(height);
    }
}

/// A vector that can go back to a saved state. Changes take no memory while no state is saved.
#[derive(Clone, Debug)]
pub struct Trailed<T> {
    cells: Vec<T>,
    /// A position, and what stood there.
    trail: Trail<(u32, T)>,
    is_recording: bool,
}

/// A state of a [`Trailed`] to come back to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    len: usize,
    height: usize,
    was_recording: bool,
}

impl<T> Default for Trailed<T> {
    fn default() -> Self {
        Self { cells: Vec::new(), trail: Trail::default(), is_recording: false }
    }
}

impl<T: Copy> Trailed<T> {
    /// Takes `cells`, of which there must be fewer than 2^32.
    pub fn new(cells: Vec<T>) -> Self {
        Self { cells, ..Self::default() }
    }

    /// Changes a cell, and records its old value if a state is saved.
    #[inline(always)]
    pub fn set(&mut self, at: usize, value: T) {
        debug_assert!(u32::try_from(at).is_ok());
        let old = std::mem::replace(&mut self.cells[at], value);
        if self.is_recording {
            self.trail.push((at as u32, old));
        }
    }

    /// Changes a cell without a record. That is sound if it has been [set](Self::set) since the last save.
    #[inline(always)]
    pub fn overwrite(&mut self, at: usize, value: T) {
        self.cells[at] = value;
    }

    /// Appends `count` copies of `value`, and returns where they start. They go when an earlier state is restored.
    #[inline]
    pub fn grow(&mut self, count: usize, value: T) -> usize {
        self.append(std::iter::repeat_n(value, count))
    }

    /// Appends `values` as [`grow`](Self::grow) does.
    #[inline]
    pub fn append(&mut self, values: impl IntoIterator<Item = T>) -> usize {
        let start = self.cells.len();
        self.cells.extend(values);
        start
    }

    /// Marks the present state. Saves nest.
    #[inline]
    pub fn save(&mut self) -> Mark {
        let was_recording = std::mem::replace(&mut self.is_recording, true);
        Mark { len: self.cells.len(), height: self.trail.height(), was_recording }
    }

    /// Goes back to a saved state. That mark and all later ones are then spent.
    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        let cells = &mut self.cells[..];
        self.trail.unwind(mark.height, |(at, old)| cells[at as usize] = old);
        self.cells.truncate(mark.len);
        self.is_recording = mark.was_recording;
    }
}

impl<T> Deref for Trailed<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.cells
    }
}
