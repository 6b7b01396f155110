//! Reductions before search. Each keeps the optimum, and the journal gives back the variables that it removes.

mod cliques;
mod dominance;
mod eliminate;
mod functional;
pub(crate) mod join;
mod pairs;
mod prune;

pub(crate) use eliminate::eliminate;

use crate::engine::Wipeout;
use crate::problem::Problem;
use crate::{Options, Technique};

/// Each round reads every table, and later rounds find little.
const MOST_ROUNDS: usize = 6;

/// Reduces `problem` until little changes or `interrupted` says so.
pub(crate) fn reduce(
    problem: &mut Problem<'_>,
    options: &Options,
    interrupted: impl Fn() -> bool,
) -> Result<(), Wipeout> {
    if options.uses(Technique::Functional) {
        functional::substitute_all(problem);
    }
    for _ in 0..MOST_ROUNDS {
        let before = problem.entry_count() + problem.value_count();
        let mut kept = prune::possible_values(problem, options.level)?;
        if options.uses(Technique::Dominance) {
            dominance::drop_dominated(problem, &mut kept, options.level);
        }
        prune::apply(problem, kept, options.copy_room());
        eliminate::fix_singletons(problem);
        if options.uses(Technique::Functional) {
            functional::substitute_all(problem);
        }
        if options.uses(Technique::Elimination) {
            eliminate::eliminate_cheap(problem, options, &interrupted);
        }
        if options.uses(Technique::Pairs) {
            pairs::split_into_pairs(problem);
        }
        if options.uses(Technique::Cliques) {
            cliques::merge_cliques(problem);
        }
        if interrupted() || (problem.entry_count() + problem.value_count()) * 20 >= before * 19 {
            break;
        }
    }
    if problem.gap() == 0 { Err(Wipeout) } else { Ok(()) }
}
