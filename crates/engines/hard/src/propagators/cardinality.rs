//! For each of some integers, a variable that counts the operands that take it.
//!
//! A count stays between the operands that are fixed to its integer and those that can take it. At either end it decides
//! all the others. That is the strength of one sum for each integer, in time linear in the values that are removed.
//!
//! # Invariants
//!
//! - The tallies agree with the *counted* domains, which lag behind the real ones only for operands that are still to be
//!   reported as changed. A stale tally makes a rule fire later, and never wrongly.

use csp_state::bits;

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, SpendSteps};
use crate::store::{Store, Values, Var, pack, unpack};

pub(crate) struct Cardinality {
    /// The operands, which have bits, and then a count for each of `integers`. A variable may stand more than once.
    scope: Vec<Var>,
    integers: Values,
    /// For each operand, the first of the cells that hold its counted domain.
    counted: Vec<usize>,
    /// From here on, a cell for each integer with the operands that are fixed to it and those that can take it.
    tallies: usize,
}

impl Cardinality {
    pub(crate) fn new(operands: &[Var], integers: Values, counts: &[Var], store: &mut Store) -> Self {
        debug_assert!(counts.len() == integers.len() && operands.iter().all(|&var| store.has_bits(var)));
        let mut tallies = vec![(0, 0); integers.len()];
        for &var in operands {
            let taken = bits::members(store.words(var)).map(|index| store.values(var).integer(index));
            for at in taken.filter_map(|integer| integers.index_of(integer)) {
                tallies[at] = (tallies[at].0 + usize::from(store.is_fixed(var)), tallies[at].1 + 1);
            }
        }
        let tallies = store.add_cells(tallies.into_iter().map(|(fixed, possible)| pack(fixed, possible)));
        let counted = operands.iter().map(|&var| store.add_cells(store.words(var).to_vec())).collect();
        Self { scope: [operands, counts].concat(), integers, counted, tallies }
    }

    /// Brings the tallies up to date with one operand, and adds the integers whose tallies moved to `touched`.
    fn recount(&self, position: usize, touched: &mut Vec<usize>, store: &mut Store) {
        let (var, mut has_changed) = (self.scope[position], false);
        let mut tally = |index: usize, is_taken: bool, store: &mut Store| {
            let Some(at) = self.integers.index_of(store.values(var).integer(index)) else { return };
            let (fixed, possible) = unpack(store.cell(self.tallies + at));
            store.set_cell(
                self.tallies + at,
                if is_taken { pack(fixed + 1, possible) } else { pack(fixed, possible - 1) },
            );
            touched.push(at);
        };
        for at in 0..store.words(var).len() {
            let (old, new) = (store.cell(self.counted[position] + at), store.words(var)[at]);
            if old != new {
                has_changed = true;
                store.set_cell(self.counted[position] + at, new);
                bits::ones(old & !new).for_each(|bit| tally(at * 64 + bit, false, store));
            }
        }
        if has_changed && store.is_fixed(var) {
            tally(store.first(var), true, store);
        }
    }

    /// Applies the tally of one integer to its count, and the count to the operands.
    fn filter(&self, at: usize, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let (operands, counts) = self.scope.split_at(self.counted.len());
        let ((fixed, possible), integer) = (unpack(store.cell(self.tallies + at)), self.integers.integer(at));
        store.keep_integers(counts[at], fixed as i128, possible as i128)?;
        let (least, most) = store.integer_bounds(counts[at]);
        let (is_full, needs_all) = (most == fixed as i64, least == possible as i64);
        if fixed == possible || !(is_full || needs_all) {
            return Ok(());
        }
        context.meter.spend_steps(operands.len())?;
        for &var in operands {
            if store.is_fixed(var) || !store.contains_integer(var, integer) {
                continue;
            } else if is_full {
                store.remove_integer(var, integer)?;
            } else {
                store.keep_integers(var, integer.into(), integer.into())?;
            }
        }
        Ok(())
    }
}

impl Propagator for Cardinality {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn branching_scope(&self) -> &[Var] {
        &self.scope[..self.counted.len()]
    }

    fn wake(&self) -> Wake {
        Wake::OnChangeWithPositions
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        context.indexes.clear();
        for &position in &context.changed {
            match (position as usize).checked_sub(self.counted.len()) {
                Some(at) => context.indexes.push(at),
                None => self.recount(position as usize, &mut context.indexes, store),
            }
        }
        context.meter.spend_steps(4 * (context.changed.len() + context.indexes.len()))?;
        context.indexes.sort_unstable();
        context.indexes.dedup();
        (0..context.indexes.len()).try_for_each(|next| self.filter(context.indexes[next], store, context))
    }
}
