//! Plain branch and bound: the bound is the distance.

use crate::checker::Checker;
use crate::order::Sequence;
use crate::problem::{Arc, Problem};
use crate::search::{Bounding, Choice};

pub(crate) struct Plain<'a> {
    problem: &'a Problem<'a>,
    order: Vec<usize>,
    past: Vec<Vec<Arc>>,
    unary_counts: Vec<u32>,
    values: Vec<usize>,
}

impl<'a> Plain<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, sequence: Sequence, unary_counts: Vec<u32>) -> Self {
        let (past, values) = (sequence.past_arcs(problem), vec![0; problem.variables().len()]);
        Self { problem, order: sequence.variables, past, unary_counts, values }
    }
}

impl Bounding for Plain<'_> {
    fn root_bound(&mut self, _checker: &mut Checker<'_>, _limit: u32) -> u32 {
        0
    }

    fn select(&mut self, depth: usize, _bound: u32, _limit: u32) -> usize {
        self.order[depth]
    }

    fn counts(&self, variable: usize) -> (&[u32], u32) {
        (&self.unary_counts[self.problem.cells(variable)], 0)
    }

    fn assign(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32 {
        self.values[choice.variable] = choice.value;
        let mut distance = choice.bound;
        for arc in &self.past[choice.variable] {
            distance += u32::from(checker.conflict(arc, choice.value, self.values[arc.to]));
            if distance >= limit {
                break;
            }
        }
        distance
    }

    fn retract(&mut self, _choice: Choice) {}
}
