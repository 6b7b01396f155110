//! Pairs of variables whose values correspond one to one. The relations of one move to the other, where those that
//! meet on a pair are joined and so filter more.

use csp_state::bits;

use super::Compiler;
use crate::binary::{Matrix, Rows};
use crate::halt::{Filtering, SpendSteps};
use crate::store::Var;
use crate::tuning;

/// The variable that takes over the relations of another.
#[derive(Clone, Debug)]
struct Merger {
    representative: Var,
    /// From the representative to the other.
    link: Matrix,
}

impl Compiler<'_, '_> {
    pub(super) fn merge_bijections(&mut self) -> Filtering {
        let mut mergers: Vec<Option<Merger>> = vec![None; self.store.variable_count()];
        let mut is_representative = vec![false; mergers.len()];
        for (first, second, matrix) in &self.pairs {
            self.meter.spend_steps(tuning::DEQUEUE_STEPS)?;
            let is_free = mergers[*first].is_none() && mergers[*second].is_none() && !is_representative[*second];
            if is_free
                && self.is_function(*first, *second, &matrix.forward)
                && self.is_function(*second, *first, &matrix.backward)
            {
                mergers[*second] = Some(Merger { representative: *first, link: matrix.clone() });
                is_representative[*first] = true;
                self.merged.push((*first, *second));
            }
        }
        if self.merged.is_empty() {
            return Ok(());
        }
        self.pair_numbers.clear();
        for (mut first, mut second, mut matrix) in std::mem::take(&mut self.pairs) {
            let representative = |var: Var| mergers[var].as_ref().map_or(var, |merger| merger.representative);
            if representative(first) != representative(second) {
                // Move each end in turn, flipping the relation in between.
                for _ in 0..2 {
                    if let Some(merger) = &mergers[first]
                        && self.budget.table_bytes.take(Matrix::bytes(merger.link.forward.len(), matrix.backward.len()))
                    {
                        self.meter.spend_steps(8 * merger.link.forward.len() * self.store.words(second).len())?;
                        (first, matrix) = (merger.representative, compose(&merger.link, &matrix));
                    }
                    (first, second, matrix) = (second, first, matrix.flipped());
                }
            }
            self.post_matrix(first, second, matrix);
        }
        Ok(())
    }

    /// Whether `source` is open, and each of its values has at most one support in `target`.
    fn is_function(&self, source: Var, target: Var, rows: &Rows) -> bool {
        let supports = |value| rows.row(value).iter().map(|word| word.count_ones()).sum::<u32>();
        self.store.size(source).min(self.store.size(target)) > 1
            && bits::members(self.store.words(source)).all(|value| supports(value) <= 1)
    }
}

/// `relation` on the image of the function `link`.
fn compose(link: &Matrix, relation: &Matrix) -> Matrix {
    let mut rows = Rows::new(link.forward.len(), relation.backward.len(), false);
    for value in 0..link.forward.len() {
        if let Some(image) = bits::members(link.forward.row(value)).next() {
            rows.row_mut(value).copy_from_slice(relation.forward.row(image));
        }
    }
    Matrix::new(rows)
}
