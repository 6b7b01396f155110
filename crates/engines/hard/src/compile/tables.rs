//! Relations given as rows.

use std::sync::Arc;

use csp_core::{TermId, Tuples};
use csp_state::bits;

use super::{Compiler, Key, Tabulated};
use crate::binary::{Matrix, Rows};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::propagators::{AllowedRows, CompactTable, ForbiddenRows, Masks};
use crate::store::Var;
use crate::tuning;

/// Rows, with their masks if those apply and fit.
#[derive(Clone, Debug)]
pub(super) struct Table {
    tuples: Tuples,
    allowed: bool,
    masks: Option<Arc<Masks>>,
}

pub(super) fn rows(arity: usize, cells: Vec<u32>) -> Tuples {
    Tuples::new(arity, cells).expect("whole rows")
}

impl Compiler<'_, '_> {
    /// Posts the rows of `term`, which are `allowed` or else forbidden.
    pub(super) fn post_tuples(&mut self, term: TermId, tuples: &Tuples, allowed: bool, scope: &[Var]) -> Filtering {
        let key = Key::Term(self.network.table_key(term));
        if let Some(known) = self.relations.get(&key) {
            return self.post_known(known.clone(), scope, tuples, allowed);
        }
        // Forbidden rows that overlap cannot be counted, so list the allowed ones if they are few.
        if !allowed
            && tuples.has_wildcards()
            && scope.len() > 2
            && tuples.len() > 1
            && self.post_tabulated(term, scope)?
        {
            return Ok(());
        }
        let tabulated = self.prepare_rows(tuples.clone(), allowed, &self.lens(scope))?;
        self.relations.insert(key, tabulated.clone());
        self.post_known(tabulated, scope, tuples, allowed)
    }

    fn post_known(&mut self, tabulated: Tabulated, scope: &[Var], tuples: &Tuples, allowed: bool) -> Filtering {
        if scope.iter().all(|&var| self.store.has_bits(var)) {
            return self.post_prepared(tabulated, scope);
        }
        self.post_table(Table { tuples: tuples.clone(), allowed, masks: None }, scope)
    }

    /// Chooses the form of a table on domains of these lengths.
    pub(super) fn prepare_rows(&mut self, tuples: Tuples, allowed: bool, lens: &[usize]) -> Filtering<Tabulated> {
        self.meter.spend_steps(tuples.len() * lens.len())?;
        // What is no larger than a few copies of the rows is free.
        let free_bytes = tuning::FREE_BYTES_PER_CELL * tuples.len() * lens.len();
        if let [rows, columns] = *lens
            && self.budget.table_bytes.take(Matrix::bytes(rows, columns).saturating_sub(free_bytes))
        {
            return Ok(Tabulated::Matrix(matrix_of(&tuples, allowed, rows, columns)));
        }
        let is_clause = !allowed && (tuples.len() == 1 || tuples.has_wildcards());
        let applies = lens.len() > 1 && !tuples.is_empty() && !is_clause;
        let fits = applies && self.budget.mask_bytes.take(Masks::bytes(tuples.len(), lens).saturating_sub(free_bytes));
        let masks = fits.then(|| Arc::new(Masks::new(&tuples, allowed, lens, &mut self.store)));
        Ok(Tabulated::Table(Table { tuples, allowed, masks }))
    }

    /// Every domain of `scope` must have bits.
    pub(super) fn post_prepared(&mut self, tabulated: Tabulated, scope: &[Var]) -> Filtering {
        match tabulated {
            Tabulated::Matrix(matrix) => self.post_matrix(scope[0], scope[1], matrix),
            Tabulated::Table(table) => self.post_table(table, scope)?,
        }
        Ok(())
    }

    pub(super) fn post_table_of(&mut self, tuples: Tuples, allowed: bool, scope: &[Var]) -> Filtering {
        let tabulated = self.prepare_rows(tuples.clone(), allowed, &self.lens(scope))?;
        self.post_known(tabulated, scope, &tuples, allowed)
    }

    fn post_table(&mut self, Table { tuples, allowed, masks }: Table, scope: &[Var]) -> Filtering {
        if tuples.is_empty() {
            return ensure(!allowed);
        }
        if let [var] = *scope
            && self.store.has_bits(var)
        {
            return self.store.retain(var, |_, index| Ok(tuples.contains(&[index]) == allowed));
        }
        let scope = scope.to_vec();
        match masks {
            Some(masks) => {
                let table = CompactTable::new(scope, masks, &mut self.store)?;
                self.add_propagator(table);
            }
            None if allowed => self.add_propagator(AllowedRows { scope, tuples }),
            None => self.add_propagator(ForbiddenRows { scope, tuples }),
        }
        Ok(())
    }
}

fn matrix_of(tuples: &Tuples, allowed: bool, rows: usize, columns: usize) -> Matrix {
    let mut matrix = Rows::new(rows, columns, !allowed);
    for row in tuples.rows() {
        let firsts = if row[0] == Tuples::ANY { 0..rows } else { row[0] as usize..row[0] as usize + 1 };
        for first in firsts {
            if row[1] == Tuples::ANY {
                let words = matrix.row_mut(first).iter_mut().zip(bits::full(columns));
                words.for_each(|(word, all)| *word = if allowed { all } else { 0 });
            } else {
                matrix.set(first, row[1] as usize, allowed);
            }
        }
    }
    Matrix::new(matrix)
}
