//! The engines, and why one may not take a network.

use arcwise_hard::DomainTooLarge;
use arcwise_weighted::TooManyValues;
use csp_core::Network;

/// An engine that can take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Maintained arc consistency on bit sets and compact tables.
    Hard,
    /// Soft arc consistency, reductions, decomposition and local search.
    Weighted,
    /// Lazy clause generation, with cores and linear relaxations.
    Learning,
}

impl Engine {
    /// Every engine.
    pub const ALL: [Self; 3] = [Self::Hard, Self::Weighted, Self::Learning];

    /// Its name for users.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hard => "hard",
            Self::Weighted => "weighted",
            Self::Learning => "learning",
        }
    }
}

/// Why the last engine that was left could not take the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The hard engine's reason.
    Hard(DomainTooLarge),
    /// The weighted engine's reason.
    Weighted(TooManyValues),
    /// The learning engine met a value beyond its integers, or ran out of its memory.
    Learning,
}

impl Refusal {
    /// The reason for people, with the names of `network`.
    pub fn describe(self, network: &Network) -> String {
        match self {
            Self::Hard(DomainTooLarge { variable, limit }) => {
                let (name, len) = (network.variable_name(variable), network.domain(variable).len());
                format!("variable `{name}` has {len} values, and the hard engine takes at most {limit}")
            }
            Self::Weighted(TooManyValues { values, limit }) => {
                format!("the domains have {values} values in all, and the weighted engine takes at most {limit}")
            }
            Self::Learning => {
                "a value is beyond the learning engine's integers, or it needs more than the memory budget".to_owned()
            }
        }
    }
}
