//! Tasks in time, and boxes in space.

use std::ops::Range;
use std::sync::Arc;

use super::operands::{Ranges, validate_all, validate_total};
use crate::{Expr, ModelError, Target};

/// The integers from an origin up to, but not including, the origin plus a length.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    origin: Expr,
    length: Expr,
}

impl Span {
    /// The span that starts at `origin` and lasts `length`.
    pub fn new(origin: Expr, length: Expr) -> Self {
        Self { origin, length }
    }

    /// Where it starts.
    pub fn origin(&self) -> &Expr {
        &self.origin
    }

    /// How long it is.
    pub fn length(&self) -> &Expr {
        &self.length
    }

    fn evaluate(&self, arguments: &[i64]) -> Option<Range<i64>> {
        let origin = self.origin.evaluate(arguments)?;
        Some(origin..origin.checked_add(self.length.evaluate(arguments)?)?)
    }

    fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_total("the end of a span", [(1, &self.origin), (1, &self.length)], ranges)
    }
}

/// Of any two boxes, one ends at or before the origin of the other in some dimension. A task is a box of one dimension.
///
/// A box with a length of zero is ignored, unless [`counting_zero_lengths`](Self::counting_zero_lengths) says otherwise.
/// A negative length gets no such treatment: its end is just before its origin.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NoOverlap {
    boxes: Arc<[Vec<Span>]>,
    ignores_zero_lengths: bool,
}

impl NoOverlap {
    /// No two of `tasks` overlap.
    pub fn new(tasks: impl IntoIterator<Item = Span>) -> Self {
        Self::of_boxes(tasks.into_iter().map(|task| vec![task]))
    }

    /// No two of `boxes` overlap. A network accepts only boxes with one number of dimensions, which is at least 1.
    pub fn of_boxes(boxes: impl IntoIterator<Item = Vec<Span>>) -> Self {
        Self { boxes: boxes.into_iter().collect(), ignores_zero_lengths: true }
    }

    /// Forbids a box with a length of zero to lie strictly inside another.
    #[must_use]
    pub fn counting_zero_lengths(self) -> Self {
        Self { ignores_zero_lengths: false, ..self }
    }

    /// The boxes, each with one span for each dimension.
    pub fn boxes(&self) -> &[Vec<Span>] {
        &self.boxes
    }

    /// The number of dimensions, which is 1 if there is no box.
    pub fn dimensions(&self) -> usize {
        self.boxes.first().map_or(1, Vec::len)
    }

    /// Whether a box with a length of zero in some dimension may lie anywhere.
    pub fn ignores_zero_lengths(&self) -> bool {
        self.ignores_zero_lengths
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let place = |sides: &Vec<Span>| sides.iter().map(|side| side.evaluate(arguments)).collect();
        let Some(mut boxes) = self.boxes.iter().map(place).collect::<Option<Vec<Vec<Range<i64>>>>>() else {
            return false;
        };
        if self.ignores_zero_lengths {
            boxes.retain(|sides| sides.iter().all(|side| side.start != side.end));
        }
        let are_apart =
            |a: &[Range<i64>], b: &[Range<i64>]| a.iter().zip(b).any(|(a, b)| a.end <= b.start || b.end <= a.start);
        (0..boxes.len()).all(|second| boxes[..second].iter().all(|first| are_apart(first, &boxes[second])))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        self.boxes.iter().try_for_each(|sides| {
            ModelError::expect_count("dimensions in each box", self.dimensions().max(1), sides.len())?;
            sides.iter().try_for_each(|side| side.validate(ranges))
        })
    }
}

/// At every time, the heights of the tasks that are running add up to a load that meets a target.
///
/// That includes the times when nothing runs, so the target must admit 0. A task whose length is not positive never runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cumulative {
    tasks: Arc<[(Span, Expr)]>,
    target: Arc<Target>,
}

impl Cumulative {
    /// The load of `tasks`, each a span with its height, always meets `target`.
    pub fn new(tasks: impl IntoIterator<Item = (Span, Expr)>, target: Target) -> Self {
        Self { tasks: tasks.into_iter().collect(), target: target.into() }
    }

    /// Each task's span and height.
    pub fn tasks(&self) -> &[(Span, Expr)] {
        &self.tasks
    }

    /// What the load must meet.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let place = |(span, height): &(Span, Expr)| span.evaluate(arguments).zip(height.evaluate(arguments));
        let Some(tasks) = self.tasks.iter().map(place).collect::<Option<Vec<_>>>() else { return false };
        let load_at = |time: i64| {
            let running = tasks.iter().filter(|(span, _)| span.contains(&time));
            running.map(|&(_, height)| height).fold(0, i64::saturating_add)
        };
        // The load changes only where a task starts or ends.
        let changes = tasks.iter().flat_map(|(span, _)| [span.start, span.end]);
        changes.map(load_at).chain([0]).all(|load| self.target.is_met(load, arguments))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        self.tasks.iter().try_for_each(|(span, _)| span.validate(ranges))?;
        validate_total("the load", self.tasks.iter().map(|(_, height)| (1, height)), ranges)?;
        validate_all(self.target.operand(), ranges)
    }
}
