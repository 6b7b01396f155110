//! Getting more from a core, with searches that are cut short: fewer terms in it, and a higher bound on their sum.

use csp_state::Stopped;
use rustc_hash::FxHashSet;

use crate::model::Model;
use crate::solver::{Answer, IntVar, Lit, View};
use crate::tuning;

/// A core within `core`, found in a small multiple of `work`.
///
/// Assuming a core alone and in another order often gives a smaller one. After that, each literal is left out in turn.
pub(super) fn minimise(model: &mut Model<'_>, mut core: Vec<Lit>, work: u64) -> Result<Vec<Lit>, Stopped> {
    let deadline = model.encoder.solver.work() + work * tuning::SHRINKING_PER_CORE;
    while core.len() > 2
        && let Some(smaller) = refute(model, &core, work)?.filter(|smaller| smaller.len() < core.len())
    {
        core = smaller;
    }
    let mut needed = 0;
    while core.len() > 1 && needed < core.len() && model.encoder.solver.work() < deadline {
        let rest = [&core[..needed], &core[needed + 1..]].concat();
        let share = (work * tuning::SHRINKING_PER_CORE / core.len() as u64).min(work);
        match refute(model, &rest, share)? {
            Some(smaller) => {
                let smaller: FxHashSet<Lit> = smaller.into_iter().collect();
                needed = core[..needed].iter().filter(|lit| smaller.contains(lit)).count();
                core.retain(|lit| smaller.contains(lit));
            }
            None => needed += 1,
        }
    }
    Ok(core)
}

/// Raises the lower bound of `sum` for as long as `work` is enough to refute it. The steps double while they succeed.
pub(super) fn exhaust(model: &mut Model<'_>, sum: IntVar, work: u64) -> Result<(), Stopped> {
    let (mut step, mut successes): (i64, u32) = (1, 0);
    while step > 0 && model.encoder.solver.propagate()? && !model.encoder.solver.trail.is_fixed(sum) {
        let solver = &mut model.encoder.solver;
        let goal = solver.trail.lower(sum).saturating_add(step - 1).min(solver.trail.upper(sum) - 1);
        let goal = solver.literal(View::from(sum).at_most(goal));
        if refute(model, &[goal], work)?.is_some() {
            model.encoder.solver.add_clause([!goal]);
            successes += 1;
            step = step.saturating_mul(if successes > 2 { 2 } else { 1 });
        } else {
            (step, successes) = (step / 4, 0);
        }
    }
    Ok(())
}

/// A core of `assumptions`, if `work` is enough to find one. A solution that turns up is kept.
fn refute(model: &mut Model<'_>, assumptions: &[Lit], work: u64) -> Result<Option<Vec<Lit>>, Stopped> {
    match model.encoder.solver.search(assumptions, work)? {
        Answer::Unsatisfiable(core) => return Ok(Some(core)),
        Answer::Satisfiable => model.keep_solution()?,
        Answer::Undecided => {}
    }
    Ok(None)
}
