//! The state of one search: domains, the propagators' cells, and the trails that undo changes to both.
//!
//! A domain is a set of value indexes. It is kept as one word of bits, as several words with their bounds, or as its
//! bounds only. The last kind ignores the removal of an inner value, so every propagator must still reject a forbidden
//! tuple once its scope is fixed.
//!
//! This file lays the state out. `levels` undoes it, `domains` reads it, `narrow` changes it, and `queue` lists the
//! variables that changed.
//!
//! # Invariants
//!
//! - No domain is empty. Its size and its bounds agree with its bits.
//! - Variables, cells and hints are added only while compiling, before the first level.

mod domains;
mod levels;
mod narrow;
mod queue;
mod values;

use csp_state::{Trail, Trailed, bits};

use levels::Level;
use queue::ChangeQueue;
pub(crate) use values::Values;

/// A variable of the engine. Those of the network come first, under their own indexes.
pub(crate) type Var = usize;

/// The position of a word that is always zero.
pub(crate) const EMPTY_WORD: u32 = 0;

/// Where a domain is kept.
#[derive(Clone, Copy, Debug)]
struct Layout {
    first_word: u32,
    word_count: u32,
    /// The cell with the least and greatest index. A domain of one word has none.
    bounds: u32,
}

/// What a word of a domain was before a change, and the size of that domain.
#[derive(Clone, Copy, Debug)]
struct Change {
    var: u32,
    size: u32,
    position: u32,
    word: u64,
}

/// A trailed word of a propagator's state.
#[derive(Clone, Copy, Debug)]
struct Cell {
    value: u64,
    /// The stamp of the level that last trailed it, so that no level does so twice.
    stamp: u64,
}

/// Sixty-four rows of a table, of which some are still valid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowWord {
    pub(crate) at: usize,
    pub(crate) valid: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Store {
    layouts: Vec<Layout>,
    values: Vec<Values>,
    sizes: Vec<u32>,
    words: Vec<u64>,
    /// The variable of each word.
    owners: Vec<u32>,
    changes: Trail<Change>,
    cells: Trailed<Cell>,
    level: Level,
    outer_levels: Vec<Level>,
    stamps_used: u64,
    queue: ChangeQueue,
    /// A stack of lists of valid rows. What a level pushed goes when the level does.
    pub(crate) row_words: Vec<RowWord>,
    /// Residues and the like. They are not trailed, so a hint is checked before it is trusted.
    pub(crate) hints: Vec<u32>,
}

/// Two indexes in one cell.
pub(crate) fn pack(low: usize, high: usize) -> u64 {
    low as u64 | (high as u64) << 32
}

pub(crate) fn unpack(cell: u64) -> (usize, usize) {
    (cell as u32 as usize, (cell >> 32) as usize)
}

impl Store {
    pub(crate) fn new() -> Self {
        Self {
            layouts: Vec::new(),
            values: Vec::new(),
            sizes: Vec::new(),
            words: vec![0],
            owners: vec![0],
            changes: Trail::default(),
            cells: Trailed::default(),
            level: Level::default(),
            outer_levels: Vec::new(),
            stamps_used: 0,
            queue: ChangeQueue::default(),
            row_words: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// Adds a variable, which starts in the queue. A domain of one word has its bits whatever `with_bits` says.
    pub(crate) fn add_variable(&mut self, values: Values, with_bits: bool) -> Var {
        debug_assert_eq!(self.depth(), 0);
        let (var, len, first_word) = (self.sizes.len(), values.len(), self.words.len());
        if with_bits || values.fit_one_word() {
            self.words.extend(bits::full(len));
            self.owners.resize(self.words.len(), var as u32);
        }
        let bounds = if values.fit_one_word() { 0 } else { self.add_cells([pack(0, len - 1)]) as u32 };
        let word_count = (self.words.len() - first_word) as u32;
        self.layouts.push(Layout { first_word: first_word as u32, word_count, bounds });
        self.values.push(values);
        self.sizes.push(len as u32);
        self.queue.add_variable();
        var
    }

    /// Adds trailed cells, and gives the position of the first.
    pub(crate) fn add_cells(&mut self, values: impl IntoIterator<Item = u64>) -> usize {
        debug_assert_eq!(self.depth(), 0);
        self.cells.append(values.into_iter().map(|value| Cell { value, stamp: 0 }))
    }

    /// Adds hints that are zero, and gives the position of the first.
    pub(crate) fn add_hints(&mut self, count: usize) -> usize {
        self.hints.resize(self.hints.len() + count, 0);
        self.hints.len() - count
    }

    /// Takes from the queue a variable whose domain has changed.
    #[inline(always)]
    pub(crate) fn next_changed(&mut self) -> Option<Var> {
        self.queue.pop(&self.sizes)
    }
}
