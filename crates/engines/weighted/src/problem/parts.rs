//! Independent parts of a problem.

use std::sync::Arc;

use super::{LazyTerm, Problem};

impl<'a> Problem<'a> {
    /// The variables of each connected component, in increasing order.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        let mut leaders: Vec<usize> = (0..self.variables.len()).collect();
        let scopes = self.functions().map(|(_, function)| &function.scope);
        for scope in scopes.chain(self.lazy_terms.iter().map(|term| &term.scope)) {
            for pair in scope.windows(2) {
                let (a, b) = (leader(&mut leaders, pair[0]), leader(&mut leaders, pair[1]));
                leaders[a.max(b)] = a.min(b);
            }
        }
        let mut members: Vec<(usize, usize)> =
            self.remaining().map(|variable| (leader(&mut leaders, variable), variable)).collect();
        members.sort_unstable();
        members.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|member| member.1).collect()).collect()
    }

    /// One problem for each group of variables, numbered as the group lists them. No term may span two groups.
    ///
    /// The constant stays behind, and the labels are those of this problem.
    pub(crate) fn parts(&self, groups: &[Vec<usize>]) -> Vec<Problem<'a>> {
        let mut places = vec![(0, 0); self.variables.len()];
        let mut parts = Vec::with_capacity(groups.len());
        for group in groups {
            let mut part = Self::empty(self.network, self.gap().into(), self.scale);
            for &variable in group {
                let known = &self.variables[variable];
                places[variable] = (parts.len(), part.add_variable(Arc::clone(&known.labels), known.unary.clone()));
            }
            parts.push(part);
        }
        let renumber = |scope: &[usize]| -> Vec<usize> { scope.iter().map(|&variable| places[variable].1).collect() };
        for (_, function) in self.functions() {
            parts[places[function.scope[0]].0].add_unsorted(&renumber(&function.scope), &function.table);
        }
        for term in &self.lazy_terms {
            parts[places[term.scope[0]].0].add_lazy_term(LazyTerm { id: term.id, scope: renumber(&term.scope) });
        }
        parts
    }

    /// Frees the tables of a problem that its parts have taken over. It can still complete an assignment.
    pub(crate) fn drop_tables(&mut self) {
        self.functions.fill(None);
        self.by_scope.clear();
    }
}

fn leader(leaders: &mut [usize], mut variable: usize) -> usize {
    while leaders[variable] != variable {
        leaders[variable] = leaders[leaders[variable]];
        variable = leaders[variable];
    }
    variable
}
