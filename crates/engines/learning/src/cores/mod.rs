//! Core-guided search: OLL (Andres and others, 2012; Morgado and others, 2014), on integers (Gange and others, 2020).
//!
//! The cost is a weighted sum, and each term is assumed to take its least value. A *core* of those assumptions cannot all
//! hold, so the sum of its terms is at least one more. That sum becomes a variable of its own, and takes over the weight
//! that the terms of the core share. The rewritten cost equals the first one, and its least value is a bound.
//!
//! | Technique | What it does |
//! | --- | --- |
//! | Stratification | Only the heavy terms are assumed, and lighter ones join each time those can all hold. |
//! | Weight-aware extraction | A new sum is not assumed until the other terms have no core left. |
//! | Hardening | No term may rise by more than the gap pays for. |
//! | Minimisation, exhaustion | See `shrink`. |
//! | At-most-ones | See `exclusions`. |
//!
//! A sum is a balanced tree of integers. The bound literals that search makes for those are the outputs of a totalizer.

mod assumptions;
mod exclusions;
mod shrink;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use csp_state::Stopped;

use self::assumptions::{Assumption, Assumptions};
use crate::encode::{CostSum, HIGHEST_COST};
use crate::model::Model;
use crate::solver::{Answer, IntVar, Lit, Operand, Solver, View};
use crate::tuning;

#[derive(Clone, Copy, Debug)]
struct Term {
    weight: i64,
    operand: Operand,
    /// Whether it is a new sum, which is not assumed yet.
    is_delayed: bool,
}

pub(crate) struct Cores {
    /// Every solution can give the sums values with which it costs `constant + Σ weight × operand`.
    terms: Vec<Term>,
    constant: i128,
    /// The least weight that is assumed.
    stratum: i64,
    /// The place of the term that is assumed first.
    first: usize,
    has_sought_exclusions: bool,
    /// The work since the last core.
    effort: u64,
    /// Whether it can do no more.
    is_finished: bool,
}

impl Cores {
    pub(crate) fn new(cost: &CostSum) -> Self {
        let terms = cost.terms.iter().map(|&(weight, operand)| Term { weight, operand, is_delayed: false }).collect();
        let constant = cost.constant;
        Self {
            terms,
            constant,
            stratum: i64::MAX,
            first: 0,
            has_sought_exclusions: false,
            effort: 0,
            is_finished: false,
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// The cost as it is now written.
    pub(crate) fn cost(&self) -> CostSum {
        let terms = self.terms.iter().filter(|term| term.weight > 0).map(|term| (term.weight, term.operand));
        CostSum { terms: terms.collect(), constant: self.constant }
    }

    /// No solution that is still wanted costs less than this. The solver is at the root.
    pub(crate) fn bound(&self, solver: &Solver<'_>) -> i128 {
        let least = |term: &Term| i128::from(term.weight) * i128::from(solver.trail.bounds(term.operand).0);
        self.constant + self.terms.iter().map(least).sum::<i128>()
    }

    /// Finds cores for about `work` units.
    pub(crate) fn run(&mut self, model: &mut Model<'_>, work: u64) -> Result<(), Stopped> {
        let deadline = model.encoder.solver.work().saturating_add(work);
        if !std::mem::replace(&mut self.has_sought_exclusions, true) {
            self.relax_exclusions(&mut model.encoder.solver)?;
            self.lower_stratum();
        }
        // Hardening and listing the assumptions read every term, so they are done once for many cores.
        while !self.is_finished && self.harden(model)? && model.encoder.solver.work() < deadline {
            let mut assumptions = self.assumptions(&mut model.encoder.solver);
            let pause = model.encoder.solver.work() + self.terms.len() as u64 * tuning::CORE_WORK_PER_TERM;
            while self.find_core(model, &mut assumptions, deadline)? && model.encoder.solver.work() < pause {}
        }
        Ok(())
    }

    /// Searches once under the assumptions. Returns whether it has relaxed a core, and they are ready for the next.
    fn find_core(
        &mut self,
        model: &mut Model<'_>,
        assumptions: &mut Assumptions,
        deadline: u64,
    ) -> Result<bool, Stopped> {
        let solver = &mut model.encoder.solver;
        let (start, conflicts) = (solver.work(), solver.conflicts);
        let answer = solver.search(assumptions.lits(), deadline.saturating_sub(start))?;
        // A core that propagation alone has found says nothing of how hard a search is.
        self.effort += if solver.conflicts > conflicts + 1 { solver.work() - start } else { 0 };
        let core = match answer {
            Answer::Unsatisfiable(core) if !core.is_empty() => core,
            Answer::Satisfiable => {
                model.keep_solution()?;
                self.is_finished = !self.release_delayed() && !self.lower_stratum();
                return Ok(false);
            }
            _ => return Ok(false),
        };
        let allowance = tuning::LEAST_WORK_TO_SHRINK + std::mem::take(&mut self.effort);
        let core = shrink::minimise(model, core, allowance)?;
        let members = assumptions.take(&core, &mut model.encoder.solver.trail);
        self.first = members.first().map_or(0, |member| member.place);
        if let Some(sum) = self.relax(&mut model.encoder.solver, &members) {
            shrink::exhaust(model, sum, allowance)?;
        }
        let solver = &mut model.encoder.solver;
        if !solver.propagate()? {
            return Ok(false);
        }
        members.iter().for_each(|member| self.assume(member.place, assumptions, solver));
        Ok(!self.is_finished)
    }

    /// Publishes the bound, and limits each term to what the gap pays for. Returns whether a gap is left.
    fn harden(&mut self, model: &mut Model<'_>) -> Result<bool, Stopped> {
        let solver = &mut model.encoder.solver;
        if !solver.propagate()? {
            return Ok(false);
        }
        solver.trail.charge(self.terms.len() * tuning::WORK_PER_COST_TERM);
        self.terms.retain(|term| {
            let (lower, upper) = solver.trail.bounds(term.operand);
            self.constant += if lower == upper { i128::from(term.weight) * i128::from(lower) } else { 0 };
            lower < upper && term.weight > 0
        });
        let (bound, upper) = (self.bound(solver), model.monitor.upper_bound().get());
        let slack = i128::from(upper) - 1 - bound;
        if (0..HIGHEST_COST.into()).contains(&slack) {
            let limit = |term: &Term| {
                let (lower, upper) = solver.trail.bounds(term.operand);
                let is_loose = i128::from(term.weight) * i128::from(upper.abs_diff(lower)) > slack;
                is_loose.then(|| term.operand.at_most(lower + slack as i64 / term.weight))
            };
            let limits: Vec<_> = self.terms.iter().filter_map(limit).collect();
            limits.into_iter().for_each(|limit| solver.require(limit));
        }
        model.raise_bound(bound);
        Ok(slack >= 0 && model.encoder.solver.propagate()?)
    }

    fn assumptions(&self, solver: &mut Solver<'_>) -> Assumptions {
        let (mut assumptions, first) = (Assumptions::default(), self.first.min(self.terms.len()));
        (first..self.terms.len()).chain(0..first).for_each(|place| self.assume(place, &mut assumptions, solver));
        assumptions
    }

    /// Assumes that the term at `place` takes its least value, if it is in the stratum.
    fn assume(&self, place: usize, assumptions: &mut Assumptions, solver: &mut Solver<'_>) {
        let Term { weight, operand, is_delayed } = self.terms[place];
        let (least, most) = solver.trail.bounds(operand);
        if weight >= self.stratum && !is_delayed && least < most {
            assumptions.push(Assumption { lit: solver.literal(operand.at_most(least)), place, least });
        }
    }

    /// Lets the new sums be assumed, and says whether there were any.
    fn release_delayed(&mut self) -> bool {
        let any = self.terms.iter().any(|term| term.is_delayed && term.weight >= self.stratum);
        self.terms.iter_mut().for_each(|term| term.is_delayed = false);
        any
    }

    /// Lets the heaviest of the terms that are left out be assumed, and says whether there were any.
    fn lower_stratum(&mut self) -> bool {
        let left_out = self.terms.iter().map(|term| term.weight).filter(|weight| (1..self.stratum).contains(weight));
        left_out.max().map(|heaviest| self.stratum = heaviest / tuning::WEIGHT_RATIO_IN_STRATUM + 1).is_some()
    }

    /// Moves the weight that the terms of a core share to their sum, and returns that if it is an integer.
    fn relax(&mut self, solver: &mut Solver<'_>, core: &[Assumption]) -> Option<IntVar> {
        solver.add_clause(core.iter().map(|member| !member.lit));
        let operands: Vec<Operand> = core.iter().map(|member| self.terms[member.place].operand).collect();
        let sum = match operands[..] {
            [] | [Operand::Lit(_)] => return None,
            [Operand::Int(var)] => return Some(var),
            // The root has since found which term rises.
            _ if core.iter().any(|member| solver.trail.is_false(member.lit)) => return None,
            _ => add_sum(solver, &operands),
        };
        self.is_finished = sum.is_none();
        let (sum, weight) = (sum?, core.iter().map(|member| self.terms[member.place].weight).min()?);
        solver.require(View::from(sum).at_least(core.iter().map(|member| member.least).sum::<i64>() + 1));
        core.iter().for_each(|member| self.terms[member.place].weight -= weight);
        self.terms.push(Term { weight, operand: Operand::Int(sum), is_delayed: true });
        Some(sum)
    }
}

/// A new integer that is at least the sum of two or more `operands`, or `None` if that could overflow. The narrowest are
/// added first, as in Huffman's code.
fn add_sum(solver: &mut Solver<'_>, operands: &[Operand]) -> Option<IntVar> {
    let magnitude = |&operand: &Operand| {
        let (lower, upper) = solver.trail.bounds(operand);
        i128::from(lower.abs().max(upper.abs()))
    };
    if operands.iter().map(magnitude).sum::<i128>() > (IntVar::LIMIT / 4).into() {
        return None;
    }
    let entry = |solver: &Solver<'_>, operand: Operand| {
        let (lower, upper) = solver.trail.bounds(operand);
        Reverse((upper - lower, operand))
    };
    let mut heap: BinaryHeap<_> = operands.iter().map(|&operand| entry(solver, operand)).collect();
    loop {
        let mut terms: Vec<(i64, Operand)> = (0..2).filter_map(|_| heap.pop()).map(|entry| (1, entry.0.1)).collect();
        let (least, most) = solver.activity(&terms);
        let sum = solver.new_integer(least as i64, most as i64);
        terms.push((-1, Operand::Int(sum)));
        solver.add_linear(Lit::TRUE, terms, 0);
        if heap.is_empty() {
            return Some(sum);
        }
        heap.push(entry(solver, Operand::Int(sum)));
    }
}
