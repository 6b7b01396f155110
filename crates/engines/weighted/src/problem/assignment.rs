//! Assignments of the remaining variables, as one value for each variable of the problem.

use csp_core::Cost;

use super::{Clause, Function, Problem, tables};

impl Problem<'_> {
    /// Where the tuple that `values` gives to the scope of `function` is in its table.
    #[inline]
    pub(crate) fn entry(&self, function: &Function, values: &[u32]) -> usize {
        function.scope.iter().fold(0, |at, &variable| at * self.size(variable) + values[variable] as usize)
    }

    /// The value of each variable of `clause` that falsifies its literal. None if one is gone, and the clause holds.
    pub(crate) fn falsifying_values(&self, clause: &Clause) -> Option<Vec<u32>> {
        let literals = clause.scope.iter().zip(&clause.falsifying);
        literals.map(|(&variable, &label)| Some(self.variables[variable].value_of(label)? as u32)).collect()
    }

    /// What `values` costs. It takes about one [pass](Self::pass_work).
    pub(crate) fn cost(&self, values: &[u32]) -> Cost {
        let label = |&variable: &usize| self.variables[variable].labels[values[variable] as usize];
        let unaries = self.remaining().map(|variable| self.variables[variable].unary[values[variable] as usize]);
        let tables = self.functions().map(|(_, function)| function.table.as_slice()[self.entry(function, values)]);
        let is_falsified = |clause: &&Clause| clause.scope.iter().map(label).eq(clause.falsifying.iter().copied());
        let clauses = self.clauses.iter().filter(is_falsified).map(|clause| clause.cost);
        let lazy = self.lazy_terms.iter().map(|term| {
            let tuple: Vec<usize> = term.scope.iter().map(|variable| label(variable) as usize).collect();
            Cost::new(self.network.term_cost(term.id, &tuple).get().saturating_mul(self.scale))
        });
        self.constant + unaries.chain(tables).chain(clauses).chain(lazy).sum()
    }

    /// Gives each variable that has no value in `partial` the one that is cheapest beside those that have theirs by then.
    pub(crate) fn fill_greedily(&self, partial: &[Option<u32>]) -> Vec<u32> {
        let mut assigned: Vec<bool> = partial.iter().map(Option::is_some).collect();
        let mut values: Vec<u32> = partial.iter().map(|value| value.unwrap_or(0)).collect();
        for variable in self.remaining().filter(|&variable| partial[variable].is_none()) {
            assigned[variable] = true;
            let mut costs = self.variables[variable].unary.to_vec();
            for (_, function) in self.functions_on(variable) {
                if function.scope.iter().all(|&other| assigned[other]) {
                    let line = function.table.as_slice()[self.entry(function, &values)..].iter().copied();
                    let line: Vec<Cost> =
                        line.step_by(self.stride(variable, &function.scope)).take(costs.len()).collect();
                    tables::add(&mut costs, &line);
                }
            }
            values[variable] = (0..costs.len()).min_by_key(|&value| costs[value]).unwrap_or(0) as u32;
        }
        values
    }
}
