//! Tasks in time, and the constraints of scheduling.

use arcwise::model;
use pyo3::prelude::*;

use crate::arguments::{Flat, Item, One};
use crate::error::expected;
use crate::expr::{IntExpr, Statement};

/// A task that runs from `start` up to, but not including, `start + length`.
///
/// `Model.interval` also makes the variable for the start.
#[pyclass(frozen, module = "arcwise")]
pub(crate) struct Interval(pub(crate) model::Interval);

impl Item for model::Interval {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        object.cast::<Interval>().map(|task| task.get().0.clone()).map_err(|_| expected("an interval", object))
    }
}

#[pymethods]
impl Interval {
    #[new]
    fn new(start: One<model::IntExpr>, length: One<model::IntExpr>) -> Self {
        Self(model::Interval::new(start.0, length.0))
    }

    /// When it starts.
    #[getter]
    fn start(&self) -> IntExpr {
        IntExpr::whole(self.0.start())
    }

    /// How long it lasts.
    #[getter]
    fn length(&self) -> IntExpr {
        IntExpr::whole(self.0.length())
    }

    /// The first time at which it no longer runs.
    #[getter]
    fn end(&self) -> IntExpr {
        IntExpr::whole(self.0.end())
    }

    /// The same task, which scheduling constraints ignore unless `presence` is true.
    fn only_if(&self, presence: One<model::BoolExpr>) -> Self {
        Self(self.0.only_if(presence.0))
    }

    /// It ends at or before the start of `other`, if both are present.
    fn before(&self, other: One<model::Interval>) -> Statement {
        Statement(self.0.before(&other.0))
    }
}

/// The tasks that are present run one after another, in the order given.
#[pyfunction]
pub(crate) fn in_sequence(intervals: Flat<model::Interval>) -> Statement {
    Statement(model::in_sequence(intervals.0))
}

/// No two of the tasks run at the same time. A task of length 0 never runs.
#[pyfunction]
pub(crate) fn no_overlap(intervals: Flat<model::Interval>) -> Statement {
    Statement(model::no_overlap(intervals.0))
}

/// No two of `boxes` overlap. A box is one interval for each dimension.
#[pyfunction]
pub(crate) fn no_overlap_boxes(boxes: One<Vec<Vec<model::Interval>>>) -> Statement {
    Statement(model::no_overlap_boxes(boxes.0))
}

/// At all times, the `demands` of the tasks that are running add up to at most `capacity`.
#[pyfunction]
pub(crate) fn cumulative(
    intervals: Flat<model::Interval>,
    demands: Flat<model::IntExpr>,
    capacity: One<model::IntExpr>,
) -> Statement {
    Statement(model::cumulative(intervals.0, demands.0, capacity.0))
}
