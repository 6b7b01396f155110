//! Tables filtered by reading their rows, where compact tables do not apply or would take too much memory.
//!
//! Allowed rows give arc consistency. Forbidden rows give unit propagation, on each row as a clause.

use csp_core::Tuples;
use csp_state::bits;

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::store::{Store, Var, pack, unpack};

/// Keeps the values of the rows that are still valid.
pub(crate) struct AllowedRows {
    pub(crate) scope: Vec<Var>,
    pub(crate) tuples: Tuples,
}

impl Propagator for AllowedRows {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::Late
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        context.meter.spend_steps(self.tuples.len())?;
        // For each column, the range of the indexes seen and then their bits.
        let Context { words: seen, indexes: starts, .. } = context;
        seen.clear();
        starts.clear();
        for &var in &self.scope {
            starts.push(seen.len());
            seen.push(pack(u32::MAX as usize, 0));
            seen.resize(seen.len() + store.words(var).len(), 0);
        }
        let allows = |(&cell, &var): (&u32, &Var)| cell == Tuples::ANY || store.contains(var, cell as usize);
        for row in self.tuples.rows().filter(|row| row.iter().zip(&self.scope).all(allows)) {
            for ((&cell, &var), &start) in row.iter().zip(&self.scope).zip(&*starts) {
                let (low, high) = unpack(seen[start]);
                seen[start] = pack(low.min(cell as usize), high.max(cell as usize));
                if cell != Tuples::ANY && store.has_bits(var) {
                    bits::insert(&mut seen[start + 1..], cell as usize);
                }
            }
        }
        for (&var, &start) in self.scope.iter().zip(&*starts) {
            let (low, high) = unpack(seen[start]);
            ensure(low <= high)?;
            if high != Tuples::ANY as usize {
                store.keep_range(var, low, high + 1)?;
                (0..store.words(var).len()).try_for_each(|at| store.keep_word(var, at, seen[start + 1 + at]))?;
            }
        }
        Ok(())
    }
}

/// Treats each row as a clause: when all its cells but one are taken, that one is removed.
pub(crate) struct ForbiddenRows {
    pub(crate) scope: Vec<Var>,
    pub(crate) tuples: Tuples,
}

impl Propagator for ForbiddenRows {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        // A row with one cell removes its value before any variable is fixed.
        let is_unit = |row: &[u32]| row.iter().filter(|&&cell| cell != Tuples::ANY).count() < 2;
        if self.tuples.rows().any(is_unit) { Wake::OnChange } else { Wake::OnFix }
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        context.meter.spend_steps(self.tuples.len() + self.scope.len() / 4)?;
        for row in self.tuples.rows() {
            let is_taken = |var, cell| store.is_fixed(var) && store.first(var) == cell as usize;
            let mut open =
                self.scope.iter().zip(row).filter(|&(&var, &cell)| cell != Tuples::ANY && !is_taken(var, cell));
            match (open.next(), open.next()) {
                (Some((&var, &cell)), None) => store.remove(var, cell as usize)?,
                (first, _) => ensure(first.is_some())?,
            }
        }
        Ok(())
    }
}
