//! The textbook searches on hard binary networks, with their check counts.
//!
//! They are for teaching, for comparing with the literature and for trying a
//! [propagator](csp_core::binary::Propagator) of your own. [`Algorithm`] describes each.
//!
//! ```
//! use ac_classic::Ac3d;
//! use csp_search::counted::{self, Algorithm, Options};
//! use csp_search::csp_core::Network;
//!
//! let mut network = Network::new();
//! let queens: Vec<_> = (0..8).map(|at| network.add_variable(format!("q{at}"), 0..8).unwrap()).collect();
//! for (at, &x) in queens.iter().enumerate() {
//!     for (gap, &y) in (1..).zip(&queens[at + 1..]) {
//!         network.require([x, y], move |[x, y]| x != y && (x - y).abs() != gap)?;
//!     }
//! }
//!
//! let mac = counted::count(&network, &Options::new().algorithm(Algorithm::mac(Ac3d::new)))?;
//! let plain = counted::count(&network, &Options::new().algorithm(Algorithm::Backtracking))?;
//! assert_eq!((mac.count(), plain.count()), (Some(92), Some(92)));
//! assert!(mac.statistics().nodes() < plain.statistics().nodes());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A node is one value given to one variable. Values are tried in increasing order, unless a propagator suggests one.
//! Every solution is verified against the network, which is not counted among the
//! [checks](csp_core::binary#what-counts-as-a-check).

mod backtracking;
mod forward_checking;
mod labelling;
mod mac;
mod minimal_forward_checking;
mod options;

use std::ops::ControlFlow;

#[doc(no_inline)]
pub use csp_core::binary::FilterError;
use csp_core::binary::{Halt, Propagator, Session};
use csp_core::{Cost, Monitor, Network, Outcome, Solution};

use backtracking::Backtracking;
use forward_checking::ForwardChecking;
use labelling::Unary;
use minimal_forward_checking::MinimalForwardChecking;
pub use options::{Algorithm, Options, PropagatorFactory, VariableOrder};

/// Finds one solution, or proves that there is none.
///
/// # Errors
/// If a term is weighted or has more than two variables, or the propagator refuses the network.
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, FilterError> {
    let monitor = Monitor::new(network, &options.control);
    let exhausted = search(&monitor, options, &mut |_| ControlFlow::Break(()))?;
    let answered = exhausted || monitor.solution().is_some();
    Ok(monitor.finish(answered))
}

/// Counts the solutions, by visiting each. The outcome holds the first.
///
/// # Errors
/// As for [`solve`].
pub fn count(network: &Network, options: &Options) -> Result<Outcome, FilterError> {
    for_each_solution(network, options, |_| ControlFlow::Continue(()))
}

/// Gives each solution to `visit`, until that breaks. The outcome holds the first, and how many were given.
///
/// # Errors
/// As for [`solve`].
pub fn for_each_solution(
    network: &Network,
    options: &Options,
    mut visit: impl FnMut(&Solution) -> ControlFlow<()>,
) -> Result<Outcome, FilterError> {
    let monitor = Monitor::new(network, &options.control);
    monitor.add_solutions(0);
    let exhausted = search(&monitor, options, &mut |solution| {
        monitor.add_solutions(1);
        visit(solution)
    })?;
    Ok(monitor.finish(exhausted))
}

/// Says whether the whole tree was explored.
fn search(
    monitor: &Monitor<'_>,
    options: &Options,
    visit: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
) -> Result<bool, FilterError> {
    let mut run = Run { monitor, order: options.variable_order, visit };
    let network = monitor.network();
    let propagator: Box<dyn Propagator> = match &options.algorithm {
        Algorithm::Mac(factory) => factory.make(),
        _ => Box::new(Unary),
    };
    let mut session = Session::new(network, propagator)?.monitored_by(monitor);
    let end = match options.algorithm {
        Algorithm::Backtracking => labelling::search(&mut session, Backtracking, &mut run),
        Algorithm::ForwardChecking => labelling::search(&mut session, ForwardChecking, &mut run),
        Algorithm::MinimalForwardChecking => {
            labelling::search(&mut session, MinimalForwardChecking::new(network), &mut run)
        }
        Algorithm::Mac(_) => mac::search(&mut session, &mut run),
    };
    monitor.add_checks(session.checks());
    Ok(matches!(end, Ok(()) | Err(Halt::Wipeout)))
}

type Search<'a> = Session<'a, Box<dyn Propagator>>;

/// What every search is told. Both methods give [`Halt::Interrupted`] when it must end.
struct Run<'a> {
    monitor: &'a Monitor<'a>,
    order: VariableOrder,
    visit: &'a mut dyn FnMut(&Solution) -> ControlFlow<()>,
}

impl Run<'_> {
    fn enter_node(&self) -> Result<(), Halt> {
        if self.monitor.should_stop() {
            return Err(Halt::Interrupted);
        }
        self.monitor.add_nodes(1);
        Ok(())
    }

    fn report(&mut self, indexes: Vec<usize>) -> Result<(), Halt> {
        let solution = self.monitor.offer(indexes, Cost::ZERO);
        (self.visit)(&solution).continue_value().ok_or(Halt::Interrupted)
    }
}
