//! Two-valued variables of which at most one can have its cheaper value become one variable that says which.
//!
//! Arc consistency charges such a clique for only half of its members. The merged variable pays for all but one.
//!
//! Two variables *conflict* if their cheaper values are forbidden together, or cost so much together that giving up one of
//! them is never worse. Each such step leaves fewer cheaper values, so some optimum breaks no conflict at all.

use csp_graph::{Growth, grow_clique};
use csp_state::{Meter, Stopped};

use super::functional::substitute;
use crate::problem::{Function, Problem};
use crate::tuning;

/// The cheaper value of a two-valued variable.
#[derive(Clone, Copy)]
struct Preference {
    value: usize,
    /// The most that an assignment can lose when the variable gives it up.
    regret: u64,
}

/// The entry of a table on two-valued variables where `variable` has `value`, and the other one has `other`.
fn cost(function: &Function, variable: usize, value: usize, other: usize) -> u64 {
    let entries = function.table.as_slice();
    entries[if function.scope[0] == variable { value * entries.len() / 2 + other } else { 2 * other + value }].get()
}

fn preference(problem: &Problem<'_>, variable: usize) -> Option<Preference> {
    let known = &problem.variables[variable];
    let [first, second] = known.unary[..] else { return None };
    if first == second || known.is_pinned() || problem.functions_on(variable).any(|(_, it)| it.scope.len() > 2) {
        return None;
    }
    let value = usize::from(second < first);
    let worst_loss = |(_, function): (usize, &Function)| {
        let loss =
            |other| cost(function, variable, 1 - value, other).saturating_sub(cost(function, variable, value, other));
        (0..function.table.as_slice().len() / 2).map(loss).max().unwrap_or(0)
    };
    let regret =
        problem.functions_on(variable).map(worst_loss).fold(first.get().abs_diff(second.get()), u64::saturating_add);
    Some(Preference { value, regret })
}

/// The variables that each one conflicts with, in increasing order.
fn conflict_graph(problem: &Problem<'_>, preferences: &[Option<Preference>]) -> Vec<Vec<usize>> {
    let mut conflicts: Vec<Vec<usize>> = vec![Vec::new(); preferences.len()];
    for (_, function) in problem.functions() {
        let [first, second] = function.scope[..] else { continue };
        let (Some(a), Some(b)) = (preferences[first], preferences[second]) else { continue };
        let together = cost(function, first, a.value, b.value);
        let yields = |variable, own: Preference, other: Preference| {
            together.saturating_sub(cost(function, variable, 1 - own.value, other.value)) >= own.regret
        };
        if together >= problem.gap() || yields(first, a, b) || yields(second, b, a) {
            conflicts[first].push(second);
            conflicts[second].push(first);
        }
    }
    conflicts.iter_mut().for_each(|conflicts| conflicts.sort_unstable());
    conflicts
}

pub(super) fn merge_cliques(problem: &mut Problem<'_>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
    meter.spend(problem.pass_work())?;
    let preferences: Vec<Option<Preference>> = (0..problem.variables.len()).map(|at| preference(problem, at)).collect();
    let conflicts = conflict_graph(problem, &preferences);
    let (smallest, largest) = tuning::MERGED_CLIQUES.into_inner();
    // The variables with the fewest conflicts have the fewest cliques to choose from, so they choose first.
    let mut seeds: Vec<usize> = (0..conflicts.len()).filter(|&at| conflicts[at].len() + 1 >= smallest).collect();
    seeds.sort_by_key(|&variable| conflicts[variable].len());
    for seed in seeds {
        if problem.variables[seed].gone {
            continue;
        }
        let candidates = conflicts[seed].iter().copied().filter(|&other| !problem.variables[other].gone);
        let candidates = candidates.take(tuning::CLIQUE_CANDIDATES).collect();
        let clique = grow_clique(&conflicts, vec![seed], candidates, Growth::MostCandidates, largest, meter)?;
        if clique.len() < smallest {
            continue;
        }
        let members = clique.iter().filter_map(|&member| Some((member, preferences[member]?.value)));
        let selector = problem.add_selector(members.clone());
        for (chosen, (member, cheaper)) in members.enumerate() {
            let forced = |value| (value, if value == chosen { cheaper } else { 1 - cheaper });
            substitute(problem, selector, member, (0..=clique.len()).map(forced), meter)?;
        }
    }
    Ok(())
}
