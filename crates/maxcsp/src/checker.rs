//! The one way in which the searches touch a constraint, and the count of their work.

use csp_core::binary::Step;
use csp_core::{Cost, TermId};

use crate::Error;
use crate::problem::{Arc, Problem, label};

/// The work, in checks or in visits to values, between two looks at the limits.
const POLL_EVERY: u64 = 1 << 14;

pub(crate) struct Checker<'a> {
    problem: &'a Problem<'a>,
    /// What the monitor has not been told yet.
    checks: u64,
    nodes: u64,
    /// The work since the last look at the limits, besides `checks`.
    work: u64,
    /// The first cost met that is neither 0 nor 1.
    refusal: Option<Error>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, checks: 0, nodes: 0, work: 0, refusal: None }
    }

    /// One check: whether `value` of the variable that sees `arc` conflicts with `other` at its far end.
    #[inline]
    pub(crate) fn conflict(&mut self, arc: &Arc, value: usize, other: usize) -> bool {
        self.checks += 1;
        match arc.table {
            Some(start) => {
                let [step, other_step] = arc.strides.map(|stride| stride as usize);
                self.problem.conflicts[start as usize + value * step + other * other_step]
            }
            None => self.ask_network(arc, value, other),
        }
    }

    #[inline(never)]
    fn ask_network(&mut self, arc: &Arc, value: usize, other: usize) -> bool {
        let conflict = self.evaluate(arc.term, &if arc.id.is_multiple_of(2) { [value, other] } else { [other, value] });
        let problem = self.problem;
        problem.monitor.trace(|| {
            let (variable, cost) = (problem.edges.as_flattened()[arc.id], problem.unit.get() * u64::from(conflict));
            Step::Check(label(variable, value), label(arc.to, other), Cost::new(cost))
        });
        conflict
    }

    /// For every value, the unary terms that it violates. `None` if the search must end first.
    pub(crate) fn unary_counts(&mut self) -> Option<Vec<u32>> {
        let problem = self.problem;
        let mut counts = vec![0; problem.cell_count()];
        for &term in &problem.unary {
            let variable = problem.network.term(term).scope()[0].index();
            for (value, cell) in problem.cells(variable).enumerate() {
                counts[cell] += u32::from(self.evaluate(term, &[value]));
                if self.should_stop(1) {
                    return None;
                }
            }
        }
        Some(counts)
    }

    fn evaluate(&mut self, term: TermId, tuple: &[usize]) -> bool {
        self.problem.is_violation(term, self.problem.network.term_cost(term, tuple)).unwrap_or_else(|error| {
            self.refusal.get_or_insert(error);
            true
        })
    }

    #[inline]
    pub(crate) fn count_node(&mut self) {
        self.nodes += 1;
    }

    /// Whether a check met a cost that makes the counts wrong.
    #[inline]
    pub(crate) fn has_refused(&self) -> bool {
        self.refusal.is_some()
    }

    /// Whether the search must end, after `work` more steps that were no checks.
    #[inline]
    pub(crate) fn should_stop(&mut self, work: u64) -> bool {
        self.work += work;
        self.checks + self.work >= POLL_EVERY && {
            self.flush();
            self.work = 0;
            self.has_refused() || self.problem.monitor.should_stop()
        }
    }

    pub(crate) fn flush(&mut self) {
        self.work += self.checks;
        self.problem.monitor.add_checks(std::mem::take(&mut self.checks));
        self.problem.monitor.add_nodes(std::mem::take(&mut self.nodes));
    }

    pub(crate) fn finish(mut self) -> Result<(), Error> {
        self.flush();
        self.refusal.map_or(Ok(()), Err)
    }
}
