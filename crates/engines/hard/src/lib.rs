//! The hard engine of arcwise: bit-parallel and compact-table search.
//!
//! This crate promises no API. Depend on `arcwise` instead.
