//! Partial forward checking: PFC, and with directed counts PFC-DAC and PFC-RDAC.

use csp_core::binary::Step;

use crate::VariableOrder;
use crate::checker::Checker;
use crate::directed::Directions;
use crate::order::Sequence;
use crate::problem::{Arc, Problem};
use crate::reverse::Reverser;
use crate::search::{Bounding, Choice};
use crate::trail::Trailed;

/// The count of a pruned value.
pub(crate) const PRUNED: u32 = u32::MAX;

/// What is known about the unassigned variables.
pub(crate) struct Future<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) assigned: Vec<bool>,
    /// For each value, its inconsistency count plus its directed count.
    pub(crate) counts: Trailed,
    pub(crate) minima: Trailed,
    /// Whether each variable lost a value since PFC-RDAC last looked. A dead end may leave a needless mark, which costs
    /// no check.
    shrunk: Vec<bool>,
}

impl Future<'_> {
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.problem.variables().filter(|&variable| !self.assigned[variable])
    }

    pub(crate) fn counts(&self, variable: usize) -> &[u32] {
        &self.counts[self.problem.cells(variable)]
    }

    /// Prunes every value whose count is `slack` or more above its variable's least.
    fn prune(&mut self, slack: u32) {
        for variable in self.problem.variables().filter(|&variable| !self.assigned[variable]) {
            let too_high = self.minima[variable] + slack..PRUNED;
            for (value, cell) in self.problem.cells(variable).enumerate() {
                if too_high.contains(&self.counts[cell]) {
                    self.counts.set(cell, PRUNED);
                    self.shrunk[variable] = true;
                    self.problem.trace_pruning(variable, value);
                }
            }
        }
    }

    /// Prunes values and counts the supports that go with them, until nothing is pruned. Gives the new bound.
    fn maintain(&mut self, directions: &mut Directions, checker: &mut Checker<'_>, mut bound: u32, limit: u32) -> u32 {
        let mut changed = true;
        while bound < limit && std::mem::take(&mut changed) {
            self.prune(limit - bound);
            for variable in self.problem.variables() {
                if bound < limit && std::mem::take(&mut self.shrunk[variable]) && !self.assigned[variable] {
                    bound += directions.maintain(self, checker, variable);
                    changed = true;
                }
            }
        }
        bound
    }

    /// A numerator and a denominator. A dynamic order takes the variable with the least quotient.
    fn rank(&self, order: VariableOrder, variable: usize) -> (u64, u64) {
        let left = self.counts(variable).iter().filter(|&&count| count != PRUNED);
        let denominator = match order {
            VariableOrder::SizeOverFutureDegree => {
                self.problem.arcs(variable).iter().filter(|arc| !self.assigned[arc.to]).count() as u64
            }
            VariableOrder::LargestMeanCount => left.clone().map(|&count| u64::from(count)).sum(),
            _ => 1,
        };
        (left.count() as u64, denominator)
    }
}

pub(crate) struct Forward<'a> {
    pub(crate) future: Future<'a>,
    order: VariableOrder,
    sequence: Vec<usize>,
    /// For each variable, its arcs in the sequence of their other ends.
    arcs: Vec<Vec<Arc>>,
    directions: Option<Directions>,
    reverser: Reverser,
}

impl<'a> Forward<'a> {
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        order: VariableOrder,
        sequence: Sequence,
        counts: Vec<u32>,
        directions: Option<Directions>,
    ) -> Self {
        let mut arcs: Vec<Vec<Arc>> = problem.variables().map(|variable| problem.arcs(variable).to_vec()).collect();
        arcs.iter_mut().for_each(|arcs| arcs.sort_by_key(|arc| sequence.depths[arc.to]));
        let minima = Trailed::new(problem.minima(&counts));
        let (assigned, shrunk) = (vec![false; arcs.len()], vec![false; arcs.len()]);
        let future = Future { problem, assigned, counts: Trailed::new(counts), minima, shrunk };
        Self { future, order, sequence: sequence.variables, arcs, directions, reverser: Reverser::default() }
    }

    /// Checks the assigned value against the values left to its unassigned neighbours, and gives the new bound.
    fn look_ahead(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32 {
        let Future { problem, assigned, counts, minima, shrunk } = &mut self.future;
        let (arcs, directions) = (&self.arcs[choice.variable], self.directions.as_ref());
        // Only with a fixed order and fixed directions is the assigned variable always the end that counts.
        let either_end = directions.filter(|directions| directions.reversible || self.order.is_dynamic());
        // The value's directed count leaves the bound: the look-ahead meets those violations again.
        let ahead = arcs.iter().filter(|arc| !assigned[arc.to]);
        let mut bound = choice.bound - directions.map_or(0, |directions| directions.count(ahead, choice.value));
        for parallel in arcs.chunk_by(|a, b| a.to == b.to).filter(|arcs| !assigned[arcs[0].to]) {
            let neighbour = parallel[0].to;
            let others = bound - minima[neighbour];
            // With the directed count in it, the first test must not see the minima that this look-ahead has raised.
            let others_before = if directions.is_some() { choice.bound - minima[neighbour] } else { others };
            let (too_high_before, too_high) = (limit.saturating_sub(others_before), limit.saturating_sub(others));
            let mut least = PRUNED;
            for (other, cell) in problem.cells(neighbour).enumerate() {
                let mut count = if counts[cell] < too_high_before { counts[cell] } else { PRUNED };
                for arc in parallel {
                    let counted = || either_end.is_some_and(|directions| directions.is_counted(arc.id ^ 1, other));
                    if count != PRUNED && !counted() && checker.conflict(arc, choice.value, other) {
                        count = if count + 1 < too_high { count + 1 } else { PRUNED };
                        problem.trace(Step::Conflict, neighbour, other, choice.variable);
                    }
                }
                if count == PRUNED && counts[cell] != PRUNED {
                    shrunk[neighbour] = true;
                    problem.trace_pruning(neighbour, other);
                }
                counts.set(cell, count);
                least = least.min(count);
            }
            if least == PRUNED {
                return limit;
            }
            minima.set(neighbour, least);
            bound = others + least;
        }
        bound
    }

    /// If the constraints may be turned, maintains the directed counts and turns constraints until neither raises
    /// `bound`.
    fn reverse(&mut self, checker: &mut Checker<'_>, bound: u32, limit: u32) -> u32 {
        let Some(directions) = self.directions.as_mut().filter(|directions| directions.reversible) else {
            return bound;
        };
        let mut bound = self.future.maintain(directions, checker, bound, limit);
        while bound < limit {
            let turned = self.reverser.raise(&mut self.future, directions, bound, limit);
            bound = self.future.maintain(directions, checker, turned, limit);
            if bound == turned {
                break;
            }
        }
        bound
    }
}

impl Bounding for Forward<'_> {
    fn root_bound(&mut self, checker: &mut Checker<'_>, limit: u32) -> u32 {
        self.reverse(checker, self.future.minima.iter().sum(), limit)
    }

    fn select(&mut self, depth: usize, bound: u32, limit: u32) -> usize {
        if !self.order.is_dynamic() {
            return self.sequence[depth];
        }
        self.future.prune(limit - bound);
        let ranked = self.future.variables().map(|variable| (variable, self.future.rank(self.order, variable)));
        let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
        ranked.min_by(|(_, a), (_, b)| times(a.0, b.1).cmp(&times(b.0, a.1))).expect("a variable is unassigned").0
    }

    fn counts(&self, variable: usize) -> (&[u32], u32) {
        (self.future.counts(variable), self.future.minima[variable])
    }

    fn assign(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32 {
        self.future.assigned[choice.variable] = true;
        self.future.counts.save();
        self.future.minima.save();
        if let Some(directions) = &mut self.directions {
            directions.save();
        }
        let bound = self.look_ahead(checker, choice, limit);
        self.reverse(checker, bound, limit)
    }

    fn retract(&mut self, choice: Choice) {
        self.future.assigned[choice.variable] = false;
        self.future.counts.restore();
        self.future.minima.restore();
        if let Some(directions) = &mut self.directions {
            directions.restore();
        }
    }
}
