//! Programs written against each release, which every later release must compile and pass unedited.
//!
//! They spell out types, since a changed type is a break that `cargo-semver-checks` can miss. A release adds a module.

mod v0_1;
mod v0_1_crates;
mod v0_1_model;
