//! What can go wrong while writing, solving or reading a model.

use csp_core::{ModelError, Status};

/// A model is malformed, or cannot give what was asked. A call that fails leaves the model as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The network refuses a variable or a constraint: a name is taken, a domain is empty, a sum could overflow.
    #[error(transparent)]
    Network(#[from] ModelError),
    /// A variable was made by another model.
    #[error("a variable belongs to another model, or is newer than the solution")]
    ForeignVariable,
    /// The parts of an expression, a constraint or a cost do not fit together.
    #[error("{reason}")]
    #[non_exhaustive]
    Invalid {
        /// What is wrong.
        reason: String,
    },
    /// The algorithm cannot take the model.
    #[error(transparent)]
    Algorithm(#[from] crate::Error),
    /// A solution was asked of an answer that has none.
    #[error("there is no solution: the status is `{status}`")]
    #[non_exhaustive]
    NoSolution {
        /// Whether the model is infeasible, or the search was stopped.
        status: Status,
    },
}

impl Error {
    pub(super) fn invalid(reason: impl Into<String>) -> Self {
        Self::Invalid { reason: reason.into() }
    }

    pub(super) fn overflow() -> Self {
        Self::invalid("a coefficient or a constant overflows 64 bits")
    }

    /// Fails unless two lists that go together are equally long.
    pub(super) fn expect_pairs((left, what): (usize, &str), (right, with): (usize, &str)) -> Result<(), Self> {
        if left == right { Ok(()) } else { Err(Self::invalid(format!("there are {left} {what} but {right} {with}"))) }
    }
}
