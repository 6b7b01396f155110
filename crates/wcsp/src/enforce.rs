//! Enforcing one consistency alone.

use csp_core::{Cost, Domain, Monitor, Network, Stop, Value, VarId};
use csp_state::Meter;

use crate::{Consistency, Error, Options};

/// Enforces `consistency`, with the network's order as the DAC order.
///
/// The time limit and the cancel token of `options` can cut VAC short. The other consistencies, which take polynomial
/// time, run to their end.
///
/// ```
/// use wcsp::{Consistency, Options, csp_core::{Cost, Network}, enforce};
///
/// let mut network = Network::new();
/// let x = network.add_variable("x", 0..=2)?;
/// let y = network.add_variable("y", 0..=2)?;
/// network.charge([x], |[x]| x as u64)?;
/// network.charge([y], |[y]| 2 - y as u64)?;
/// network.prefer([x, y], 5, |[x, y]| x == y)?;
///
/// assert_eq!(enforce(&network, Consistency::Arc, &Options::new())?.bound(), Cost::ZERO);
/// assert_eq!(enforce(&network, Consistency::FullDirectional, &Options::new())?.bound(), Cost::new(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the domains are too large.
pub fn enforce<'a>(network: &'a Network, consistency: Consistency, options: &Options) -> Result<Enforced<'a>, Error> {
    let monitor = Monitor::new(network, &options.control);
    let mut meter = Meter::new(&monitor);
    let closure = arcwise_weighted::enforce(network, consistency.for_engine(), &options.engine, &mut meter)
        .map_err(Error::from_engine)?;
    let cut_short = meter.is_stopped();
    drop(meter);
    let stop = if cut_short { monitor.finish(false).stop() } else { None };
    Ok(Enforced { network, closure, stop })
}

/// A network after [`enforce`]: its lower bound, the values that remain, and where the costs have moved.
#[derive(Clone)]
pub struct Enforced<'a> {
    network: &'a Network,
    closure: arcwise_weighted::Closure<'a>,
    stop: Option<Stop>,
}

impl std::fmt::Debug for Enforced<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Enforced")
            .field("bound", &self.bound())
            .field("removed", &self.removed())
            .finish_non_exhaustive()
    }
}

impl<'a> Enforced<'a> {
    /// Whether the consistency holds: there was no wipe-out, and no limit was met.
    pub fn is_consistent(&self) -> bool {
        !self.is_wipeout() && self.stop.is_none()
    }

    /// Whether the bound reached the top, so that there is no solution and no value remains.
    pub fn is_wipeout(&self) -> bool {
        self.closure.is_wipeout()
    }

    /// Why enforcing ended early, if it did. The bound is still true, and the network still equivalent.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// No solution costs less. It is [`Cost::FORBIDDEN`] after a wipe-out.
    pub fn bound(&self) -> Cost {
        self.closure.bound()
    }

    /// Whether `variable` keeps the value with this index.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        self.closure.contains(variable, index)
    }

    /// The indexes of the values that `variable` keeps, in increasing order.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> {
        self.closure.indexes(variable)
    }

    /// The integers that `variable` keeps.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn integers(&self, variable: VarId) -> impl Iterator<Item = i64> {
        let domain = self.network.domain(variable);
        self.indexes(variable).map(|index| domain.integer(index))
    }

    /// The values that `variable` keeps.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn values(&self, variable: VarId) -> impl Iterator<Item = Value<'a>> {
        let domain: &'a Domain = self.network.domain(variable);
        self.indexes(variable).map(|index| domain.value(index))
    }

    /// How many values were removed.
    pub fn removed(&self) -> u64 {
        let removed = |variable| self.network.domain(variable).len() - self.closure.size(variable);
        self.network.variables().map(|variable| removed(variable) as u64).sum()
    }

    /// The network with the costs where they have moved to. Every assignment costs in it what it cost before.
    ///
    /// The bound is a term of arity 0, and a removed value is forbidden by the unary term of its variable.
    pub fn to_network(&self) -> Network {
        self.closure.to_network()
    }
}
