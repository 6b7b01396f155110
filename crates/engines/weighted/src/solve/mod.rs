//! The engine's strategy: reduce, split into components, and give turns of growing length to whatever suits each.
//!
//! Turns are measured in counted work and never by the clock, so one thread always does the same thing.
//!
//! | Module | Decides |
//! | --- | --- |
//! | `solver` | When to reduce and to split |
//! | `components` | How the bounds of independent parts add up |
//! | `connected` | What runs when on one part |
//! | `improver` | How much work goes to annealing, tabu search and block descent |
//! | `root` | Whether stronger propagation at the root is worth starting again for |
//! | `structured` | How much work goes to elimination and to the search on a tree |

mod components;
mod connected;
mod improver;
mod root;
mod solver;
mod structured;

use csp_parallel::{Ending, Exchange};
use csp_state::{Meter, Stopped};

use solver::Solver;

use crate::bounds::{Bounds, Incumbent, NetworkIncumbent};
use crate::consistency::Consistency;
use crate::error::TooManyValues;
use crate::options::{Options, Technique};
use crate::problem::{self, Import, Problem};
use crate::propagation::Width;
use crate::search;

/// Searches the network of the meter's monitor until its bounds meet or the meter stops.
///
/// Solutions and bounds go to the monitor, and the search follows those that others put there.
///
/// # Errors
/// At once, if the domains are too large for this engine.
pub fn solve(meter: &mut Meter<'_>, options: &Options) -> Result<(), TooManyValues> {
    let (monitor, options) = (meter.monitor(), &options.resolved());
    let incumbent = NetworkIncumbent::new(monitor);
    with_problem(Import::Simplified, options, meter, |problem, meter| {
        let mut solver = Solver::new(problem);
        while !incumbent.is_settled() {
            solver.take_turn(&incumbent, options, meter)?;
        }
        Ok(())
    })
}

/// The same by the depth-first search of Larrosa and Schiex, which maintains `consistency` and reduces nothing.
///
/// # Errors
/// As [`solve`].
pub fn maintain(meter: &mut Meter<'_>, consistency: Consistency, options: &Options) -> Result<(), TooManyValues> {
    let incumbent = NetworkIncumbent::new(meter.monitor());
    with_problem(Import::Verbatim, options, meter, |problem, meter| {
        search::branch_and_bound(Bounds::new(&problem, &incumbent), consistency, Width::Bits16, options, meter)
    })
}

/// Serves the tasks of `exchange` as one of several workers, each of which has the same network and options.
///
/// # Errors
/// As [`solve`].
pub fn work(meter: &mut Meter<'_>, options: &Options, exchange: &mut dyn Exchange) -> Result<(), TooManyValues> {
    let (monitor, options) = (meter.monitor(), &options.clone().without(Technique::Components).threads(1));
    let (isolated, shared) = (NetworkIncumbent::isolated(monitor), NetworkIncumbent::new(monitor));
    with_problem(Import::Simplified, options, meter, |problem, meter| {
        let mut solver = Solver::new(problem);
        while !isolated.is_settled() {
            match &solver {
                Solver::Connected(connected) if connected.is_ready_to_share(options) => {
                    connected.serve(&shared, exchange, meter);
                    break;
                }
                _ => solver.take_turn(&isolated, options, meter)?,
            }
        }
        Ok(())
    })?;
    while shared.is_settled() && exchange.take().is_some() {
        exchange.end(Ending::Finished);
    }
    Ok(())
}

/// Imports the monitor's network and runs `search` on it. If the meter stops, the monitor has what was found by then.
fn with_problem<'a>(
    mode: Import,
    options: &Options,
    meter: &mut Meter<'a>,
    search: impl FnOnce(Problem<'a>, &mut Meter<'a>) -> Result<(), Stopped>,
) -> Result<(), TooManyValues> {
    let network = meter.monitor().network();
    problem::check_size(network)?;
    let (Ok(()) | Err(Stopped)) =
        Problem::import(network, mode, options, meter).and_then(|problem| search(problem, meter));
    Ok(())
}
