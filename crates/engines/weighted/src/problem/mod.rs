//! The engine's working copy of a network, which reductions are free to rewrite.
//!
//! Values are numbered by their position in the current domain. Each has a *label*, its index in the user's domain,
//! which never changes. Postsolve extends an assignment of the variables that are left to those that are gone.
//!
//! # Invariants
//! - An assignment that costs less than `top` here extends to one that costs no more in the network, after scaling. If the
//!   network has a solution below `top`, one of its best survives.
//! - Tables are never written, so any number of functions and copies of the problem may share one.

mod assignment;
mod boxes;
pub(crate) mod bucket;
mod domains;
mod import;
mod parts;
mod postsolve;
mod reformulate;
pub(crate) mod tables;
mod tabulate;

use std::hash::BuildHasher;
use std::sync::Arc;

use csp_core::{Cost, DenseTable, Network, TermId};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

pub(crate) use boxes::Boxes;
pub(crate) use domains::check_size;
pub(crate) use import::Import;
pub use import::tabulates;
pub(crate) use postsolve::Argmin;
pub(crate) use reformulate::{Kept, MovedCosts};
use tables::{Axes, Sizes};

/// The work of visiting a function, apart from its entries.
pub(crate) const FUNCTION_WORK: u64 = 50;

/// Variables. Most lists are so short that they need no allocation.
pub(crate) type Scope = SmallVec<[usize; 3]>;

#[derive(Clone)]
pub(crate) struct Variable {
    /// Increasing.
    pub(crate) labels: Arc<[u32]>,
    pub(crate) unary: SmallVec<[Cost; 2]>,
    /// Its functions, among which some that have been taken out.
    functions: SmallVec<[u32; 4]>,
    degree: u32,
    /// The clauses and lazy terms that it is in.
    pins: u32,
    pub(crate) gone: bool,
}

impl Variable {
    /// Whether it is in a term that has no table, and so has to stay.
    pub(crate) fn is_pinned(&self) -> bool {
        self.pins > 0
    }

    /// The value that has this label, if it is still there.
    pub(crate) fn value_of(&self, label: u32) -> Option<usize> {
        // A domain that has lost nothing needs no search.
        if self.labels.get(label as usize) == Some(&label) {
            return Some(label as usize);
        }
        self.labels.binary_search(&label).ok()
    }
}

/// A table on two or more variables, in increasing order. No two functions have the same scope.
#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) scope: Scope,
    pub(crate) table: DenseTable,
}

impl Function {
    /// The same for functions that share their table.
    pub(crate) fn address(&self) -> usize {
        self.table.as_slice().as_ptr().addr()
    }

    /// The work of reading it once.
    pub(crate) fn work(&self) -> u64 {
        FUNCTION_WORK + self.table.as_slice().len() as u64
    }
}

/// A cost on one tuple of many variables.
#[derive(Clone)]
pub(crate) struct Clause {
    pub(crate) scope: Vec<usize>,
    /// For each variable, the label that falsifies its literal. Every other one satisfies the clause.
    pub(crate) falsifying: Vec<u32>,
    pub(crate) cost: Cost,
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
    /// The index of each function, under the hash of its scope.
    by_scope: HashTable<u32>,
    clauses: Vec<Clause>,
    lazy_terms: Vec<LazyTerm>,
    pub(crate) constant: Cost,
    /// Assignments that cost this much or more do not matter, and their costs may have been changed.
    pub(crate) top: Cost,
    /// What the network's costs have been multiplied by, so that fractions of them can move.
    pub(crate) scale: u64,
    /// The part of `scale` that this problem applied itself, and did not inherit from the one that it is a part of.
    pub(crate) own_scale: u64,
    postsolve: postsolve::Postsolve,
}

impl<'a> Problem<'a> {
    pub(crate) fn empty(network: &'a Network, top: Cost, scale: u64) -> Self {
        Self {
            network,
            variables: Vec::new(),
            functions: Vec::new(),
            by_scope: HashTable::new(),
            clauses: Vec::new(),
            lazy_terms: Vec::new(),
            constant: Cost::ZERO,
            top,
            scale,
            own_scale: 1,
            postsolve: postsolve::Postsolve::default(),
        }
    }

    pub(crate) fn add_variable(&mut self, labels: Arc<[u32]>, unary: impl IntoIterator<Item = Cost>) -> usize {
        let unary: SmallVec<_> = unary.into_iter().collect();
        debug_assert!(labels.len() == unary.len() && labels.is_sorted());
        self.variables.push(Variable { labels, unary, functions: SmallVec::new(), degree: 0, pins: 0, gone: false });
        self.variables.len() - 1
    }

    fn add_lazy_term(&mut self, term: LazyTerm) {
        term.scope.iter().for_each(|&variable| self.variables[variable].pins += 1);
        self.lazy_terms.push(term);
    }

    pub(crate) fn add_clause(&mut self, clause: Clause) {
        debug_assert!(clause.scope.len() >= 2 && clause.scope.len() == clause.falsifying.len());
        clause.scope.iter().for_each(|&variable| self.variables[variable].pins += 1);
        self.clauses.push(clause);
    }

    pub(crate) fn take_clauses(&mut self) -> Vec<Clause> {
        self.clauses.iter().flat_map(|clause| &clause.scope).for_each(|&variable| self.variables[variable].pins -= 1);
        std::mem::take(&mut self.clauses)
    }

    pub(crate) fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    pub(crate) fn lazy_terms(&self) -> &[LazyTerm] {
        &self.lazy_terms
    }

    /// Whether every term is a table.
    pub(crate) fn is_tabulated(&self) -> bool {
        self.clauses.is_empty() && self.lazy_terms.is_empty()
    }

    /// Any single cost that reaches this is as good as forbidden.
    pub(crate) fn gap(&self) -> u64 {
        self.top.get().saturating_sub(self.constant.get())
    }

    pub(crate) fn size(&self, variable: usize) -> usize {
        self.variables[variable].labels.len()
    }

    pub(crate) fn sizes(&self, scope: &[usize]) -> Sizes {
        scope.iter().map(|&variable| self.size(variable)).collect()
    }

    /// The number of tuples on `scope`, or `usize::MAX` if it is no less.
    pub(crate) fn tuples(&self, scope: &[usize]) -> usize {
        scope.iter().fold(1, |tuples, &variable| tuples.saturating_mul(self.size(variable)))
    }

    /// The variables that are not gone.
    pub(crate) fn remaining(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.variables.len()).filter(|&variable| !self.variables[variable].gone)
    }

    pub(crate) fn value_count(&self) -> usize {
        self.remaining().map(|variable| self.size(variable)).sum()
    }

    /// The entries of all tables, shared or not, and the literals of all clauses.
    pub(crate) fn entry_count(&self) -> usize {
        let literals = self.clauses.iter().map(|clause| clause.scope.len());
        self.functions().map(|(_, function)| function.table.as_slice().len()).chain(literals).sum()
    }

    /// The work of a pass over the variables and the functions that reads no table.
    pub(crate) fn pass_work(&self) -> u64 {
        FUNCTION_WORK * (self.variables.len() + self.by_scope.len()) as u64
    }

    /// The mean of a sample of the costs that are neither zero nor forbidden.
    pub(crate) fn typical_cost(&self) -> u64 {
        const SAMPLES_PER_TABLE: usize = 8;
        let unaries = self.remaining().map(|variable| &self.variables[variable].unary[..]);
        let tables = self.functions().map(|(_, function)| function.table.as_slice()).chain(unaries);
        let sample = tables.flat_map(|costs| costs.iter().step_by((costs.len() / SAMPLES_PER_TABLE) | 1));
        let sample = sample.chain(self.clauses.iter().map(|clause| &clause.cost)).map(|cost| cost.get());
        let costly = sample.filter(|cost| (1..self.gap()).contains(cost));
        let (sum, count) = costly.fold((0u128, 0), |(sum, count), cost| (sum + u128::from(cost), count + 1));
        sum.checked_div(count).unwrap_or(0) as u64
    }

    /// All function indexes are below this. They are not reused until [`compact`](Self::compact).
    pub(crate) fn function_slots(&self) -> usize {
        self.functions.len()
    }

    pub(crate) fn function_count(&self) -> usize {
        self.by_scope.len()
    }

    pub(crate) fn function(&self, index: usize) -> Option<&Function> {
        self.functions[index].as_ref()
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = (usize, &Function)> {
        self.functions.iter().enumerate().filter_map(|(index, function)| Some((index, function.as_ref()?)))
    }

    pub(crate) fn functions_on(&self, variable: usize) -> impl Iterator<Item = (usize, &Function)> + Clone {
        let indexes = self.variables[variable].functions.iter().map(|&index| index as usize);
        indexes.filter_map(|index| Some((index, self.function(index)?)))
    }

    /// The number of functions on `variable`.
    pub(crate) fn degree(&self, variable: usize) -> usize {
        self.variables[variable].degree as usize
    }

    /// The variables that share a function with `variable`, in increasing order.
    pub(crate) fn neighbours(&self, variable: usize) -> SmallVec<[usize; 16]> {
        let mut neighbours = SmallVec::new();
        for (_, function) in self.functions_on(variable) {
            neighbours.extend(function.scope.iter().copied().filter(|&other| other != variable));
        }
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    /// Adds a table of any arity on an increasing scope, to what is there already.
    pub(crate) fn add_function(&mut self, scope: &[usize], table: DenseTable) {
        let costs = table.as_slice();
        debug_assert!(scope.is_sorted_by(|a, b| a < b) && costs.len() == self.tuples(scope));
        if let [variable] = *scope {
            return tables::add(&mut self.variables[variable].unary, costs);
        }
        if costs.iter().all(|&cost| cost == costs[0]) {
            self.constant += costs[0];
            return;
        }
        let (hash, functions) = (FxBuildHasher.hash_one(scope), &mut self.functions);
        let known = self.by_scope.find(hash, |&index| scope_of(functions, index) == scope);
        if let Some(known) = known.and_then(|&index| functions[index as usize].as_mut()) {
            known.table = DenseTable::new(known.table.costs().zip(costs).map(|(a, &b)| a + b).collect());
            return;
        }
        let index = u32::try_from(functions.len()).expect("fewer than 2^32 functions");
        for &variable in scope {
            self.variables[variable].functions.push(index);
            self.variables[variable].degree += 1;
        }
        functions.push(Some(Function { scope: Scope::from_slice(scope), table }));
        self.by_scope.insert_unique(hash, index, |&index| FxBuildHasher.hash_one(scope_of(functions, index)));
    }

    /// The same for a scope in any order.
    pub(crate) fn add_unsorted(&mut self, scope: &[usize], table: &DenseTable) {
        if scope.is_sorted() {
            return self.add_function(scope, table.clone());
        }
        let mut sorted = Sizes::from_slice(scope);
        sorted.sort_unstable();
        self.add_function(&sorted, DenseTable::new(tables::gather(table.as_slice(), &self.axes(&sorted, scope))));
    }

    /// How far one step in the value of `variable` moves in a table on `scope`: 0 if it is not in the scope.
    pub(crate) fn stride(&self, variable: usize, scope: &[usize]) -> usize {
        scope.iter().position(|&other| other == variable).map_or(0, |at| self.tuples(&scope[at + 1..]))
    }

    /// For each value of each variable of `target`, how far it moves in a table on `source`.
    pub(crate) fn axes(&self, target: &[usize], source: &[usize]) -> Axes {
        let axis = |&variable: &usize| {
            let stride = self.stride(variable, source);
            (0..self.size(variable)).map(|value| value * stride).collect()
        };
        target.iter().map(axis).collect()
    }

    pub(crate) fn take_function(&mut self, index: usize) -> Function {
        let function = self.functions[index].take().expect("a function is taken once");
        let entry = self.by_scope.find_entry(FxBuildHasher.hash_one(&function.scope[..]), |&at| at as usize == index);
        entry.expect("every function is listed").remove();
        for &variable in &function.scope {
            // Searching a hub's list each time would be quadratic, so it is cleaned once half of it is stale.
            let variable = &mut self.variables[variable];
            variable.degree -= 1;
            if variable.functions.len() > 2 * variable.degree as usize {
                variable.functions.retain(|index| self.functions[*index as usize].is_some());
            }
        }
        function
    }

    pub(crate) fn take_functions_on(&mut self, variable: usize) -> Vec<Function> {
        let mut indexes = std::mem::take(&mut self.variables[variable].functions);
        indexes.retain(|index| self.functions[*index as usize].is_some());
        indexes.into_iter().map(|index| self.take_function(index as usize)).collect()
    }

    /// Numbers the functions again if most slots are empty, so that later passes and copies do not pay for those.
    pub(crate) fn compact(&mut self) {
        if 2 * self.function_count() >= self.function_slots() {
            return;
        }
        self.by_scope = HashTable::with_capacity(self.function_count());
        self.variables.iter_mut().for_each(|variable| (variable.functions, variable.degree) = (SmallVec::new(), 0));
        for function in std::mem::take(&mut self.functions).into_iter().flatten() {
            self.add_function(&function.scope, function.table);
        }
    }
}

fn scope_of(functions: &[Option<Function>], index: u32) -> &[usize] {
    functions[index as usize].as_ref().map_or(&[], |function| &function.scope)
}
