//! The door to the weighted engine's searches, and to the paper's.

use csp_core::{Monitor, Network, Outcome};
use csp_parallel::Exchange;
use csp_state::Meter;

use crate::paper::{self, Prepared};
use crate::{Error, Options};

/// Finds a solution of least cost and proves it, or gives the best solution and bound when a limit comes first.
///
/// Any network will do. The tuned engine first removes tied, dominated and sparsely connected variables and values.
/// Each component that is left gets local search and VAC at the root, then hybrid best-first search. That maintains
/// EDAC\*, eliminates variables as they come loose, and adds disjoint cores to the bound where they pay. Where the graph
/// is narrow, bucket elimination or search on a tree decomposition takes turns with it. Time is exponential at worst.
/// Memory is a few times that of the tables, plus what [`Options::memory_budget`] allows.
///
/// # Errors
/// If the domains are too large, or an [order](Options::maintaining) was chosen that cannot be followed.
///
/// # Panics
/// If a closure of the network panics or changes its answers.
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, Error> {
    let monitor = Monitor::new(network, &options.control);
    let prepared = options.maintained.map(|consistency| paper::prepare(&monitor, consistency, options)).transpose()?;
    if let Some(Prepared { problem, level, order }) = prepared.flatten() {
        let complete = paper::search(problem, &monitor, level, order, options, None);
        return Ok(monitor.finish(complete));
    }
    let mut meter = Meter::new(&monitor);
    match options.maintained {
        Some(consistency) => arcwise_weighted::maintain(&mut meter, consistency.for_engine(), &options.engine),
        None => arcwise_weighted::solve(&mut meter, &options.engine),
    }
    .map_err(Error::from_engine)?;
    drop(meter);
    let complete = monitor.lower_bound() >= monitor.upper_bound();
    Ok(monitor.finish(complete))
}

/// Serves the tasks of `exchange` as one of several workers, such as the ranks of an MPI job.
///
/// Every worker must be given the same network and options: each prepares the same reduced problem alone, and tasks are
/// paths in that. One that finds that it has prepared another abandons its task, so that nothing is proved.
///
/// The limits are those of `monitor`. Only the best-first search is shared out, so this does not suit
/// networks that need a long elimination. It runs the tuned engine, whatever [`Options::maintaining`] says.
///
/// # Errors
/// If the domains are too large.
pub fn work(monitor: &Monitor<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), Error> {
    arcwise_weighted::work(&mut Meter::new(monitor), &options.engine, exchange).map_err(Error::from_engine)
}
