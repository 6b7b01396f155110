//! The learning engine of arcwise: lazy clause generation on integers.
//!
//! This crate promises no API. Depend on `arcwise` instead.
