//! The engines between which `auto` shares its time.

use std::fmt;

use csp_core::Network;

/// A tuned engine. [`Algorithm::Auto`](crate::Algorithm::Auto) lets those that suit a network take turns, and
/// [`Options::engine`](crate::Options::engine) runs one alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Maintains arc consistency on bit sets and compact tables. It suits hard tables and binary constraints.
    Hard,
    /// Moves costs between tables. It suits cost function networks and graphical models.
    Weighted,
    /// Learns clauses from conflicts. It suits global constraints, arithmetic on wide ranges, and clauses.
    Learning,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Hard, Self::Weighted, Self::Learning];

    /// The name that the command line uses, and that [`Statistics::engine`](crate::Statistics::engine) gives.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hard => "hard",
            Self::Weighted => "weighted",
            Self::Learning => "learning",
        }
    }

    /// The engine with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|engine| engine.name() == name)
    }

    /// The engine that [`solve`](crate::solve) starts with on `network`: the first of its [lineup](Self::lineup).
    pub fn for_network(network: &Network) -> Self {
        let by_costs = || if network.is_hard() { Self::Hard } else { Self::Weighted };
        Self::lineup(network).first().copied().unwrap_or_else(by_costs)
    }

    /// The engines that take turns when [`solve`](crate::solve) runs on `network` by default, the most promising first.
    ///
    /// The choice may improve between releases. It is empty in a build with neither `csp-search` nor `wcsp`.
    pub fn lineup(network: &Network) -> Vec<Self> {
        #[cfg(any(feature = "csp-search", feature = "wcsp"))]
        return crate::families::auto::lineup(network);
        #[cfg(not(any(feature = "csp-search", feature = "wcsp")))]
        Vec::new()
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
