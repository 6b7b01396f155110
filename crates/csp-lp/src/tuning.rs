//! Every tolerance and tuning value of the crate. None of them bears on whether a proof or a cut is valid.

// The simplex.

/// A computed entry below this is taken for zero.
pub(crate) const ZERO: f64 = 1e-12;
/// How far a basic variable may lie outside its bounds.
pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-7;
/// How far a reduced cost may have the wrong sign, in units of cost.
pub(crate) const DUAL_TOLERANCE: f64 = 1e-8;
/// The same as a share of the largest cost, which takes over when doubles cannot resolve the former.
pub(crate) const RELATIVE_DUAL_TOLERANCE: f64 = 4e-15;
/// Costs move by about this much to break ties. Summed over a solution, it must stay well below one unit.
pub(crate) const PERTURBATION: f64 = 2e-5;
/// The least size of a pivot.
pub(crate) const LEAST_PIVOT: f64 = 1e-8;
/// The factors are rebuilt if a pivot's row and column disagree on it by this share.
pub(crate) const PIVOT_DISAGREEMENT: f64 = 1e-6;
/// The least steepest-edge weight.
pub(crate) const LEAST_WEIGHT: f64 = 1e-4;
/// One solve gives up after so many pivots for each column and row.
pub(crate) const PIVOTS_PER_VARIABLE: u64 = 20;
/// The updates between two factorisations.
pub(crate) const MOST_UPDATES: usize = 96;
/// A pivot of the factorisation is at least this share of the largest entry in its column.
pub(crate) const MARKOWITZ_THRESHOLD: f64 = 0.1;
/// The columns that are searched for that pivot.
pub(crate) const MARKOWITZ_COLUMNS: usize = 3;

// The pool of rows.

/// The violation from which a waiting row enters the simplex.
pub(crate) const LEAST_VIOLATION: f64 = 1e-5;
/// So many violated rows may enter at once, or as many as the simplex already has.
pub(crate) const ROW_BATCH: usize = 200;
/// A row leaves the simplex after it was slack in so many solutions in a row.
pub(crate) const SLACK_AGE: u32 = 6;
/// A cut is forgotten after so many scans of the pool found it satisfied.
pub(crate) const CUT_AGE: u32 = 300;

// Cuts.

/// A value this close to an integer is not fractional.
pub(crate) const INTEGRALITY: f64 = 1e-4;
/// The least distance from the solution to a cut.
pub(crate) const LEAST_EFFICACY: f64 = 1e-3;
/// Of two cuts whose cosine is above this, one is kept.
pub(crate) const MOST_PARALLELISM: f64 = 0.9;
/// The largest coefficient of a rounded cut.
pub(crate) const LARGEST_COEFFICIENT: i128 = 1 << 24;
/// The multiples of a mixed-integer rounding that are tried when its coefficients are made integers.
pub(crate) const ROUNDING_SCALES: [i128; 7] = [1, 2, 3, 4, 12, 60, 840];
/// The least of those is taken that has this share of the best efficacy.
pub(crate) const ROUNDING_SHARE: f64 = 0.9;
/// Tableau rows are scaled by this to become integers. It has every small factor, so that most become exact.
pub(crate) const GOMORY_DIVISOR: i128 = 720_720 << 14;
/// The tableau rows that one round tries.
pub(crate) const GOMORY_ROWS: usize = 50;
/// A Gomory cut may have this many terms, and a tenth of the columns more.
pub(crate) const GOMORY_TERMS: usize = 100;
/// The divisors that are tried on a single row.
pub(crate) const ROW_DIVISORS: usize = 6;
/// The most rows of a path, and the most terms of each.
pub(crate) const LONGEST_PATH: usize = 8;
pub(crate) const LONGEST_PATH_ROW: usize = 50;
/// The rows that enter elimination modulo 2.
pub(crate) const ZERO_HALF_ROWS: usize = 3000;
/// The zero-half cuts that one round builds.
pub(crate) const ZERO_HALF_CUTS: usize = 100;
/// In the search for odd cycles, an edge is this much longer than its gap, so that the cuts are sparse. It grows by the
/// second for each cut that has it, so that they differ.
pub(crate) const CYCLE_EDGE_LENGTH: f64 = 0.004;
pub(crate) const CYCLE_REUSE_LENGTH: f64 = 0.04;
/// The nodes of the search for a heavy clique around one literal.
pub(crate) const CLIQUE_NODES: u32 = 60;
/// A larger at-most-one stays out of the conflict graph, where it could take quadratic room.
pub(crate) const LARGEST_CLIQUE: usize = 1500;
/// The work that one call of a separator may take.
pub(crate) const SEPARATION_WORK: u64 = 20_000_000;
