//! Every tuning value of the engine. None changes an answer.

use std::ops::RangeInclusive;

// What each step is charged on the meter, in about nanoseconds.

/// Setting a literal or a bound, propagating it and undoing it.
pub(crate) const WORK_PER_EVENT: usize = 30;
/// Passing a watch, and reading its clause.
pub(crate) const WORK_PER_WATCH: usize = 3;
pub(crate) const WORK_PER_CLAUSE: usize = 20;
pub(crate) const WORK_PER_EDGE: usize = 4;
pub(crate) const WORK_PER_SUBSCRIBER: usize = 6;
/// Taking a row or a propagator from its queue, and reading one of its terms.
pub(crate) const WORK_PER_ROW: usize = 20;
pub(crate) const WORK_PER_TERM: usize = 3;
pub(crate) const WORK_PER_SORTED_ITEM: usize = 15;
pub(crate) const WORK_PER_REASON_ATOM: usize = 12;
pub(crate) const WORK_PER_HEAP_POP: usize = 60;
pub(crate) const WORK_PER_NEW_CLAUSE: usize = 150;
pub(crate) const WORK_PER_NEW_BYTE: usize = 2;
/// Preparing one term of the cost for a search under assumptions, and making one entry of the linear program.
pub(crate) const WORK_PER_COST_TERM: usize = 50;
pub(crate) const WORK_PER_LP_ENTRY: usize = 60;
/// Evaluating a relation on one tuple.
pub(crate) const WORK_PER_CALL: usize = 50;
/// The work after which propagation looks at the meter.
pub(crate) const WORK_BETWEEN_LOOKS: u64 = 1 << 14;

// Encoding.

/// A variable with so few values gets all their literals as soon as it needs one.
pub(crate) const FEW_VALUES: u64 = 64;
/// With so few, it gets them even for a comparison with its least or greatest value.
pub(crate) const VERY_FEW_VALUES: u64 = 4;
/// No variable gets all its literals if it has more values than this.
pub(crate) const MOST_VALUE_LITERALS: u64 = 1 << 13;
/// A table or a list may give more to a variable that has at most so many values for each of its rows.
pub(crate) const VALUES_PER_MENTION: u64 = 4;
/// A global constraint uses the literals of values up to so many in all, and so many for each operand times their number.
pub(crate) const MOST_LITERALS_PER_GLOBAL: u64 = 1 << 20;
pub(crate) const MOST_VALUES_PER_OPERAND: u64 = 16;
/// A function of one variable is a table up to so many values.
pub(crate) const MOST_VALUES_TO_TABULATE: u64 = 256;
/// `x ≠ y` is a clause for each value up to so many, if the literals exist. Beyond, it is `x < y or x > y`.
pub(crate) const MOST_VALUES_TO_DIFFER: u64 = 256;
/// The clauses that all equalities together may spend on tying values.
pub(crate) const MOST_VALUE_TIES: u64 = 1 << 21;
/// A constraint on one variable is applied to its domain by trying each value, up to so many.
pub(crate) const MOST_VALUES_TO_NARROW: u64 = 1 << 12;
/// The largest table made of a binary relation that bounds would serve badly, and of a term with no other encoding.
pub(crate) const MOST_PAIRS_TO_TABULATE: u64 = 1 << 12;
pub(crate) const MOST_TUPLES_TO_TABULATE: u64 = 1 << 14;
/// A value with no more conflicts than this gets a clause for each, and not one for its supports.
pub(crate) const FEW_CONFLICTS: usize = 3;
/// Prime implicates are sought for a table of up to so many rows.
pub(crate) const MOST_ROWS_FOR_IMPLICATES: usize = 64;
/// That search gives up once it holds more than so many candidates for each row.
pub(crate) const CANDIDATE_IMPLICATES_PER_ROW: usize = 2;
/// A table of costs is read tuple by tuple if it has no more than so many for each one that it lists.
pub(crate) const TUPLES_PER_LISTED_COST: u64 = 4;
/// A table of costs on two variables gets clauses of supports if it has no more distinct costs than this.
pub(crate) const MOST_COSTS_FOR_SUPPORTS: usize = 6;
/// A product is one case for each value of a factor that has no more than so many.
pub(crate) const MOST_CASES_OF_PRODUCT: u64 = 3;
/// A convex cost of a distance has a literal for each unit, up to so many.
pub(crate) const MOST_STEPS_OF_CONVEX_COST: i64 = 1 << 10;
/// The sizes of all-different that get Hall intervals, which take quadratic time.
pub(crate) const HALL_INTERVAL_SIZES: RangeInclusive<usize> = 4..=1000;
/// Tasks get a literal for the order of each pair, and overload checking, up to so many.
pub(crate) const MOST_TASKS_FOR_PAIRS: usize = 400;
pub(crate) const MOST_TASKS_FOR_OVERLOAD: usize = 1000;
/// How many of the cliques found among disjunctions a task may be in, on average.
pub(crate) const DISJUNCTIVES_PER_TASK: usize = 3;
/// The work for each search for cliques.
pub(crate) const WORK_FOR_CLIQUES: u64 = 20_000_000;

// Symmetry.

/// Symmetries are looked for after so much work, plus so many times that of the encoding.
pub(crate) const WORK_BEFORE_SYMMETRIES: u64 = 5_000_000;
pub(crate) const ENCODINGS_BEFORE_SYMMETRIES: u64 = 16;
/// If that search runs out of work, it is made again when the total work has grown so many times.
pub(crate) const GROWTH_OF_SYMMETRY_SEARCH: u64 = 6;
/// How many times the solver's memory the search takes.
pub(crate) const COPIES_TO_FIND_SYMMETRIES: usize = 6;
pub(crate) const WORK_PER_DRAWN_EDGE: usize = 100;
pub(crate) const WORK_PER_REFINEMENT_STEP: u64 = 3;
pub(crate) const LONGEST_AT_MOST_ONE_IN_PAIRS: usize = 16;
/// After so many vertices that looked like a base vertex and were not, the rest of its cell is passed over.
pub(crate) const MOST_FAILURES_PER_ORBIT: usize = 8;
/// The most clauses from orbits, and the most pairs of literals that one generator compares.
pub(crate) const MOST_SYMMETRY_CLAUSES: usize = 100_000;
pub(crate) const LONGEST_SYMMETRY_COMPARISON: usize = 50;

// Propagation.

/// How often a bound must have risen on one level before a cycle is sought behind it.
pub(crate) const REPEATS_BEFORE_CYCLE_SEARCH: u32 = 4;
pub(crate) const LONGEST_ROW_IN_CYCLE: usize = 256;
/// A redundant propagator skips one more call for each so much work that it has wasted.
pub(crate) const WASTE_PER_SKIPPED_CALL: u64 = 20_000;
/// A conflict divides its wasted work by the first, and an inference forgives one part in the second.
pub(crate) const WASTE_DIVISOR_ON_CONFLICT: u64 = 2;
pub(crate) const WASTE_FORGIVEN_BY_INFERENCE: u64 = 16;
/// Time-tabling pushes a task through a stretch point by point if that takes no more steps than this.
pub(crate) const MOST_POINTWISE_STEPS: i64 = 4;
/// A term that can only be evaluated has the ends of its last open variable tried if they are no further apart.
pub(crate) const MOST_VALUES_TO_TRY: i64 = 1 << 12;

// Learning.

pub(crate) const MINIMISATION_DEPTH: usize = 32;
/// Minimisation does not ask longer rows for their reasons.
pub(crate) const LONGEST_ROW_TO_MINIMISE: usize = 32;
/// The tiers of learnt clauses.
pub(crate) const LBD_KEPT_FOR_EVER: u32 = 2;
pub(crate) const LBD_KEPT_WHILE_USED: u32 = 5;
/// The share of the unprotected clauses that a reduction deletes.
pub(crate) const PERCENT_DELETED: usize = 60;
/// The conflicts before the first upkeep. The interval grows with the square root of their number.
pub(crate) const CONFLICTS_BEFORE_UPKEEP: u64 = 400;
/// How many times more work search gets than probing, and than vivification.
pub(crate) const SEARCH_PER_PROBING: u64 = 25;
pub(crate) const SEARCH_PER_VIVIFYING: u64 = 12;

// Workers.

/// Encoding recurses through expressions.
pub(crate) const STACK_BYTES: usize = 64 << 20;
/// The learnt clauses that are sent to the other workers, and how many may wait for each.
pub(crate) const HIGHEST_LBD_SHARED: u32 = 8;
pub(crate) const LONGEST_CLAUSE_SHARED: usize = 60;
pub(crate) const MOST_UNREAD_CLAUSES: usize = 10_000;

// Search.

/// The factor by which activities fade with each conflict, in each mode.
pub(crate) const FOCUSED_DECAY: f64 = 0.92;
pub(crate) const STABLE_DECAY: f64 = 0.96;
/// The conflicts in the first focused mode and the first stable one. Each later pair has so many more.
pub(crate) const FIRST_MODE_CONFLICTS: u64 = 1000;
/// The conflicts over which the LBD is averaged, and by how much the recent mean must pass the usual one for a restart.
pub(crate) const RECENT_LBD_WINDOW: u64 = 32;
pub(crate) const USUAL_LBD_WINDOW: u64 = 4096;
pub(crate) const RESTART_MARGIN: f64 = 1.1;
pub(crate) const LEAST_CONFLICTS_PER_RESTART: u64 = 10;
pub(crate) const LUBY_UNIT: u64 = 100;
/// In the stable mode, one run in so many branches on the model's variables first.
pub(crate) const RESTARTS_PER_MODEL_FIRST_RUN: u64 = 5;
/// While there is no solution, one stable mode in so many starts from random phases.
pub(crate) const STABLE_MODES_PER_RANDOM_START: u64 = 2;
/// A trail gives new targets if it is longer by one part in this, so that a long one is not copied at every conflict.
pub(crate) const TRAIL_GROWTH_DIVISOR: usize = 512;
/// How many of the model's variables are compared to choose one, and up to how many values a domain is counted exactly.
pub(crate) const BRANCHING_WINDOW: usize = 256;
pub(crate) const MOST_VALUES_TO_COUNT: usize = 64;
/// In a large model fewer are compared, so that choosing all of them takes no more comparisons than this.
pub(crate) const COMPARISONS_PER_DESCENT: usize = 1 << 20;
pub(crate) const LEAST_BRANCHING_WINDOW: usize = 4;
/// A wider domain may be bisected, and one bisection in so many takes the other half.
pub(crate) const WIDEST_DOMAIN_TO_ENUMERATE: u64 = 64;
pub(crate) const BISECTIONS_PER_FLIP: u8 = 8;

// Optimisation.

/// The work of a strategy's first turn, with so much more for each variable. Later ones grow by at most the longest.
pub(crate) const LEAST_TURN: u64 = 500_000;
pub(crate) const TURN_PER_VARIABLE: u64 = 400;
pub(crate) const LONGEST_TURN: u64 = 100_000_000;
pub(crate) const STRESSED_TURN: u64 = 1000;
/// A turn grows by the strategy's work so far divided by this.
pub(crate) const TURN_DIVISOR: u64 = 3;
/// The part of the gap that the first solution counts as closing, and that a bound does while there is none.
pub(crate) const PROGRESS_OF_FIRST_SOLUTION: f64 = 0.5;
pub(crate) const GAP_CLOSED_WITHOUT_SOLUTION: f64 = 0.5;
/// A sum in the cost is left whole if a part of it would weigh this much.
pub(crate) const HEAVIEST_EXPANDED_WEIGHT: i64 = 1 << 40;
/// Shares of the work, where that of plain descent is 1: of a strategy that achieves nothing, of the one that closes the gap
/// fastest, and of a bound that leaves no gap.
pub(crate) const LEAST_SHARE: f64 = 0.08;
pub(crate) const SHARE_FOR_PROGRESS: f64 = 3.0;
pub(crate) const SHARE_FOR_CORES: f64 = 1.5;
pub(crate) const SHARE_FOR_RELAXATION: f64 = 6.0;
/// The share of a strategy that is on trial. It has halved after the work of so many first turns.
pub(crate) const SHARE_ON_TRIAL: f64 = 1.5;
pub(crate) const TURNS_ON_TRIAL: u64 = 4;
/// The trial of a relaxation whose bound is still rising at the root.
pub(crate) const TURNS_TO_SOLVE: u64 = 60;
/// A bound's share is scaled by powers of two fractions: how much it closes of what the best bound does, and of the whole gap.
pub(crate) const EXPONENT_OF_LEAD: i32 = 8;
pub(crate) const EXPONENT_FOR_CORES: i32 = 2;
pub(crate) const EXPONENT_FOR_RELAXATION: i32 = 6;
/// The factor by which a turn's progress fades with each later turn of its strategy.
pub(crate) const PROGRESS_DECAY: f64 = 0.5;
/// Progress earns its full share only at a pace that closes this part of the gap in as much work as has been done.
pub(crate) const NOTABLE_PROGRESS: f64 = 0.3;
/// The work for an attempt to gain more than one unit at once.
pub(crate) const WORK_PER_LEAP: u64 = 1_000_000;
/// It gets the turn divided by the first if that is more. If it decides nothing, the leap is divided by the second.
pub(crate) const LEAP_WORK_DIVISOR: u64 = 8;
pub(crate) const UNDECIDED_LEAP_DIVISOR: u64 = 8;
/// The share of the variables that the first neighbourhood frees, and the factor by which it changes.
pub(crate) const FIRST_SHARE_FREED: f64 = 0.2;
pub(crate) const NEIGHBOURHOOD_GROWTH: f64 = 1.15;
pub(crate) const WORK_PER_NEIGHBOURHOOD: u64 = 1_000_000;
/// The draws for a variable that shares a term with a free one, before any is taken.
pub(crate) const TRIES_FOR_NEIGHBOUR: usize = 20;
/// After so many variables have failed to keep their values, the rest are left free.
pub(crate) const MOST_FAILURES_TO_FIX: usize = 30;

// Cores.

/// The heaviest term that joins a stratum weighs at most so many times the lightest.
pub(crate) const WEIGHT_RATIO_IN_STRATUM: i64 = 2;
/// A search that shrinks or exhausts a core gets the work that finding it took, and this much more.
pub(crate) const LEAST_WORK_TO_SHRINK: u64 = 100_000;
/// How many times that work all the searches that shrink one core may take.
pub(crate) const SHRINKING_PER_CORE: u64 = 4;
/// The work on cores, for each term of the cost, between two rounds of hardening.
pub(crate) const CORE_WORK_PER_TERM: u64 = 500;
/// The work for finding costs that exclude each other.
pub(crate) const WORK_FOR_EXCLUSIONS: u64 = 20_000_000;
/// The objective gets the cost as the cores write it whenever their bound has gained one part in so many of the gap.
pub(crate) const GAP_PER_REWRITING: i128 = 8;

// The relaxation.

/// About what a column and an entry of a row take, and what the whole program does as a multiple of the solver.
pub(crate) const BYTES_PER_LP_COLUMN: usize = 300;
pub(crate) const BYTES_PER_LP_ENTRY: usize = 40;
pub(crate) const COPIES_TO_RELAX: usize = 4;
/// How many times longer it waits before it is built, if there is no cost to bound.
pub(crate) const PATIENCE_WITHOUT_COSTS: u64 = 30;
/// The work for trying values to find the bounds that they imply.
pub(crate) const WORK_FOR_IMPLIED_BOUNDS: u64 = 30_000_000;
/// The work for solving the program at one node.
pub(crate) const WORK_PER_LP_NODE: u64 = 50_000_000;
/// By how much the simplex must pass the greatest cost that is wanted before it stops.
pub(crate) const CUTOFF_MARGIN: f64 = 0.05;
/// A round adds so many cuts, or a quarter of the rows. It seeks no denser kind once it has found enough.
pub(crate) const CUTS_PER_ROUND: usize = 100;
pub(crate) const ENOUGH_CUTS: usize = 20;
/// Cutting at the root ends when three rounds together close less than this part of the gap.
pub(crate) const LEAST_GAIN_OF_CUTS: f64 = 0.12;
/// There, the gap counts for at most so many times what all cuts have gained.
pub(crate) const GAP_PER_GAIN_OF_CUTS: f64 = 4.0;
/// How many times more work a round of cuts gets than rounding its solution.
pub(crate) const CUTTING_PER_ROUNDING: u64 = 4;
/// How many times more work the tree gets than the cuts in it.
pub(crate) const TREE_PER_CUTTING: u64 = 8;
