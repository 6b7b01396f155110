//! Enforcing one consistency alone.

use csp_core::binary::Halt;
use csp_core::{Cost, CostFunction, DenseTable, Domain, Monitor, Network, Stop, Term, Value, VarId};
use csp_state::Meter;

use crate::paper::{self, Enforcer, Prepared, State};
use crate::{Consistency, Error, Options};

/// Enforces `consistency`, with the network's order as the DAC order unless you [choose one](Options::dac_order).
///
/// The time limit and the cancel token of `options` can cut it short.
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
/// If the domains are too large, or an order was chosen that cannot be followed.
pub fn enforce<'a>(network: &'a Network, consistency: Consistency, options: &Options) -> Result<Enforced<'a>, Error> {
    let monitor = Monitor::new(network, &options.control);
    let (closure, checks, cut_short) = match paper::prepare(&monitor, consistency, options)? {
        Some(Prepared { mut problem, level, order }) => {
            let halt = Enforcer::new(&problem, level, order).enforce(&mut problem).err();
            let checks = Some(problem.checks());
            let closure = if halt == Some(Halt::Wipeout) {
                Closure::Wipeout
            } else {
                Closure::Paper(Box::new(problem.into_state()))
            };
            (closure, checks, halt == Some(Halt::Interrupted))
        }
        None => {
            let mut meter = Meter::new(&monitor);
            let closure = arcwise_weighted::enforce(network, consistency.for_engine(), &options.engine, &mut meter)
                .map_err(Error::from_engine)?;
            (if closure.is_wipeout() { Closure::Wipeout } else { Closure::Engine(closure) }, None, meter.is_stopped())
        }
    };
    let stop = if cut_short { monitor.finish(false).stop() } else { None };
    Ok(Enforced { network, closure, checks, stop })
}

/// A network after [`enforce`]: its lower bound, the values that remain, and where the costs have moved.
#[derive(Clone)]
pub struct Enforced<'a> {
    network: &'a Network,
    closure: Closure<'a>,
    checks: Option<u64>,
    stop: Option<Stop>,
}

#[derive(Clone)]
enum Closure<'a> {
    Wipeout,
    Paper(Box<State>),
    Engine(arcwise_weighted::Closure<'a>),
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
        matches!(self.closure, Closure::Wipeout)
    }

    /// Why enforcing ended early, if it did. The bound is still true, and the network still equivalent.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// No solution costs less. It is [`Cost::FORBIDDEN`] after a wipe-out.
    pub fn bound(&self) -> Cost {
        match &self.closure {
            Closure::Wipeout => Cost::FORBIDDEN,
            Closure::Paper(state) => state.bound(),
            Closure::Engine(closure) => closure.bound(),
        }
    }

    /// The number of [checks](crate::paper#what-it-counts), if the paper's code ran. The vector engine counts none.
    pub fn checks(&self) -> Option<u64> {
        self.checks
    }

    /// Whether `variable` keeps the value with this index.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        match &self.closure {
            Closure::Wipeout => false,
            Closure::Paper(state) => state.contains(variable.index(), index),
            Closure::Engine(closure) => closure.contains(variable, index),
        }
    }

    /// The indexes of the values that `variable` keeps, in increasing order.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> {
        (0..self.network.domain(variable).len()).filter(move |&index| self.contains(variable, index))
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
        let removed = |variable| self.network.domain(variable).len() - self.indexes(variable).count();
        self.network.variables().map(|variable| removed(variable) as u64).sum()
    }

    /// The network with the costs where they have moved to. Every assignment costs in it what it cost before.
    ///
    /// The bound is a term of arity 0, and a removed value is forbidden by the unary term of its variable.
    pub fn to_network(&self) -> Network {
        match &self.closure {
            Closure::Wipeout => {
                let mut network = self.network.with_terms([]);
                let forbidden = CostFunction::Dense(DenseTable::new(vec![Cost::FORBIDDEN]));
                network.add_term(Term::function([], forbidden)).expect("a constant fits any network");
                network
            }
            Closure::Paper(state) => state.to_network(self.network),
            Closure::Engine(closure) => closure.to_network(),
        }
    }
}
