//! Solutions that differ from each other, chosen greedily as by Ruffini and others (2019).

use std::ops::ControlFlow;

use csp_core::{Comparison, Condition, Monitor, Network, Outcome, Relation, Solution, Stop, Sum, Term, VarId};

use super::restrict::{add, differences, nogood, restrict};
use super::tuning::LARGEST_LINK;
use super::{finish, first_search, require_tuned, search_within};
use crate::families::Goal;
use crate::{Engine, Error, Options};

/// Gives up to `count` solutions to `visit`: the best one, and then each time the best that differs from every earlier
/// one in at least `distance` variables.
///
/// With a [projection](Options::project), only its variables count. With a [gap](crate::Control::gap), each solution
/// need only be that near to the best. [`Outcome::count`] is the number that were given.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use arcwise::{Options, csp_generate};
///
/// let mut boards = Vec::new();
/// arcwise::for_each_diverse(&csp_generate::queens(8)?, 2, 8, &Options::new(), |solution| {
///     boards.push(solution.indexes().to_vec());
///     ControlFlow::Continue(())
/// })?;
/// assert!((0..8).all(|queen| boards[0][queen] != boards[1][queen]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`for_each_best`](crate::for_each_best), or if `distance` is 0.
pub fn for_each_diverse(
    network: &Network,
    count: u64,
    distance: usize,
    options: &Options,
    mut visit: impl FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    require_tuned(options, "find diverse solutions")?;
    if distance == 0 {
        return Err(Error::invalid("the distance between diverse solutions must be at least 1"));
    }
    let network = restrict(network, options)?;
    let shown = options.settings.shown(&network);
    let monitor = Monitor::new(&network, &options.control.limits_only());
    monitor.add_solutions(0);
    let mut outcome = first_search(&monitor, options)?;
    // A gap ends one search and not the job, but the outcome must tell of it.
    let (mut remote, mut gap) = (Network::clone(&network), None);
    for given in 1..=count {
        let Some(solution) = outcome.solution().filter(|_| matches!(outcome.stop(), None | Some(Stop::Gap))) else {
            break;
        };
        gap = gap.or(outcome.stop());
        monitor.add_solutions(1);
        let flow = visit(&monitor.offer(solution.indexes()[..network.variable_count()].to_vec(), solution.cost()));
        if given == count || distance > shown.len() {
            break;
        }
        if flow.is_break() {
            return Ok(finish(monitor, Some(Stop::Cancelled)));
        }
        let values: Vec<(VarId, usize)> = shown.iter().map(|&x| (x, solution.indexes()[x.index()])).collect();
        match distance {
            1 => add(&mut remote, nogood(&network, &values)),
            _ if wants_chains(&network, &shown, distance, options) => add_chain(&mut remote, &values, distance),
            _ => add_sum(&mut remote, &values, distance),
        }
        outcome = search_within(&monitor, &remote, options.control.clone().without_listeners(), options, Goal::Best)?;
    }
    Ok(finish(monitor, outcome.stop().or(gap)))
}

/// Whether the distances should be chains of small tables. The weighted engine moves costs through those, and would
/// only check a wide sum. The other engines do better with the sum.
fn wants_chains(network: &Network, shown: &[VarId], distance: usize, options: &Options) -> bool {
    let leader = options.engine.or_else(|| Engine::lineup(network).first().copied());
    let widest = shown.iter().map(|&variable| network.domain(variable).len()).max().unwrap_or(0);
    leader == Some(Engine::Weighted) && widest.max(2 * distance).saturating_mul(2 * distance) <= LARGEST_LINK
}

/// Requires at least `distance` of `values` to change.
fn add_sum(network: &mut Network, values: &[(VarId, usize)], distance: usize) {
    let changes = differences(network, values).map(|test| (1, test));
    let sum = Sum::new(changes, Condition::new(Comparison::Ge, distance as i64));
    add(network, Term::hard(values.iter().map(|&(variable, _)| variable), Relation::Sum(sum)));
}

/// The same with a new variable for each of `values`. Its value is twice the changes before it, of which at most
/// `distance` are counted, and one more if this value changes.
fn add_chain(network: &mut Network, values: &[(VarId, usize)], distance: usize) {
    const VALID: &str = "a term on new variables";
    let distance = distance as i64;
    let so_far = move |state: i64| (state / 2 + state % 2).min(distance);
    let mut last: Option<VarId> = None;
    for &(variable, index) in values {
        let names = (network.variable_count()..).map(|number| format!("distance {number}"));
        let name = { names }.find(|name| network.find_variable(name).is_none()).expect("a free name");
        let states = if last.is_some() { 2 * distance + 2 } else { 2 };
        let state = network.add_variable(name, 0..states).expect(VALID);
        let old = network.domain(variable).integer(index);
        network.require([variable, state], move |[new, state]| (new != old) == (state % 2 == 1)).expect(VALID);
        if let Some(before) = last.replace(state) {
            network.require([before, state], move |[before, state]| so_far(before) == state / 2).expect(VALID);
        }
    }
    network
        .require([last.expect("as many values as the distance")], move |[end]| so_far(end) == distance)
        .expect(VALID);
}
