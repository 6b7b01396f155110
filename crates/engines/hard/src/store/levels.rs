//! Decision levels, and the trailed cells in which propagators keep their state.
//!
//! A level is a height in each of three stacks: changes to domains, overwritten cells, and lists of valid rows.

use csp_state::Mark;

use super::{Cell, Store, Var};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Level {
    changes: usize,
    cells: Mark,
    row_words: usize,
    /// No other level, past or present, has this stamp.
    stamp: u64,
}

impl Store {
    #[inline]
    pub(crate) fn cell(&self, position: usize) -> u64 {
        self.cells[position].value
    }

    /// Says whether this is the cell's first change at this level.
    #[inline]
    pub(crate) fn set_cell(&mut self, position: usize, value: u64) -> bool {
        let cell = Cell { value, stamp: self.level.stamp };
        let is_first = self.cells[position].stamp != cell.stamp;
        if is_first {
            self.cells.set(position, cell);
        } else {
            self.cells.overwrite(position, cell);
        }
        is_first
    }

    /// The number of levels that can be popped.
    pub(crate) fn depth(&self) -> usize {
        self.outer_levels.len()
    }

    /// The number of changes to domains that the trail holds.
    #[inline]
    pub(crate) fn change_count(&self) -> usize {
        self.changes.height()
    }

    /// Whether the row word at `position` was pushed at this level, and so may be overwritten.
    #[inline]
    pub(crate) fn is_new_row_word(&self, position: usize) -> bool {
        position >= self.level.row_words
    }

    #[inline]
    pub(crate) fn push_level(&mut self) {
        self.outer_levels.push(self.level);
        self.stamps_used += 1;
        self.level = Level {
            changes: self.changes.height(),
            cells: self.cells.save(),
            row_words: self.row_words.len(),
            stamp: self.stamps_used,
        };
    }

    /// Undoes the innermost level, and tells `restored` of each variable that it had changed.
    #[inline]
    pub(crate) fn pop_level(&mut self, mut restored: impl FnMut(Var)) {
        debug_assert!(self.queue.is_empty(), "a queued change would outlive its level");
        let (words, sizes) = (&mut self.words[..], &mut self.sizes[..]);
        self.changes.unwind(self.level.changes, |change| {
            words[change.position as usize] = change.word;
            sizes[change.var as usize] = change.size;
            restored(change.var as usize);
        });
        self.cells.restore(self.level.cells);
        self.row_words.truncate(self.level.row_words);
        self.level = self.outer_levels.pop().expect("a level was pushed");
    }
}
