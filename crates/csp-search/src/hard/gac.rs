//! Generalised arc consistency at any arity.

use csp_core::{Domain, Monitor, Network, Statistics, Stop, Value, VarId};
use csp_state::{Meter, bits};

use super::options::{Error, Options};

/// The domains that [`gac`] left.
#[derive(Clone, Debug)]
pub struct Filtered {
    /// For each variable, the set of its indexes.
    domains: Vec<Vec<u64>>,
    originals: Vec<Domain>,
    is_wipeout: bool,
    removed: u64,
    stop: Option<Stop>,
    statistics: Statistics,
}

impl Filtered {
    /// Whether every value left has its supports: there was no wipe-out, and no limit was met.
    pub fn is_consistent(&self) -> bool {
        !self.is_wipeout && self.stop.is_none()
    }

    /// Whether a domain became empty, which proves that there is no solution. All domains are then empty.
    pub fn is_wipeout(&self) -> bool {
        self.is_wipeout
    }

    /// The indexes of the values left to `variable`, in increasing order.
    ///
    /// # Panics
    /// If `variable` is not one of the network that was filtered.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> {
        bits::members(&self.domains[variable.index()])
    }

    /// Whether the value with this index is left to `variable`. It panics as [`indexes`](Self::indexes) does.
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        self.domains[variable.index()].get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// The integers left to `variable`. It panics as [`indexes`](Self::indexes) does.
    pub fn integers(&self, variable: VarId) -> impl Iterator<Item = i64> {
        self.indexes(variable).map(move |index| self.originals[variable.index()].integer(index))
    }

    /// The values left to `variable`. It panics as [`indexes`](Self::indexes) does.
    pub fn values(&self, variable: VarId) -> impl Iterator<Item = Value<'_>> {
        self.indexes(variable).map(move |index| self.originals[variable.index()].value(index))
    }

    /// The number of values removed.
    pub fn removed(&self) -> u64 {
        self.removed
    }

    /// Why filtering ended early, if it did. The domains then keep every solution, but may not be arc consistent.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The work done.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

/// Finds the largest domains in which every value has a support in every term: generalised arc consistency
/// (Mackworth, 1977).
///
/// A support is a tuple of live values that the term does not forbid, so a cost below the top removes nothing. Binary
/// terms on the same pair count as one, and the result on a binary network is that of AC-3.
///
/// Tables, and terms small enough to tabulate, are filtered as bit matrices and compact tables. For any other term a
/// search on that term alone seeks each support. That takes polynomial time for all-different on up to 1,024 values and
/// for linear inequalities, and can take time exponential in the arity otherwise.
///
/// ```
/// use csp_search::csp_core::Network;
///
/// let mut network = Network::new();
/// let a = network.add_variable("A", 1..=2)?;
/// let b = network.add_variable("B", 1..=2)?;
/// let c = network.add_variable("C", 1..=3)?;
/// network.require_all_different([a, b, c])?;
///
/// let filtered = csp_search::gac(&network, &csp_search::Options::new())?;
/// assert!(filtered.is_consistent() && filtered.integers(c).eq([3]));
/// assert!(filtered.contains(c, 2) && filtered.values(a).count() == 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a variable has more than 65,536 values.
pub fn gac(network: &Network, options: &Options) -> Result<Filtered, Error> {
    let monitor = Monitor::new(network, &options.control);
    let closure =
        arcwise_hard::gac(&Meter::new(&monitor), &options.config).map_err(|error| Error::of(network, error))?;
    let outcome = monitor.finish(!closure.is_stopped);
    let lost = |variable: VarId| network.domain(variable).len() - bits::count(&closure.domains[variable.index()]);
    let removed = network.variables().map(|variable| lost(variable) as u64).sum();
    let originals = network.variables().map(|variable| network.domain(variable).clone()).collect();
    Ok(Filtered {
        domains: closure.domains,
        originals,
        is_wipeout: closure.is_wipeout,
        removed,
        stop: outcome.stop(),
        statistics: outcome.statistics().clone(),
    })
}
