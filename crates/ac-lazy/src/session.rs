//! The incremental services: ask about a value, delete one, add a constraint.

use csp_core::binary::{Domains, Event, FilterError, Halt, Session};
use csp_core::{Monitor, Network, VarId};

use crate::engine::Engine;
use crate::{Algorithm, Options, SubDomain, ValueStatus, min_lac7};

/// Runs the algorithm that `options` names.
///
/// # Errors
/// If a term is weighted or has more than two variables.
pub fn filter(network: &Network, options: &Options) -> Result<SubDomain, FilterError> {
    Ok(LazySession::new(network, options)?.finish())
}

/// A lazy algorithm that keeps its work from one question or change to the next.
///
/// It is a [`Session`] that also knows which values are active, and halts, saves and restores as that does.
///
/// ```
/// use ac_lazy::{LazySession, Options, ValueStatus, csp_core::Network};
///
/// let mut network = Network::new();
/// let a = network.add_variable("A", 0..1000)?;
/// let b = network.add_variable("B", 0..1000)?;
/// network.require([a, b], |[a, b]| a < b)?;
///
/// let mut session = LazySession::new(&network, &Options::new())?;
/// assert!(session.is_viable(a, 998)?);
/// session.remove(b, 999)?;
/// assert_eq!(session.status(a, 998), ValueStatus::Deleted);
/// session.require([a, b], |[a, b]| b < 2 * a)?;
/// assert!(!session.is_viable(a, 1)?);
/// session.choose(a, 2)?;
/// assert!(session.is_viable(b, 3)? && !session.is_viable(b, 4)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LazySession<'a>(Session<'a, Engine>);

impl<'a> LazySession<'a> {
    /// Sets the algorithm up on `network`. Every value is still unchecked.
    ///
    /// # Errors
    /// If a term is weighted or has more than two variables.
    pub fn new(network: &'a Network, options: &Options) -> Result<Self, FilterError> {
        Session::new(network, Engine::new(options)).map(Self)
    }

    /// Tells `observer` of each activation, search for a support and deletion from now on.
    pub fn observe(self, observer: impl FnMut(&Event) + Send + 'a) -> Self {
        Self(self.0.observe(observer))
    }

    /// Asks `interrupt` every few thousand checks, and halts with [`Halt::Interrupted`] when it says so.
    pub fn interrupt_when(self, interrupt: impl Fn() -> bool + Send + 'a) -> Self {
        Self(self.0.interrupt_when(interrupt))
    }

    /// Obeys the limits of `monitor`, and tells its [listener](csp_core::Control::on_step) of every step.
    pub fn monitored_by(self, monitor: &'a Monitor<'_>) -> Self {
        Self(self.0.monitored_by(monitor))
    }

    /// Finds an arc consistent sub-domain, unless that was done already.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn enforce(&mut self) -> Result<(), Halt> {
        self.0.enforce()
    }

    /// Whether full arc consistency would keep the value at `index`. If it is unchecked, it is activated to find out.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn is_viable(&mut self, variable: VarId, index: usize) -> Result<bool, Halt> {
        self.0.step(|engine, context| {
            if context.domains().contains(variable, index) && engine.store.place(variable, index).is_none() {
                engine.activate(context, variable, index);
                engine.serve_demands(context)?;
            }
            Ok(context.domains().contains(variable, index))
        })
    }

    /// A variable that minimises the options' criterion, located as by [`min_lac7`](crate::min_lac7()). Only a network with no
    /// variable has none.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn minimum(&mut self) -> Result<Option<VarId>, Halt> {
        self.0.step(|engine, context| min_lac7::locate(engine, context, 1))
    }

    /// Deletes the value at `index` and mends the sub-domain. An unchecked value takes no check.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn remove(&mut self, variable: VarId, index: usize) -> Result<(), Halt> {
        self.0.remove(variable, index)
    }

    /// Deletes all values but the one at `index` and mends the sub-domain.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn assign(&mut self, variable: VarId, index: usize) -> Result<(), Halt> {
        self.0.assign(variable, index)
    }

    /// The same as [`assign`](Self::assign), with the value's integer in place of its index.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn choose(&mut self, variable: VarId, integer: i64) -> Result<(), Halt> {
        self.0.choose(variable, integer)
    }

    /// Adds a constraint on the integers of two variables, along which only their active values seek supports. See
    /// [`halt`](Self::halt) for how that went.
    ///
    /// # Errors
    /// If a state is saved, or a variable is unknown or repeated.
    pub fn require(
        &mut self,
        scope: [VarId; 2],
        test: impl Fn([i64; 2]) -> bool + Send + Sync + 'static,
    ) -> Result<(), FilterError> {
        self.0.require(scope, test)
    }

    /// Remembers the present state. Saves nest.
    pub fn save(&mut self) {
        self.0.save();
    }

    /// Goes back to the last saved state and forgets it. Returns false, and does nothing, if there is none.
    pub fn restore(&mut self) -> bool {
        self.0.restore()
    }

    /// What is known so far of the value at `index`. No value is active while propagation has halted.
    pub fn status(&self, variable: VarId, index: usize) -> ValueStatus {
        let is_proved = self.halt().is_none() && self.0.propagator().store.place(variable, index).is_some();
        ValueStatus::new(self.domains().contains(variable, index), is_proved)
    }

    /// The values that were not deleted, active and unchecked alike.
    pub fn domains(&self) -> &Domains {
        self.0.domains()
    }

    /// Why propagation has halted, if it has.
    pub fn halt(&self) -> Option<Halt> {
        self.0.halt()
    }

    /// The number of checks so far.
    pub fn checks(&self) -> u64 {
        self.0.checks()
    }

    /// Ends the session with what is known. MinLAC7+ first locates its [minimum](Self::minimum).
    pub fn finish(mut self) -> SubDomain {
        let locates = self.0.propagator().options.algorithm == Algorithm::MinLac7;
        let minimum = if locates { self.minimum().unwrap_or(None) } else { None };
        let is_consistent = self.enforce().is_ok();
        let active = |variable: VarId| {
            let proved = self.0.propagator().store.active(self.domains(), variable).filter(|_| is_consistent);
            let mut indexes: Vec<usize> = proved.collect();
            indexes.sort_unstable();
            indexes
        };
        let active = self.0.view().network().variables().map(active).collect();
        SubDomain { filtered: self.0.finish(), active, minimum }
    }
}
