//! Constraints that would be too large or too weak as clauses and inequalities.
//!
//! | Propagator | Constraint |
//! | --- | --- |
//! | [`Hull`] | The bound that a minimum, a maximum or an element takes from its candidates |
//! | [`Product`] | Multiplication |
//! | [`Distinct`], [`HallIntervals`] | All-different |
//! | [`TimeTable`], [`Overload`] | Cumulative |
//! | [`EdgeFinding`] | Disjunctive |
//! | [`Subtours`], [`Connectivity`] | Circuit |
//! | [`Evaluation`] | Anything else, closures included, by trying values |
//!
//! To add one, implement [`Propagator`](crate::solver::Propagator) in a file here, post it from `encode`, and give it a
//! case in `tests`, which holds each of its reasons against the constraint's definition. Give it a `shape` unless it
//! is redundant: without one, no symmetry is broken in a network that uses it.

mod circuit;
mod distinct;
mod edge_finding;
mod evaluation;
mod hull;
mod overload;
mod product;
mod task;
#[cfg(test)]
mod tests;
mod time_table;

pub(crate) use circuit::{Arcs, Connectivity, Subtours};
pub(crate) use distinct::{Distinct, HallIntervals};
pub(crate) use edge_finding::EdgeFinding;
pub(crate) use evaluation::Evaluation;
pub(crate) use hull::Hull;
pub(crate) use overload::Overload;
pub(crate) use product::Product;
pub(crate) use task::Task;
pub(crate) use time_table::TimeTable;

use crate::solver::{Atom, Operand, Trail, View};

/// The triggers for any change of a bound of `view`.
fn both_bounds(view: View) -> [Operand; 2] {
    [Operand::Int(view.var), Operand::Int(-view.var)]
}

/// The atom of the current lower bound.
fn lower_bound(view: View, trail: &Trail) -> Atom {
    view.at_least(trail.lower(view))
}

/// The atoms of both current bounds.
fn current_bounds(view: View, trail: &Trail) -> [Atom; 2] {
    [lower_bound(view, trail), lower_bound(-view, trail)]
}
