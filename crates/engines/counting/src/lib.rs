//! The counting engine of arcwise: solution counts, partition functions and marginals.
//!
//! This crate promises no API. Depend on `arcwise` instead.
