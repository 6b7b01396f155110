//! What the caller can say to the solver.

use csp_core::binary::Label;
use csp_core::{Control, Network, VarId};

use crate::Consistency;
use crate::paper::{DacOrder, Orders, Problem, ValueOrder, VariableOrder};

macro_rules! techniques {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// A part of the default engine that can be [switched off](Options::without). None changes the optimum.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Technique {
            $($(#[$doc])* $variant,)*
        }

        impl Technique {
            /// Every technique.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            fn for_engine(self) -> arcwise_weighted::Technique {
                match self {
                    $(Self::$variant => arcwise_weighted::Technique::$variant,)*
                }
            }
        }
    };
}

techniques! {
    /// Replacing a variable that is tied one to one to another.
    Functional "functional",
    /// Merging two-valued variables of which at most one can have its cheaper value.
    Cliques "cliques",
    /// Removing a value that is never better than another.
    Dominance "dominance",
    /// Projecting a wide table on its pairs, where nothing of it is left then.
    Pairs "pairs",
    /// Eliminating variables with few neighbours before search.
    Elimination "elimination",
    /// Eliminating variables with at most two neighbours during search.
    SearchElimination "search-elimination",
    /// Solving connected components apart.
    Components "components",
    /// Bucket elimination, where its tables fit the memory budget.
    Buckets "buckets",
    /// Search on a tree decomposition, with recorded bounds and mini-buckets.
    Decomposition "decomposition",
    /// Virtual arc consistency at the root.
    Vac "vac",
    /// Disjoint cores at each node, found by propagation and by trying values, where they pay.
    Cores "cores",
    /// A DAC order that follows the constraint graph, in place of the network's order.
    GraphOrder "graph-order",
    /// Hybrid best-first search, in place of depth-first search.
    BestFirst "best-first",
    /// Simulated annealing, and search around the best solution.
    LocalSearch "local-search",
    /// Cutting large domains in two, in place of trying one value.
    Splitting "splitting",
    /// AVX2, AVX-512 or NEON, in place of the portable kernels.
    Vectors "vectors",
    /// Fixing two-valued variables by roof duality, which is a minimum cut.
    MinCut "min-cut",
}

impl Technique {
    /// The technique with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|technique| technique.name() == name)
    }
}

/// How to solve. The default is the tuned engine on one thread, with no limit.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) control: Control,
    pub(crate) maintained: Option<Consistency>,
    pub(crate) orders: Orders,
    pub(crate) memory_budget: usize,
    pub(crate) engine: arcwise_weighted::Options,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The tuned engine on one thread, with no limit.
    pub fn new() -> Self {
        Self {
            control: Control::new(),
            maintained: None,
            orders: Orders::default(),
            memory_budget: 1 << 30,
            engine: arcwise_weighted::Options::new(),
        }
    }

    /// Sets the limits and the listener.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Seeds the randomised choices. On one thread, the same network and seed give the same outcome.
    pub fn seed(self, seed: u64) -> Self {
        Self { engine: self.engine.seed(seed), ..self }
    }

    /// Uses this many threads, or one for each core if it is 0. The paper's search always uses one.
    pub fn threads(self, threads: usize) -> Self {
        Self { engine: self.engine.threads(threads), ..self }
    }

    /// Runs the paper's search in place of the tuned engine: depth first, with no reduction, maintaining `consistency`.
    ///
    /// This gives MNC\*, MAC\*, MDAC\* and MFDAC\*. By default it branches on the variable with the least domain size
    /// over future degree, tries values by increasing unary cost, and takes the network's order as the DAC order. Other
    /// orders need the [paper's code](crate::paper), and so one of those four and a binary network.
    pub fn maintaining(self, consistency: Consistency) -> Self {
        Self { maintained: Some(consistency), ..self }
    }

    /// Sets the DAC order, for [`enforce`](crate::enforce) and for the [paper's search](Self::maintaining).
    pub fn dac_order(self, order: DacOrder) -> Self {
        self.own_dac_order(order.sequence())
    }

    /// Sets a DAC order of your own, which must list each variable once.
    pub fn own_dac_order(self, dac: fn(&Network) -> Vec<VarId>) -> Self {
        Self { orders: Orders { dac, are_chosen: true, ..self.orders }, ..self }
    }

    /// Sets the order of the variables in the [paper's search](Self::maintaining).
    pub fn variable_order(self, order: VariableOrder) -> Self {
        self.variable_rank(order.rank())
    }

    /// Has the paper's search branch on the future variable of least rank.
    pub fn variable_rank(self, variable_rank: fn(&Problem<'_>, VarId) -> f64) -> Self {
        Self { orders: Orders { variable_rank, are_chosen: true, ..self.orders }, ..self }
    }

    /// Sets the order of the values in the [paper's search](Self::maintaining).
    pub fn value_order(self, order: ValueOrder) -> Self {
        self.value_rank(order.rank())
    }

    /// Has the paper's search try the value of least rank first.
    pub fn value_rank(self, value_rank: fn(&Problem<'_>, Label) -> f64) -> Self {
        Self { orders: Orders { value_rank, are_chosen: true, ..self.orders }, ..self }
    }

    /// Switches off one part of the tuned engine.
    pub fn without(self, technique: Technique) -> Self {
        Self { engine: self.engine.without(technique.for_engine()), ..self }
    }

    /// Sets how many bytes elimination and the search on a decomposition may hold. The default is 1 GiB.
    ///
    /// Tables made from closures and relations get as much again, and so do copies of shared tables. Past any of these,
    /// the solver is slower and still exact.
    pub fn memory_budget(self, bytes: usize) -> Self {
        Self { engine: self.engine.memory_budget(bytes), memory_budget: bytes, ..self }
    }

    /// The same choices as the engine takes them, for the portfolio of the `arcwise` crate. This promises no API.
    #[doc(hidden)]
    pub fn for_engine(&self) -> &arcwise_weighted::Options {
        &self.engine
    }
}
