//! What the caller can say to the solver.

use crate::engine::Lookahead;
use crate::kernel::Level;

macro_rules! techniques {
    ($($(#[$doc:meta])* $variant:ident,)*) => {
        /// A part of the engine that can be [switched off](Options::without). None changes the optimum.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Technique {
            $($(#[$doc])* $variant,)*
        }

        impl Technique {
            /// Every technique.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
        }
    };
}

techniques! {
    /// Replacing a variable that is tied one to one to another.
    Functional,
    /// Merging two-valued variables of which at most one can have its cheaper value.
    Cliques,
    /// Removing a value that is never better than another.
    Dominance,
    /// Projecting a wide table on its pairs, where nothing of it is left then.
    Pairs,
    /// Eliminating variables with few neighbours before search.
    Elimination,
    /// Eliminating variables with at most two neighbours during search.
    SearchElimination,
    /// Solving connected components apart.
    Components,
    /// Bucket elimination, where its tables fit the memory budget.
    Buckets,
    /// Search on a tree decomposition, with recorded bounds and mini-buckets.
    Decomposition,
    /// Virtual arc consistency at the root.
    Vac,
    /// Disjoint cores at each node, found by propagation and by trying values, where they pay.
    Cores,
    /// A DAC order that follows the constraint graph, in place of the network's order.
    GraphOrder,
    /// Hybrid best-first search, in place of depth-first search.
    BestFirst,
    /// Simulated annealing, and search around the best solution.
    LocalSearch,
    /// Cutting large domains in two, in place of trying one value.
    Splitting,
    /// AVX2, AVX-512 or NEON, in place of the portable kernels.
    Vectors,
}

/// How to solve. The default is every technique on one thread.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) memory_budget: usize,
    /// How many components may hold recorded bounds at once.
    pub(crate) sharers: usize,
    pub(crate) level: Level,
    pub(crate) lookahead: Lookahead,
    /// The work of the first turn. Tests make it tiny, so that small networks go through every stage.
    pub(crate) first_turn: u64,
    switched_off: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Every technique on one thread.
    pub fn new() -> Self {
        Self {
            seed: 0,
            threads: 1,
            memory_budget: 1 << 30,
            sharers: 1,
            level: Level::best(),
            lookahead: Lookahead::WhereItPays,
            first_turn: 500_000,
            switched_off: 0,
        }
    }

    /// Seeds the randomised choices. On one thread, the same network and seed give the same outcome.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses this many threads, or one for each core if it is 0. The paper's search always uses one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Switches off one part of the tuned engine.
    pub fn without(self, technique: Technique) -> Self {
        let level = if technique == Technique::Vectors { Level::Portable } else { self.level };
        let lookahead = if technique == Technique::Cores { Lookahead::Never } else { self.lookahead };
        Self { switched_off: self.switched_off | 1 << technique as u32, level, lookahead, ..self }
    }

    /// Sets how many bytes elimination and the search on a decomposition may hold. The default is 1 GiB.
    ///
    /// Tables made from closures and relations get as much again, and so do copies of shared tables. Past any of these,
    /// the solver is slower and still exact.
    pub fn memory_budget(self, bytes: usize) -> Self {
        Self { memory_budget: bytes, ..self }
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        self.switched_off >> technique as u32 & 1 == 0
    }

    /// The memory budget, in costs.
    pub(crate) fn budget_entries(&self) -> usize {
        self.memory_budget / size_of::<u64>()
    }

    /// How many entries copies of shared tables may take. Several problems and engines hold each at once.
    pub(crate) fn copy_room(&self) -> usize {
        self.budget_entries() / 8
    }

    /// How many entries tabulation may make. The engine keeps each twice more.
    pub(crate) fn table_room(&self) -> usize {
        self.budget_entries() / 3
    }
}
