//! What the caller chooses, and the table of tuning values.

/// The settings of the counting engine.
#[derive(Clone, Debug)]
pub struct Config {
    /// Seeds the search for a good elimination order.
    pub seed: u64,
    /// The bytes that messages, or the cache of components, may take.
    pub memory_budget: usize,
    pub(crate) tuning: Tuning,
}

impl Default for Config {
    fn default() -> Self {
        Self { seed: 0, memory_budget: 1 << 30, tuning: Tuning::DEFAULT }
    }
}

impl Config {
    /// How many table entries of `bytes` each fit in the budget. Offsets into a table have 32 bits.
    pub(crate) fn entries_of(&self, bytes: usize) -> f64 {
        (self.memory_budget / bytes).min(u32::MAX as usize) as f64
    }
}

/// Work is in the units of the meter, which are about nanoseconds. No value here changes an exact answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The most values of a variable that is in a term.
    pub(crate) most_values: usize,
    /// The most tuples of a term that is tabulated, unless it is a dense table already.
    pub(crate) largest_table: usize,
    /// The same for a sum, an automaton or a list of rows on more than three variables, which search handles well as it is.
    pub(crate) largest_structured_table: usize,
    /// The most entries of all such tables together. The smallest terms come first.
    pub(crate) tabulated_entries: usize,
    /// The most operands of an all-different that is split into pairs.
    pub(crate) longest_split: usize,
    /// How many times arc consistency may read all tables before the sum begins.
    pub(crate) revision_passes: usize,
    /// The entries of a cluster that are computed at a time. They should stay in the first-level cache.
    pub(crate) block_entries: usize,
    /// An order whose clusters have so many tuples is not worth finishing.
    pub(crate) hopeless_tuples: f64,
    /// The most work spent on improving an order, and the work between two looks at whether to go on.
    pub(crate) most_ordering_work: u64,
    pub(crate) ordering_step: u64,

    /// The most tuples that search reads to filter a table with several open variables.
    pub(crate) longest_table_scan: usize,
    /// The same for a term that must be evaluated.
    pub(crate) longest_term_scan: usize,
    /// The bytes that the components along one branch may take, even if the budget is smaller.
    pub(crate) branch_bytes: usize,

    /// The work that the listing engine does before the counter's first turn. The gap between turns then doubles.
    pub(crate) first_turn: u64,
    /// Preparation may take one part in so many of the listing engine's work.
    pub(crate) preparation_share: u64,
    /// So may search, as long as it has counted fewer solutions than listing could have.
    pub(crate) trailing_share: u64,
    /// Once it has counted more, it takes so many times the listing engine's work.
    pub(crate) leading_factor: u64,
    /// The least work in which the listing engine meets a solution.
    pub(crate) work_per_listed_solution: u64,

    /// The tuples of the first round of bounds, and by how much each round is larger than the one before.
    pub(crate) first_round: f64,
    pub(crate) round_growth: f64,
    /// The bound at a node of the cutset may take one part in so many of the tuples of a leaf.
    pub(crate) node_share: f64,
    /// Search with cached components takes one part in so many of the work of conditioning.
    pub(crate) search_share: u64,
    /// With no time limit, the work after which inference settles for bounds.
    pub(crate) patience: u64,
    /// It goes on to the end all the same if conditioning has at most so many tuples in all.
    pub(crate) reachable_tuples: f64,
}

impl Tuning {
    pub(crate) const DEFAULT: Self = Self {
        most_values: 1 << 22,
        largest_table: 1 << 22,
        largest_structured_table: 1 << 14,
        tabulated_entries: 1 << 25,
        longest_split: 200,
        revision_passes: 4,
        block_entries: 1 << 11,
        hopeless_tuples: 1e60,
        most_ordering_work: 300_000_000,
        ordering_step: 500_000,

        longest_table_scan: 1 << 10,
        longest_term_scan: 1 << 4,
        branch_bytes: 1 << 28,

        first_turn: 2_000_000,
        preparation_share: 4,
        trailing_share: 128,
        leading_factor: 8,
        work_per_listed_solution: 30,

        first_round: 1e6,
        round_growth: 12.0,
        node_share: 32.0,
        search_share: 4,
        patience: 10_000_000_000,
        reachable_tuples: 3e10,
    };
}
