//! No-overlap and cumulative.
//!
//! Two tasks that cannot overlap get one literal for their order, which is what search learns best on. Sets of such
//! tasks get edge finding, whether they come from a no-overlap, from the tall tasks of a cumulative, or from a clique of
//! disjunctions that the model wrote one by one.

use csp_core::{Comparison, Cumulative, NoOverlap, Span, Target};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Encoded, Encoder, Linear, Polarity, Posting};
use crate::propagators::{EdgeFinding, Overload, Task, TimeTable};
use crate::solver::{IntVar, Lit, Operand, View};
use crate::tuning;

/// The constraints `x + a ≤ y or y + b ≤ x` that always hold.
#[derive(Debug, Default)]
pub(super) struct Disjunctions {
    /// For `(x, y)`, the `a`. The other half is under `(y, x)`.
    delays: FxHashMap<(IntVar, IntVar), i64>,
    /// The pairs in the order in which they came, and those that edge finding covers already.
    pairs: Vec<(IntVar, IntVar)>,
    covered: FxHashSet<(IntVar, IntVar)>,
}

/// `(x, a, y)` if the sum is `x + a - y`.
fn as_precedence(linear: &Linear) -> Option<(IntVar, i64, IntVar)> {
    match *linear.terms() {
        [(1, Operand::Int(x)), (-1, Operand::Int(y))] | [(-1, Operand::Int(y)), (1, Operand::Int(x))] => {
            Some((x, linear.offset(), y))
        }
        _ => None,
    }
}

fn ordered(x: IntVar, y: IntVar) -> (IntVar, IntVar) {
    (x.min(y), x.max(y))
}

impl Encoder<'_> {
    /// `first ≤ 0 or second ≤ 0`.
    pub(super) fn require_either(&mut self, first: &Linear, second: &Linear) {
        if self.bounds(first).1 <= 0 || self.bounds(second).1 <= 0 {
            return;
        }
        if let (Some((x, a, y)), Some((other_y, b, other_x))) = (as_precedence(first), as_precedence(second))
            && (x, y) == (other_x, other_y)
        {
            let delays = &mut self.disjunctions.delays;
            if delays.get(&(x, y)).is_some_and(|&known| known >= a && delays[&(y, x)] >= b) {
                return;
            }
            delays.extend([((x, y), a), ((y, x), b)]);
            self.disjunctions.pairs.push((x, y));
        }
        let is_first = self.at_most(first, 0, Polarity::Positive);
        self.imply_at_most(!is_first, second, 0);
    }

    fn task(&mut self, posting: Posting<'_>, span: &Span, height: &Linear) -> Encoded<Task> {
        let (start, length) = (self.operand(posting, span.origin())?, self.operand(posting, span.length())?);
        let (start, length) = (self.view(&start)?, self.view(&length)?);
        let end = match self.as_constant(&length.into()) {
            Some(length) => start.plus(length),
            None => self.view(&Linear::from(start).plus(&length.into())?)?,
        };
        Ok(Task { start, length, end, height: self.view(height)? })
    }

    /// The sum that is at most 0 when `first` ends before `second` starts.
    fn gap(first: &Task, second: &Task) -> Encoded<Linear> {
        Linear::from(first.end).minus(&second.start.into())
    }

    pub(super) fn imply_no_overlap(&mut self, posting: Posting<'_>, relation: &NoOverlap) -> Encoded<()> {
        let (mut boxes, mut empty) = (Vec::new(), Vec::new());
        for spans in relation.boxes() {
            let sides = spans
                .iter()
                .map(|span| self.task(posting, span, &Linear::constant(1)))
                .collect::<Encoded<Vec<Task>>>()?;
            let lengths =
                sides.iter().filter(|_| relation.ignores_zero_lengths()).map(|side| Linear::from(side.length));
            let zeros: Vec<Lit> = lengths.map(|length| self.single_equals(&length, 0)).collect();
            empty.push(self.or(zeros, Polarity::Positive));
            boxes.push(sides);
        }
        let least_length = boxes.iter().flatten().map(|side| self.solver.trail.lower(side.length)).min().unwrap_or(1);
        let can_add_up = self.is_small_enough(&boxes.concat());
        let is_ordinary = can_add_up && least_length >= i64::from(!relation.ignores_zero_lengths());
        let along = |axis: usize| boxes.iter().map(|sides| sides[axis]).collect::<Vec<Task>>();
        if relation.dimensions() == 1 && is_ordinary && boxes.len() > tuning::MOST_TASKS_FOR_PAIRS {
            self.imply_capacity(posting.condition, along(0), View::constant(1));
            return Ok(());
        }
        for second in 0..boxes.len() {
            self.solver.spend()?;
            for first in 0..second {
                self.imply_apart(posting.condition, &boxes[first], &boxes[second], [empty[first], empty[second]])?;
            }
        }
        match relation.dimensions() {
            _ if posting.condition != Lit::TRUE => {}
            1 => self.add_edge_finding(along(0)),
            // Seen along one axis, the boxes are tasks that share the extent of the other.
            2 if can_add_up && least_length >= 0 => {
                for (axis, across) in [(along(0), along(1)), (along(1), along(0))] {
                    let from = across.iter().map(|side| self.solver.trail.lower(side.start)).min().unwrap_or(0);
                    let to = across.iter().map(|side| self.solver.trail.upper(side.end)).max().unwrap_or(0);
                    let tasks =
                        axis.iter().zip(&across).map(|(&side, other)| Task { height: other.length, ..side }).collect();
                    self.imply_capacity(Lit::TRUE, tasks, View::constant(to - from));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `condition →` one box ends before the other starts in some dimension, or one of `excuses` is true.
    fn imply_apart(&mut self, condition: Lit, first: &[Task], second: &[Task], excuses: [Lit; 2]) -> Encoded<()> {
        let mut gaps = Vec::new();
        for (a, b) in first.iter().zip(second) {
            gaps.extend([Self::gap(a, b)?, Self::gap(b, a)?]);
        }
        if let ([before, after], Lit::TRUE, [Lit::FALSE, Lit::FALSE]) = (&gaps[..], condition, excuses) {
            self.require_either(before, after);
        } else if gaps.iter().all(|gap| self.bounds(gap).1 > 0) {
            let orders: Vec<Lit> = gaps.iter().map(|gap| self.at_most(gap, 0, Polarity::Both)).collect();
            self.solver.add_clause(orders.into_iter().chain(excuses).chain([!condition]));
        }
        Ok(())
    }

    fn add_edge_finding(&mut self, tasks: Vec<Task>) {
        if tasks.len() > 2 && self.is_small_enough(&tasks) {
            let pairs = tasks.iter().flat_map(|a| tasks.iter().map(|b| ordered(a.start.var, b.start.var)));
            self.disjunctions.covered.extend(pairs);
            self.solver.add_propagator(EdgeFinding::new(tasks));
        }
    }

    /// Whether the propagators can add up all lengths and all heights.
    fn is_small_enough(&self, tasks: &[Task]) -> bool {
        let sizes =
            tasks.iter().flat_map(|task| [task.length, task.height]).map(|view| self.solver.trail.upper(view).max(0));
        sizes.fold(0, i64::saturating_add) <= super::LARGEST
    }

    /// Adds edge finding on the cliques of the disjunctions that do not have it yet.
    pub(super) fn find_disjunctives(&mut self) -> Encoded<()> {
        let Disjunctions { delays, pairs, covered } = std::mem::take(&mut self.disjunctions);
        let mut neighbours = vec![Vec::new(); if pairs.is_empty() { 0 } else { self.solver.trail.integer_count() }];
        for &(x, y) in pairs.iter().filter(|&&(x, y)| delays[&(x, y)] > 0 && delays[&(y, x)] > 0) {
            neighbours[x.variable()].push(y.variable());
            neighbours[y.variable()].push(x.variable());
        }
        for adjacent in &mut neighbours {
            adjacent.sort_unstable();
            adjacent.dedup();
        }
        let mut cliques = csp_graph::cover_edges(&neighbours, tuning::WORK_FOR_CLIQUES, &mut self.solver.meter)?;
        cliques.sort_by_key(|clique| std::cmp::Reverse(clique.len()));
        let mut room =
            tuning::DISJUNCTIVES_PER_TASK * neighbours.iter().filter(|adjacent| !adjacent.is_empty()).count();
        for clique in cliques {
            let starts: Vec<IntVar> = clique.into_iter().map(IntVar::positive).collect();
            let others = |x: IntVar| starts.iter().copied().filter(move |&y| y != x);
            if starts.len() > room || starts.iter().all(|&x| others(x).all(|y| covered.contains(&ordered(x, y)))) {
                continue;
            }
            room -= starts.len();
            // A task lasts as long as the shortest delay that it forces on another.
            let task = |&x: &IntVar| {
                let length = others(x).map(|y| delays[&(x, y)]).min().expect("a clique has an edge");
                Task {
                    start: x.into(),
                    length: View::constant(length),
                    end: View::from(x).plus(length),
                    height: View::constant(1),
                }
            };
            self.add_edge_finding(starts.iter().map(task).collect());
        }
        Ok(())
    }

    pub(super) fn imply_cumulative(&mut self, posting: Posting<'_>, relation: &Cumulative) -> Encoded<()> {
        let mut tasks = Vec::new();
        for (span, height) in relation.tasks() {
            let height = self.operand(posting, height)?;
            tasks.push(self.task(posting, span, &height)?);
        }
        self.imply_target(posting, Linear::default(), relation.target())?;
        let trail = &self.solver.trail;
        tasks.retain(|task| {
            trail.upper(task.length) > 0 && (trail.lower(task.height), trail.upper(task.height)) != (0, 0)
        });
        let is_ordinary = tasks.iter().all(|task| trail.lower(task.height) >= 0) && self.is_small_enough(&tasks);
        let capacity = match relation.target() {
            Target::Compare(Comparison::Le, limit) => Some(self.operand(posting, limit)?),
            Target::Compare(Comparison::Lt, limit) => Some(self.operand(posting, limit)?.minus(&Linear::constant(1))?),
            Target::Within(allowed) => {
                let mut ranges = allowed.ranges().filter(|range| *range.end() >= 0);
                let only = ranges.next().filter(|_| ranges.next().is_none());
                only.map(|range| Linear::constant(super::LARGEST.min(*range.end())))
            }
            Target::Compare(..) => None,
        };
        match capacity.filter(|_| is_ordinary) {
            Some(capacity) => {
                let capacity = self.view(&capacity)?;
                self.imply_resource(posting.condition, tasks, capacity)
            }
            None => self.imply_load_at_each_change(posting, &tasks, relation.target()),
        }
    }

    /// A cumulative of the usual kind, with what follows for single tasks and for pairs.
    fn imply_resource(&mut self, condition: Lit, tasks: Vec<Task>, capacity: View) -> Encoded<()> {
        for task in &tasks {
            let runs = self.at_least(&task.length.into(), 1, Polarity::Both);
            let applies = self.and([condition, runs], Polarity::Negative);
            self.solver.add_precedence(applies, task.height, capacity);
        }
        let trail = &self.solver.trail;
        let mut tall: Vec<Task> = tasks.iter().copied().filter(|task| trail.lower(task.length) > 0).collect();
        tall.sort_by_key(|task| -trail.lower(task.height));
        let heights: Vec<i64> = tall.iter().map(|task| trail.lower(task.height)).collect();
        let most = trail.upper(capacity);
        let clash = |first: usize, second: usize| heights[first] + heights[second] > most;
        if condition == Lit::TRUE && tall.len() <= tuning::MOST_TASKS_FOR_PAIRS {
            for second in 0..tall.len() {
                for first in (0..second).take_while(|&first| clash(first, second)) {
                    self.require_either(
                        &Self::gap(&tall[first], &tall[second])?,
                        &Self::gap(&tall[second], &tall[first])?,
                    );
                }
            }
            let exclusive = 1 + (1..tall.len()).take_while(|&at| clash(at - 1, at)).count();
            tall.truncate(exclusive);
            let is_disjunctive =
                tall.len() == tasks.len() && tasks.iter().all(|task| self.solver.trail.is_fixed(task.height));
            self.add_edge_finding(tall);
            if is_disjunctive {
                return Ok(());
            }
        }
        self.imply_capacity(condition, tasks, capacity);
        Ok(())
    }

    fn imply_capacity(&mut self, condition: Lit, tasks: Vec<Task>, capacity: View) {
        if condition == Lit::TRUE && tasks.len() <= tuning::MOST_TASKS_FOR_OVERLOAD {
            self.solver.add_propagator(Overload::new(tasks.clone(), capacity));
        }
        let time_table = TimeTable::new(condition, tasks, capacity, &self.solver.trail);
        self.solver.add_propagator(time_table);
    }

    /// Any cumulative: the load meets the target wherever a task starts or ends.
    fn imply_load_at_each_change(&mut self, posting: Posting<'_>, tasks: &[Task], target: &Target) -> Encoded<()> {
        for time in tasks.iter().flat_map(|task| [task.start, task.end]).map(Linear::from) {
            self.solver.spend()?;
            let mut loads = Vec::new();
            for task in tasks {
                let has_started = self.at_most(&Linear::from(task.start).minus(&time)?, 0, Polarity::Both);
                let has_ended = self.at_most(&Linear::from(task.end).minus(&time)?, 0, Polarity::Both);
                let runs = self.and([has_started, !has_ended], Polarity::Both);
                loads.push(self.product(&runs.into(), &task.height.into())?);
            }
            self.imply_target(posting, self.tame(Linear::sum(&loads)?)?, target)?;
        }
        Ok(())
    }
}
