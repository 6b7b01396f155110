//! Cells whose changes can be undone.

use std::ops::Deref;

/// A vector that remembers what it overwrites while it is recording.
#[derive(Clone)]
pub(super) struct Trailed<T> {
    cells: Vec<T>,
    places: Vec<u32>,
    old: Vec<T>,
    recording: bool,
}

/// A state of a [`Trailed`] to come back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    changes: usize,
    recording: bool,
}

impl<T: Copy> Trailed<T> {
    pub(super) fn new(cells: Vec<T>) -> Self {
        Self { cells, places: Vec::new(), old: Vec::new(), recording: false }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, at: usize, value: T) {
        let cell = &mut self.cells[at];
        if self.recording {
            self.places.push(at as u32);
            self.old.push(*cell);
        }
        *cell = value;
    }

    /// Appends `count` copies of `value`, and returns where they start.
    pub(super) fn grow(&mut self, count: usize, value: T) -> usize {
        let start = self.cells.len();
        self.cells.resize(start + count, value);
        start
    }

    pub(super) fn save(&mut self) -> Mark {
        let mark = Mark { cells: self.cells.len(), changes: self.places.len(), recording: self.recording };
        self.recording = true;
        mark
    }

    pub(super) fn restore(&mut self, mark: Mark) {
        for (&at, &old) in self.places[mark.changes..].iter().zip(&self.old[mark.changes..]).rev() {
            self.cells[at as usize] = old;
        }
        self.places.truncate(mark.changes);
        self.old.truncate(mark.changes);
        self.cells.truncate(mark.cells);
        self.recording = mark.recording;
    }
}

impl<T> Deref for Trailed<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.cells
    }
}
