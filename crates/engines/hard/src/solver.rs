//! One worker's propagation to a fixpoint.
//!
//! There are two queues. The store queues variables, whose binary constraints and nogoods are revised at once. Those
//! variables wake propagators, which wait in a queue of their own, and run one at a time when no variable is left.
//!
//! # Invariants
//!
//! - Between calls both queues are empty, after a failure too.
//! - After a success no arc, nogood or propagator can remove a value. Tests audit this at every node.

use std::collections::VecDeque;

use csp_core::Cost;
use csp_parallel::Decision;
use csp_state::{Meter, bits};
use fearless_simd::{Simd, dispatch};

use crate::binary::{BlockedArcs, PackedArcs};
use crate::config::Config;
use crate::halt::{Filtering, Halt, SpendSteps, ensure};
use crate::literal::Literal;
use crate::model::{Arcs, Model, NO_POSITION};
use crate::nogoods::Nogoods;
use crate::propagators::Context;
use crate::store::{Store, Var};
use crate::tuning;
use crate::variable_order::VariableOrder;

/// The propagators that are awake, first in and first out, with the dear ones last.
#[derive(Debug)]
struct PropagatorQueue {
    early: VecDeque<u32>,
    late: VecDeque<u32>,
    is_waiting: Vec<bool>,
    /// For each propagator that asks, the positions of its scope that changed since its last call.
    changed_positions: Vec<Vec<u32>>,
    /// The variable that last woke each propagator.
    wakers: Vec<u32>,
}

impl PropagatorQueue {
    fn new(count: usize) -> Self {
        Self {
            early: VecDeque::new(),
            late: VecDeque::new(),
            is_waiting: vec![false; count],
            changed_positions: vec![Vec::new(); count],
            wakers: vec![0; count],
        }
    }

    #[inline(always)]
    fn push(&mut self, propagator: u32, is_late: bool) {
        if !std::mem::replace(&mut self.is_waiting[propagator as usize], true) {
            if is_late { &mut self.late } else { &mut self.early }.push_back(propagator);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        let propagator = self.early.pop_front().or_else(|| self.late.pop_front())? as usize;
        self.is_waiting[propagator] = false;
        Some(propagator)
    }
}

pub(crate) struct Solver<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) store: Store,
    pub(crate) context: Context<'a>,
    pub(crate) nogoods: Nogoods,
    pub(crate) order: VariableOrder,
    queue: PropagatorQueue,
    #[cfg(test)]
    audits: bool,
}

impl<'a> Solver<'a> {
    /// A solver that has yet to propagate. It wants solutions that cost less than `top`.
    pub(crate) fn new(model: &'a Model<'a>, meter: Meter<'a>, top: Cost, config: &Config) -> Self {
        let mut store = model.store.clone();
        // The lists of valid rows that the model wrote are shared by tables, and must not be overwritten.
        store.push_level();
        Self {
            model,
            context: Context::new(meter, config.simd, top),
            nogoods: Nogoods::new(store.variable_count()),
            order: VariableOrder::new(model, config.seed),
            queue: PropagatorQueue::new(model.propagators.len()),
            store,
            #[cfg(test)]
            audits: config.audits,
        }
    }

    #[inline]
    pub(crate) fn pop_level(&mut self) {
        self.store.pop_level(|var| self.order.touch(var));
    }

    pub(crate) fn pop_to(&mut self, depth: usize) {
        while self.store.depth() > depth {
            self.pop_level();
        }
    }

    /// Imposes `decisions` and propagates.
    #[inline]
    pub(crate) fn impose(&mut self, decisions: &[Decision]) -> Filtering {
        self.narrow(|store, _| decisions.iter().try_for_each(|decision| decision.impose(store)))
    }

    /// Makes a change and propagates. After a failure the level must be popped.
    #[inline]
    pub(crate) fn narrow(&mut self, change: impl FnOnce(&mut Store, &mut Nogoods) -> Filtering) -> Filtering {
        let result = change(&mut self.store, &mut self.nogoods).and_then(|()| self.propagate());
        if result.is_err() {
            while self.store.next_changed().is_some() {}
            while let Some(propagator) = self.queue.pop() {
                self.queue.changed_positions[propagator].clear();
            }
        }
        #[cfg(test)]
        if self.audits && result.is_ok() {
            crate::tests::audit(self);
        }
        result
    }

    /// The least cost that the domains allow, at a fixpoint.
    pub(crate) fn lower_bound(&self) -> Cost {
        let low = self.model.objective.as_ref().map_or(0, |(_, sum)| sum.least_total(&self.store));
        Cost::new(low.clamp(0, u64::MAX.into()) as u64)
    }

    /// The value indexes of the network's variables, once all are fixed.
    pub(crate) fn assignment(&self) -> Vec<usize> {
        debug_assert!(self.store.sizes().iter().all(|&size| size == 1));
        (0..self.model.network_variables).map(|var| self.store.first(var)).collect()
    }

    fn propagate(&mut self) -> Filtering {
        ensure(self.context.upper_bound > Cost::ZERO)?;
        if let Some((objective, _)) = self.model.objective {
            // The upper bound may have fallen.
            self.queue.push(objective as u32, false);
        }
        self.order.begin_propagation();
        dispatch!(self.context.simd, simd => self.reach_fixpoint(simd))
    }

    #[inline(always)]
    fn reach_fixpoint<S: Simd>(&mut self, simd: S) -> Filtering {
        loop {
            match &self.model.arcs {
                Arcs::Packed(arcs) => self.revise_packed(simd, arcs)?,
                Arcs::Blocked(arcs) => self.revise_blocked(simd, arcs)?,
            }
            let Some(number) = self.queue.pop() else { return Ok(()) };
            self.run_propagator(number)?;
        }
    }

    /// Calls one propagator, and tells the variable order what came of it.
    #[inline(always)]
    fn run_propagator(&mut self, number: usize) -> Filtering {
        let propagator = &self.model.propagators[number];
        self.context.changed.clear();
        if !self.queue.changed_positions[number].is_empty() {
            self.context.changed.append(&mut self.queue.changed_positions[number]);
        }
        let before = self.store.change_count();
        self.context.meter.spend_steps(tuning::DEQUEUE_STEPS)?;
        let result = propagator.propagate(&mut self.store, &mut self.context);
        let prunings = self.store.change_count() - before;
        // The waker earns the prunings, unless it may be a variable that is not worth branching on.
        if prunings > 0 && propagator.branching_scope().len() == propagator.scope().len() {
            self.order.note_prunings(self.queue.wakers[number] as usize, prunings);
        }
        if result == Err(Halt::Wipeout) {
            self.order.bump(propagator.branching_scope(), &self.store);
        }
        result
    }

    /// Empties the queue of changed variables, one at a time.
    #[inline(always)]
    fn revise_blocked<S: Simd>(&mut self, simd: S, arcs: &BlockedArcs) -> Filtering {
        while let Some(var) = self.store.next_changed() {
            self.context.meter.spend_steps(tuning::DEQUEUE_STEPS)?;
            let before = self.store.change_count();
            let revised = arcs.revise(simd, var, &mut self.store, &mut self.context.meter);
            self.order.note_prunings(var, self.store.change_count() - before);
            if let Err(emptied) = revised {
                self.order.bump(&[var, emptied], &self.store);
                return Err(Halt::Wipeout);
            }
            self.notify(var)?;
        }
        Ok(())
    }

    /// Empties the queue of changed variables, all at once. Only a nogood can refill it.
    #[inline(always)]
    fn revise_packed<S: Simd>(&mut self, simd: S, arcs: &PackedArcs) -> Filtering {
        loop {
            let mut pending = 0;
            while let Some(var) = self.store.next_changed() {
                pending |= 1 << var;
                self.notify(var)?;
            }
            if pending == 0 {
                return Ok(());
            }
            match arcs.propagate(simd, pending, &mut self.store, &mut self.context.meter) {
                Ok(narrowed) => {
                    for var in bits::ones(narrowed) {
                        self.notify(var)?;
                    }
                }
                Err(pair) => {
                    self.order.bump(&pair, &self.store);
                    return Err(Halt::Wipeout);
                }
            }
        }
    }

    /// Tells the variable order, the nogoods and the propagators that `var` changed.
    #[inline(always)]
    fn notify(&mut self, var: Var) -> Filtering {
        self.order.touch(var);
        self.nogoods.notify(var, &mut self.store, &mut self.context.meter)?;
        let size = self.store.size(var) as u32;
        for watch in self.model.watches.of(var).iter().take_while(|watch| watch.wakes_at >= size) {
            self.queue.push(watch.propagator, watch.is_late);
            self.queue.wakers[watch.propagator as usize] = var as u32;
            if watch.position != NO_POSITION {
                self.queue.changed_positions[watch.propagator as usize].push(watch.position);
            }
        }
        Ok(())
    }
}
