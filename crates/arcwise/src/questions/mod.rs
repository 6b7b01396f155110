//! The questions that come after "solve": from this start, under these values, the next best, how many, how likely.
//!
//! All but the sums are answered by searching networks that are derived from the caller's, with more constraints or a
//! lower top. So they work with every engine and every kind of term, and an engine's reductions cannot lose a solution:
//! each search is only ever asked for one best solution, or for all.

mod cell;
mod count;
mod diverse;
#[cfg(feature = "counting")]
mod infer;
mod neighbours;
mod ranking;
mod restrict;
mod settings;
mod start;
#[cfg(all(test, feature = "csp-search"))]
mod tests;
mod tuning;
#[cfg(feature = "counting")]
mod turns;

use std::ops::ControlFlow;

use csp_core::{Control, Monitor, Network, Outcome, Solution, Stop};

pub(crate) use self::count::count;
pub use self::count::count_optimal;
pub use self::diverse::for_each_diverse;
#[cfg(feature = "counting")]
pub use self::infer::{Inference, InferenceStatus, Query, infer};
use self::ranking::{Ranking, Wanted};
pub use self::restrict::restrict;
pub(crate) use self::settings::Settings;
pub use self::start::repair;
use crate::families::{self, Goal};
use crate::{Algorithm, Error, Family, Options};

/// Hears of each solution, and says whether more are wanted.
type Visit<'a> = &'a mut dyn FnMut(&Solution) -> ControlFlow<()>;

pub(crate) fn solve(network: &Network, options: &Options) -> Result<Outcome, Error> {
    let network = restrict(network, options)?;
    if options.settings.start.is_empty() {
        return families::search(&network, options, Goal::Best);
    }
    let monitor = Monitor::new(&network, &options.control.limits_only());
    let control = start::control_with_start(&monitor, options)?;
    families::search(&network, &options.clone().control(monitor.within_limits(control)), Goal::Best)
}

pub(crate) fn for_each_solution(network: &Network, options: &Options, visit: Visit<'_>) -> Result<Outcome, Error> {
    match options.settings.projection {
        None => families::search(&*restrict(network, options)?, options, Goal::Each(visit)),
        Some(_) => rank(network, Wanted::All, options, visit),
    }
}

/// Gives the `count` best solutions to `visit`, best first, or all if there are fewer.
///
/// Each one comes as soon as its rank is proved, so those of a search that was [stopped](Outcome::stop) are the true
/// first ones. [`Outcome::count`] is the number that were given.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use arcwise::{Network, Options};
///
/// let mut network = Network::new();
/// let hour = network.add_variable("hour", 9..=17)?;
/// network.charge([hour], |[hour]| (3 * hour).abs_diff(37))?;
///
/// let mut hours = Vec::new();
/// arcwise::for_each_best(&network, 3, &Options::new(), |solution| {
///     hours.push(solution.integer(hour));
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(hours, [12, 13, 11]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the algorithm is not [tuned](Family::Tuned), or the options name a variable or value that the network lacks.
pub fn for_each_best(
    network: &Network,
    count: u64,
    options: &Options,
    mut visit: impl FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    rank(network, Wanted::Best(count), options, &mut visit)
}

/// Proves the optimum, and then gives each optimal solution once to `visit`. [`Outcome::count`] is their number.
///
/// # Errors
/// As [`for_each_best`].
pub fn for_each_optimal(
    network: &Network,
    options: &Options,
    mut visit: impl FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    rank(network, Wanted::Optimal, options, &mut visit)
}

fn rank(network: &Network, wanted: Wanted, options: &Options, visit: Visit<'_>) -> Result<Outcome, Error> {
    require_tuned(options, "rank or project solutions")?;
    let network = restrict(network, options)?;
    let monitor = Monitor::new(&network, &options.control.limits_only());
    let stop = Ranking::new(&monitor, wanted, options, visit).run(|_| false)?;
    Ok(finish(monitor, stop))
}

/// The papers' algorithms take binary networks, which the derived ones are not.
fn require_tuned(options: &Options, job: &'static str) -> Result<(), Error> {
    match options.algorithm {
        algorithm if algorithm.family() == Family::Tuned => Ok(()),
        algorithm => Err(Error::Unsupported { algorithm, job, alternative: Algorithm::Auto }),
    }
}

/// Searches `network` under `control` and what is left of the limits of `monitor`, which is charged the nodes.
fn search_within(
    monitor: &Monitor<'_>,
    network: &Network,
    control: Control,
    options: &Options,
    goal: Goal<'_>,
) -> Result<Outcome, Error> {
    let outcome = families::search(network, &options.clone().control(monitor.within_limits(control)), goal)?;
    monitor.add_nodes(outcome.statistics().nodes());
    Ok(outcome)
}

/// The search for the optimum with which a longer job begins. It is the one that the caller's listener hears.
fn first_search(monitor: &Monitor<'_>, options: &Options) -> Result<Outcome, Error> {
    let control = start::control_with_start(monitor, options)?;
    let outcome = search_within(monitor, monitor.network(), control, options, Goal::Best)?;
    adopt(monitor, &outcome);
    Ok(outcome)
}

/// Takes the solution and the bound of a search on the monitor's own network.
fn adopt(monitor: &Monitor<'_>, outcome: &Outcome) {
    if let Some(solution) = outcome.solution() {
        monitor.offer(solution.indexes().to_vec(), solution.cost());
    }
    monitor.raise_lower_bound(outcome.bound());
    outcome.statistics().engine().into_iter().for_each(|engine| monitor.set_engine(engine));
}

/// Ends a job, which is complete unless something stopped it.
fn finish(monitor: Monitor<'_>, stop: Option<Stop>) -> Outcome {
    stop.into_iter().for_each(|stop| monitor.stop(stop));
    monitor.finish(stop.is_none())
}
