//! All that a propagator can see and do.

use std::fmt;

use super::{ArcId, ArcView, Cause, Domains, Event, Halt, Pending, Removal, Step, WORD};
use crate::control::StepListener;
use crate::{Cost, VarId};

/// The interrupt is asked once in so many checks.
const POLL_EVERY: u64 = 1 << 12;

/// What a session changes as it runs.
pub(super) struct State<'a> {
    pub(super) domains: Domains,
    pub(super) checks: u64,
    pub(super) hooks: Hooks<'a>,
}

#[derive(Default)]
pub(super) struct Hooks<'a> {
    pub(super) observer: Option<Box<Observer<'a>>>,
    pub(super) interrupt: Option<Box<Interrupt<'a>>>,
    pub(super) tracer: Option<&'a StepListener>,
}

type Observer<'a> = dyn FnMut(&Event) + Send + 'a;
type Interrupt<'a> = dyn Fn() -> bool + Send + 'a;

/// A [`Propagator`](super::Propagator)'s access to the arcs, the domains and the counting check.
pub struct Context<'c> {
    view: &'c ArcView<'c>,
    domains: &'c mut Domains,
    checks: &'c mut u64,
    observer: Option<&'c mut Observer<'c>>,
    interrupt: Option<&'c Interrupt<'c>>,
    tracer: Option<&'c StepListener>,
    /// A check whose number has none of these bits takes the slow path. Tracing clears them all, so that a check that
    /// is not traced makes no test beyond the one for the interrupt.
    slow_mask: u64,
}

impl<'c> Context<'c> {
    pub(super) fn new<'a: 'c>(view: &'c ArcView<'a>, state: &'c mut State<'a>) -> Self {
        let observer = state.hooks.observer.as_deref_mut().map(|observer| observer as &mut Observer<'c>);
        let (interrupt, tracer) = (state.hooks.interrupt.as_deref(), state.hooks.tracer);
        let slow_mask = if tracer.is_some() { 0 } else { POLL_EVERY - 1 };
        Self { view, domains: &mut state.domains, checks: &mut state.checks, observer, interrupt, tracer, slow_mask }
    }

    /// The arcs. The reference does not borrow the context, so you can check and remove while you go through them.
    #[inline]
    pub fn view(&self) -> &'c ArcView<'c> {
        self.view
    }

    /// The values that are left.
    #[inline]
    pub fn domains(&self) -> &Domains {
        self.domains
    }

    /// Counts one check: whether value `a` of the arc's source goes with value `b` of its target. Either may be a value
    /// that was removed.
    ///
    /// # Errors
    /// If the session is interrupted.
    ///
    /// # Panics
    /// May panic if an index is out of range.
    #[inline]
    pub fn check(&mut self, arc: ArcId, a: usize, b: usize) -> Result<bool, Halt> {
        *self.checks += 1;
        if *self.checks & self.slow_mask == 0 {
            return self.check_slowly(arc, a, b);
        }
        Ok(self.view.allows(arc, a, b))
    }

    /// [Checks](Self::check) `a` against each value of one [word](Domains::word) of the target, removed ones included.
    /// A one is a value that goes with `a`.
    ///
    /// # Errors
    /// If the session is interrupted.
    pub fn check_word(&mut self, arc: ArcId, a: usize, word: usize) -> Result<u64, Halt> {
        let (bits, width) = self.view.allowed_word(arc, a, word);
        if self.tracer.is_some() {
            (0..width).for_each(|bit| self.trace_check(arc, a, word * WORD + bit, bits >> bit & 1 == 1));
        }
        *self.checks += width as u64;
        if *self.checks % POLL_EVERY < width as u64 {
            self.poll()?;
        }
        Ok(bits)
    }

    /// [Checks](Self::check) `a` against the values left to the target, from index `from` up, until one goes with it.
    ///
    /// # Errors
    /// If the session is interrupted.
    #[inline]
    pub fn find_support(&mut self, arc: ArcId, a: usize, mut from: usize) -> Result<Option<usize>, Halt> {
        let target = self.view.target(arc);
        while let Some(b) = self.domains.next(target, from) {
            if self.check(arc, a, b)? {
                self.trace_support(arc, a, b);
                return Ok(Some(b));
            }
            from = b + 1;
        }
        Ok(None)
    }

    /// Removes value `a` from the arc's source, if it is left, because it has no support in the target.
    ///
    /// # Errors
    /// If that was the last value.
    pub fn remove_unsupported(&mut self, arc: ArcId, a: usize) -> Result<(), Halt> {
        self.remove_for(self.view.source(arc), a, Cause::NoSupport(self.view.target(arc)))
    }

    /// Removes a value, if it is left, that is in no solution for some other reason.
    ///
    /// # Errors
    /// If that was the last value.
    pub fn remove(&mut self, variable: VarId, index: usize) -> Result<(), Halt> {
        self.remove_for(variable, index, Cause::Inference)
    }

    /// Tells the observer, if there is one, that supports are about to be sought along `arc`.
    #[inline]
    pub fn report_revision(&mut self, arc: ArcId) {
        let view = self.view;
        self.report(|| Event::Revision { variable: view.source(arc), against: view.target(arc) });
        self.trace(|| Step::Revision(view.source(arc), view.target(arc)));
    }

    /// Tells the observer, if there is one, that a lazy algorithm took a value into its sub-domain.
    #[inline]
    pub fn report_activation(&mut self, variable: VarId, index: usize) {
        self.report(|| Event::Activation { variable, index });
        self.trace(|| Step::Activation((variable, index)));
    }

    /// Tells of a step, if the run is [traced](crate::Control::on_step). The context itself tells of checks, removals
    /// and the supports that it [finds](Self::find_support), which leaves the queue to the propagator.
    #[inline]
    pub fn trace(&self, step: impl FnOnce() -> Step) {
        if let Some(tracer) = self.tracer {
            std::hint::cold_path();
            tracer(&step());
        }
    }

    /// [Tells](Self::trace) that value `b` of the arc's target is now the support of value `a` of its source.
    #[inline]
    pub fn trace_support(&self, arc: ArcId, a: usize, b: usize) {
        self.trace(|| Step::Support((self.view.source(arc), a), (self.view.target(arc), b)));
    }

    /// [Tells](Self::trace) that `arc` enters or leaves a queue: `step` is [`Step::Queued`] or [`Step::Dequeued`].
    #[inline]
    pub fn trace_arc(&self, step: impl FnOnce(Pending) -> Step, arc: ArcId) {
        self.trace(|| step(Pending::Arc(self.view.source(arc), self.view.target(arc))));
    }

    /// [Tells](Self::trace) likewise of the demand of value `a` for a support along `arc`.
    #[inline]
    pub fn trace_demand(&self, step: impl FnOnce(Pending) -> Step, arc: ArcId, a: usize) {
        self.trace(|| step(Pending::Demand((self.view.source(arc), a), self.view.target(arc))));
    }

    /// Node consistency.
    pub(super) fn apply_unary_terms(&mut self) -> Result<(), Halt> {
        if self.view.is_contradictory() {
            self.trace(|| Step::Wipeout(None));
            return Err(Halt::Wipeout);
        }
        let network = self.view.network();
        for &term in self.view.unary_terms() {
            let (variable, mut from) = (network.term(term).scope()[0], 0);
            for tested in 1.. {
                let Some(index) = self.domains.next(variable, from) else { break };
                if network.term_cost(term, &[index]).is_forbidden() {
                    self.remove_for(variable, index, Cause::Unary(term))?;
                }
                if tested % POLL_EVERY == 0 {
                    self.poll()?;
                }
                from = index + 1;
            }
        }
        Ok(())
    }

    /// Tells of a decision that was just made on the domains.
    pub(super) fn report_decision(&mut self, removal: &Removal) -> Result<(), Halt> {
        let variable = removal.variable();
        if self.observer.is_some() {
            removal
                .indexes()
                .for_each(|index| self.report(|| Event::Removal { variable, index, cause: Cause::Decision }));
        }
        match removal.kept() {
            Some(index) => self.trace(|| Step::Assignment((variable, index))),
            None => {
                removal.indexes().for_each(|index| self.trace(|| Step::Removal((variable, index), Cause::Decision)))
            }
        }
        self.expect_value(variable)
    }

    fn remove_for(&mut self, variable: VarId, index: usize, cause: Cause) -> Result<(), Halt> {
        if !self.domains.contains(variable, index) {
            return Ok(());
        }
        self.domains.remove(variable, index);
        self.report(|| Event::Removal { variable, index, cause });
        self.trace(|| Step::Removal((variable, index), cause));
        self.expect_value(variable)
    }

    fn expect_value(&mut self, variable: VarId) -> Result<(), Halt> {
        if self.domains.size(variable) > 0 {
            return Ok(());
        }
        self.report(|| Event::Wipeout { variable });
        self.trace(|| Step::Wipeout(Some(variable)));
        Err(Halt::Wipeout)
    }

    /// Makes a check that is already counted, traces it, and asks the interrupt if that is due.
    #[cold]
    fn check_slowly(&self, arc: ArcId, a: usize, b: usize) -> Result<bool, Halt> {
        let allowed = self.view.allows(arc, a, b);
        self.trace_check(arc, a, b, allowed);
        if self.checks.is_multiple_of(POLL_EVERY) {
            self.poll()?;
        }
        Ok(allowed)
    }

    fn trace_check(&self, arc: ArcId, a: usize, b: usize, allowed: bool) {
        let cost = if allowed { Cost::ZERO } else { Cost::FORBIDDEN };
        self.trace(|| Step::Check((self.view.source(arc), a), (self.view.target(arc), b), cost));
    }

    #[cold]
    fn poll(&self) -> Result<(), Halt> {
        if self.interrupt.is_some_and(|interrupt| interrupt()) { Err(Halt::Interrupted) } else { Ok(()) }
    }

    #[inline]
    fn report(&mut self, event: impl FnOnce() -> Event) {
        if let Some(observer) = &mut self.observer {
            observer(&event());
        }
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("domains", &self.domains).field("checks", &self.checks).finish_non_exhaustive()
    }
}
