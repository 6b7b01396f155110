//! The solver's working copy of a network, which reductions are free to rewrite.
//!
//! Values are numbered by their position in the current domain. Each has a *label*, its index in the user's domain,
//! which never changes. The journal extends an assignment of the variables that are left to those that are gone.

mod boxes;
mod import;
mod journal;
mod parts;
mod reformulate;
pub(crate) mod tables;

use std::sync::Arc;

use csp_core::{Cost, DenseTable, Network, TermId};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use boxes::Boxes;
pub(crate) use journal::Response;
pub(crate) use reformulate::Reformulation;

#[derive(Clone)]
pub(crate) struct Variable {
    /// Increasing.
    pub(crate) labels: Arc<[u32]>,
    pub(crate) unary: Vec<Cost>,
    functions: IndexSet<usize, FxBuildHasher>,
    /// It is in a lazy term, so it has to stay.
    pub(crate) pinned: bool,
    pub(crate) gone: bool,
}

/// A table on two or more variables, in increasing order. No two functions have the same scope.
#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) scope: Vec<usize>,
    pub(crate) table: DenseTable,
}

impl Function {
    /// The same for functions that share their table.
    pub(crate) fn address(&self) -> usize {
        self.table.as_slice().as_ptr().addr()
    }
}

/// A term of the network that is too large to tabulate.
#[derive(Clone)]
pub(crate) struct LazyTerm {
    pub(crate) id: TermId,
    pub(crate) scope: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) network: &'a Network,
    pub(crate) variables: Vec<Variable>,
    functions: Vec<Option<Function>>,
    by_scope: FxHashMap<Vec<usize>, usize>,
    pub(crate) lazy_terms: Vec<LazyTerm>,
    pub(crate) constant: Cost,
    /// Assignments that cost this much or more do not matter, and their costs may have been changed.
    pub(crate) top: Cost,
    /// What the network's costs have been multiplied by, so that fractions of them can move.
    pub(crate) scale: u64,
    /// The part of `scale` that this problem applied itself, and did not inherit from the one that it is a part of.
    pub(crate) own_scale: u64,
    journal: Vec<Arc<Response>>,
}

impl<'a> Problem<'a> {
    fn empty(network: &'a Network, top: Cost, scale: u64) -> Self {
        Self {
            network,
            variables: Vec::new(),
            functions: Vec::new(),
            by_scope: FxHashMap::default(),
            lazy_terms: Vec::new(),
            constant: Cost::ZERO,
            top,
            scale,
            own_scale: 1,
            journal: Vec::new(),
        }
    }

    pub(crate) fn add_variable(&mut self, labels: Arc<[u32]>, unary: Vec<Cost>) -> usize {
        self.variables.push(Variable { labels, unary, functions: IndexSet::default(), pinned: false, gone: false });
        self.variables.len() - 1
    }

    fn add_lazy_term(&mut self, term: LazyTerm) {
        term.scope.iter().for_each(|&variable| self.variables[variable].pinned = true);
        self.lazy_terms.push(term);
    }

    /// Any single cost that reaches this is as good as forbidden.
    pub(crate) fn gap(&self) -> u64 {
        self.top.get().saturating_sub(self.constant.get())
    }

    pub(crate) fn size(&self, variable: usize) -> usize {
        self.variables[variable].unary.len()
    }

    pub(crate) fn sizes(&self, scope: &[usize]) -> Vec<usize> {
        scope.iter().map(|&variable| self.size(variable)).collect()
    }

    /// The variables that are not gone.
    pub(crate) fn remaining(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.variables.len()).filter(|&variable| !self.variables[variable].gone)
    }

    pub(crate) fn value_count(&self) -> usize {
        self.remaining().map(|variable| self.size(variable)).sum()
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.functions().map(|(_, function)| function.table.as_slice().len()).sum()
    }

    /// The mean of a sample of the costs that are neither zero nor forbidden.
    pub(crate) fn typical_cost(&self) -> u64 {
        let unaries = self.remaining().map(|variable| &self.variables[variable].unary[..]);
        let tables = self.functions().map(|(_, function)| function.table.as_slice()).chain(unaries);
        let sample = tables.flat_map(|costs| costs.iter().step_by((costs.len() / 8) | 1)).map(|cost| cost.get());
        let costly = sample.filter(|cost| (1..self.gap()).contains(cost));
        let (sum, count) = costly.fold((0u128, 0), |(sum, count), cost| (sum + u128::from(cost), count + 1));
        sum.checked_div(count).unwrap_or(0) as u64
    }

    /// Function indexes are never reused, and all are below this.
    pub(crate) fn function_slots(&self) -> usize {
        self.functions.len()
    }

    pub(crate) fn function(&self, index: usize) -> Option<&Function> {
        self.functions[index].as_ref()
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = (usize, &Function)> {
        self.functions.iter().enumerate().filter_map(|(index, function)| Some((index, function.as_ref()?)))
    }

    pub(crate) fn functions_on(&self, variable: usize) -> impl Iterator<Item = (usize, &Function)> + Clone {
        self.variables[variable].functions.iter().filter_map(|&index| Some((index, self.function(index)?)))
    }

    pub(crate) fn function_count_on(&self, variable: usize) -> usize {
        self.variables[variable].functions.len()
    }

    /// The variables that share a function with `variable`, in increasing order.
    pub(crate) fn neighbours(&self, variable: usize) -> Vec<usize> {
        let scopes = self.functions_on(variable).flat_map(|(_, function)| &function.scope);
        let mut neighbours: Vec<usize> = scopes.copied().filter(|&other| other != variable).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    /// Adds a table of any arity on an increasing scope, to what is there already.
    pub(crate) fn add_function(&mut self, scope: Vec<usize>, table: DenseTable) {
        let costs = table.as_slice();
        match scope[..] {
            [variable] => tables::add(&mut self.variables[variable].unary, costs),
            _ if costs.iter().all(|&cost| cost == costs[0]) => self.constant += costs[0],
            _ => match self.by_scope.get(&scope).and_then(|&index| self.functions[index].as_mut()) {
                Some(known) => {
                    let sums = known.table.costs().zip(costs).map(|(a, &b)| a + b);
                    known.table = DenseTable::new(sums.collect());
                }
                None => {
                    for &variable in &scope {
                        self.variables[variable].functions.insert(self.functions.len());
                    }
                    self.by_scope.insert(scope.clone(), self.functions.len());
                    self.functions.push(Some(Function { scope, table }));
                }
            },
        }
    }

    /// The same for a scope in any order.
    pub(crate) fn add_unsorted(&mut self, scope: &[usize], table: &DenseTable) {
        let (scope, table) = self.sorted(scope, table);
        self.add_function(scope, table);
    }

    fn sorted(&self, scope: &[usize], table: &DenseTable) -> (Vec<usize>, DenseTable) {
        let mut sorted = scope.to_vec();
        sorted.sort_unstable();
        if sorted == scope {
            return (sorted, table.clone());
        }
        let costs = tables::gather(table.as_slice(), &self.axes(&sorted, scope));
        (sorted, DenseTable::new(costs))
    }

    /// For each value of each variable of `target`, how far it moves in a table on `source`.
    pub(crate) fn axes(&self, target: &[usize], source: &[usize]) -> Vec<Vec<usize>> {
        let strides = tables::strides(&self.sizes(source));
        let axis = |variable: &usize| {
            let stride = source.iter().position(|other| other == variable).map_or(0, |at| strides[at]);
            (0..self.size(*variable)).map(|value| value * stride).collect()
        };
        target.iter().map(axis).collect()
    }

    pub(crate) fn take_function(&mut self, index: usize) -> Function {
        let function = self.functions[index].take().expect("a function is taken once");
        self.by_scope.remove(&function.scope);
        for &variable in &function.scope {
            self.variables[variable].functions.swap_remove(&index);
        }
        function
    }

    pub(crate) fn take_functions_on(&mut self, variable: usize) -> Vec<Function> {
        let indexes = std::mem::take(&mut self.variables[variable].functions);
        indexes.into_iter().map(|index| self.take_function(index)).collect()
    }
}
