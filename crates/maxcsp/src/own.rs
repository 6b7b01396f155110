//! A lower bound of the user's own, on top of partial forward checking.

use std::fmt;

use csp_core::binary::Label;
use csp_core::{Network, VarId};

use crate::checker::Checker;
use crate::forward::{Forward, Future, PRUNED};
use crate::problem::Arc;
use crate::search::{Bounding, Choice};

pub(crate) type OwnBound<'b> = &'b mut dyn FnMut(&mut Node<'_>) -> u32;

/// A node of partial forward checking after its look-ahead, as [`solve_with_bound`](crate::solve_with_bound) shows it.
///
/// *Future* variables are those with no value yet. Methods panic if a variable or a value is out of range.
pub struct Node<'n> {
    future: &'n Future<'n>,
    values: &'n [usize],
    distance: u32,
    conflict: &'n mut dyn FnMut(&Arc, usize, usize) -> bool,
}

impl<'n> Node<'n> {
    /// The network.
    pub fn network(&self) -> &'n Network {
        self.future.problem.network
    }

    /// The number of terms that the assigned variables violate among themselves.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    /// The index of the value of `variable`, if it has one.
    pub fn assigned(&self, variable: VarId) -> Option<usize> {
        self.future.assigned[variable.index()].then(|| self.values[variable.index()])
    }

    /// The future variables, in the network's order.
    pub fn future(&self) -> impl Iterator<Item = VarId> + use<'n> {
        self.future.variables().map(VarId::from_index)
    }

    /// The future variables that share a term with `variable`, in the network's order.
    pub fn neighbours(&self, variable: VarId) -> impl Iterator<Item = VarId> + use<'n> {
        let future = self.future;
        let ends = future.problem.arcs(variable.index()).chunk_by(|a, b| a.to == b.to).map(|arcs| arcs[0].to);
        ends.filter(|&other| !future.assigned[other]).map(VarId::from_index)
    }

    /// The indexes of the values left to a future variable, each with its inconsistency count: the number of terms that
    /// it violates alone or with an assigned variable.
    pub fn values(&self, variable: VarId) -> impl Iterator<Item = (usize, u32)> + use<'n> {
        self.future.counts(variable.index()).iter().copied().enumerate().filter(|&(_, count)| count != PRUNED)
    }

    /// The number of terms on the two variables that this pair violates. It takes one check for each such term.
    pub fn violations(&mut self, (x, a): Label, (y, b): Label) -> u32 {
        let problem = self.future.problem;
        assert!(a < problem.size(x.index()) && b < problem.size(y.index()), "a value is out of range");
        let arcs = problem.arcs(x.index());
        let shared =
            arcs[arcs.partition_point(|arc| arc.to < y.index())..].iter().take_while(|arc| arc.to == y.index());
        shared.map(|arc| u32::from((self.conflict)(arc, a, b))).sum()
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node").field("distance", &self.distance).finish_non_exhaustive()
    }
}

/// PFC, with each node that it keeps put to the user's bound.
pub(crate) struct Own<'a, 'b> {
    pfc: Forward<'a>,
    bound: OwnBound<'b>,
    values: Vec<usize>,
}

impl<'a, 'b> Own<'a, 'b> {
    pub(crate) fn new(pfc: Forward<'a>, bound: OwnBound<'b>) -> Self {
        Self { values: vec![0; pfc.future.assigned.len()], pfc, bound }
    }
}

impl Bounding for Own<'_, '_> {
    fn root_bound(&mut self, checker: &mut Checker<'_>, limit: u32) -> u32 {
        self.pfc.root_bound(checker, limit)
    }

    fn select(&mut self, depth: usize, bound: u32, limit: u32) -> usize {
        self.pfc.select(depth, bound, limit)
    }

    fn counts(&self, variable: usize) -> (&[u32], u32) {
        self.pfc.counts(variable)
    }

    /// The user's bound only cuts: the nodes below build on PFC's, since only that is known to be a sum of minima.
    fn assign(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32 {
        self.values[choice.variable] = choice.value;
        let bound = self.pfc.assign(checker, choice, limit);
        if bound >= limit || choice.depth + 1 == self.values.len() {
            return bound;
        }
        let future = &self.pfc.future;
        let distance = bound - future.variables().map(|variable| future.minima[variable]).sum::<u32>();
        let conflict = &mut |arc: &Arc, value, other| checker.conflict(arc, value, other);
        if (self.bound)(&mut Node { future, values: &self.values, distance, conflict }) >= limit {
            limit
        } else {
            bound
        }
    }

    fn retract(&mut self, choice: Choice) {
        self.pfc.retract(choice);
    }
}
