//! One worker's share of a search that is spread over machines.

use csp_core::Monitor;
use csp_parallel::Exchange;

use crate::families::{auto, hard};
use crate::{Algorithm, Error, Family, Options};

/// Does one worker's share of [`solve`](crate::solve), on the tasks that `exchange` hands out. Needs the feature
/// `csp-search`.
///
/// This is the worker to give to `csp-mpi`. All workers need the same network and options. Limits come from `monitor`
/// and solutions go to it, so the control and the threads of the options play no part.
///
/// ```
/// use arcwise::csp_core::Monitor;
/// use arcwise::csp_parallel::{Task, run};
/// use arcwise::{Control, Cost, Options, Status, csp_generate};
///
/// let network = csp_generate::queens(3)?;
/// let monitor = Monitor::new(&network, &Control::new());
/// let complete = run(2, &monitor, [Task::root(Cost::ZERO)], |_, exchange| {
///     arcwise::work(&monitor, &Options::new(), exchange).expect("`auto` takes any network");
/// });
/// assert_eq!(monitor.finish(complete).status(), Status::Infeasible);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the algorithm is not [tuned](Family::Tuned), and so runs alone, or cannot take the network.
pub fn work(monitor: &Monitor<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), Error> {
    let algorithm = options.algorithm;
    if algorithm.family() != Family::Tuned {
        return Err(Error::Unsupported { algorithm, job: "share a search", alternative: Algorithm::Auto });
    }
    if algorithm == Algorithm::Auto {
        let result = arcwise_portfolio::work(monitor, &auto::config(options), exchange);
        return result.map_err(|reason| auto::refusal(monitor.network(), reason).by(algorithm, Algorithm::Auto));
    }
    let result = csp_search::work(monitor, &hard::engine_options(options), exchange);
    result.map_err(|error| hard::refusal(error).by(algorithm, Algorithm::Auto))
}

/// Does one worker's share of [`count`](crate::count), as [`work`] does. `monitor` counts the solutions of this worker's
/// tasks only. Needs the feature `csp-search`.
///
/// # Errors
/// As [`work`].
pub fn work_counting(monitor: &Monitor<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), Error> {
    let algorithm = options.algorithm;
    if algorithm.family() != Family::Tuned {
        return Err(Error::Unsupported { algorithm, job: "share a count", alternative: Algorithm::Auto });
    }
    let result = csp_search::work_counting(monitor, &hard::engine_options(options), exchange);
    result.map_err(|error| hard::refusal(error).by(algorithm, Algorithm::Auto))
}
