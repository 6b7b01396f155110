//! The weighted engine of arcwise: soft arc consistency, reductions, decomposition and local search.
//!
//! This crate promises no API. Depend on `arcwise` instead.
//!
//! [`solve`] copies the network into a *problem*, reduces that, and splits it into components. On each one, local search,
//! propagation at the root, best-first search and search on a decomposition take turns. All work is charged to a
//! [`Meter`](csp_state::Meter), so one thread always does the same thing, and a portfolio can hold or drop the engine.
//!
//! # Map
//!
//! Each module uses only those below it.
//!
//! | Module | Job | Add here |
//! | --- | --- | --- |
//! | `solve`, `enforce`, `analyse` | The entry points. `solve::connected` decides what runs when. | A rule of strategy |
//! | `local` | Annealing, tabu search, block descent and large neighbourhood search | A source of solutions |
//! | `search` | Depth-first and hybrid best-first branch and bound, on one thread or many | |
//! | `decomposition` | Bucket elimination, mini-buckets and AND/OR search | |
//! | `propagation` | The state of a node, the cost moves, and one file for each consistency | A variable or value order in `branching`; a term without a table in `wide_terms` |
//! | `cores` | A bound from disjoint cores | |
//! | `reduce` | Reductions before search | A reduction: a file, a call in `reduce::reduce`, and a case in `tests/reductions.rs` |
//! | `bounds` | Where solutions and proved bounds go | |
//! | `problem` | The working copy of the network, and postsolve | A way to take in a kind of term, in `import` |
//! | `kernel` | Vector arithmetic on rows of costs | |
//! | `options`, `consistency`, `error`, `tuning` | What the caller chooses, why work ends early, and every threshold | |
//!
//! # One node
//!
//! `DepthFirst::step` picks a variable, saves the state and applies a decision. `reach_fixpoint` then works off its queues
//! until EDAC\* holds again, and `look_ahead` may add cores to the bound. A wipe-out bumps the weight of the last edge that
//! moved a cost, and the next step restores the state and takes the negated decision.

mod analyse;
mod bounds;
mod consistency;
mod cores;
mod decomposition;
mod enforce;
mod error;
mod kernel;
mod local;
mod options;
mod problem;
mod propagation;
mod reduce;
mod search;
mod solve;
#[cfg(test)]
mod tests;
mod tuning;

pub use analyse::{Analysis, analyse};
pub use consistency::Consistency;
pub use enforce::{Closure, enforce};
pub use error::TooManyValues;
pub use options::{Options, Technique};
pub use problem::tabulates;
pub use solve::{maintain, solve, work};
