//! What the engines of arcwise share: the trail, bit sets, intervals, random numbers and the work meter.
//!
//! This crate promises no API. Depend on `arcwise` instead.
//!
//! | Item | Job |
//! | --- | --- |
//! | [`Trail`], [`Trailed`] | Undoing changes on backtracking |
//! | [`bits`], [`BitQueue`] | Sets of small numbers, as 64-bit words |
//! | [`Interval`] | Interval arithmetic. It is that of `csp-core`, which proves with it that expressions cannot overflow. |
//! | [`Random`] | Seeded random numbers |
//! | [`Meter`], [`Scheduler`] | Counting work, meeting limits, and taking turns with other engines |
//! | [`Removal`], [`RemovalLog`] | The values that one engine has ruled out at its root, for the others |

mod bit_queue;
pub mod bits;
mod meter;
mod removals;
mod trail;

pub use bit_queue::BitQueue;
pub use csp_core::Interval;
/// The engines' random generator. Make it with `with_seed`, so that runs repeat.
pub use fastrand::Rng as Random;
pub use meter::{CHECKPOINT_EVERY, Meter, Scheduler, Stopped};
pub use removals::{Removal, RemovalLog};
pub use trail::{Mark, Trail, Trailed};
