//! Linear relaxations whose bounds are proved in integers.
//!
//! This crate promises no API. Depend on `arcwise` instead.
