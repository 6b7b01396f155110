//! Arc consistency on one arc of a shared matrix, for domains too large for blocks of rows.
//!
//! It seeks supports word by word, with residues (Lecoutre and Vion, 2008), or unites rows when the source has few values.

use csp_state::bits;

use super::{Context, Propagator, Wake};
use crate::binary::Outgoing;
use crate::halt::{Filtering, SpendSteps};
use crate::store::{Store, Var};
use crate::tuning;

pub(crate) struct Revise {
    scope: [Var; 2],
    arc: Outgoing,
    /// For each value of the target, the word of the source that last supported it.
    residues: Option<usize>,
}

impl Revise {
    pub(crate) fn new(source: Var, arc: Outgoing, with_residues: bool, store: &mut Store) -> Self {
        let residues = with_residues.then(|| store.add_hints(store.values(arc.target).len()));
        Self { scope: [source, arc.target], arc, residues }
    }

    fn unite_rows(&self, store: &mut Store, supported: &mut Vec<u64>) -> Filtering {
        let [source, target] = self.scope;
        supported.clear();
        supported.resize(store.words(target).len(), 0);
        for value in bits::members(store.words(source)) {
            supported.iter_mut().zip(self.arc.matrix.forward.row(value)).for_each(|(word, row)| *word |= row);
        }
        supported.iter().enumerate().try_for_each(|(at, &word)| store.keep_word(target, at, word))
    }

    fn seek_supports(&self, store: &mut Store) -> Filtering {
        let [source, target] = self.scope;
        for at in 0..store.words(target).len() {
            let mut lost = 0;
            for bit in bits::ones(store.words(target)[at]) {
                let value = at * 64 + bit;
                let (row, live) = (self.arc.matrix.backward.row(value), store.words(source));
                let residue = self.residues.map_or(0, |first| store.hints[first + value] as usize);
                if row[residue] & live[residue] != 0 {
                    continue;
                }
                match (row.iter().zip(live).position(|(row, live)| row & live != 0), self.residues) {
                    (Some(found), Some(first)) => store.hints[first + value] = found as u32,
                    (Some(_), None) => {}
                    (None, _) => lost |= 1 << bit,
                }
            }
            store.keep_word(target, at, !lost)?;
        }
        Ok(())
    }
}

impl Propagator for Revise {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        Wake::OnFirstAt(self.arc.max_conflicts)
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        let [source, target] = self.scope;
        if store.size(source) > self.arc.max_conflicts {
            return Ok(());
        }
        context.meter.spend_steps(store.size(target))?;
        if store.size(source) * store.words(target).len() <= tuning::UNITED_WORDS_PER_VALUE * store.size(target) {
            self.unite_rows(store, &mut context.words)
        } else {
            self.seek_supports(store)
        }
    }
}
