//! Max-CSP by partial forward checking: finds an assignment that violates the fewest constraints.
//!
//! ```
//! use maxcsp::Options;
//! use maxcsp::csp_core::{Network, Status};
//!
//! // Three talks, two slots, and no two talks should clash.
//! let mut network = Network::new();
//! let [a, b, c] = network.add_variables(["A", "B", "C"], 1..=2)?;
//! for pair in [[a, b], [a, c], [b, c]] {
//!     network.require(pair, |[x, y]| x != y)?;
//! }
//!
//! let relaxed = network.to_max_csp();
//! let outcome = maxcsp::solve(&relaxed, &Options::new())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.cost(), Some(1.into()));
//! for (term, _) in outcome.solution().unwrap().violations(&relaxed) {
//!     println!("give up {}", relaxed.term_label(term));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Which algorithm
//!
//! These are the published algorithms, for study and comparison. To get an answer soonest, or for other costs and
//! arities, take the `wcsp` crate.
//!
//! | [`Algorithm`] | Its lower bound | Take it |
//! | --- | --- | --- |
//! | [`PfcRdac`](Algorithm::PfcRdac) | PFC-DAC's, with the constraints turned to raise it | By default |
//! | [`PlfcDac`](Algorithm::PlfcDac) | PFC-DAC's, computed lazily | When checks are dear |
//! | [`PfcDac`](Algorithm::PfcDac) | PFC's, and violations among unassigned variables | To compare |
//! | [`Plfc`](Algorithm::Plfc) | PFC's, computed lazily | When domains are large and constraints loose |
//! | [`Pfc`](Algorithm::Pfc) | The distance, and violations between assigned and unassigned variables | To compare |
//! | [`BranchAndBound`](Algorithm::BranchAndBound) | The distance: violations among assigned variables | To compare |
//!
//! # What it takes
//!
//! Unary and binary terms that cost 0 or 1, and constants of any cost. Several terms may share a pair of variables, and
//! each counts. [`Network::to_max_csp`] makes such a network of a hard one. Where costs have
//! [decimals](csp_core::Units::decimals), 1 is meant in the user's units.
//!
//! # What it counts
//!
//! A *check* is one test of one binary term on one pair of values, before or during the search. Unary terms are applied
//! first and are not counted. A *node* is one value given to the current variable: a value that the bound has already
//! ruled out is none. Both counts may change between releases.

mod algorithm;
mod checker;
mod directed;
mod error;
mod forward;
mod lazy;
mod options;
mod order;
mod own;
mod plain;
mod problem;
mod reverse;
mod search;
mod trail;

pub use algorithm::Algorithm;
pub use csp_core;
pub use error::Error;
pub use options::Options;
pub use order::{ValueOrder, VariableOrder};
pub use own::Node;

use csp_core::{Monitor, Network, Outcome};

/// Finds an assignment that violates the fewest constraints, and proves it.
///
/// The solution names its [violations](csp_core::Solution::violations). A search that meets a limit gives the best
/// assignment so far and the bound that it has proved.
///
/// # Errors
/// If a term has more than two variables or a cost other than 0 and 1, if the algorithm cannot follow the variable
/// order, or if the counts would not fit in memory. A closure is not called just to find its costs: it is refused when
/// a check meets such a cost, and an answer given without meeting one is right all the same.
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, Error> {
    let monitor = Monitor::new(network, &options.control);
    let complete = search::run(&monitor, options, None)?;
    Ok(monitor.finish(complete))
}

/// Runs PFC, whatever algorithm `options` names, and also cuts each node where `bound` reaches the best distance.
///
/// `bound` must give a number of violations that every way to complete the node, with the values that are left,
/// reaches. It is believed, so one that is too high can miss the optimum. The `csp-lab` crate tests one against brute
/// force.
///
/// ```
/// // The distance, and the least inconsistency count of each future variable: the bound of PFC itself.
/// let pfc = |node: &mut maxcsp::Node<'_>| {
///     let least = |variable| node.values(variable).map(|(_, count)| count).min().unwrap_or(0);
///     node.distance() + node.future().map(least).sum::<u32>()
/// };
/// let network = csp_generate::queens(3)?.to_max_csp();
/// assert_eq!(maxcsp::solve_with_bound(&network, &maxcsp::Options::new(), pfc)?.cost(), Some(1.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`solve`].
pub fn solve_with_bound(
    network: &Network,
    options: &Options,
    mut bound: impl FnMut(&mut Node<'_>) -> u32,
) -> Result<Outcome, Error> {
    let monitor = Monitor::new(network, &options.control);
    let complete = search::run(&monitor, options, Some(&mut bound))?;
    Ok(monitor.finish(complete))
}
