//! Solves and filters constraint networks: hard (CSP), weighted (WCSP, most probable explanation) and over-constrained
//! (Max-CSP).
//!
//! ```
//! use arcwise::model::*;
//!
//! let mut model = Model::new();
//! let (talk, lunch) = (model.int_var("talk", 9..=17)?, model.int_var("lunch", 12..=14)?);
//! model.add((talk + 2).le(lunch))?;
//! model.add(talk.ge(11).soft(5))?;
//! model.minimise(lunch - 12)?;
//!
//! let best = model.solve()?.best()?;
//! assert_eq!((best[talk], best[lunch]), (11, 13));
//! # Ok::<(), Error>(())
//! ```
//!
//! Start at [`model`], which has typed variables, operators, global constraints and objectives. A model stands for a
//! [`Network`], which can also be built term by term or read from a file, and which the functions below take.
//!
//! # What to call
//!
//! | To | Call |
//! | --- | --- |
//! | find a solution, or the best one with a proof | [`solve`] |
//! | count the solutions, or visit each | [`count`], [`for_each_solution`] |
//! | list the k best solutions, the optimal ones, or diverse ones | [`for_each_best`], [`for_each_optimal`], [`for_each_diverse`] |
//! | start from a solution, fix variables, or project on some | [`Options::start`], [`Options::fix`], [`Options::project`] |
//! | get a partition function, marginals or marginal MAP | `infer` |
//! | remove values that belong to no solution, or get a lower bound | [`filter`], [`filter_traced`] |
//! | learn why there is no solution | `explain` |
//! | read a file | `csp_formats::read_path` |
//! | set a time limit, watch progress or cancel | [`Options::control`] with a [`Control`] |
//! | choose, propagate and undo | [`Session`](csp_core::binary::Session) |
//!
//! # Which algorithm
//!
//! Leave it at [`Algorithm::Auto`] unless you study the algorithms themselves. It lets the [`Engine`]s that suit
//! the network take turns, and gives most of the time to the one that is closing the gap. The other [`Algorithm`]s follow
//! their papers, and those on binary networks count their constraint checks.
//!
//! # Features
//!
//! Each feature brings in the crate of the same name, and re-exports it. All are on by default. An algorithm whose crate
//! is off gives [`Error::Disabled`].
//!
//! | Feature | Gives |
//! | --- | --- |
//! | `csp-search` | The engine for hard networks, counting, `explain`, `gac`, and search with the counted algorithms |
//! | `wcsp` | The engine for weighted networks, and the soft consistencies |
//! | `counting` | Counting without listing, and `infer`. It re-exports nothing, and brings in `csp-search`. |
//! | `ac-classic` | AC-1 to AC-8 and their kin, DAC and the tree solver |
//! | `ac-lazy` | Lazy arc consistency |
//! | `maxcsp` | Partial forward checking |
//! | `csp-formats` | Readers and writers |
//! | `csp-generate` | Random networks and puzzles |
//!
//! # What is promised
//!
//! Answers are: a status, an optimum, a count, the closure under arc consistency. Which of several best solutions comes
//! back, the counters of the tuned engines, the choice that `Auto` makes and the text of messages may change between
//! releases.

// A build without some of the crates leaves the parts that only they need unused.
#![cfg_attr(
    not(all(feature = "ac-classic", feature = "ac-lazy", feature = "csp-search", feature = "wcsp")),
    allow(unused)
)]

#[cfg(all(doctest, feature = "csp-formats", feature = "csp-search"))]
#[doc = include_str!("../../../docs/modelling.md")]
mod guide {}

#[cfg(all(doctest, feature = "csp-search"))]
#[doc = include_str!("../../../README.md")]
mod readme {}

mod algorithm;
mod engine;
mod error;
mod families;
mod filter;
mod filtered;
pub mod model;
mod options;
mod questions;
mod search;
#[cfg(feature = "csp-search")]
mod share;
mod variant;

#[cfg(feature = "ac-classic")]
pub use ac_classic;
#[cfg(feature = "ac-lazy")]
pub use ac_lazy;
pub use csp_core;
pub use csp_core::{
    CancelToken, Comparison, Control, Cost, Domain, Gap, ModelError, Network, Objective, Outcome, Progress, Solution,
    SolutionCount, Statistics, Status, Stop, Term, TermId, Units, Value, VarId,
};
#[cfg(feature = "csp-formats")]
pub use csp_formats;
#[cfg(feature = "csp-generate")]
pub use csp_generate;
#[cfg(feature = "csp-search")]
pub use csp_parallel;
#[cfg(feature = "csp-search")]
pub use csp_search;
#[cfg(feature = "csp-search")]
pub use csp_search::Explanation;
#[cfg(feature = "maxcsp")]
pub use maxcsp;
#[cfg(feature = "wcsp")]
pub use wcsp;

pub use algorithm::{Algorithm, Family, ParseAlgorithmError};
pub use engine::Engine;
pub use error::{Error, Obstacle};
#[cfg(feature = "csp-search")]
pub use families::hard::explain;
pub use filter::{filter, filter_traced};
pub use filtered::Filtered;
pub use options::Options;
#[cfg(feature = "counting")]
pub use questions::{Inference, InferenceStatus, Query, infer};
pub use questions::{count_optimal, for_each_best, for_each_diverse, for_each_optimal, repair, restrict};
pub use search::{count, for_each_solution, solve};
#[cfg(feature = "csp-search")]
pub use share::{work, work_counting};
pub use variant::{Setting, Variant, VariantError};
