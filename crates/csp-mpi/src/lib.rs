//! Shares a search between machines over MPI. To solve a file that way, run `mpirun arcwise solve FILE --mpi`; this
//! crate is for a program with a network or an engine of its own.
//!
//! Everything here needs the feature `mpi`, and with it an MPI library and libclang. On Debian those are
//! `libopenmpi-dev`, `openmpi-bin` and `libclang-dev`.
//!
//! Every rank calls `join`. Rank 0 becomes the `Leader`: it sends the input, hands out tasks, re-costs each solution
//! and spreads it, and keeps the only [`Monitor`](csp_core::Monitor) whose outcome counts. The others are `Follower`s.
//! Each rank, the leader too, runs one worker written against [`csp_parallel::Exchange`].
//!
//! # What a worker must do
//!
//! A task names variables and values by index, so all ranks must number them alike. Up to its first
//! [`take`](csp_parallel::Exchange::take) a worker sees no other rank's solution, so deterministic preparation is
//! enough. When one worker returns, the search ends for all.
//!
//! # Failures
//!
//! A search is complete only if every task was reported finished and every rank signed off. So a lost rank never leads
//! to a proof: `mpirun` ends the job, and a leader that is cancelled meanwhile still has its best solution and a bound
//! that covers the lost work. A rank that hangs is given up after half a minute of silence.

pub use csp_core;
pub use csp_parallel;

mod error;
// The protocol knows nothing of MPI, so its tests run on any machine.
#[cfg(any(feature = "mpi", test))]
mod protocol;
#[cfg(feature = "mpi")]
mod ranks;
#[cfg(feature = "mpi")]
mod world;

pub use error::Error;
#[cfg(feature = "mpi")]
pub use ranks::{Follower, Leader, Role, join};
