//! Minimal sets of terms that cannot all hold.

use csp_core::{Monitor, Network, Outcome, Solution, Statistics, Status, Stop, TermId};
use csp_state::Meter;

use super::options::{Error, Options};

/// What [`explain`] found.
#[derive(Clone, Debug)]
pub struct Explanation {
    status: Status,
    conflict: Vec<TermId>,
    solution: Option<Solution>,
    stop: Option<Stop>,
    statistics: Statistics,
}

impl Explanation {
    /// The explanation that an engine reports: the outcome of its monitor, and the conflict if it has proved one.
    ///
    /// The monitor must have been finished as complete only with a solution, or with a conflict that is minimal.
    pub fn from_search(outcome: &Outcome, conflict: Option<Vec<TermId>>) -> Self {
        let solution = outcome.solution().cloned();
        let status = match (&conflict, &solution) {
            (Some(_), _) => Status::Infeasible,
            (None, Some(_)) => Status::Feasible,
            (None, None) => Status::Unknown,
        };
        let (stop, statistics) = (outcome.stop(), outcome.statistics().clone());
        Self { status, conflict: conflict.unwrap_or_default(), solution, stop, statistics }
    }

    /// [`Status::Infeasible`] if there is a conflict, [`Status::Feasible`] if there is a solution, and
    /// [`Status::Unknown`] if a limit came first.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Terms that have no solution together, in the network's order. [`Network::term_label`] names them.
    ///
    /// It is empty unless the network is infeasible, and then only if its top is zero.
    pub fn conflict(&self) -> &[TermId] {
        &self.conflict
    }

    /// Whether the conflict is proved to have a solution once any one of its terms is dropped.
    pub fn is_minimal(&self) -> bool {
        self.status == Status::Infeasible && self.stop.is_none()
    }

    /// A solution, if the network is feasible. It need not be the cheapest.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// Why the work ended early, if it did. The conflict is then the smallest so far, and may not be minimal.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The work done by all searches together.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// Finds terms of an infeasible network that cannot all hold, and none of which can be spared.
///
/// Other such sets may exist, and smaller ones. Soft terms are part of a conflict when their costs add up to the top.
///
/// Terms are ranked by the conflict weights of their variables (Hemery, Lecoutre, Saïs and Boussemart, 2006), and
/// dropped in runs that double while the rest stays infeasible. Model rotation (Marques-Silva and Lynce, 2011) finds
/// many of the needed terms without a search. A conflict of `k` terms among `m` takes up to about
/// `k log(m / k)` searches, on one thread.
///
/// ```
/// use csp_search::csp_core::Network;
///
/// let mut network = Network::new();
/// let a = network.add_variable("A", 1..=9)?;
/// let b = network.add_variable("B", 1..=9)?;
/// let less = network.require([a, b], |[a, b]| a < b)?;
/// network.require([a], |[a]| a % 2 == 0)?;
/// let double = network.require([a, b], |[a, b]| a == 2 * b)?;
///
/// let explanation = csp_search::explain(&network, &csp_search::Options::new())?;
/// assert_eq!(explanation.conflict(), [less, double]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a domain has all 2^32 values.
pub fn explain(network: &Network, options: &Options) -> Result<Explanation, Error> {
    Error::check(network)?;
    let monitor = Monitor::new(network, &options.control);
    let (conflict, complete) = match arcwise_hard::explain(&Meter::new(&monitor), &options.config) {
        arcwise_hard::Explanation::Feasible(_) => (None, true),
        arcwise_hard::Explanation::Conflict { terms, is_minimal } => (Some(terms), is_minimal),
        arcwise_hard::Explanation::Unknown => (None, false),
    };
    Ok(Explanation::from_search(&monitor.finish(complete), conflict))
}
