//! Readers and writers for the files of constraint networks.
//!
//! ```
//! use csp_formats::csp_core::Cost;
//! use csp_formats::{ReadOptions, read_str};
//!
//! // Two variables of two values, and one table that charges 7 when both take value 1.
//! let problem = read_str("demo 2 2 1 100\n2 2\n2 0 1 0 1\n1 1 7\n", &ReadOptions::new())?;
//! assert_eq!(problem.network().cost(&[1, 1])?, Cost::new(7));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Call |
//! | --- | --- |
//! | read a network in any [`Format`] | [`read_path`], [`read()`], [`read_str`] |
//! | write one as `.wcsp`, `.cfn` or XCSP3 | [`write_path`], [`write()`] |
//! | read a solution | [`read_solution_path`], [`read_solution`], [`SavedSolution`] |
//! | write one in a [`SolutionFormat`] | [`write_solution_path`], [`write_solution`] |
//!
//! Input may be compressed with gzip, xz, lzma or bzip2, and may be in UTF-8, UTF-16 or Latin-1. A file that is broken,
//! or past a [`Limit`], gives a [`ReadError`] with the file, the line, the column and the cause. What is odd but clear
//! is read, with a [`Warning`].
//!
//! Costs become integers, and [`Network::units`](csp_core::Network::units) turns a total back into the file's own
//! decimals, sign or energy. To solve what you read, pass the network to the `arcwise` crate.

mod builder;
mod celar;
mod cfn;
mod clause;
mod error;
mod format;
mod input;
mod json;
mod keyword;
mod limit;
mod names;
mod opb;
mod qpbo;
mod read;
mod solution;
mod uai;
mod wcnf;
mod wcsp;
mod write;
mod xcsp3;

pub use csp_core;

pub use error::{Position, ReadError, ReadErrorKind, Warning};
pub use format::{Format, ParseFormatError};
pub use limit::Limit;
pub use names::{find_value, find_variable};
pub use read::{Problem, ReadOptions, read, read_path, read_str};
pub use solution::{
    SavedSolution, SolutionFormat, read_solution, read_solution_path, read_start, read_start_path, write_solution,
    write_solution_path,
};
pub use uai::query::read_query_path;
pub use write::{WriteError, write, write_file, write_path};
