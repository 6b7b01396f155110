//! The portfolio of arcwise: the engines take turns on one network, and the one that is closing the gap gets most of them.
//!
//! This crate promises no API. Depend on `arcwise` instead.
//!
//! An engine is a plain function that charges its work to a [`Meter`](csp_state::Meter). It runs on a thread of its own,
//! and is held inside the meter's checkpoint while it is another's turn. Turns are counted in work and never by the
//! clock, so a run on one thread repeats. The engines share the best solution and the bound through the monitor, and their
//! root removals through the meter.
//!
//! # Map
//!
//! A module uses only those listed after it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `work`, `solve`, `enumerate`, `explain` | The jobs |
//! | `turns` | Holding and waking the engines' threads |
//! | `schedule` | The policy: whose turn is next, and for how long |
//! | `setup` | Each engine's seed, threads and part of the memory |
//! | `lineup` | Which engines suit a network, and their shares before any has run |
//! | `engine`, `config`, `tuning` | The engines, the caller's choices, and every tuned number |

mod config;
mod engine;
mod enumerate;
mod explain;
mod lineup;
mod schedule;
mod setup;
mod solve;
#[cfg(test)]
mod tests;
mod tuning;
mod turns;
mod work;

pub use config::Config;
pub use engine::{Engine, Refusal};
pub use enumerate::enumerate;
pub use explain::{Explanation, explain};
pub use lineup::lineup;
pub use solve::solve;
pub use work::work;
