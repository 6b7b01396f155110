//! Root removals, to and from the other engines of a portfolio.
//!
//! This engine uses neither dominance nor symmetry, so whatever it removes at the root is in no better solution.

use csp_core::VarId;
use csp_state::{Removal, bits};

use crate::halt::{Filtering, SpendSteps};
use crate::solver::Solver;
use crate::store::{Store, Var};

/// The domains as the other engines last heard of them.
#[derive(Debug, Default)]
pub(super) struct Sharing {
    bounds: Vec<(usize, usize)>,
    /// Laid out as [`Store::all_words`] is.
    words: Vec<u64>,
}

impl Sharing {
    /// Tells the others what was removed since the last call. The solver must be at the root.
    pub(super) fn export(&mut self, solver: &mut Solver<'_>) -> Filtering {
        let (store, variables) = (&solver.store, 0..solver.model.network_variables);
        solver.context.meter.spend_steps(variables.len() + store.all_words().len())?;
        if self.words.is_empty() {
            self.bounds = variables.clone().map(|var| (0, store.values(var).len() - 1)).collect();
            self.words = vec![u64::MAX; store.all_words().len()];
        }
        let mut removals = Vec::new();
        variables.for_each(|var| self.collect(var, store, &mut removals));
        solver.context.meter.export_removals(removals);
        Ok(())
    }

    /// Adds the news of `var`: what its bounds have cut off, and the new holes between them.
    fn collect(&mut self, var: Var, store: &Store, removals: &mut Vec<Removal>) {
        let (variable, (low, high)) = (VarId::from_index(var), store.bounds(var));
        let (old_low, old_high) = std::mem::replace(&mut self.bounds[var], (low, high));
        let ends = [old_low..low, high + 1..old_high + 1].into_iter().filter(|end| !end.is_empty());
        removals.extend(ends.map(|indexes| Removal { variable, indexes }));
        for (at, &word) in store.words(var).iter().enumerate() {
            let old = std::mem::replace(&mut self.words[store.first_word(var) + at], word);
            let inside = bits::word_below(high, at) & !bits::word_below(low, at);
            let holes = bits::ones(old & !word & inside).map(|bit| at * 64 + bit);
            removals.extend(holes.map(|index| Removal { variable, indexes: index..index + 1 }));
        }
    }

    /// Applies the others' new removals, and propagates. They hold below any guiding path.
    pub(super) fn import(solver: &mut Solver<'_>) -> Filtering {
        let removals = solver.context.meter.import_removals();
        if removals.is_empty() {
            return Ok(());
        }
        solver.context.meter.spend_steps(removals.len())?;
        let remove =
            |store: &mut Store, removal: Removal| store.remove_range(removal.variable.index(), removal.indexes);
        solver.narrow(|store, _| removals.into_iter().try_for_each(|removal| remove(store, removal)))
    }
}
