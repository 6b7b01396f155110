//! Elimination orders, tree decompositions and cliques for the engines of arcwise.
//!
//! This crate promises no API. Depend on `arcwise` instead.
