//! What filtering leaves, in one shape for every algorithm.

use std::time::Duration;

use csp_core::{Cost, Domain, Monitor, Network, Stop, Value, VarId, binary};
use fixedbitset::FixedBitSet;

use crate::Algorithm;

/// The values that [`filter`](crate::filter) left. Methods panic if a variable is not one of the network.
///
/// Which values are left after a wipe-out depends on the algorithm.
#[derive(Clone, Debug)]
pub struct Filtered {
    algorithm: Algorithm,
    is_wipeout: bool,
    domains: Vec<Domain>,
    left: Left,
    pub(crate) checks: Option<u64>,
    /// The active indexes of each variable, in increasing order.
    pub(crate) active: Option<Vec<Vec<usize>>>,
    pub(crate) minimum: Option<VarId>,
    pub(crate) bound: Option<Cost>,
    pub(crate) stop: Option<Stop>,
    pub(crate) elapsed: Duration,
}

#[derive(Clone, Debug)]
enum Left {
    /// As a counted algorithm left them. To copy them into sets would visit the values that a lazy one spared.
    Counted(binary::Domains),
    Sets(Vec<FixedBitSet>),
}

impl Filtered {
    fn new(network: &Network, algorithm: Algorithm, is_wipeout: bool, left: Left) -> Self {
        Self {
            algorithm,
            is_wipeout,
            domains: network.variables().map(|variable| network.domain(variable).clone()).collect(),
            left,
            checks: None,
            active: None,
            minimum: None,
            bound: None,
            stop: None,
            elapsed: Duration::ZERO,
        }
    }

    pub(crate) fn from_indexes<I: Iterator<Item = usize>>(
        network: &Network,
        algorithm: Algorithm,
        is_wipeout: bool,
        indexes: impl Fn(VarId) -> I,
    ) -> Self {
        let set = |variable: VarId| {
            let mut set = FixedBitSet::with_capacity(network.domain(variable).len());
            set.extend(indexes(variable));
            set
        };
        Self::new(network, algorithm, is_wipeout, Left::Sets(network.variables().map(set).collect()))
    }

    /// `monitor` is the one that could interrupt the algorithm.
    pub(crate) fn from_counted(monitor: Monitor<'_>, algorithm: Algorithm, counted: &binary::Filtered) -> Self {
        let (network, left) = (monitor.network(), Left::Counted(counted.domains().clone()));
        let stop = monitor.finish(counted.is_consistent() || counted.is_wipeout()).stop();
        Self { checks: Some(counted.checks()), stop, ..Self::new(network, algorithm, counted.is_wipeout(), left) }
    }

    /// The algorithm that ran, which is never [`Algorithm::Auto`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Whether the algorithm reached its fixpoint with no domain empty. That does not prove that there is a solution.
    pub fn is_consistent(&self) -> bool {
        !self.is_wipeout && self.stop.is_none()
    }

    /// Whether it proved that there is no solution. A [stopped](Self::stop) algorithm gives neither this nor consistency.
    pub fn is_wipeout(&self) -> bool {
        self.is_wipeout
    }

    /// Why filtering ended early, if it did. The values left then still hold every solution.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The number of values removed.
    pub fn removed(&self) -> u64 {
        match &self.left {
            Left::Counted(domains) => domains.removed(),
            Left::Sets(sets) => sets.iter().map(|set| set.count_zeroes(..) as u64).sum(),
        }
    }

    /// Whether the value at `index` is left to `variable`.
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        match &self.left {
            Left::Counted(domains) => domains.contains(variable, index),
            Left::Sets(sets) => sets[variable.index()].contains(index),
        }
    }

    /// The indexes of the values left to `variable`, in increasing order. No solution takes any other.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> {
        let (counted, listed) = match &self.left {
            Left::Counted(domains) => (Some(domains.indexes(variable)), None),
            Left::Sets(sets) => (None, Some(sets[variable.index()].ones())),
        };
        counted.into_iter().flatten().chain(listed.into_iter().flatten())
    }

    /// The integers left to `variable`, in increasing order.
    pub fn integers(&self, variable: VarId) -> impl Iterator<Item = i64> {
        self.indexes(variable).map(move |index| self.domains[variable.index()].integer(index))
    }

    /// The values left to `variable`: symbols if it has them, else integers.
    pub fn values(&self, variable: VarId) -> impl Iterator<Item = Value<'_>> {
        self.indexes(variable).map(move |index| self.domains[variable.index()].value(index))
    }

    /// Whether the value at `index` is left and was examined. A [lazy](crate::Family::Lazy) algorithm leaves the values
    /// that it does not need unchecked, and its active values are an arc consistent sub-domain.
    pub fn is_active(&self, variable: VarId, index: usize) -> bool {
        match &self.active {
            Some(active) => active[variable.index()].binary_search(&index).is_ok(),
            None => self.contains(variable, index),
        }
    }

    /// After [`Algorithm::MinLac7`], a variable whose arc consistent domain is the smallest.
    pub fn minimum(&self) -> Option<VarId> {
        self.minimum
    }

    /// After a [soft](crate::Family::Soft) consistency, a cost that no solution is below.
    pub fn bound(&self) -> Option<Cost> {
        self.bound
    }

    /// The number of constraint checks, for the algorithms that count them.
    pub fn checks(&self) -> Option<u64> {
        self.checks
    }

    /// The wall-clock time.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
