//! Directed arc-inconsistency counts.
//!
//! A value with no support in a constraint violates it whatever the other variable takes. Only one end of a constraint
//! may count that, or one violation could enter the bound twice. PFC-DAC and PLFC-DAC find the supports once. PFC-RDAC
//! maintains them as values are pruned, by resuming each search where it last stopped.

use csp_core::binary::Step;

use crate::checker::Checker;
use crate::forward::{Future, PRUNED};
use crate::order::Sequence;
use crate::problem::{Arc, Problem};
use crate::trail::Trailed;

const NO_SUPPORT: u32 = u32::MAX;

pub(crate) struct Directions {
    pub(crate) reversible: bool,
    /// For each binary term, the position in its scope of the variable that counts it.
    pub(crate) counting_ends: Trailed,
    /// For each arc and each value of the variable that sees it, its least support. Trailed, as backtracking brings
    /// earlier supports back.
    supports: Trailed,
    /// Where each arc starts in `supports`.
    starts: Vec<usize>,
}

impl Directions {
    /// Has the earlier end count each constraint, and adds that to `counts`. `None` if the search must end first.
    pub(crate) fn new(
        problem: &Problem<'_>,
        checker: &mut Checker<'_>,
        sequence: &Sequence,
        reversible: bool,
        counts: &mut [u32],
    ) -> Option<Self> {
        let mut supports = Vec::new();
        let mut starts = vec![0; 2 * problem.edges.len()];
        for variable in problem.variables() {
            for arc in problem.arcs(variable) {
                let counting = sequence.depths[variable] < sequence.depths[arc.to];
                if !counting && !reversible {
                    continue;
                }
                starts[arc.id] = supports.len();
                for (value, cell) in problem.cells(variable).enumerate() {
                    let support = (0..problem.size(arc.to)).find(|&other| !checker.conflict(arc, value, other));
                    supports.push(support.map_or(NO_SUPPORT, |other| other as u32));
                    if counting && support.is_none() {
                        counts[cell] += 1;
                        problem.trace(Step::DirectedCount, variable, value, arc.to);
                    }
                    if checker.should_stop(0) {
                        return None;
                    }
                }
            }
        }
        let ends = problem.edges.iter().map(|&[first, second]| sequence.depths[second] < sequence.depths[first]);
        let counting_ends = Trailed::new(ends.map(u32::from).collect());
        Some(Self { reversible, counting_ends, supports: Trailed::new(supports), starts })
    }

    /// Replaces the supports that `shrunk` has lost, counts the values left with none, and gives what the bound gains.
    pub(crate) fn maintain(&mut self, future: &mut Future<'_>, checker: &mut Checker<'_>, shrunk: usize) -> u32 {
        let problem = future.problem;
        let (theirs, mut gain) = (problem.cells(shrunk), 0);
        for arc in problem.arcs(shrunk).iter().filter(|arc| !future.assigned[arc.to]) {
            let (variable, start) = (arc.to, self.starts[arc.id ^ 1]);
            let (counting, mut least) = (self.counting_arc(arc.id / 2) == arc.id ^ 1, PRUNED);
            for (value, cell) in problem.cells(variable).enumerate() {
                let (support, counts) = (self.supports[start + value], &future.counts);
                let is_left = |other: usize| counts[theirs.start + other] != PRUNED;
                if counts[cell] != PRUNED && support != NO_SUPPORT && !is_left(support as usize) {
                    let mut later = support as usize + 1..theirs.len();
                    let next = later.find(|&other| is_left(other) && !checker.conflict(arc, other, value));
                    self.supports.set(start + value, next.map_or(NO_SUPPORT, |other| other as u32));
                    if counting && next.is_none() {
                        future.counts.set(cell, future.counts[cell] + 1);
                        problem.trace(Step::DirectedCount, variable, value, shrunk);
                    }
                }
                least = least.min(future.counts[cell]);
            }
            gain += least - future.minima[variable];
            future.minima.set(variable, least);
        }
        gain
    }

    pub(crate) fn save(&mut self) {
        self.counting_ends.save();
        self.supports.save();
    }

    pub(crate) fn restore(&mut self) {
        self.counting_ends.restore();
        self.supports.restore();
    }

    /// The arc of this binary term that its counting end sees.
    #[inline]
    pub(crate) fn counting_arc(&self, edge: usize) -> usize {
        2 * edge + self.counting_ends[edge] as usize
    }

    /// Whether `value`, of the variable that sees the arc, has no support in it. Unless directions are reversible, this
    /// is known only at counting ends.
    #[inline]
    pub(crate) fn is_unsupported(&self, arc_id: usize, value: usize) -> bool {
        self.supports[self.starts[arc_id] + value] == NO_SUPPORT
    }

    /// Whether the count of `value` holds a violation of this arc.
    #[inline]
    pub(crate) fn is_counted(&self, arc_id: usize, value: usize) -> bool {
        self.counting_arc(arc_id / 2) == arc_id && self.is_unsupported(arc_id, value)
    }

    /// The directed count of `value` over `arcs`.
    #[inline]
    pub(crate) fn count<'a>(&self, arcs: impl IntoIterator<Item = &'a Arc>, value: usize) -> u32 {
        arcs.into_iter().map(|arc| u32::from(self.is_counted(arc.id, value))).sum()
    }
}
