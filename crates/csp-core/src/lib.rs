//! One model for hard, weighted and over-constrained constraint networks.
//!
//! A [`Network`] has variables, each with a name and a [`Domain`], and [`Term`]s that give a [`Cost`] to the values of
//! some of them. The cost of an assignment is the sum over all terms, and a solution is an assignment that costs less
//! than the network's [top](Network::top). Algorithms borrow the network and never change it.
//!
//! ```
//! use csp_core::{Cost, Network};
//!
//! let mut network = Network::new();
//! let a = network.add_variable("A", 3..=7)?;
//! let b = network.add_variable("B", 1..=5)?;
//! network.require([a, b], |[a, b]| a < b)?;
//! network.prefer([b], 10, |[b]| b % 2 == 0)?;
//!
//! // An assignment gives each variable an index into its domain: here A = 3 and B = 5.
//! assert_eq!(network.cost(&[0, 4])?, Cost::new(10));
//! assert_eq!(network.cost(&[4, 0])?, Cost::FORBIDDEN);
//! # Ok::<(), csp_core::ModelError>(())
//! ```
//!
//! This crate holds no algorithm. To filter a hard network take `ac-classic` or `ac-lazy`, to solve one `csp-search`,
//! and to solve a weighted one `wcsp`. The `arcwise` crate picks for you.
//!
//! # Values and indexes
//!
//! Closures and expressions see the integers of your domains. Tables, assignments and engines use *indexes*: positions
//! in a domain, from 0. [`Domain::integer`] and [`Domain::index_of`] go between the two.

pub mod binary;
mod condition;
mod control;
mod cost;
mod domain;
mod error;
mod expression;
mod function;
mod gap;
mod goal;
mod ids;
mod interval;
mod monitor;
mod network;
mod outcome;
mod relation;
mod solution;
mod solution_count;
mod table;
mod term;
mod units;
mod violation;

pub use condition::{Comparison, Condition};
pub use control::{CancelToken, Control, Progress};
pub use cost::Cost;
pub use domain::{Domain, Value};
pub use error::ModelError;
pub use expression::{Expr, Operator, ScopeBuilder};
pub use function::{CostClosure, CostExpression, CostFunction};
pub use gap::Gap;
pub use goal::Goal;
pub use ids::{TermId, VarId};
pub use interval::Interval;
pub use monitor::Monitor;
pub use network::{Network, TableKey};
pub use outcome::{Outcome, Statistics, Status, Stop};
pub use relation::{
    AllDifferent, ArgExtremum, Automaton, BinPacking, Bins, Cardinality, Channel, Circuit, Connective, Count,
    Cumulative, DifferentLists, Element, Extreme, Extremum, HybridTable, Lex, Logic, NValues, NoOverlap, Part,
    Precedence, Predicate, Rank, Regular, Relation, Span, Sum, Target, Transition,
};
pub use solution::Solution;
pub use solution_count::SolutionCount;
pub use table::{DenseTable, SparseTable, Tuples};
pub use term::{Body, Term};
pub use units::{Objective, Units};
pub use violation::{
    Growth, Quota, SoftCardinality, SoftRegular, SoftSum, Violation, WeightedAutomaton, WeightedTransition,
};
