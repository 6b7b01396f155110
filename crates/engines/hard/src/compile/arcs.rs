//! Binary relations: joining those on one pair, and choosing how each is filtered.

use super::Compiler;
use crate::binary::{BlockedArcs, Matrix, Outgoing, PackedArcs};
use crate::halt::{Filtering, SpendSteps};
use crate::model::Arcs;
use crate::propagators::Revise;
use crate::store::Var;
use crate::tuning;

impl Compiler<'_, '_> {
    pub(super) fn post_matrix(&mut self, first: Var, second: Var, matrix: Matrix) {
        let (first, second, matrix) =
            if first < second { (first, second, matrix) } else { (second, first, matrix.flipped()) };
        let number = *self.pair_numbers.entry((first, second)).or_insert(self.pairs.len());
        if !self.pairs.get_mut(number).is_some_and(|(_, _, known)| known.join(&matrix, &mut self.budget.table_bytes)) {
            self.pairs.push((first, second, matrix));
        }
    }

    /// Adds what the binary relations imply together.
    pub(super) fn simplify_pairs(&mut self) -> Filtering {
        self.apply_fixed()?;
        self.add_cliques()?;
        self.merge_bijections()
    }

    /// Filters the neighbours of fixed variables, which makes those relations void.
    fn apply_fixed(&mut self) -> Filtering {
        for (first, second, matrix) in &self.pairs {
            for (source, target, rows) in [(*first, *second, &matrix.forward), (*second, *first, &matrix.backward)] {
                if self.store.is_fixed(source) {
                    let mut row = rows.row(self.store.first(source)).iter().enumerate();
                    row.try_for_each(|(at, &word)| self.store.keep_word(target, at, word))?;
                }
            }
        }
        Ok(())
    }

    /// The arcs from each variable that can remove something.
    pub(super) fn outgoing_arcs(&mut self) -> Filtering<Vec<Vec<Outgoing>>> {
        let mut outgoing: Vec<Vec<Outgoing>> = (0..self.store.variable_count()).map(|_| Vec::new()).collect();
        for (first, second, matrix) in std::mem::take(&mut self.pairs) {
            self.meter.spend_steps(tuning::COMPILE_STEPS + self.store.size(first) * self.store.words(second).len())?;
            for (source, target, matrix) in [(second, first, matrix.flipped()), (first, second, matrix)] {
                let max_conflicts = matrix.max_conflicts(self.store.words(source), self.store.words(target));
                if max_conflicts > 0 {
                    outgoing[source].push(Outgoing { target, matrix, max_conflicts });
                }
            }
        }
        Ok(outgoing)
    }

    /// Packs all arcs if they fit. Otherwise puts each in a block, or else gives it a propagator.
    pub(super) fn lay_out_arcs(&mut self, outgoing: Vec<Vec<Outgoing>>) -> Filtering<Arcs> {
        if let Some(packed) = PackedArcs::new(&outgoing, &self.store)
            && self.budget.arc_bytes.take(packed.bytes())
        {
            return Ok(Arcs::Packed(Box::new(packed)));
        }
        let mut blocked = BlockedArcs::new();
        for (source, mut arcs) in outgoing.into_iter().enumerate() {
            self.meter.spend_steps(arcs.len() * self.store.size(source))?;
            let is_large = |var| self.store.values(var).len() > tuning::BLOCKED_VALUES;
            let mut apart: Vec<_> = arcs.extract_if(.., |arc| is_large(source) || is_large(arc.target)).collect();
            if !self.budget.arc_bytes.take(BlockedArcs::bytes(source, &arcs, &self.store)) {
                apart.append(&mut arcs);
            }
            blocked.push(&mut arcs, &self.store);
            for arc in apart {
                let residue_bytes = size_of::<u32>() * self.store.values(arc.target).len();
                let with_residues = self.store.words(source).len() > 1 && self.budget.arc_bytes.take(residue_bytes);
                let revise = Revise::new(source, arc, with_residues, &mut self.store);
                self.add_propagator(revise);
            }
        }
        Ok(Arcs::Blocked(blocked))
    }
}
