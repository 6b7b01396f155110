//! What can go wrong in a job.

/// Why a search over MPI has no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// MPI could not be started.
    #[error("cannot start MPI: {reason}")]
    #[non_exhaustive]
    Start {
        /// The cause.
        reason: &'static str,
    },
    /// A rank could not do its part.
    #[error("MPI rank {rank} failed: {reason}")]
    #[non_exhaustive]
    Rank {
        /// The rank.
        rank: usize,
        /// The cause.
        reason: String,
    },
    /// A rank has hung or was cut off. The search has stopped, and the monitor's solution and bound still hold.
    #[error("MPI rank {rank} has been silent for too long, so the search stops")]
    #[non_exhaustive]
    Silent {
        /// The rank.
        rank: usize,
    },
}
