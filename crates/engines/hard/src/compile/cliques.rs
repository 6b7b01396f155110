//! Cliques of variables that must differ pair by pair. Matching on a whole clique removes more than its pairs do.

use csp_graph::cover_edges;
use csp_state::bits;
use rustc_hash::FxHashSet;

use super::Compiler;
use crate::binary::Matrix;
use crate::halt::{Filtering, SpendSteps};
use crate::propagators::matching;
use crate::store::Var;
use crate::tuning;

impl Compiler<'_, '_> {
    pub(super) fn add_cliques(&mut self) -> Filtering {
        let mut neighbours = vec![Vec::new(); self.store.variable_count()];
        for (first, second, matrix) in &self.pairs {
            self.meter.spend_steps(self.store.size(*first))?;
            if self.must_differ(*first, *second, matrix) {
                neighbours[*first].push(*second);
                neighbours[*second].push(*first);
            }
        }
        // In a clique worth having, a variable has about as many neighbours as values, or more.
        let is_crowded: Vec<bool> =
            neighbours.iter().enumerate().map(|(var, list)| is_tight(list.len() + 1, self.store.size(var))).collect();
        for (var, list) in neighbours.iter_mut().enumerate() {
            list.retain(|&other| is_crowded[var] && is_crowded[other]);
            list.sort_unstable();
            list.dedup();
        }
        for clique in cover_edges(&neighbours, tuning::CLIQUE_WORK, &mut self.meter)? {
            if clique.len() >= tuning::SMALLEST_CLIQUE && is_tight(clique.len(), self.count_values(&clique)) {
                self.propagators.extend(matching(clique, &mut self.store));
            }
        }
        Ok(())
    }

    /// Whether the two are open, share a value, and may not both take any that they share.
    fn must_differ(&self, first: Var, second: Var, matrix: &Matrix) -> bool {
        let store = &self.store;
        let same_values = self.domain_numbers[first] == self.domain_numbers[second];
        let equal = |index| match same_values {
            true => Some(index),
            false => store.values(second).index_of(store.values(first).integer(index)),
        };
        let mut shared = bits::members(store.words(first))
            .filter_map(|index| equal(index).filter(|&equal| store.contains(second, equal)).map(|equal| (index, equal)))
            .peekable();
        !store.is_fixed(first)
            && !store.is_fixed(second)
            && shared.peek().is_some()
            && shared.all(|(index, equal)| !bits::contains(matrix.forward.row(index), equal))
    }

    fn count_values(&self, scope: &[Var]) -> usize {
        let store = &self.store;
        let integers = |&var: &Var| bits::members(store.words(var)).map(move |index| store.values(var).integer(index));
        scope.iter().flat_map(integers).collect::<FxHashSet<i64>>().len()
    }
}

/// Whether so many variables leave few of so many values to spare.
fn is_tight(variables: usize, values: usize) -> bool {
    values <= variables + variables / tuning::CLIQUE_VARIABLES_PER_SPARE_VALUE
}
