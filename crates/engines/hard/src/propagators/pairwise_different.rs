//! All-different as a clique of disequalities: a fixed value leaves the other domains. Nothing else is removed.
//!
//! The operands whose value is still to be removed are a reversible sparse set, so each is handled once on a branch.

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::store::{Store, Var};

pub(crate) struct PairwiseDifferent {
    scope: Vec<Var>,
    /// What is added to each variable before they are compared. The sums fit 64 bits.
    offsets: Vec<i64>,
    exceptions: Vec<i64>,
    /// A cell with the number of positions whose value has not been removed from the others.
    open_count: usize,
    /// All positions as hints, with those first. Swaps among them survive backtracking.
    order: usize,
    /// A domain without bits keeps inner values, so a clash may show only when it is fixed.
    compares_fixed: bool,
    /// Whether all domains are one word over the same integers, with one offset.
    is_uniform: bool,
}

impl PairwiseDifferent {
    pub(crate) fn new(operands: Vec<(Var, i64)>, exceptions: Vec<i64>, store: &mut Store) -> Self {
        let (scope, offsets): (Vec<Var>, Vec<i64>) = operands.into_iter().unzip();
        let (open_count, order) = (store.add_cells([scope.len() as u64]), store.hints.len());
        store.hints.extend(0..scope.len() as u32);
        let compares_fixed = !scope.iter().all(|&var| store.has_bits(var));
        let is_like_first = |&var: &Var| store.words(var).len() == 1 && store.values(var) == store.values(scope[0]);
        let is_uniform = scope.iter().all(is_like_first) && offsets.iter().all(|&offset| offset == offsets[0]);
        Self { scope, offsets, exceptions, open_count, order, compares_fixed, is_uniform }
    }

    /// The variable and the offset whose position is in this hint.
    #[inline]
    fn operand(&self, hint: usize, store: &Store) -> (Var, i64) {
        let position = store.hints[hint] as usize;
        (self.scope[position], self.offsets[position])
    }

    fn least(&self, hint: usize, store: &Store) -> i64 {
        let (var, offset) = self.operand(hint, store);
        store.integer_bounds(var).0 + offset
    }

    /// Removes the value of the operand at hint `fixed` from those before it.
    fn remove_from_open(&self, fixed: usize, store: &mut Store) -> Filtering {
        let taken = self.least(fixed, store);
        if self.exceptions.contains(&taken) {
            return Ok(());
        }
        if self.is_uniform {
            let others = !store.words(self.operand(fixed, store).0)[0];
            return (self.order..fixed).try_for_each(|hint| store.keep_word(self.operand(hint, store).0, 0, others));
        }
        for hint in self.order..fixed {
            let (var, offset) = self.operand(hint, store);
            taken.checked_sub(offset).map_or(Ok(()), |integer| store.remove_integer(var, integer))?;
        }
        let mut earlier = fixed + 1..self.order + self.scope.len();
        ensure(!self.compares_fixed || earlier.all(|hint| self.least(hint, store) != taken))
    }
}

impl Propagator for PairwiseDifferent {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::OnFix
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (mut at, mut end) = (self.order, self.order + store.cell(self.open_count) as usize);
        while at < end {
            if store.is_fixed(self.operand(at, store).0) {
                context.meter.spend_steps(self.scope.len())?;
                end -= 1;
                store.hints.swap(at, end);
                self.remove_from_open(end, store)?;
            } else {
                at += 1;
            }
        }
        store.set_cell(self.open_count, (end - self.order) as u64);
        Ok(())
    }
}
