//! Why an algorithm cannot do what was asked, and which one can.

use std::fmt::Display;

use csp_core::binary::FilterError;

use crate::Algorithm;

/// An algorithm cannot do what was asked. An infeasible network or a spent limit is an outcome, and no error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The algorithm does not take networks like this one.
    #[error("`{algorithm}` cannot take this network: {reason}{}", can(*alternative))]
    #[non_exhaustive]
    Unsuitable {
        /// The algorithm that was asked for.
        algorithm: Algorithm,
        /// What stands in the way.
        obstacle: Obstacle,
        /// The same for people, with the name of the term.
        reason: String,
        /// An algorithm that takes such networks, if there is one.
        alternative: Option<Algorithm>,
    },
    /// The algorithm does not do this job on any network: a search does not filter, for one.
    #[error("`{algorithm}` cannot {job}{}", can(Some(*alternative)))]
    #[non_exhaustive]
    Unsupported {
        /// The algorithm that was asked for.
        algorithm: Algorithm,
        /// The job, for people.
        job: &'static str,
        /// An algorithm that does it.
        alternative: Algorithm,
    },
    /// The crate that the algorithm needs was left out of this build.
    #[error("`{algorithm}` needs the feature `{feature}` of the arcwise crate")]
    #[non_exhaustive]
    Disabled {
        /// The algorithm that was asked for.
        algorithm: Algorithm,
        /// The Cargo feature to switch on.
        feature: &'static str,
    },
    /// The question does not fit the network: a variable is fixed to a value that it lacks, for one.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidQuestion {
        /// What is wrong with it.
        reason: String,
    },
}

impl Error {
    pub(crate) fn invalid(reason: impl Into<String>) -> Self {
        Self::InvalidQuestion { reason: reason.into() }
    }
}

/// What keeps an algorithm from taking a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A term has a cost that the algorithm does not take. [`Network::to_hard`](crate::Network::to_hard) makes it hard.
    WeightedTerm,
    /// A term is hard. [`Network::to_max_csp`](crate::Network::to_max_csp) lets it be broken.
    HardTerm,
    /// A term has too many variables.
    Arity,
    /// The graph has a cycle.
    Cycle,
    /// Something else, such as the size of the network.
    Other,
}

fn can(alternative: Option<Algorithm>) -> String {
    alternative.map(|algorithm| format!("; `{algorithm}` can")).unwrap_or_default()
}

/// Why one crate turned a network down, before it is known what else the caller could use.
#[derive(Debug)]
pub(crate) struct Refusal {
    obstacle: Obstacle,
    reason: String,
}

impl Refusal {
    pub(crate) fn new(obstacle: Obstacle, reason: impl Display) -> Self {
        Self { obstacle, reason: reason.to_string() }
    }

    /// The error that offers `alternative`, unless that is what failed.
    pub(crate) fn by(self, algorithm: Algorithm, alternative: Algorithm) -> Error {
        let alternative = (alternative != algorithm).then_some(alternative);
        Error::Unsuitable { algorithm, obstacle: self.obstacle, reason: self.reason, alternative }
    }
}

impl From<FilterError> for Refusal {
    fn from(error: FilterError) -> Self {
        let obstacle = match error {
            FilterError::NotBinary { .. } => Obstacle::Arity,
            FilterError::NotHard { .. } => Obstacle::WeightedTerm,
            _ => Obstacle::Other,
        };
        Self::new(obstacle, error)
    }
}
