//! Terms known only through their answers, and too large to tabulate.
//!
//! [`ForwardCheck`] waits until one variable is open, or few tuples are left, and then gives arc consistency by trying
//! tuples. [`CostWhenFixed`] does nothing until its whole scope is fixed.

use csp_core::{Network, TermId};

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, Halt, SpendSteps, ensure};
use crate::store::{Store, Var};
use crate::tuning;

type Test<'a> = dyn Fn(&[usize]) -> bool + Send + Sync + 'a;

/// Filters by trying tuples of indexes, once few are left.
pub(crate) struct ForwardCheck<'a> {
    scope: Vec<Var>,
    test: Box<Test<'a>>,
}

impl<'a> ForwardCheck<'a> {
    pub(crate) fn new(scope: Vec<Var>, test: impl Fn(&[usize]) -> bool + Send + Sync + 'a) -> Self {
        Self { scope, test: Box::new(test) }
    }

    /// Moves to the next tuple that differs only at the `open` positions, and says whether there was one.
    fn advance(&self, tuple: &mut [usize], open: impl Iterator<Item = usize>, store: &Store) -> bool {
        for position in open {
            let var = self.scope[position];
            if let Some(next) = store.next(var, tuple[position] + 1) {
                tuple[position] = next;
                return true;
            }
            tuple[position] = store.first(var);
        }
        false
    }
}

impl Propagator for ForwardCheck<'_> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::Late
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        context.meter.spend_steps(self.scope.len() / 4)?;
        let (mut open, mut tuples) = (Vec::new(), 1usize);
        for (position, &var) in self.scope.iter().enumerate().filter(|&(_, &var)| !store.is_fixed(var)) {
            tuples = tuples.saturating_mul(store.size(var));
            if tuples > tuning::FORWARD_CHECKED_TUPLES && !open.is_empty() {
                return Ok(());
            }
            open.push(position);
        }
        // A long scope takes longer to evaluate.
        let steps = tuning::EVALUATION_STEPS + self.scope.len();
        let Context { meter, indexes: tuple, .. } = context;
        tuple.clear();
        tuple.extend(self.scope.iter().map(|&var| store.first(var)));
        if open.is_empty() {
            meter.spend_steps(steps)?;
            return ensure((self.test)(tuple));
        }
        for &position in &open {
            let others = open.iter().copied().filter(|&other| other != position);
            store.retain(self.scope[position], |store, index| {
                others.clone().for_each(|other| tuple[other] = store.first(self.scope[other]));
                tuple[position] = index;
                loop {
                    meter.spend_steps(steps)?;
                    if (self.test)(tuple) {
                        return Ok(true);
                    }
                    if !self.advance(tuple, others.clone(), store) {
                        return Ok(false);
                    }
                }
            })?;
        }
        Ok(())
    }
}

/// Once a term's scope is fixed, writes its cost into variables that each hold some of the 64 bits.
pub(crate) struct CostWhenFixed<'a> {
    network: &'a Network,
    term: TermId,
    scope: Vec<Var>,
    digits: [Var; 3],
}

impl<'a> CostWhenFixed<'a> {
    pub(crate) const DIGIT_BITS: usize = 22;

    /// `digits` start with the least significant.
    pub(crate) fn new(network: &'a Network, term: TermId, scope: Vec<Var>, digits: [Var; 3]) -> Self {
        Self { network, term, scope, digits }
    }
}

impl Propagator for CostWhenFixed<'_> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::OnFix
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        if !self.scope.iter().all(|&var| store.is_fixed(var)) {
            return Ok(());
        }
        context.meter.spend_steps(tuning::EVALUATION_STEPS)?;
        context.indexes.clear();
        context.indexes.extend(self.scope.iter().map(|&var| store.first(var)));
        let cost = self.network.term_cost(self.term, &context.indexes);
        if cost.is_forbidden() {
            return Err(Halt::Wipeout);
        }
        self.digits.iter().enumerate().try_for_each(|(place, &digit)| {
            store.assign(digit, (cost.get() >> (place * Self::DIGIT_BITS) & ((1 << Self::DIGIT_BITS) - 1)) as usize)
        })
    }
}
