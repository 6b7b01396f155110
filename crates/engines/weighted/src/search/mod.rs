//! Branch and bound over a propagator.

mod best_first;
mod depth_first;
mod frontier;
mod parallel;
mod textbook;

pub(crate) use best_first::BestFirst;
pub(crate) use depth_first::DepthFirst;
pub(crate) use parallel::{advance_together, serve};
pub(crate) use textbook::branch_and_bound;
