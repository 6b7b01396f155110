//! Larrosa and Schiex, *In the quest of the best form of local consistency for weighted CSP* (IJCAI 2003), as printed.
//!
//! [`enforce`](crate::enforce) and [`Options::maintaining`] run this code for NC\*, AC\*, DAC\* and FDAC\* on a binary
//! network. A [`Problem`] also lets you make the paper's moves by hand:
//!
//! ```
//! use wcsp::csp_core::{Cost, Network};
//! use wcsp::paper::Problem;
//!
//! let mut network = Network::new();
//! let [x, y] = network.add_variables(["x", "y"], 0..2)?;
//! network.prefer([x], 1, |[x]| x == 0)?;
//! network.prefer([y], 1, |[y]| y == 1)?;
//! network.prefer([x, y], 1, |[x, y]| x == y)?;
//!
//! // x = 0 has no full support in y. One unit of y = 0 goes through their constraint to x = 0, and on to the bound.
//! let mut problem = Problem::new(&network)?;
//! problem.extend((y, 0), x, Cost::ONE);
//! problem.project((x, 0), y, Cost::ONE);
//! problem.project_unary(x)?;
//! assert_eq!(problem.bound(), Cost::ONE);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What it counts
//!
//! A *check* is one reading of the cost of one pair of values. All terms on one pair of variables are one constraint. A
//! *node* is one value given to the current variable: a value that a new upper bound has already ruled out is none.
//!
//! # Departures
//!
//! - Cost moves are kept as offsets beside the tables, as in the proof of the paper's Theorem 3.
//! - In FindFullSupportAC\*, E\[b\] is sought only among the values with a cost to receive, and is never negative. The
//!   other values cannot raise it, and it can be negative only when DAC\* runs without AC\*.
//! - The loops that call PruneVar on every variable skip those that cannot lose a value.

mod algorithms;
mod moves;
mod order;
mod problem;
mod search;
mod tables;

use csp_core::binary::Halt;
use csp_core::{Monitor, Network, Outcome};

pub(crate) use algorithms::{Enforcer, Level};
pub(crate) use order::Orders;
pub use order::{DacOrder, ValueOrder, VariableOrder};
pub use problem::Problem;
pub(crate) use problem::State;
pub(crate) use search::search;

use crate::{Consistency, Error, Options};

/// Runs the paper's search with a consistency of your own in place of the one that `options` names.
///
/// `propagate` is called at each node, once that is NC\*, and NC\* is restored after it. It can only move costs and
/// prune by the bound, so the optimum is right whatever it does, unless it reports a wipe-out of its own accord.
///
/// ```
/// use wcsp::csp_core::{Cost, Network};
///
/// let mut network = Network::new();
/// let [a, b, c] = network.add_variables(["a", "b", "c"], 0..2)?;
/// for pair in [[a, b], [b, c], [a, c]] {
///     network.prefer(pair, 1, |[x, y]| x != y)?;
/// }
/// // One pass of projections: weaker than AC*, and cheaper.
/// let outcome = wcsp::paper::solve_with(&network, &wcsp::Options::new(), |problem| {
///     for x in problem.future() {
///         for y in problem.neighbours(x) {
///             problem.values(x).for_each(|a| _ = problem.project((x, a), y, Cost::FORBIDDEN));
///         }
///     }
///     Ok(())
/// })?;
/// assert_eq!(outcome.cost(), Some(Cost::ONE));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a term has more than two variables, or the tables would pass the [memory budget](Options::memory_budget).
pub fn solve_with(
    network: &Network,
    options: &Options,
    mut propagate: impl FnMut(&mut Problem<'_>) -> Result<(), Halt>,
) -> Result<Outcome, Error> {
    let monitor = Monitor::new(network, &options.control);
    let order = options.orders.dac_order(network)?;
    let complete = Problem::monitored(&monitor, options)?
        .is_some_and(|problem| search(problem, &monitor, Level::Node, order, options, Some(&mut propagate)));
    Ok(monitor.finish(complete))
}

/// The paper's code, set up for `consistency`.
pub(crate) struct Prepared<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) level: Level,
    /// The DAC order.
    pub(crate) order: Vec<usize>,
}

/// `None` leaves the work to the vector engine, which takes any consistency, arity and size, but only the paper's own
/// orders. It also answers for a run that meets its limit before the tables are made.
pub(crate) fn prepare<'a>(
    monitor: &'a Monitor<'a>,
    consistency: Consistency,
    options: &Options,
) -> Result<Option<Prepared<'a>>, Error> {
    let attempt = || {
        let level = Level::of(consistency).ok_or(Error::FixedOrders { consistency })?;
        let order = options.orders.dac_order(monitor.network())?;
        Ok(Problem::monitored(monitor, options)?.map(|problem| Prepared { problem, level, order }))
    };
    attempt().or_else(|error| if options.orders.are_chosen { Err(error) } else { Ok(None) })
}
