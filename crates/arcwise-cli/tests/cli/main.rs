//! The binary, run as a user or a script runs it.

#[cfg(unix)]
mod docs;
mod endings;
mod files;
mod filter;
mod help;
mod questions;
mod run;
mod saved;
mod solve;
mod trace;
