//! Why something became true. Most reasons only name a constraint, which is asked to explain if a conflict needs it.

use super::clauses::ClauseRef;
use super::differences::EdgeRef;
use super::literal::{IntVar, Lit};
use super::rows::RowId;

/// Names a propagator of one solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PropagatorId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, an assumption, or a fact of the root.
    Decision,
    /// This literal implies it, through a binary clause or an at-most-one.
    Implied(Lit),
    /// It is the first literal of the clause, and the others are false.
    Clause(ClauseRef),
    /// The lower bound has passed the value at this place of the domain.
    ValuePassed(IntVar, u32),
    /// The bounds have met on the value at this place.
    ValueLeft(IntVar, u32),
    /// The values below the new bound are all removed.
    ValuesRemoved,
    /// A difference constraint pushed the bound.
    Edge(EdgeRef),
    /// A difference constraint cannot hold, so its condition is false.
    BrokenEdge(EdgeRef),
    /// A linear inequality limits its term at this position.
    Row(RowId, u32),
    /// A linear inequality cannot hold, so its condition is false.
    BrokenRow(RowId),
    /// The propagator will explain, given back this number of its choice.
    Lazy(PropagatorId, u32),
    /// The atoms between these two offsets of the trail's store.
    Stored(u32, u32),
}

/// Propagation failed. The trail keeps what could not be made true, and its reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Conflict;

/// The result of a step that may fail.
pub(crate) type Propagation<T = ()> = Result<T, Conflict>;
