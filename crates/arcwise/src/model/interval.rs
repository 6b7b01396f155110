//! Tasks in time, and the constraints of scheduling.

use std::ops::RangeInclusive;

use csp_core::{Comparison, Cumulative, Domain, Expr, NoOverlap, Relation, Span, Target};

use super::expr::{integer, integers};
use super::globals::{checked, global};
use super::node::Node;
use super::{BoolExpr, Error, IntExpr, IntVar, Matrix, Model, all};

/// A task that runs from its start up to, but not including, its start plus its length. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Interval {
    start: IntExpr,
    length: IntExpr,
    presence: Option<BoolExpr>,
}

impl Interval {
    /// The task that starts at `start` and lasts `length`. [`Model::interval`] also makes the variable for the start.
    pub fn new(start: impl Into<IntExpr>, length: impl Into<IntExpr>) -> Self {
        Self { start: start.into(), length: length.into(), presence: None }
    }

    /// The same task, which scheduling constraints ignore unless `presence` is true.
    #[must_use]
    pub fn only_if(&self, presence: impl Into<BoolExpr>) -> Self {
        Self { presence: Some(all(self.presence.iter().cloned().chain([presence.into()]))), ..self.clone() }
    }

    /// When it starts.
    pub fn start(&self) -> IntExpr {
        self.start.clone()
    }

    /// How long it lasts.
    pub fn length(&self) -> IntExpr {
        self.length.clone()
    }

    /// The first time at which it no longer runs.
    pub fn end(&self) -> IntExpr {
        &self.start + &self.length
    }

    /// It ends at or before the start of `other`, if both are present.
    pub fn before(&self, other: &Self) -> BoolExpr {
        let order = self.end().le(other.start());
        match (&self.presence, &other.presence) {
            (None, None) => order,
            (first, second) => all(first.iter().chain(second)).implies(order),
        }
    }

    /// `amount` while the task is present, and else 0.
    fn if_present(&self, amount: Node) -> Node {
        match &self.presence {
            Some(presence) => Node::product(integer(presence), amount),
            None => amount,
        }
    }
}

impl From<&Interval> for Interval {
    fn from(interval: &Interval) -> Self {
        interval.clone()
    }
}

/// Tasks.
impl Model {
    /// Adds a task of this length that starts and ends within `window`. The variable for its start gets the name.
    ///
    /// # Errors
    /// If the name is taken, or the length is negative or does not fit the window.
    pub fn interval(&mut self, name: &str, window: RangeInclusive<i64>, length: i64) -> Result<Interval, Error> {
        Ok(Interval::new(self.int_var(name, starts(name, &window, length)?)?, length))
    }

    /// Adds a task for each of `lengths`, as [`interval`](Self::interval) does.
    pub fn intervals(
        &mut self,
        name: &str,
        window: RangeInclusive<i64>,
        lengths: impl IntoIterator<Item = i64>,
    ) -> Result<Vec<Interval>, Error> {
        self.named_intervals(
            window,
            lengths.into_iter().enumerate().map(|(at, length)| (format!("{name}[{at}]"), length)),
        )
    }

    /// Adds a matrix of tasks in the shape of `lengths`, whose rows must be equally long.
    pub fn interval_matrix(
        &mut self,
        name: &str,
        window: RangeInclusive<i64>,
        lengths: impl IntoIterator<Item: AsRef<[i64]>>,
    ) -> Result<Matrix<Interval>, Error> {
        let rows = Vec::from_iter(lengths);
        let (mut tasks, columns) = (Vec::new(), rows.first().map_or(0, |row| row.as_ref().len()));
        for (at, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            Error::expect_pairs((columns, "lengths in one row"), (row.len(), "in another"))?;
            tasks.extend(row.iter().enumerate().map(|(column, &length)| (format!("{name}[{at}][{column}]"), length)));
        }
        Ok(Matrix::from_cells([rows.len(), columns], self.named_intervals(window, tasks)?))
    }

    /// Adds a task for each name with its length, as [`interval`](Self::interval) does.
    pub fn named_intervals(
        &mut self,
        window: RangeInclusive<i64>,
        tasks: impl IntoIterator<Item = (String, i64)>,
    ) -> Result<Vec<Interval>, Error> {
        let (names, lengths): (Vec<String>, Vec<i64>) = tasks.into_iter().unzip();
        let member = |(name, &length): (String, &i64)| starts(&name, &window, length).map(|domain| (name, domain));
        let starts = self.declare(names.into_iter().zip(&lengths).map(member).collect::<Result<Vec<_>, _>>()?)?;
        Ok(starts.into_iter().zip(lengths).map(|(start, length)| Interval::new(IntVar(start), length)).collect())
    }
}

fn starts(name: &str, window: &RangeInclusive<i64>, length: i64) -> Result<Domain, Error> {
    match window.end().checked_sub(length) {
        Some(last) if length >= 0 && last >= *window.start() => Ok((*window.start()..=last).into()),
        _ => Err(Error::invalid(format!(
            "the task `{name}` of length {length} does not fit between {} and {}",
            window.start(),
            window.end()
        ))),
    }
}

fn tasks(tasks: impl IntoIterator<Item: Into<Interval>>) -> Vec<Interval> {
    tasks.into_iter().map(Into::into).collect()
}

fn spans(starts: Vec<Expr>, lengths: Vec<Expr>) -> impl Iterator<Item = Span> {
    starts.into_iter().zip(lengths).map(|(start, length)| Span::new(start, length))
}

/// The tasks that are present run one after another, in the order given.
pub fn in_sequence(intervals: impl IntoIterator<Item: Into<Interval>>) -> BoolExpr {
    let (tasks, mut orders) = (tasks(intervals), Vec::new());
    for (at, task) in tasks.iter().enumerate() {
        // The next task that is sure to be present passes the order on to those after it.
        let later = &tasks[at + 1..];
        let reach = later.iter().position(|next| next.presence.is_none()).map_or(later.len(), |sure| sure + 1);
        orders.extend(later[..reach].iter().map(|next| task.before(next)));
    }
    all(orders)
}

/// No two of the tasks run at the same time. A task of length 0 never runs.
pub fn no_overlap(intervals: impl IntoIterator<Item: Into<Interval>>) -> BoolExpr {
    no_overlap_boxes(intervals.into_iter().map(|task| [task]))
}

/// No two of `boxes` overlap. A box is one interval for each dimension, and is left out if one is absent or empty.
pub fn no_overlap_boxes(boxes: impl IntoIterator<Item: IntoIterator<Item: Into<Interval>>>) -> BoolExpr {
    let boxes: Vec<Vec<Interval>> = boxes.into_iter().map(tasks).collect();
    let dimensions = boxes.first().map_or(1, |sides| sides.len().max(1));
    let fits = |sides: &Vec<Interval>| Error::expect_pairs((dimensions, "dimensions"), (sides.len(), "sides in a box"));
    checked(boxes.iter().try_for_each(fits), || {
        let sides = boxes.iter().flatten();
        let (starts, lengths) =
            sides.map(|side| (integer(&side.start), side.if_present(integer(&side.length)))).unzip();
        global([starts, lengths], move |[starts, lengths]| {
            let sides: Vec<Span> = spans(starts, lengths).collect();
            Ok(Relation::NoOverlap(NoOverlap::of_boxes(sides.chunks(dimensions).map(<[Span]>::to_vec))))
        })
    })
}

/// At all times, the `demands` of the tasks that are running add up to at most `capacity`.
pub fn cumulative(
    intervals: impl IntoIterator<Item: Into<Interval>>,
    demands: impl IntoIterator<Item: Into<IntExpr>>,
    capacity: impl Into<IntExpr>,
) -> BoolExpr {
    let (tasks, demands) = (tasks(intervals), integers(demands));
    checked(Error::expect_pairs((tasks.len(), "tasks"), (demands.len(), "demands")), || {
        let heights = tasks.iter().zip(demands).map(|(task, demand)| task.if_present(demand)).collect();
        let (starts, lengths) = tasks.iter().map(|task| (integer(&task.start), integer(&task.length))).unzip();
        global([starts, lengths, heights, vec![integer(capacity)]], |[starts, lengths, heights, mut capacity]| {
            let target = Target::compare(Comparison::Le, capacity.remove(0));
            Ok(Relation::Cumulative(Cumulative::new(spans(starts, lengths).zip(heights), target)))
        })
    })
}
