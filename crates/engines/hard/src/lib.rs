//! The hard engine of arcwise: maintained arc consistency on bit sets and compact tables, with conflict-directed
//! branching, restarts and nogoods.
//!
//! This crate promises no API. Depend on `arcwise` instead.
//!
//! # Map
//!
//! `compile` turns a network into a `Model`, which workers share. Each worker has a `Solver`, which propagates on a
//! `Store` of its own, and a `Search`, which drives that. A module uses only those listed after it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `solve`, `gac`, `explain` | The entry points |
//! | `search` | Branching, backtracking, restarts, and giving work away |
//! | `compile` | Choosing a matrix, a table or a propagator for each term |
//! | `solver` | Propagation to a fixpoint |
//! | `variable_order`, `nogoods`, `literal` | What a worker learns from conflicts |
//! | `model` | The compiled network, and which propagators watch each variable |
//! | `propagators` | One file for each filtering algorithm |
//! | `binary` | Bit matrices, and arc consistency on many of them at once |
//! | `store` | Domains, trailed cells and the queue of changed variables |
//! | `config`, `budget`, `error`, `halt`, `tuning` | The caller's choices, the memory limits, the early ends, and every tuned number |
//!
//! # One node
//!
//! 1. `Branching::decide` takes the best variable of the `VariableOrder`, and a value for it.
//! 2. `Search::try_decision` opens a level of the store and narrows the domain, which queues the variable.
//! 3. `Solver::reach_fixpoint` takes each queued variable, revises its binary constraints, checks the nogoods that watch
//!    it and wakes its propagators. When no variable is queued it runs one propagator, and starts again.
//! 4. On a wipe-out the variables at fault gain weight. `Search::backtrack` undoes the level and imposes the opposite
//!    decision.
//!
//! # Where new things go
//!
//! | To add | Do this |
//! | --- | --- |
//! | A propagator | Implement `Propagator` in a new file of `propagators`, post it from `Compiler::post_relation`, and test its strength in `tests/propagators.rs` |
//! | A simplification before search | Write a method of `Compiler` in a new file of `compile`, and call it from `compile` |
//! | A value order | Add a `ValueOrder` in `search/branching.rs`, its key in `Branching::first_value`, and a turn for it in `VALUE_ORDERS` |
//! | A threshold | Name it in `tuning` |

mod binary;
mod budget;
mod compile;
mod config;
mod error;
mod explain;
mod gac;
mod halt;
mod literal;
mod model;
mod nogoods;
mod propagators;
mod search;
mod solve;
mod solver;
mod store;
#[cfg(test)]
mod tests;
mod tuning;
mod variable_order;

pub use config::Config;
pub use error::{DomainTooLarge, accepts};
pub use explain::{Explanation, explain};
pub use gac::{Closure, gac};
pub use solve::{Count, count, enumerate, solve, work, work_counting};
