//! Every value that steers the engine. None changes an optimum.
//!
//! Work is in the units of the meter, about a nanosecond each. "One part in" means that the value is a divisor. The
//! prices of single steps, which only calibrate the meter, stand beside the loops that they measure.

// ---- Import ----

/// The most values of all domains together. The engine keeps a cost for each.
pub(crate) const MOST_VALUES: usize = 1 << 27;
/// What one value takes in all copies of the problem and of the search state.
pub(crate) const BYTES_PER_VALUE: usize = 96;
/// The most entries of a table that is made for a term on two variables.
pub(crate) const LARGEST_BINARY_TABLE: usize = 1 << 24;
/// The same for a term on more variables.
pub(crate) const LARGEST_WIDE_TABLE: usize = 1 << 20;
/// A table with at most this many entries is made dense however few rows it lists.
pub(crate) const ALWAYS_DENSE: usize = 1 << 7;
/// So is one with at most this many entries for each cell that it lists.
pub(crate) const DENSE_ENTRIES_PER_CELL: usize = 8;
/// A table with at most this many entries is quicker to make or scan again than to look up.
pub(crate) const TINY_TABLE: usize = 32;
/// A clause with this many literals or more is propagated as a clause, without edges.
pub(crate) const LONG_CLAUSE: usize = 13;
/// The most values of a hidden variable that stands for a sparse term.
pub(crate) const MOST_SPARSE_BOXES: usize = 1 << 14;
/// The most values of a hidden variable that stands for a dense table.
pub(crate) const MOST_DENSE_BOXES: usize = 1 << 12;
/// The most entries of all the tables that tie one hidden variable to its scope.
pub(crate) const MOST_TIE_ENTRIES: usize = 1 << 19;

// ---- Reductions ----

/// The most rounds. Each reads every table, and later ones find little.
pub(crate) const MOST_REDUCTION_ROUNDS: usize = 6;
/// Another round follows one that shrank the problem by more than one part in this.
pub(crate) const REDUCTION_PROGRESS: usize = 20;
/// Only so many values of a variable, the cheapest, are tried as dominating the others.
pub(crate) const DOMINATORS_TRIED: usize = 8;
/// The most additions that one elimination before search may take.
pub(crate) const DEAREST_ELIMINATION: usize = 1 << 20;
/// The edge that it makes may have this many entries, or [`ELIMINATION_GROWTH`] times those that it replaces.
pub(crate) const SMALL_NEW_EDGE: usize = 1 << 10;
pub(crate) const ELIMINATION_GROWTH: usize = 2;
/// A variable in more functions than this is not considered for it.
pub(crate) const MOST_FUNCTIONS_TO_ELIMINATE: usize = 24;
/// A wide table with more entries than this is dear to test for being a sum of pairs, and seldom is one.
pub(crate) const LARGEST_TABLE_TO_SPLIT: usize = 1 << 12;
/// The sizes of the cliques that are merged. With a value for "none", the largest fills one vector of 16-bit lanes.
pub(crate) const MERGED_CLIQUES: std::ops::RangeInclusive<usize> = 3..=15;
/// Only so many candidates for a clique are compared, so that a hub costs little.
pub(crate) const CLIQUE_CANDIDATES: usize = 128;
/// A maximum flow is given up after this much work for each edge.
pub(crate) const FLOW_WORK_PER_EDGE: u64 = 20_000;

// ---- Propagation and branching ----

/// Work passes to the meter in batches of this size during one propagation.
pub(crate) const CHARGE_EVERY: u64 = 1 << 16;
/// A rise of the bound through EAC* is tiny if it is at most one part in this of the gap.
pub(crate) const TINY_RISE: u64 = 64;
/// The tiny rises that one node may make. They can creep for long.
pub(crate) const TINY_RISES_PER_NODE: u64 = 20;
/// In a dense network one rise can stir every edge, so each so much work between two counts as another.
pub(crate) const WORK_PER_TINY_RISE: u64 = 1 << 16;
/// The most blocks of a table that elimination during search makes, and the most row operations that it takes.
pub(crate) const LARGEST_SEARCH_TABLE: usize = 1 << 10;
pub(crate) const DEAREST_SEARCH_TABLE: usize = 1 << 13;
/// Up to this many variables, scanning them all costs less than keeping summaries.
pub(crate) const SMALL_NETWORK: usize = 256;
/// An edge whose pairs all have the typical cost starts with the weight of this many conflicts.
pub(crate) const INITIAL_WEIGHT: f32 = 1000.0;
/// In that weight, no pair counts for more than this many typical costs.
pub(crate) const DEAREST_PAIR_IN_WEIGHT: u64 = 4;
/// A domain with more values than this is cut in two.
pub(crate) const SPLIT_ABOVE: usize = 10;
/// Last conflict is for variables with more values than this. On smaller ones it doubles the tree of random networks.
pub(crate) const LAST_CONFLICT_ABOVE: usize = 16;

// ---- Cores ----

/// Small costs would make many cores that add up to little, so a cost counts as zero if it is below both one part in
/// the first of these of the gap, and one part in the second of the typical cost.
pub(crate) const CORE_THRESHOLD_OF_GAP: u64 = 12;
pub(crate) const CORE_THRESHOLD_OF_TYPICAL: u64 = 3;
/// A variable with more free values than this is not probed value by value.
pub(crate) const MOST_PROBED_VALUES: usize = 4;
/// The edges in the cores that close a node share the weight of this many conflicts.
pub(crate) const CORE_CONFLICT_WEIGHT: f32 = 3.0;
/// The closed nodes that are searched all the same before each verdict on whether cores pay.
pub(crate) const SAMPLES_PER_VERDICT: u64 = 12;
/// Such a search is cut short at this many times the work of closing one node.
pub(crate) const LONGEST_SAMPLE: u64 = 6;
/// The first trial waits for this many times the work of one look, so that an easy problem never has one.
pub(crate) const FIRST_CORE_WAIT: u64 = 64;
/// A trial fails if it takes more looks than this for each node that they close.
pub(crate) const MOST_LOOKS_PER_CLOSED_NODE: u64 = 12;
/// Samples are never rarer, and waits never longer, than after this many like verdicts.
pub(crate) const HIGHEST_CONFIDENCE: i32 = 5;

// ---- The root ----

/// Costs are multiplied by this, so that fractions of a unit can move, if the upper bound is below [`SMALL_COSTS`].
pub(crate) const COST_SCALE: u64 = 64;
pub(crate) const SMALL_COSTS: u64 = 1 << 24;
/// The averaging sweeps between two looks at the bound.
pub(crate) const SWEEPS_PER_ROUND: usize = 3;
/// Sweeps stop once a round adds less than one part in this of the gap, or of what they have gained.
pub(crate) const SWEEP_STALL: u64 = 40;
/// A dive follows the rounds whose number is a power of this.
pub(crate) const ROUNDS_BETWEEN_DIVES: u64 = 4;
/// It ends after this many backtracks, or one part in so many of the root's budget.
pub(crate) const ROOT_DIVE_BACKTRACKS: u64 = 8;
pub(crate) const ROOT_DIVE_SHARE: u64 = 4;
/// After the sweeps VAC has little left to find, and finds it slowly. It gets one part in this of the work before it.
pub(crate) const VAC_SHARE: u64 = 16;
/// Each threshold of VAC is one part in this of the last.
pub(crate) const VAC_THRESHOLD_STEP: u64 = 4;
/// Its steps can shrink without end, so each threshold gets only this many for each variable.
pub(crate) const VAC_STEPS_PER_VARIABLE: usize = 100;
/// Moves that need more units than this in one place cannot shift a whole unit of any likely cost.
pub(crate) const MOST_VAC_UNITS: i64 = 1 << 24;
/// Moved costs slow the search, so they are kept only if they add one part in this of the gap to the bound.
pub(crate) const WORTHY_GAIN: u64 = 10;
/// The search starts again for a root that has lost more than one part in this of its values.
pub(crate) const WORTHY_LOSS_OF_VALUES: usize = 10;
/// The root is propagated again once the gap has shrunk by one part in this.
pub(crate) const WORTHY_SHRINKING: u64 = 4;
/// It then waits for at least one part in this of the work that it took.
pub(crate) const ROOT_PAUSE: u64 = 16;
/// Its least budget for each table entry. A function counts as [`ENTRIES_PER_FUNCTION`] more.
pub(crate) const ROOT_WORK_PER_ENTRY: u64 = 100;
pub(crate) const ENTRIES_PER_FUNCTION: usize = 10;

// ---- Turns ----

/// The work of the first turn, and of the longest.
pub(crate) const FIRST_TURN: u64 = 500_000;
pub(crate) const LONGEST_TURN: u64 = 1 << 28;
/// A turn is one part in this of the work so far.
pub(crate) const TURN_SHARE: u64 = 2;
/// The same while the root bound is still rising, since the search will be thrown away.
pub(crate) const EARLY_TURN_SHARE: u64 = 16;
/// After this many first turns' worth of work, other threads or ranks join in.
pub(crate) const TURNS_BEFORE_SHARING: u64 = 64;
/// After this many, or as much for each table entry, the search is not started again for a tighter root.
pub(crate) const TURNS_BEFORE_COMMITTING: u64 = 400;
/// A solution of all components is put together once one part in this of the variables has new values.
pub(crate) const CHANGED_SHARE_TO_REPORT: usize = 16;

// ---- Best-first search ----

/// The work between two looks at the bounds of other workers and engines.
pub(crate) const SYNC_EVERY: u64 = 100_000;
/// The work between two reports of a risen bound to other ranks, each of which is a message.
pub(crate) const REPORT_EVERY: u64 = 20_000_000;
/// Past this many steps of 16 bytes, the frontier stops growing and every dive runs to its end.
pub(crate) const LARGEST_FRONTIER: usize = 1 << 18;
/// The backtrack limit adapts so that a dive takes about so many times the work of going back to its node.
pub(crate) const DIVE_PER_REPLAY: std::ops::RangeInclusive<u64> = 50..=200;

// ---- Local search ----

/// The first annealing gets this many first turns, or this much work for each table entry if that is less.
pub(crate) const FIRST_ANNEALING_TURNS: u64 = 4;
pub(crate) const FIRST_ANNEALING_PER_ENTRY: u64 = 200;
/// A later one gets one part in this of the work so far, halved for each recent run that found nothing, up to a limit.
pub(crate) const ANNEALING_SHARE: u64 = 4;
pub(crate) const MOST_ANNEALING_HALVINGS: u32 = 3;
/// Temperatures fall between these multiples of the typical cost.
pub(crate) const HOTTEST: f64 = 0.35;
pub(crate) const COLDEST: f64 = 0.02;
/// A forbidden tuple counts as this many typical costs.
pub(crate) const FORBIDDEN_PENALTY: f64 = 8.0;
/// The sweeps at no temperature that end each run.
pub(crate) const GREEDY_SWEEPS: usize = 3;
/// Tabu search takes the place of annealing if the responders have this many times the values of the switches.
pub(crate) const RESPONDING_VALUES_PER_SWITCH_VALUE: usize = 2;
/// A run may take this much work for each table entry, and ends after so many steps for each switch without a gain.
pub(crate) const TABU_WORK_PER_ENTRY: u64 = 300;
pub(crate) const TABU_STALL_PER_SWITCH: u64 = 2;
/// The steps for which a flip may not be undone.
pub(crate) const TABU_TENURE: std::ops::RangeInclusive<u64> = 2..=10;
/// In tabu search a forbidden tuple counts as this many typical costs.
pub(crate) const TABU_PENALTY: f64 = 1e6;
/// A search around the best solution gets one part in this of a turn, halved for each call in a row that found
/// nothing, up to a limit.
pub(crate) const LOCAL_SHARE: u64 = 2;
pub(crate) const MOST_LOCAL_HALVINGS: u32 = 4;
/// The fewest variables of a neighbourhood, and the most backtracks in it.
pub(crate) const SMALLEST_NEIGHBOURHOOD: usize = 4;
pub(crate) const NEIGHBOURHOOD_BACKTRACKS: u64 = 30;
/// A neighbourhood that was too hard shrinks by one part in this.
pub(crate) const NEIGHBOURHOOD_SHRINKING: usize = 8;
/// Block descent gets one part in this of the work since its last run, halved for each recent run that found nothing.
pub(crate) const BLOCK_SHARE: u64 = 4;
pub(crate) const MOST_BLOCK_HALVINGS: u32 = 2;
/// It waits until that covers so many passes over the problem.
pub(crate) const SHORTEST_DESCENT_PASSES: u64 = 8;
/// A smaller problem is left to neighbourhood search.
pub(crate) const FEWEST_VARIABLES_FOR_BLOCKS: usize = 100;
/// A descent ends after this many sweeps without a gain.
pub(crate) const IDLE_BLOCK_SWEEPS: usize = 4;
/// Heating starts with noise of up to this many typical costs, which fades over so many sweeps.
pub(crate) const BLOCK_HEAT: f64 = 1.5;
pub(crate) const HEATED_BLOCK_SWEEPS: usize = 10;
/// The most variables of one block.
pub(crate) const LARGEST_BLOCK: usize = 1000;
/// The tuples that each of its clusters may have.
pub(crate) const SMALLEST_BLOCK_CLUSTER: usize = 1 << 8;
pub(crate) const LARGEST_BLOCK_CLUSTER: usize = 1 << 16;
/// A run must have this much work for each tuple of that limit.
pub(crate) const BLOCK_WORK_PER_CLUSTER_TUPLE: u64 = 20_000;

// ---- Elimination and decomposition ----

/// An order whose clusters have more tuples than this is of no use, and is given up.
pub(crate) const HOPELESS_TUPLES: f64 = 1e24;
/// The work that `analyse` spends on polishing an order.
pub(crate) const ANALYSIS_WORK: u64 = 50_000_000;
/// The expected work of bucket elimination for each tuple of a cluster, and for each variable.
pub(crate) const WORK_PER_TUPLE: f64 = 1.5;
pub(crate) const WORK_PER_BUCKET: f64 = 3000.0;
/// Setting up a search takes about so many first turns, and one more for so many table entries. Elimination that takes
/// no longer comes first.
pub(crate) const SET_UP_TURNS: u64 = 4;
pub(crate) const ENTRIES_PER_SET_UP_TURN: u64 = 10_000;
/// Where one cluster holds more than this share of the bits of an assignment, a tree offers little over plain search.
pub(crate) const LARGEST_CLUSTER_SHARE: f64 = 0.28;
/// A tree that is wider than this is not followed.
pub(crate) const WIDEST_TREE: usize = 45;
/// The search recurses along the tree, so it takes only trees that fit a small stack.
pub(crate) const TALLEST_TREE: usize = 1000;
/// A tree gets so many times the work of best-first search while its bound leads, and else one part in so many.
pub(crate) const LEADING_TREE_TURNS: u64 = 2;
pub(crate) const TRAILING_TREE_SHARE: u64 = 8;
/// One part in this of each attempt goes to polishing the order.
pub(crate) const ORDERING_SHARE: u64 = 4;
/// Elimination is sure to end the search, so it runs in place of an attempt if it takes at most this many times as long.
pub(crate) const ELIMINATION_PER_ATTEMPT: u64 = 4;
/// The recorded bounds are dropped for an order that has this many times fewer tuples.
pub(crate) const WORTHY_ORDER: f64 = 1.5;
/// What one recorded bound takes, with the slack of its hash table.
pub(crate) const RECORD_BYTES: usize = 64;
/// A subproblem that took this much work is recorded even if it cannot recur, and threads avoid taking the same one.
pub(crate) const COSTLY_SUBPROBLEM: u64 = 50_000;
/// One part in this of the room for records goes to those.
pub(crate) const SHARED_RECORD_SHARE: usize = 8;
/// A bucket with at most this many tuples is summed in one piece, without the set-up of the vector loops.
pub(crate) const SMALL_BUCKET: usize = 256;
/// The lengths of the runs in which a larger one is summed.
pub(crate) const BUCKET_RUNS: std::ops::RangeInclusive<usize> = 16..=200;
/// The work that each thread does on a bucket between two looks at the meter. A bucket below a tenth of it gets one thread.
pub(crate) const BUCKET_SLICE: u64 = 1 << 23;
