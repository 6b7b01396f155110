//! Solving, counting and enumerating, alone or as one of several workers.

use std::ops::ControlFlow;

use csp_core::{Monitor, Network, Outcome, Solution};
use csp_parallel::Exchange;
use csp_state::Meter;

use super::options::{Error, Options};

/// Finds a solution, or proves that there is none. If some terms are soft, finds the cheapest and proves it so.
///
/// The search maintains arc consistency, branches on the variable with the most conflict weight for each value, and
/// restarts with nogoods. Time is exponential at worst. Memory is linear in the network, plus tables within fixed
/// budgets, plus the changes along one branch.
///
/// ```
/// use csp_search::csp_core::{Network, Status};
///
/// let mut network = Network::new();
/// let a = network.add_variable("A", 3..=7)?;
/// let b = network.add_variable("B", 1..=5)?;
/// network.require([a, b], |[a, b]| a < b)?;
/// network.charge([a], |[a]| (7 - a) as u64)?;
///
/// let outcome = csp_search::solve(&network, &csp_search::Options::new())?;
/// assert_eq!(outcome.status(), Status::Optimal);
/// assert_eq!(outcome.solution().map(|solution| solution.integer(a)), Some(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a domain has all 2^32 values.
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, Error> {
    Error::check(network)?;
    let monitor = Monitor::new(network, &options.control);
    arcwise_hard::solve(&Meter::new(&monitor), &options.config);
    let complete = monitor.lower_bound() >= monitor.upper_bound();
    Ok(monitor.finish(complete))
}

/// Counts the solutions, one by one: the assignments that cost less than the top. The outcome has the cheapest.
///
/// # Errors
/// If a domain has all 2^32 values.
pub fn count(network: &Network, options: &Options) -> Result<Outcome, Error> {
    Error::check(network)?;
    let monitor = Monitor::new(network, &options.control);
    let count = arcwise_hard::count(&Meter::new(&monitor), &options.config);
    monitor.add_solutions(count.solutions);
    Ok(monitor.finish(count.is_complete))
}

/// Shows each solution to `visit` once, until it breaks. This runs on the calling thread only.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let mut network = csp_search::csp_core::Network::new();
/// let a = network.add_variable("A", 1..=9)?;
/// network.require([a], |[a]| a % 4 == 0)?;
///
/// let mut total = 0;
/// csp_search::for_each_solution(&network, &csp_search::Options::new(), |solution| {
///     total += solution.integer(a);
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(total, 4 + 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a domain has all 2^32 values.
pub fn for_each_solution(
    network: &Network,
    options: &Options,
    mut visit: impl FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    Error::check(network)?;
    let monitor = Monitor::new(network, &options.control);
    let count = arcwise_hard::enumerate(&Meter::new(&monitor), &options.config, &mut visit);
    monitor.add_solutions(count.solutions);
    Ok(monitor.finish(count.is_complete))
}

/// Does one worker's share of [`solve`], on the tasks that `exchange` hands out, until it has no more.
///
/// This is for spreading a search over machines. All workers must have the same network, and the first task is the root.
/// Limits come from `monitor`, and solutions go to it.
///
/// # Errors
/// If a domain has all 2^32 values.
pub fn work(monitor: &Monitor<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), Error> {
    Error::check(monitor.network())?;
    arcwise_hard::work(&Meter::new(monitor), &options.config, exchange);
    Ok(())
}

/// Does one worker's share of [`count`], as [`work`] does. `monitor` counts the solutions of this worker's tasks only.
///
/// # Errors
/// If a domain has all 2^32 values.
pub fn work_counting(monitor: &Monitor<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), Error> {
    Error::check(monitor.network())?;
    monitor.add_solutions(arcwise_hard::work_counting(&Meter::new(monitor), &options.config, exchange));
    Ok(())
}
