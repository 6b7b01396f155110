//! The weighted engine of arcwise: soft arc consistency, reductions, decomposition and local search.
//!
//! This crate promises no API. Depend on `arcwise` instead.

mod analyse;
mod bits;
mod consistency;
mod cores;
mod enforce;
mod engine;
mod error;
mod kernel;
mod options;
mod problem;
mod reduce;
mod search;
mod solve;
mod structure;
#[cfg(test)]
mod tests;

pub use analyse::{Analysis, analyse};
pub use consistency::Consistency;
pub use enforce::{Closure, enforce};
pub use error::TooManyValues;
pub use options::{Options, Technique};
pub use solve::{maintain, solve, work};
