//! A propagator at work on one network: choose, propagate, undo.

use std::fmt;

use super::context::{Hooks, State};
use super::{ArcView, Context, Domains, Event, FilterError, Filtered, Halt, Propagator, Removal, Step};
use crate::{Monitor, Network, Predicate, VarId};

/// A [`Propagator`] at work on one network: choose, propagate, undo.
///
/// Each method that changes something first [enforces](Self::enforce) consistency, if that was not done yet. Once
/// propagation has halted, those methods give the same [`Halt`] until a [`restore`](Self::restore). Methods panic if a
/// variable is out of range.
pub struct Session<'a, P = Box<dyn Propagator + Send>> {
    view: ArcView<'a>,
    state: State<'a>,
    propagator: P,
    started: bool,
    halt: Option<Halt>,
    /// The halt, if any, of each saved state.
    saved: Vec<Option<Halt>>,
    /// Kept for its buffer.
    removal: Removal,
}

impl<'a, P: Propagator> Session<'a, P> {
    /// Sets `propagator` up on `network`. Nothing is checked or removed yet.
    ///
    /// # Errors
    /// If a term has more than two variables or is not hard, or the propagator refuses the network.
    pub fn new(network: &'a Network, mut propagator: P) -> Result<Self, FilterError> {
        let view = ArcView::new(network)?;
        propagator.prepare(&view)?;
        let state = State { domains: Domains::new(network), checks: 0, hooks: Hooks::default() };
        let removal = Removal::nothing();
        Ok(Self { view, state, propagator, started: false, halt: None, saved: Vec::new(), removal })
    }

    /// Tells `observer` of each revision and removal from now on. Without one, no event is even built.
    pub fn observe(mut self, observer: impl FnMut(&Event) + Send + 'a) -> Self {
        self.state.hooks.observer = Some(Box::new(observer));
        self
    }

    /// Asks `interrupt` every few thousand checks, and halts with [`Halt::Interrupted`] when it says so.
    pub fn interrupt_when(mut self, interrupt: impl Fn() -> bool + Send + 'a) -> Self {
        self.state.hooks.interrupt = Some(Box::new(interrupt));
        self
    }

    /// Obeys the limits of `monitor`, and tells its [listener](crate::Control::on_step) of every step.
    pub fn monitored_by(mut self, monitor: &'a Monitor<'_>) -> Self {
        self.state.hooks.tracer = monitor.step_listener();
        self.interrupt_when(|| monitor.should_stop())
    }

    /// Applies the unary terms and runs the propagator, unless that was done already.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn enforce(&mut self) -> Result<(), Halt> {
        if !std::mem::replace(&mut self.started, true) {
            let mut context = Context::new(&self.view, &mut self.state);
            self.halt = context.apply_unary_terms().and_then(|()| self.propagator.enforce(&mut context)).err();
        }
        self.halt.map_or(Ok(()), Err)
    }

    /// Removes the value at `index`, if it is left, and propagates.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn remove(&mut self, variable: VarId, index: usize) -> Result<(), Halt> {
        self.decide(|domains, removal| domains.exclude(variable, index, removal))
    }

    /// Removes all values but the one at `index`, and propagates. If that one is not left, this is a wipe-out.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn assign(&mut self, variable: VarId, index: usize) -> Result<(), Halt> {
        self.decide(|domains, removal| domains.isolate(variable, index, removal))
    }

    /// The same as [`assign`](Self::assign), with the value's integer in place of its index.
    ///
    /// # Errors
    /// If propagation halts or has halted.
    pub fn choose(&mut self, variable: VarId, integer: i64) -> Result<(), Halt> {
        let domain = self.view.network().domain(variable);
        self.assign(variable, domain.index_of(integer).unwrap_or(domain.len()))
    }

    /// Adds a constraint on the integers of two variables, for this session only, and propagates. See
    /// [`halt`](Self::halt) for how that went.
    ///
    /// # Errors
    /// If a state is saved, a variable is unknown or repeated, or the propagator refuses. After a refusal the session
    /// stays [interrupted](Halt::Interrupted).
    pub fn require(
        &mut self,
        scope: [VarId; 2],
        test: impl Fn([i64; 2]) -> bool + Send + Sync + 'static,
    ) -> Result<(), FilterError> {
        self.view.network().validate_scope(&scope)?;
        if !self.saved.is_empty() {
            return Err(FilterError::SavedState);
        }
        if self.enforce().is_ok() {
            let arc = self.view.require(scope, Predicate::new(move |integers| test([integers[0], integers[1]])));
            self.propagator.constraint_added(&self.view, arc).inspect_err(|_| self.halt = Some(Halt::Interrupted))?;
            self.halt = self.step(|propagator, context| propagator.enforce(context)).err();
        }
        Ok(())
    }

    /// Remembers the present state, to come back to with [`restore`](Self::restore). Saves nest.
    pub fn save(&mut self) {
        let halt = self.enforce().err();
        self.saved.push(halt);
        self.state.domains.save();
        self.propagator.save();
    }

    /// Goes back to the last saved state and forgets it. Returns false, and does nothing, if there is none.
    pub fn restore(&mut self) -> bool {
        let Some(halt) = self.saved.pop() else { return false };
        self.halt = halt;
        if let Some(tracer) = self.state.hooks.tracer {
            tracer(&Step::Backtrack);
        }
        self.state.domains.restore();
        self.propagator.restore();
        true
    }

    /// Runs `work` on the propagator and its context, for a search or for a service of one algorithm. The propagator is
    /// not told of the values that `work` removes.
    ///
    /// # Errors
    /// If `work` halts, or propagation has halted.
    pub fn step<T>(&mut self, work: impl FnOnce(&mut P, &mut Context<'_>) -> Result<T, Halt>) -> Result<T, Halt> {
        self.enforce()?;
        let result = work(&mut self.propagator, &mut Context::new(&self.view, &mut self.state));
        result.inspect_err(|&halt| self.halt = Some(halt))
    }

    /// Ends the session with what is left.
    pub fn finish(mut self) -> Filtered {
        let halt = self.enforce().err();
        Filtered { domains: self.state.domains, checks: self.state.checks, halt }
    }

    /// The values that are left.
    pub fn domains(&self) -> &Domains {
        &self.state.domains
    }

    /// Why propagation has halted, if it has.
    pub fn halt(&self) -> Option<Halt> {
        self.halt
    }

    /// The number of [checks](super#what-counts-as-a-check) so far. Restoring does not lower it.
    pub fn checks(&self) -> u64 {
        self.state.checks
    }

    /// The arcs.
    pub fn view(&self) -> &ArcView<'a> {
        &self.view
    }

    /// The propagator.
    pub fn propagator(&self) -> &P {
        &self.propagator
    }

    fn decide(&mut self, change: impl FnOnce(&mut Domains, &mut Removal)) -> Result<(), Halt> {
        self.enforce()?;
        change(&mut self.state.domains, &mut self.removal);
        if self.removal.count() == 0 {
            return Ok(());
        }
        let mut context = Context::new(&self.view, &mut self.state);
        let result = context
            .report_decision(&self.removal)
            .and_then(|()| self.propagator.propagate(&mut context, &self.removal));
        result.inspect_err(|&halt| self.halt = Some(halt))
    }
}

impl<P> fmt::Debug for Session<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session")
            .field("domains", &self.state.domains)
            .field("checks", &self.state.checks)
            .field("halt", &self.halt)
            .finish_non_exhaustive()
    }
}
