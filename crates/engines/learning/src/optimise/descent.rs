//! Search for a better solution, guided by the best one (Demirović, Chu and Stuckey, 2018).
//!
//! An objective with a wide range could improve one unit at a time for ever, so after each solution the next is first asked
//! to gain twice as much.

use csp_state::Stopped;

use crate::model::Model;
use crate::solver::Answer;
use crate::tuning;

#[derive(Debug)]
pub(super) struct Descent {
    /// How much the next solution is asked to gain.
    leap: u64,
}

impl Descent {
    pub(super) fn new() -> Self {
        Self { leap: 1 }
    }

    /// Looks for one solution, for about `work` units at most.
    pub(super) fn step(&mut self, model: &mut Model<'_>, work: u64) -> Result<(), Stopped> {
        let (solver, objective) = (&mut model.encoder.solver, model.objective);
        let (lower, upper) = (solver.trail.lower(objective), solver.trail.upper(objective));
        let leap =
            if solver.trail.is_true(model.is_bounded) { self.leap.min(upper.abs_diff(lower) / 2 + 1) } else { 1 };
        let answer = if leap > 1 {
            let goal = solver.literal(objective.at_most(upper + 1 - leap as i64));
            let answer = solver.search(&[goal], tuning::WORK_PER_LEAP.max(work / tuning::LEAP_WORK_DIVISOR))?;
            if matches!(answer, Answer::Unsatisfiable(_)) {
                solver.add_clause([!goal]);
            }
            answer
        } else {
            solver.search(&[], work)?
        };
        self.leap = match answer {
            Answer::Satisfiable => model.keep_solution().map(|()| leap.saturating_mul(2))?,
            Answer::Unsatisfiable(_) => leap.div_ceil(2),
            Answer::Undecided => leap.div_ceil(tuning::UNDECIDED_LEAP_DIVISOR),
        };
        Ok(())
    }
}
