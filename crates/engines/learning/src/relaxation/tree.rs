//! The relaxation as an adviser of the search.
//!
//! At each node it solves the program from the last basis and filters the proof. Then it branches on a fractional
//! column. If there is none, it gives all columns their values and leaves the other variables to the solver.

use csp_lp::{Column, Status};
use csp_state::Stopped;

use super::Relaxation;
use super::pseudocosts::Branch;
use crate::solver::{Advice, Adviser, Answer, Atom, Lit, Operand, Solver, View};
use crate::tuning;

/// A value this close to an integer counts as that integer.
const INTEGRALITY: f64 = 1e-5;

struct Tree<'r> {
    relaxation: &'r mut Relaxation,
    /// The last branching, with the objective before it and the solver's count of conflicts.
    last: Option<(Branch, f64, u64)>,
    /// The count of conflicts at which the program had no more to say. It holds until the next conflict.
    settled_at: Option<u64>,
    /// The work that has gone into cuts, and the solver's work at the start.
    cut_work: u64,
    start: u64,
}

impl Relaxation {
    /// [Searches](Solver::search) by branch and cut.
    pub(crate) fn search(
        &mut self,
        solver: &mut Solver<'_>,
        assumptions: &[Lit],
        work: u64,
    ) -> Result<Answer, Stopped> {
        let mut tree = Tree { relaxation: self, last: None, settled_at: None, cut_work: 0, start: solver.work() };
        solver.search_with(assumptions, work, &mut tree)
    }
}

impl Adviser for Tree<'_> {
    fn advise(&mut self, solver: &mut Solver<'_>) -> Result<Advice, Stopped> {
        if self.settled_at == Some(solver.conflicts) {
            return Ok(Advice::Nothing);
        }
        self.relaxation.load_bounds(solver);
        let status = self.solve(solver)?;
        let before = solver.trail.now();
        let proof = self.relaxation.prove(solver);
        if self.relaxation.filter(&proof, solver).is_err() {
            return Ok(Advice::Conflict);
        } else if solver.trail.now() > before {
            return Ok(Advice::Propagate);
        }
        match self.choose(solver) {
            Some(branch) => {
                self.last = Some((branch, self.relaxation.lp.objective(), solver.conflicts));
                Ok(Advice::Decide(self.atom(branch)))
            }
            None if status == Status::Optimal => self.follow_solution(solver),
            None => Ok(Advice::Nothing),
        }
    }
}

impl Tree<'_> {
    /// Solves the program, learns what the last branching gained, and adds cuts if they have not had their share.
    fn solve(&mut self, solver: &mut Solver<'_>) -> Result<Status, Stopped> {
        let ceiling = self.relaxation.ceiling(solver).map_or(f64::INFINITY, |ceiling| ceiling.cost as f64);
        let cutoff = ceiling + tuning::CUTOFF_MARGIN.max(ceiling.abs() * 1e-12);
        let Relaxation { lp, pseudocosts, separators, .. } = &mut *self.relaxation;
        let mut status = lp.solve(cutoff, tuning::WORK_PER_LP_NODE, &mut solver.meter)?;
        if let Some((branch, before, conflicts)) = self.last.take() {
            let has_failed = conflicts != solver.conflicts || status == Status::Infeasible;
            let after = if has_failed { cutoff } else { lp.objective().min(cutoff) };
            if after.is_finite() {
                pseudocosts.record(branch, after - before);
            }
        }
        if status == Status::Optimal && self.cut_work * tuning::TREE_PER_CUTTING < solver.work() - self.start {
            let before = solver.work();
            if separators.separate(lp, false, &mut solver.meter)? > 0 {
                status = lp.solve(cutoff, tuning::WORK_PER_LP_NODE, &mut solver.meter)?;
            }
            self.cut_work += solver.work() - before;
        }
        Ok(status)
    }

    /// The fractional column with the best score, and the side of it that should lose less.
    fn choose(&self, solver: &mut Solver<'_>) -> Option<Branch> {
        let Relaxation { lp, pseudocosts, operands, .. } = &*self.relaxation;
        solver.trail.charge(operands.len() * tuning::WORK_PER_TERM);
        let mut best: Option<((bool, f64), Column)> = None;
        for (column, &operand) in operands.iter().enumerate() {
            let (column, (lower, upper)) = (Column::new(column), solver.trail.bounds(operand));
            let value = lp.value(column);
            if lower as f64 + INTEGRALITY < value
                && value < upper as f64 - INTEGRALITY
                && (value - value.round()).abs() > INTEGRALITY
            {
                let score = (matches!(operand, Operand::Lit(_)), pseudocosts.score(column, value));
                if best.is_none_or(|best| score > best.0) {
                    best = Some((score, column));
                }
            }
        }
        let (_, column) = best?;
        let [down, up] = [false, true].map(|is_up| Branch::new(column, lp.value(column), is_up));
        Some(if up.distance <= down.distance + INTEGRALITY { up } else { down })
    }

    fn atom(&self, branch: Branch) -> Atom {
        let floor = self.relaxation.lp.value(branch.column).floor() as i64;
        let up = match self.relaxation.operands[branch.column.index()] {
            Operand::Lit(lit) => lit.into(),
            Operand::Int(var) => View::from(var).at_least(floor + 1),
        };
        if branch.is_up { up } else { !up }
    }

    /// Decides each column's value in an integer solution of the program, for as long as propagation agrees.
    fn follow_solution(&mut self, solver: &mut Solver<'_>) -> Result<Advice, Stopped> {
        let level = solver.trail.level();
        for (column, &operand) in self.relaxation.operands.iter().enumerate() {
            let value = self.relaxation.lp.value(Column::new(column)).round() as i64;
            let atoms = match operand {
                Operand::Lit(lit) => [lit.signed(value > 0).into(); 2],
                Operand::Int(var) if var.variable() == self.relaxation.objective.var.variable() => continue,
                Operand::Int(var) => [View::from(var).at_most(value), View::from(var).at_least(value)],
            };
            for atom in atoms {
                if solver.trail.holds(!atom) {
                    // With no decision of its own behind this, doubles cannot hold the value, and would give it again.
                    if solver.trail.level() > level {
                        return Ok(Advice::Propagate);
                    }
                } else if !solver.trail.holds(atom) {
                    solver.decide(atom);
                    if !solver.propagate()? {
                        return Ok(Advice::Conflict);
                    }
                }
            }
        }
        self.settled_at = Some(solver.conflicts);
        Ok(Advice::Propagate)
    }
}
