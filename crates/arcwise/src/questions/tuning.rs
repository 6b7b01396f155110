//! The tuning values of the questions. None changes an answer.

use std::ops::RangeInclusive;

/// The most solutions that one search is told to avoid. A cell that knows more is split first.
pub(super) const MOST_EXCLUDED: usize = if cfg!(test) { 3 } else { 256 };
/// The most solutions that a cell gathers between two searches.
pub(super) const MOST_GATHERED: usize = if cfg!(test) { 6 } else { 8192 };
/// The nodes of the first attempt to list a cell whole, and of the longest.
pub(super) const LISTING_NODES: RangeInclusive<u64> = if cfg!(test) { 1..=4 } else { 500..=20_000 };
/// The most tuples of a binary term that is tested for being a function.
pub(super) const LARGEST_FUNCTION: usize = 1 << 18;

/// Work is in units of about a nanosecond. That of a search is estimated from its nodes and its terms.
pub(super) const NODE_WORK: u64 = 5_000;
pub(super) const TERM_WORK: u64 = 5_000;
pub(super) const SEARCH_WORK: u64 = 200_000;
/// The work that an engine does between two checkpoints.
#[cfg(feature = "counting")]
pub(super) const CHECKPOINT_WORK: u64 = if cfg!(test) { 1 << 24 } else { 1 << 17 };
/// The work of evaluating a term, for each variable of its scope.
pub(super) const EVALUATION_WORK: u64 = 10;
/// Each kind of move may take so many times the work of the searches.
pub(super) const NEIGHBOURHOOD_FACTOR: u64 = 3;
/// A move takes a variable at most so many values away.
pub(super) const LONGEST_MOVE: usize = 128;
/// A move that breaks a constraint on at most so many variables may change another one to mend it.
pub(super) const WIDEST_MENDED: usize = 3;

/// The most tuples of a table in the chain that measures a distance.
pub(super) const LARGEST_LINK: usize = 1 << 16;

/// The nodes of each search that completes or repairs a start.
pub(super) const REPAIR_NODES: u64 = 20_000;
/// The nodes of the search for a solution on which inference builds its lower bounds.
#[cfg(feature = "counting")]
pub(super) const INFERENCE_NODES: u64 = 2_000;
