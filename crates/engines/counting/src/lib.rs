//! The counting engine of arcwise: solution counts, partition functions and marginals.
//!
//! Every question here is a sum over assignments, so nothing may be pruned for its cost or for being dominated. The
//! network is first tabulated and cleared of values that no solution has (`model`). Then one of three methods sums it:
//!
//! | Method | Module | When |
//! | --- | --- | --- |
//! | Bucket elimination | `buckets` | Every term is a table, and the messages fit in the memory budget |
//! | Conditioning on a cutset, with weighted mini-bucket bounds | `conditioning` | Every term is a table, and they do not fit |
//! | Search with cached components | `search` | Always possible. It gains from forbidden tuples. |
//!
//! [`Counter`] counts in integers of any size, in turns with an engine that lists solutions. [`infer`] works in
//! logarithms, and keeps a lower and an upper bound at all times.
//!
//! `model` turns a network into tables and constraints. `order` and `cutset` choose the variables to sum out and to fix,
//! `mass` is a total weight as a logarithm, `allowance` ends a method's turn, and `config` has the tuned numbers.
//!
//! This crate promises no API. Depend on `arcwise` instead.

mod allowance;
mod buckets;
mod conditioning;
mod config;
mod count;
mod cutset;
mod infer;
mod mass;
mod model;
mod order;
mod search;
#[cfg(test)]
mod tests;

pub use config::Config;
pub use count::Counter;
pub use infer::{Answer, Question, infer};
pub use mass::Wanted;
pub use model::DomainTooLarge;
