//! Reductions before search. Each keeps the optimum, and postsolve gives back the variables that it removes.
//!
//! They run in rounds, since each can open the way for the others.

mod clauses;
mod cliques;
mod dominance;
mod eliminate;
mod functional;
mod pairs;
mod prune;
mod roof_duality;

use csp_state::Meter;

use crate::error::Halt;
use crate::options::{Options, Technique};
use crate::problem::Problem;
use crate::tuning;

/// Reduces `problem` until little changes.
pub(crate) fn reduce(problem: &mut Problem<'_>, options: &Options, meter: &mut Meter<'_>) -> Result<(), Halt> {
    let size = |problem: &Problem<'_>| problem.entry_count() + problem.value_count();
    if options.uses(Technique::Functional) {
        functional::substitute_all(problem, meter)?;
    }
    for round in 0..tuning::MOST_REDUCTION_ROUNDS {
        let before = size(problem);
        let mut kept = prune::possible_values(problem, options.level, meter)?;
        if options.uses(Technique::Dominance) {
            dominance::drop_dominated(problem, &mut kept, options.level, meter)?;
        }
        prune::apply(problem, kept, options.copy_room(), meter)?;
        clauses::simplify(problem, meter)?;
        eliminate::fix_singletons(problem, meter)?;
        if options.uses(Technique::Functional) {
            functional::substitute_all(problem, meter)?;
        }
        if options.uses(Technique::Elimination) {
            eliminate::eliminate_cheap(problem, options, meter)?;
        }
        if options.uses(Technique::Pairs) {
            pairs::split_into_pairs(problem, meter)?;
        }
        // Roof duality finds all that it can at once, so a second flow would seldom add to the first.
        if options.uses(Technique::MinCut) && round == 0 {
            roof_duality::fix_persistent(problem, meter)?;
            eliminate::fix_singletons(problem, meter)?;
        }
        if options.uses(Technique::Cliques) {
            cliques::merge_cliques(problem, meter)?;
        }
        problem.compact();
        if before.saturating_sub(size(problem)) <= before / tuning::REDUCTION_PROGRESS {
            break;
        }
    }
    if problem.gap() == 0 { Err(Halt::Wipeout) } else { Ok(()) }
}
