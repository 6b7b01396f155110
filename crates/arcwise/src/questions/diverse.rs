//! Solutions that differ from each other, chosen greedily as by Ruffini and others (2019).

use std::ops::ControlFlow;

use csp_core::{Comparison, Condition, Monitor, Network, Outcome, Relation, Solution, Stop, Sum, Term, VarId};

use super::restrict::{add, differences, nogood, restrict};
use super::{finish, first_search, require_tuned, search_within};
use crate::families::Goal;
use crate::{Error, Options};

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
        let flow = visit(&monitor.offer(solution.indexes().to_vec(), solution.cost()));
        if given == count || distance > shown.len() {
            break;
        }
        if flow.is_break() {
            return Ok(finish(monitor, Some(Stop::Cancelled)));
        }
        add(&mut remote, far_from(&network, solution, &shown, distance));
        outcome = search_within(&monitor, &remote, options.control.clone().without_listeners(), options, Goal::Best)?;
    }
    Ok(finish(monitor, outcome.stop().or(gap)))
}

/// Requires at least `distance` of the `shown` variables to differ from `solution`.
fn far_from(network: &Network, solution: &Solution, shown: &[VarId], distance: usize) -> Term {
    let values: Vec<(VarId, usize)> = shown.iter().map(|&x| (x, solution.indexes()[x.index()])).collect();
    if distance == 1 {
        return nogood(network, &values);
    }
    let changes = differences(network, &values).map(|test| (1, test));
    Term::hard(shown.iter().copied(), Relation::Sum(Sum::new(changes, Condition::new(Comparison::Ge, distance as i64))))
}
