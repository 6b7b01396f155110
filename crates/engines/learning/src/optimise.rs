//! Finding a solution, and then better ones until none is left.
//!
//! Search is guided by the best solution (Demirović, Chu and Stuckey, 2018). An objective with a wide range could improve
//! one unit at a time for ever, so after each solution the next is first asked to gain twice as much.

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use crate::model::Model;
use crate::solver::Answer;
use crate::{Config, tuning};

/// Solves the network of the meter's monitor, to which it gives its solutions and bounds.
///
/// It has proved its answer if the monitor's bounds have met. Otherwise it was stopped, ran out of memory, or cannot take
/// the network because a value is beyond 2⁵⁸.
pub fn solve(meter: &mut Meter<'_>, config: &Config) {
    if let Ok(mut model) = Model::new(meter, config) {
        let _stopped_or_proved: Result<(), Stopped> = improve(&mut model);
    }
}

pub(crate) fn improve(model: &mut Model<'_>) -> Result<(), Stopped> {
    // How much the next solution is asked to gain.
    let mut leap: u64 = 1;
    while model.synchronise()? {
        let (solver, objective) = (&mut model.encoder.solver, model.objective);
        let (lower, upper) = (solver.trail.lower(objective), solver.trail.upper(objective));
        leap = if solver.trail.is_true(model.is_bounded) { leap.min(upper.abs_diff(lower) / 2 + 1) } else { 1 };
        let answer = if leap > 1 {
            let goal = solver.literal(objective.at_most(upper + 1 - leap as i64));
            let answer = solver.search(&[goal], tuning::WORK_PER_LEAP)?;
            if matches!(answer, Answer::Unsatisfiable(_)) {
                solver.add_clause([!goal]);
            }
            answer
        } else {
            solver.search(&[], tuning::WORK_PER_SLICE)?
        };
        leap = match answer {
            Answer::Satisfiable => keep_solution(model)?.map_or(1, |_| leap.saturating_mul(2)),
            Answer::Unsatisfiable(_) => leap.div_ceil(2),
            Answer::Undecided => leap.div_ceil(8),
        };
    }
    Ok(())
}

/// Offers the solution on the trail, and sees that it is not found again. Returns its cost.
pub(crate) fn keep_solution(model: &mut Model<'_>) -> Result<Option<Cost>, Stopped> {
    let cost = model.offer_solution().map(|solution| solution.cost());
    if let Some(cost) = cost {
        model.aim_at_trail(cost);
    }
    if cost.is_none_or(|cost| cost.get() > crate::encode::HIGHEST_COST as u64) {
        model.block_solution()?;
    }
    Ok(cost)
}
