//! The weighted engine of arcwise: soft arc consistency, reductions, decomposition and local search.
//!
//! This crate promises no API. Depend on `arcwise` instead.
