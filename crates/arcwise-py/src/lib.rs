//! `arcwise._native`, the module under the Python package.
//!
//! Expressions and the functions that build them are written here in full, because a model calls them millions of
//! times. What runs once for each question, such as options, results and their display, is in `python/arcwise`. The
//! doc comments of exported items are their docstrings.

#![cfg(feature = "python")]

mod answer;
mod arguments;
mod costs;
mod decimal;
mod error;
mod expr;
mod files;
mod functions;
mod interval;
mod job;
mod model;
mod options;
mod predicate;
mod questions;
mod variable;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the `arcwise` command, and gives its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| arcwise_cli::run(arguments));
    (0..u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(u8::MAX)
}

/// The name of every algorithm, with a few words on what it does.
#[pyfunction]
fn algorithms() -> Vec<(&'static str, &'static str)> {
    arcwise::Algorithm::ALL.iter().map(|algorithm| (algorithm.name(), algorithm.summary())).collect()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::answer::Assignment;
    #[pymodule_export]
    use super::expr::{BoolExpr, IntExpr};
    #[pymodule_export]
    use super::files::{read, read_bytes};
    #[pymodule_export]
    use super::functions::{
        all, all_different, all_different_lists, all_equal, any, arg_max, arg_min, bin_packing, cardinality, channel,
        circuit, count, dot, element, element_2d, flow, if_then_else, increasing, knapsack, lex_increasing, max, mdd,
        min, n_values, precedence, regular, subcircuit, sum, table,
    };
    #[pymodule_export]
    use super::interval::{Interval, cumulative, in_sequence, no_overlap, no_overlap_boxes};
    #[pymodule_export]
    use super::job::Job;
    #[pymodule_export]
    use super::model::Model;
    #[pymodule_export]
    use super::predicate::predicate;
    #[pymodule_export]
    use super::questions::Snapshot;
    #[pymodule_export]
    use super::variable::{BoolVar, IntVar, SymbolVar};
    #[pymodule_export]
    use super::{algorithms, run_command};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
