//! Every tuned number of the engine. None of them changes an answer.

const MIB: usize = 1 << 20;

// Prices. Loops count steps, which are word operations or reads of one cell.

/// The units of the work meter, about nanoseconds, that one step takes.
pub(crate) const STEP_WORK: u64 = 4;
/// Choosing a decision, and later undoing it.
pub(crate) const NODE_STEPS: usize = 64;
/// Taking a variable or a propagator from its queue.
pub(crate) const DEQUEUE_STEPS: usize = 8;
/// Asking the network for the cost of a tuple. It may call a slow closure, so this errs high and limits act soon.
pub(crate) const EVALUATION_STEPS: usize = 40;
/// Evaluating a small expression on one tuple.
pub(crate) const EXPRESSION_STEPS: usize = 8;
/// Compiling one term, or one variable, or one operand of a sum.
pub(crate) const COMPILE_STEPS: usize = 64;

// Memory, for one compiled network. Past a budget the engine filters less or more slowly.

/// For the bits of domains of more than one word.
pub(crate) const DOMAIN_BYTES: usize = 8 * MIB;
/// For matrices and rows that the network does not list itself.
pub(crate) const TABLE_BYTES: usize = 32 * MIB;
/// For the masks of compact tables.
pub(crate) const MASK_BYTES: usize = 32 * MIB;
/// For the copies of matrices that are laid out for vectors, and for residues.
pub(crate) const ARC_BYTES: usize = 24 * MIB;
/// A matrix or a set of masks is free up to this many bytes for each cell of the table that it stands for.
pub(crate) const FREE_BYTES_PER_CELL: usize = 8;
/// The most literals in all the nogoods of one worker.
pub(crate) const NOGOOD_LITERALS: usize = 1 << 20;

// Domains.

/// A larger domain is kept as its bounds.
pub(crate) const BITSET_VALUES: usize = 1 << 16;
/// How many values are tested at each end of a domain that is kept as its bounds.
pub(crate) const SHAVED_VALUES: usize = 64;
/// How far into the queue of changed variables to look for a small domain.
pub(crate) const QUEUE_WINDOW: usize = 16;

// Tabulation. A table gives arc consistency, and costs one evaluation for each tuple.

/// The most tuples evaluated for one network.
pub(crate) const TOTAL_EVALUATIONS: usize = 1 << 24;
/// An expression with so few tuples is tabulated even if it could be a sum.
pub(crate) const SMALL_EXPRESSION_TUPLES: usize = 1 << 12;
/// The most tuples of an expression on two variables, which could fall back on intervals.
pub(crate) const EXPRESSION_PAIRS: usize = 1 << 17;
/// The same on more variables.
pub(crate) const EXPRESSION_TUPLES: usize = 1 << 14;
/// The most tuples of a term on two variables that could only be forward checked.
pub(crate) const OPAQUE_PAIRS: usize = 1 << 20;
/// The same on more variables, and for a term with costs.
pub(crate) const OPAQUE_TUPLES: usize = 1 << 16;
/// The most tuples of a sum of three variables that is no inequality.
pub(crate) const TERNARY_SUM_TUPLES: usize = 1 << 10;
/// The most values of a variable for which a function of it is tabulated, when that needs a variable of its own.
pub(crate) const UNARY_FUNCTION_VALUES: usize = 1 << 10;
/// The most values of a variable for which a function of it is listed inside a sum, and needs no variable.
pub(crate) const LISTED_ADDEND_VALUES: usize = 256;
/// The most classes into which a binary expression may sort the values of a variable, for a table of classes.
pub(crate) const VALUE_CLASSES: usize = 32;
/// The most ranges of a condition that is rewritten as a disjunction.
pub(crate) const CONDITION_RANGES: usize = 8;
/// The most pairs of operands, boxes or lists in a global constraint that is written as a formula.
pub(crate) const FORMULA_PAIRS: usize = 1 << 15;
/// The most comparisons of an operand with a value in such a formula.
pub(crate) const FORMULA_PARTS: usize = 1 << 17;
/// The most tests of a hybrid table that is written as a formula, which is evaluated whole at each change.
pub(crate) const HYBRID_TESTS: usize = 1 << 10;
/// The most values, over all operands of an nValues, for which each distinct one gets a count.
pub(crate) const COUNTED_VALUES: usize = 1 << 18;
/// The most values, over all entries of an element, that are listed for the variable of its result.
pub(crate) const ELEMENT_RESULT_VALUES: usize = 1 << 12;

// Binary constraints.

/// Arcs are packed only if there are so many for each variable. In a sparser network most lanes would be idle.
pub(crate) const PACKED_ARCS_PER_VARIABLE: usize = 2;
/// Between larger domains, residues beat blocks of rows.
pub(crate) const BLOCKED_VALUES: usize = 256;
/// An arc unites its source's rows while that reads at most so many words for each value of its target.
pub(crate) const UNITED_WORDS_PER_VALUE: usize = 2;
/// The fewest variables of a clique of disequalities that gets a matching propagator.
pub(crate) const SMALLEST_CLIQUE: usize = 4;
/// Such a clique has at most one value to spare for so many variables.
pub(crate) const CLIQUE_VARIABLES_PER_SPARE_VALUE: usize = 4;
/// The work that may go into finding those cliques.
pub(crate) const CLIQUE_WORK: u64 = 40_000_000;

// Propagators.

/// Seeking one support in a compact table takes as long as reading this many cells of rows.
pub(crate) const CELLS_PER_SUPPORT: usize = 12;
/// From this arity on, a table is not filtered where that does not pay.
pub(crate) const THROTTLED_ARITY: usize = 7;
/// One removal by such a table pays for this many calls.
pub(crate) const CALLS_PER_REMOVAL: u32 = 128;
/// The most calls that are paid for in advance.
pub(crate) const MOST_PREPAID_CALLS: u32 = 4 * CALLS_PER_REMOVAL;
/// So many skipped calls pay for one more, so that the table notices when filtering starts to pay.
pub(crate) const SKIPS_PER_CALL: u32 = 256;
/// An all-different with operands `x + c` gets no matching if such an `x` has more values than this.
pub(crate) const SHIFTED_MATCHING_VALUES: usize = 64;
/// An element compares larger domains by their bounds only.
pub(crate) const ELEMENT_VALUES: usize = 1024;
/// An expression's last open variable is tested value by value if it has this many values, or fewer.
pub(crate) const INTENSION_TESTED_VALUES: usize = 256;
/// With several variables open, a term is forward checked only if this many tuples are left, or fewer.
pub(crate) const FORWARD_CHECKED_TUPLES: usize = 256;

// The variable order.

/// How much more each conflict weighs than the one before.
pub(crate) const WEIGHT_GROWTH: f32 = 1.0005;
/// The weight that a conflict spreads over the variables whose changes led to it, in units of its own weight.
pub(crate) const PRUNING_WEIGHT: f32 = 2.0;
/// The most variables of one constraint that gain weight from a conflict.
pub(crate) const BUMPED_VARIABLES: usize = 256;
/// The first weight of a variable in no constraint. Each constraint adds 1.
pub(crate) const LEAST_FIRST_WEIGHT: f32 = 0.01;
/// A seed other than 0 raises each first weight by up to this fraction.
pub(crate) const SEED_NOISE: f32 = 0.25;
/// Last conflict applies from this depth on. A shallower tree has few irrelevant decisions to back out of.
pub(crate) const LAST_CONFLICT_DEPTH: usize = 20;

// Values and restarts.

/// A domain with more values is cut in half instead of being tried value by value.
pub(crate) const ENUMERATED_VALUES: usize = 512;
/// Larger domains are not ranked by promise. A rank must fit a byte.
pub(crate) const RANKED_VALUES: usize = 256;
/// The conflicts before the first restart.
pub(crate) const FIRST_RUN_CONFLICTS: f64 = 20.0;
/// How many times longer each run is than the one before.
pub(crate) const RUN_GROWTH: f64 = 1.4;
/// The work for which each of several workers searches alone, to learn where to split.
pub(crate) const WARM_UP_WORK: u64 = 130_000_000;

// Explanations.

/// A search without several terms is given up after so many times the work of the last proof.
pub(crate) const SHRINKING_PATIENCE: u64 = 4;
/// It is given this much work besides.
pub(crate) const SHRINKING_WORK: u64 = 6_500_000;
/// The share of its conflict weights that one search hands to the next.
pub(crate) const INHERITED_WEIGHT: f32 = 0.5;
/// The most values of a variable that model rotation tries.
pub(crate) const ROTATED_VALUES: usize = 256;
