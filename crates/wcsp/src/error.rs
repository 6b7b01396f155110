//! Why a network cannot be taken.

/// The network is beyond what this crate can do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The domains are too large to keep a cost for each value.
    #[error("the domains have {values} values in all, and the soft engine takes at most {limit}")]
    #[non_exhaustive]
    TooManyValues {
        /// The values of all variables.
        values: usize,
        /// The most that it takes.
        limit: usize,
    },
}

impl Error {
    pub(crate) fn from_engine(error: arcwise_weighted::TooManyValues) -> Self {
        Self::TooManyValues { values: error.values, limit: error.limit }
    }
}
