//! Independent parts of a problem.

use std::sync::Arc;

use csp_state::{Meter, Stopped};

use super::tables::Sizes;
use super::{Clause, FUNCTION_WORK, LazyTerm, Problem};

impl<'a> Problem<'a> {
    /// The variables of each connected component, in increasing order.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        let mut leaders: Vec<usize> = (0..self.variables.len()).collect();
        let scopes = self.functions().map(|(_, function)| &function.scope[..]);
        let scopes = scopes.chain(self.clauses.iter().map(|clause| &clause.scope[..]));
        for scope in scopes.chain(self.lazy_terms.iter().map(|term| &term.scope[..])) {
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
    pub(crate) fn parts(&self, groups: &[Vec<usize>], meter: &mut Meter<'_>) -> Result<Vec<Problem<'a>>, Stopped> {
        let mut places = vec![(0, 0); self.variables.len()];
        let mut parts = Vec::with_capacity(groups.len());
        for group in groups {
            let mut part = Self::empty(self.network, self.gap().into(), self.scale);
            part.variables.reserve_exact(group.len());
            for &variable in group {
                meter.spend(FUNCTION_WORK + self.size(variable) as u64)?;
                let known = &self.variables[variable];
                places[variable] =
                    (parts.len(), part.add_variable(Arc::clone(&known.labels), known.unary.iter().copied()));
            }
            parts.push(part);
        }
        let renumber = |scope: &[usize]| -> Sizes { scope.iter().map(|&variable| places[variable].1).collect() };
        for (_, function) in self.functions() {
            meter.spend(FUNCTION_WORK + 2 * function.work())?;
            parts[places[function.scope[0]].0].add_unsorted(&renumber(&function.scope), &function.table);
        }
        for term in &self.lazy_terms {
            parts[places[term.scope[0]].0]
                .add_lazy_term(LazyTerm { id: term.id, scope: renumber(&term.scope).to_vec() });
        }
        for clause in &self.clauses {
            let scope = renumber(&clause.scope).to_vec();
            parts[places[clause.scope[0]].0].add_clause(Clause { scope, ..clause.clone() });
        }
        Ok(parts)
    }

    /// Frees the tables of a problem that its parts have taken over. It can still complete an assignment.
    pub(crate) fn drop_tables(&mut self) {
        (self.functions, self.by_scope, self.clauses) = Default::default();
        self.variables.iter_mut().for_each(|variable| (variable.functions, variable.degree) = Default::default());
    }
}

/// The representative of a set in a union-find forest, with path halving.
fn leader(leaders: &mut [usize], mut variable: usize) -> usize {
    while leaders[variable] != variable {
        leaders[variable] = leaders[leaders[variable]];
        variable = leaders[variable];
    }
    variable
}
