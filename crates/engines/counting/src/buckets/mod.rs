//! Bucket elimination (Dechter, 1999), and weighted mini-buckets (Liu and Ihler, 2011) where that is too large.
//!
//! A [`Plan`] says which tables meet in each bucket and where its message goes. A `Cluster` multiplies a bucket's
//! tables one block at a time, so that only messages are ever stored. `integers` sums the blocks as counts, and `logs`
//! as logarithms of weights, with the vector code of `kernel`.

mod cluster;
mod integers;
mod kernel;
mod logs;
mod marginals;
mod plan;

pub(crate) use integers::{count_in_64_bits, count_in_full};
pub(crate) use logs::LogTables;
pub(crate) use plan::Plan;
