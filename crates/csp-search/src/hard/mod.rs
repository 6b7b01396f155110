//! The door to the tuned engine, which is the crate `arcwise-hard`. The types that users see are defined here.

mod explain;
mod gac;
mod options;
mod solve;

pub use explain::{Explanation, explain};
pub use gac::{Filtered, gac};
pub use options::{Error, Options};
pub use solve::{count, for_each_solution, solve, work, work_counting};
