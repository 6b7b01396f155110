//! What the caller can say to the solver.

use crate::kernel::Level;
use crate::tuning;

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
    /// Simulated annealing, tabu search, block descent, and search around the best solution.
    LocalSearch,
    /// Cutting large domains in two, in place of trying one value.
    Splitting,
    /// AVX2, AVX-512 or NEON, in place of the portable kernels.
    Vectors,
    /// Fixing two-valued variables by roof duality, which is a minimum cut.
    MinCut,
}

/// When to look for cores below the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CorePolicy {
    Never,
    /// While they save more than they cost.
    Adaptive,
    #[cfg(test)]
    Always,
}

/// How to solve. The default is every technique on one thread.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) memory_budget: usize,
    /// How many components may hold recorded bounds at once.
    pub(crate) open_components: usize,
    pub(crate) level: Level,
    pub(crate) cores: CorePolicy,
    /// These are the values in `tuning`. Tests lower them, so that small networks go through every stage.
    pub(crate) first_turn: u64,
    pub(crate) long_clause: usize,
    pub(crate) costly_subproblem: u64,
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
            open_components: 1,
            level: Level::best(),
            cores: CorePolicy::Adaptive,
            first_turn: tuning::FIRST_TURN,
            long_clause: tuning::LONG_CLAUSE,
            costly_subproblem: tuning::COSTLY_SUBPROBLEM,
            switched_off: 0,
        }
    }

    /// Seeds the randomised choices. On one thread, the same network and seed give the same outcome.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses this many threads, or one for each core if it is 0.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Switches off one part of the engine.
    pub fn without(self, technique: Technique) -> Self {
        let level = if technique == Technique::Vectors { Level::Portable } else { self.level };
        let cores = if technique == Technique::Cores { CorePolicy::Never } else { self.cores };
        Self { switched_off: self.switched_off | 1 << technique as u32, level, cores, ..self }
    }

    /// Sets how many bytes elimination and the search on a decomposition may hold. The default is 1 GiB.
    ///
    /// Tables made from closures and relations get as much again, and so do copies of shared tables. Past any of these,
    /// the solver is slower and still exact.
    pub fn memory_budget(self, bytes: usize) -> Self {
        Self { memory_budget: bytes, ..self }
    }

    /// These options as the machine allows: with a number for the threads, and a budget that it would grant twice over.
    pub(crate) fn resolved(&self) -> Self {
        let memory_budget = grantable(self.memory_budget.saturating_mul(2)) / 2;
        Self { threads: csp_parallel::thread_count(self.threads), memory_budget, ..self.clone() }
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        self.switched_off >> technique as u32 & 1 == 0
    }

    /// The memory budget, in costs.
    pub(crate) fn budget_entries(&self) -> usize {
        self.memory_budget / size_of::<u64>()
    }

    /// How many entries copies of shared tables may take. Several problems and propagators hold each at once.
    pub(crate) fn copy_room(&self) -> usize {
        self.budget_entries() / 8
    }

    /// How many entries tabulation may make. A propagator keeps each twice more.
    pub(crate) fn table_room(&self) -> usize {
        self.budget_entries() / 3
    }
}

/// `bytes`, halved until the allocator would grant them. No page is touched, so asking costs next to nothing.
pub(crate) fn grantable(mut bytes: usize) -> usize {
    loop {
        let mut probe: Vec<u8> = Vec::new();
        let granted = probe.try_reserve_exact(bytes).is_ok();
        // An allocation that is never used could be optimised away, and would then always succeed.
        std::hint::black_box(&mut probe);
        if granted {
            return bytes;
        }
        bytes /= 2;
    }
}
