//! Two-valued variables of which at most one can have its cheaper value become one variable that says which.
//!
//! Arc consistency charges such a clique for only half of its members. The merged variable pays for all but one.

use csp_core::Cost;

use super::functional::substitute;
use crate::problem::Problem;

/// With one more value for "none", the merged variable fills a vector of the narrowest lanes.
const LARGEST_CLIQUE: usize = 15;

/// The value that a two-valued variable would rather have.
fn wish(problem: &Problem<'_>, variable: usize) -> Option<usize> {
    let known = &problem.variables[variable];
    let binary = || problem.functions_on(variable).all(|(_, function)| function.scope.len() == 2);
    match known.unary[..] {
        [first, second] if first != second && !known.gone && !known.pinned && binary() => {
            Some(usize::from(second < first))
        }
        _ => None,
    }
}

pub(super) fn merge_cliques(problem: &mut Problem<'_>) {
    let wishes: Vec<Option<usize>> = (0..problem.variables.len()).map(|variable| wish(problem, variable)).collect();
    let mut rivals: Vec<Vec<usize>> = vec![Vec::new(); wishes.len()];
    for (_, function) in problem.functions() {
        if let [first, second] = function.scope[..]
            && let (Some(a), Some(b)) = (wishes[first], wishes[second])
            && function.table.as_slice()[2 * a + b].get() >= problem.gap()
        {
            rivals[first].push(second);
            rivals[second].push(first);
        }
    }
    rivals.iter_mut().for_each(|rivals| rivals.sort_unstable());
    let mut seeds: Vec<usize> = (0..wishes.len()).filter(|&variable| rivals[variable].len() >= 2).collect();
    seeds.sort_by_key(|&variable| rivals[variable].len());
    for seed in seeds {
        let clique = grow(problem, &rivals, seed);
        if clique.len() >= 3 {
            let values = clique.len() + 1;
            let merged = problem.add_variable((0..values as u32).collect(), vec![Cost::ZERO; values]);
            for (chosen, member) in clique.into_iter().enumerate() {
                let wish = wishes[member].unwrap_or(0);
                substitute(
                    problem,
                    merged,
                    member,
                    (0..values).map(|value| (value, if value == chosen { wish } else { 1 - wish })),
                );
            }
        }
    }
}

/// Adds, one by one, the rival of all members so far that leaves the most candidates.
fn grow(problem: &Problem<'_>, rivals: &[Vec<usize>], seed: usize) -> Vec<usize> {
    /// Only so many candidates are compared, so that a hub costs little.
    const SAMPLE: usize = 128;
    if problem.variables[seed].gone {
        return Vec::new();
    }
    let mut candidates: Vec<usize> =
        rivals[seed].iter().copied().filter(|&rival| !problem.variables[rival].gone).take(SAMPLE).collect();
    let mut clique = vec![seed];
    let clash = |a: usize, b: &usize| rivals[a].binary_search(b).is_ok();
    while clique.len() < LARGEST_CLIQUE
        && let Some(&next) =
            candidates.iter().max_by_key(|&&next| candidates.iter().filter(|other| clash(next, other)).count())
    {
        clique.push(next);
        candidates.retain(|other| clash(next, other));
    }
    clique
}
