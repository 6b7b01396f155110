//! The tuned engine of `csp-search`.

use csp_core::{Monitor, Network, Outcome};
use csp_search::Explanation;

use super::Goal;
use crate::error::Refusal;
use crate::{Algorithm, Error, Filtered, Obstacle, Options};

/// Finds a minimal set of constraints that cannot all hold, if the network has no solution. Needs the feature
/// `csp-search`.
///
/// Under a limit it gives the smallest set so far, and says that it may not be minimal. The hard and the learning
/// engine take turns, unless the options name one of them. The algorithm of the options plays no part.
///
/// ```
/// use arcwise::{Network, Options};
///
/// let mut network = Network::new();
/// let a = network.add_variable("A", 1..=9)?;
/// let b = network.add_variable("B", 1..=9)?;
/// let before = network.require([a, b], |[a, b]| a < b)?;
/// network.require([a], |[a]| a != 5)?;
/// let after = network.require([a, b], |[a, b]| a > b)?;
///
/// assert_eq!(arcwise::explain(&network, &Options::new())?.conflict(), [before, after]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the network is too large for the engine.
pub fn explain(network: &Network, options: &Options) -> Result<Explanation, Error> {
    let monitor = Monitor::new(network, &options.control);
    let found = arcwise_portfolio::explain(&monitor, &super::auto::config(options));
    let found = found.map_err(|reason| super::auto::refusal(network, reason).by(Algorithm::Auto, Algorithm::Auto))?;
    let (conflict, complete) = match found {
        arcwise_portfolio::Explanation::Feasible => (None, true),
        arcwise_portfolio::Explanation::Conflict { terms, is_minimal } => (Some(terms), is_minimal),
        arcwise_portfolio::Explanation::Unknown => (None, false),
    };
    Ok(Explanation::from_search(&monitor.finish(complete), conflict))
}

pub(super) fn search(network: &Network, options: &Options, goal: Goal<'_>) -> Result<Outcome, Refusal> {
    let options = engine_options(options);
    let result = match goal {
        Goal::Best => csp_search::solve(network, &options),
        Goal::Count => csp_search::count(network, &options),
        Goal::Each(visit) => csp_search::for_each_solution(network, &options, visit),
    };
    result.map_err(refusal)
}

pub(super) fn gac(network: &Network, options: &Options) -> Result<Filtered, Refusal> {
    let result = csp_search::gac(network, &engine_options(options)).map_err(refusal)?;
    let mut filtered = Filtered::from_indexes(network, Algorithm::Gac, result.is_wipeout(), |at| result.indexes(at));
    filtered.stop = result.stop();
    Ok(filtered)
}

pub(crate) fn engine_options(options: &Options) -> csp_search::Options {
    csp_search::Options::new().control(options.control.clone()).seed(options.seed).threads(options.threads)
}

pub(crate) fn refusal(error: csp_search::Error) -> Refusal {
    Refusal::new(Obstacle::Other, error)
}
