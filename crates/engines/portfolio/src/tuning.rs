//! The tuned numbers of the portfolio. The first shares are a table in `lineup`. None of them changes an answer.

/// The work meter's units in about a millisecond.
const MS: u64 = 1_000_000;

// Turns.

/// The work that the favourite does before any other engine starts, so that an easy network starts no thread.
pub(crate) const HEAD_START: u64 = 12 * MS;
/// The shortest turn. Waking a thread and refilling its caches takes about a tenth of a millisecond.
pub(crate) const SHORTEST_TURN: u64 = 4 * MS;
/// The longest turn.
pub(crate) const LONGEST_TURN: u64 = 100 * MS;
/// Between those, a turn is the work so far divided by this.
pub(crate) const TURN_DIVISOR: u64 = 16;

// Shares.

/// No engine that is running gets less of the work than this.
pub(crate) const LEAST_SHARE: f64 = 0.03;
/// What a better solution counts for, beside a better bound that closes as much of the gap. Solutions come easily at
/// first to any engine, and it is the bound that ends a proof.
pub(crate) const SOLUTION_CREDIT: f64 = 0.25;
/// The most progress that one better solution counts for. Progress is the logarithm of the factor by which the gap shrank.
pub(crate) const MOST_SOLUTION_PROGRESS: f64 = 0.05;
/// Progress and the first guess have an equal say when doubling the work so far would make this much progress.
pub(crate) const TELLING_PROGRESS: f64 = 0.8;

// Eviction.

/// An engine is evicted, which frees its memory, once it has had the least share for this much work of all engines.
pub(crate) const LOSING_WORK: u64 = 30_000 * MS;
/// It starts afresh when the work so far has grown by this factor.
pub(crate) const EVICTION_FACTOR: u64 = 3;

// Memory.

/// The default budget of all engines together.
pub(crate) const MEMORY_BUDGET: usize = 2 << 30;
/// Beside other engines, the hard one gets at most the budget divided by this.
pub(crate) const HARD_MEMORY_DIVISOR: usize = 8;

// The lineup.

/// A term with more tuples than this is too large to be worth a table.
pub(crate) const TABULATED_TUPLES: usize = 1 << 16;
/// The hard engine filters an all-different by matching on domains up to this size.
pub(crate) const MATCHED_VALUES: usize = 1 << 10;
/// A penalty that falls short of the sum of the unary costs by one part in this has only been rounded.
pub(crate) const ROUNDING_OF_PENALTY: u64 = 100;

// Enumeration.

/// The hard engine's share of listing and explaining, where bit sets suit the network and where they do not.
pub(crate) const HARD_SHARE_ON_BIT_SETS: f64 = 0.7;
pub(crate) const HARD_SHARE_ELSEWHERE: f64 = 0.35;
/// The engines list solutions in turns until there are so many. Then the one that found most goes on alone.
pub(crate) const CONTESTED_SOLUTIONS: usize = 200;
/// The learning engine keeps a clause for each solution, so it goes on only if it found so many times more for its share.
pub(crate) const ENUMERATION_MARGIN: f64 = 8.0;
