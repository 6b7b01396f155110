//! Write a problem the way you would say it: typed variables, operators, global constraints and an objective.
//!
//! ```
//! use arcwise::model::*;
//!
//! let mut model = Model::new();
//! let (a, b) = (model.int_var("a", 0..=100)?, model.int_var("b", 0..=100)?);
//! model.add((3 * a + 5 * b).le(100))?;
//! model.add(b.ge(2).soft(3).named("some of each"))?;
//! model.maximise(2 * a + 3 * b)?;
//!
//! let best = model.solve()?.best()?;
//! assert_eq!((best[a], best[b]), (30, 2));
//! assert_eq!(best.objective().to_string(), "66");
//! # Ok::<(), Error>(())
//! ```
//!
//! # What there is
//!
//! | For | Use |
//! | --- | --- |
//! | variables | [`Model::int_var`], [`Model::bool_var`], [`Model::symbol_var`], and their arrays and matrices |
//! | arithmetic | `+ - * / %`, [`sum`], [`dot`], [`min`], [`max`], [`element`], [`if_then_else`], [`abs`](IntExpr::abs) |
//! | comparisons | [`eq`](IntExpr::eq), `ne`, `lt`, `le`, `gt`, `ge`, [`between`](IntExpr::between), [`is_in`](IntExpr::is_in) |
//! | logic | `&`, <code>\|</code>, `^`, `!`, [`implies`](BoolExpr::implies), [`iff`](BoolExpr::iff), [`all`], [`any`] |
//! | counting | [`count`], [`n_values`], [`cardinality`], [`all_different`], [`all_equal`] |
//! | order | [`increasing`], [`lex_increasing`], [`precedence`], [`arg_min`], [`arg_max`] |
//! | sequences and graphs | [`regular`], [`mdd`], [`channel`], [`circuit`], [`flow`] |
//! | scheduling | [`Interval`], [`in_sequence`], [`no_overlap`], [`cumulative`] |
//! | packing | [`bin_packing`], [`knapsack`], [`no_overlap_boxes`] |
//! | anything else | [`table`], [`predicate`] |
//! | wishes and costs | [`soft`](BoolExpr::soft), [`Model::add_costs`], [`Model::add_cost_fn`], [`Model::add_probabilities`] |
//! | the objective | [`Model::minimise`], [`Model::maximise`], [`Model::then_minimise`] |
//!
//! A [`Model`] is built over a [`Network`](crate::Network), which [`Model::network`] gives to every other function of
//! this crate.
//!
//! # Mistakes
//!
//! Arithmetic on a symbol does not compile, and neither does Rust's own `==`, which could only give a `bool`:
//!
//! ```compile_fail,E0369
//! let mut model = arcwise::model::Model::new();
//! let x = model.int_vars("x", 2, 0..=9).unwrap();
//! model.add(x[0] == x[1]);
//! ```
//!
//! ```compile_fail,E0271
//! let mut model = arcwise::model::Model::new();
//! let day = model.symbol_var("day", ["mon", "tue"]).unwrap();
//! model.add(day.eq(model.int_var("x", 0..=1).unwrap()));
//! ```
//!
//! Writing an expression never fails. What is wrong with it, such as a misspelt symbol, lists of different lengths or
//! a sum that could overflow, is the [`Error`] of the call that adds it to a model.

mod allowed;
mod answer;
mod build;
mod constraint;
mod costs;
mod error;
mod evaluate;
#[cfg(feature = "csp-search")]
mod explain;
mod expr;
mod functions;
mod globals;
mod interval;
mod lower;
mod matrix;
mod node;
mod operators;
mod solve;
mod table;
mod variables;
mod weight;

pub use allowed::Allowed;
pub use answer::{Answer, Assignment, Violation};
pub use build::Model;
pub use constraint::Constraint;
pub use error::Error;
#[cfg(feature = "csp-search")]
pub use explain::Conflict;
pub use expr::{AnyExpr, BoolExpr, IntExpr, Operand};
pub use functions::{
    all, any, arg_max, arg_min, count, dot, element, element_2d, if_then_else, max, min, n_values, sum,
};
pub use globals::{
    all_different, all_different_except, all_different_lists, all_equal, bin_packing, cardinality, channel, circuit,
    flow, increasing, knapsack, lex_increasing, lex_strictly_increasing, mdd, precedence, regular, strictly_increasing,
    subcircuit,
};
pub use interval::{Interval, cumulative, in_sequence, no_overlap, no_overlap_boxes};
pub use matrix::Matrix;
pub use table::{predicate, table};
pub use variables::{AnyVar, BoolVar, IntVar, SymbolVar};
pub use weight::Weight;
