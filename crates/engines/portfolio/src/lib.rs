//! The scheduler that gives the engines of arcwise their turns.
//!
//! This crate promises no API. Depend on `arcwise` instead.
