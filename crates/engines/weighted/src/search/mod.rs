//! Branch and bound over the soft engine.

mod annealing;
mod best_first;
mod dive;
mod frontier;
mod neighbourhood;
mod team;
mod textbook;

pub(crate) use annealing::anneal;
pub(crate) use best_first::BestFirst;
pub(crate) use neighbourhood::Neighbourhoods;
pub(crate) use team::{advance_together, serve};
pub(crate) use textbook::depth_first;

/// How much work may pass between two looks at the clock and at the bounds of other workers.
const POLL_EVERY: u64 = 100_000;
