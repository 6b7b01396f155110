//! The name of every algorithm, and what each is for.

use std::fmt;
use std::str::FromStr;

/// A group of algorithms that take the same networks and come from one crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// The tuned engines, for networks of any arity.
    Tuned,
    /// The counted consistencies of `ac-classic`, for hard binary networks.
    Classic,
    /// The counted lazy consistencies of `ac-lazy`, for hard binary networks.
    Lazy,
    /// The counted searches, for hard binary networks.
    Search,
    /// The soft consistencies of `wcsp`, for any network.
    Soft,
    /// The counted searches of `maxcsp`, for binary networks whose costs are all 0 or 1.
    MaxCsp,
}

macro_rules! algorithms {
    ($($family:ident { $($variant:ident $name:literal $summary:literal)* })*) => {
        /// An algorithm that [`solve`](crate::solve) or [`filter`](crate::filter) can run.
        ///
        /// To solve with a consistency is to maintain it during search: [`Ac3d`](Self::Ac3d) gives MAC-3d, and
        /// [`FdacStar`](Self::FdacStar) gives MFDAC\*. The crate that implements an algorithm has its guarantee, its
        /// paper and its complexity.
        ///
        /// ```
        /// use arcwise::Algorithm;
        ///
        /// assert_eq!("fdac-star".parse(), Ok(Algorithm::FdacStar));
        /// assert_eq!(Algorithm::Ac3_1.name(), "ac3.1");
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $($(#[doc = concat!("`", $name, "`: ", $summary, ".")] $variant,)*)*
        }

        impl Algorithm {
            /// Every algorithm, family by family.
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            /// The name that the command line uses, and that [`str::parse`] reads back.
            pub fn name(self) -> &'static str {
                match self { $($(Self::$variant => $name,)*)* }
            }

            /// A few words on what it does. The wording may change between releases.
            pub fn summary(self) -> &'static str {
                match self { $($(Self::$variant => $summary,)*)* }
            }

            /// The group that it belongs to.
            pub fn family(self) -> Family {
                match self { $($(Self::$variant => Family::$family,)*)* }
            }
        }
    };
}

algorithms! {
    Tuned {
        Auto "auto" "the tuned engines that suit the network, in turns"
        Gac "gac" "generalised arc consistency on a hard network of any arity"
    }
    Classic {
        Nc "nc" "node consistency, which applies the unary constraints"
        Ac1 "ac1" "revises every arc until a whole pass removes nothing"
        Ac2 "ac2" "takes in one variable at a time, and revises in waves"
        Ac3 "ac3" "revises the arcs of a queue"
        Ac3_1 "ac3.1" "AC-3 that resumes each search for a support"
        Ac3d "ac3d" "revises both directions of an arc at once, with double-support checks"
        Ac3Bit "ac3bit" "AC-3 on bit rows with residues, the one to pick for speed"
        Ac4 "ac4" "counts every support of every value"
        Ac5 "ac5" "the generic scheme, with its cases for functional and monotonic constraints"
        Ac6 "ac6" "keeps one support for each value"
        Ac7 "ac7" "AC-6 that infers the reverse support, and never tests a pair twice"
        Ac8 "ac8" "revises around the variables of a queue"
        Ac2001 "ac2001" "keeps the last support of each value, with a queue of variables"
        Dac "dac" "directional arc consistency, in the order of the variables"
    }
    Lazy {
        Lac7 "lac7" "finds one arc consistent sub-domain, or proves a wipe-out"
        Lac7Plus "lac7-plus" "LAC7 that looks for supports among the active values first"
        MinLac7 "minlac7" "LAC7+ that also finds a variable with the smallest domain"
    }
    Search {
        Backtracking "bt" "chronological backtracking"
        ForwardChecking "fc" "forward checking"
        MinimalForwardChecking "mfc" "forward checking that stops at the first consistent value"
        Tree "tree" "solves a tree or a forest without backtracking"
    }
    Soft {
        NcStar "nc-star" "soft node consistency"
        AcStar "ac-star" "soft arc consistency"
        DacStar "dac-star" "soft directional arc consistency"
        FdacStar "fdac-star" "full directional arc consistency"
        EdacStar "edac-star" "existential directional arc consistency"
        Vac "vac" "virtual arc consistency"
    }
    MaxCsp {
        BranchAndBound "bb" "plain branch and bound"
        Pfc "pfc" "partial forward checking"
        PfcDac "pfc-dac" "PFC with directional arc-inconsistency counts"
        Plfc "plfc" "partial lazy forward checking"
        PlfcDac "plfc-dac" "PLFC with directional arc-inconsistency counts"
        PfcRdac "pfc-rdac" "PFC with reversible directional counts"
    }
}

impl Algorithm {
    /// The algorithm with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }

    /// Whether [`filter`](crate::filter) runs it. [`solve`](crate::solve) runs them all.
    pub fn can_filter(self) -> bool {
        !matches!(self.family(), Family::Search | Family::MaxCsp)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A word is not the name of an [`Algorithm`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no algorithm is named `{name}`")]
pub struct ParseAlgorithmError {
    name: String,
}

impl FromStr for Algorithm {
    type Err = ParseAlgorithmError;

    /// Reads a name in any letter case.
    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::from_name(&name.to_ascii_lowercase()).ok_or_else(|| ParseAlgorithmError { name: name.to_owned() })
    }
}
