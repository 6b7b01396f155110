//! What the engines of arcwise share: the trail, bit sets, intervals, random numbers and the work meter.
//!
//! This crate promises no API. Depend on `arcwise` instead.

mod meter;

pub use meter::{Meter, Scheduler, Stopped};
