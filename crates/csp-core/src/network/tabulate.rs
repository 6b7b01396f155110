//! Dense tables made on request, for engines and writers. The network keeps none of them.

use std::marker::PhantomData;
use std::sync::Arc;

use super::Network;
use crate::{
    AllDifferent, ArgExtremum, BinPacking, Body, Cardinality, Channel, Circuit, Condition, Cost, CostExpression,
    CostFunction, Count, Cumulative, DifferentLists, Element, Expr, Extremum, HybridTable, Lex, NValues, NoOverlap,
    Precedence, Regular, Relation, Sum, TermId, Tuples, VarId, Violation,
};

/// Equal for two terms of one network only if they have the same table, so that an engine can build it once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TableKey<'a> {
    source: Source,
    penalty: Cost,
    domains: Vec<usize>,
    /// Addresses identify tables and closures only while the network lives.
    network: PhantomData<&'a Network>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Source {
    Shared(usize),
    Complement(usize),
    Distance(Condition),
    Test(Arc<Expr>),
    AllDifferent(AllDifferent),
    Sum(Sum),
    Element(Element),
    DifferentLists(DifferentLists),
    Count(Count),
    NValues(NValues),
    Cardinality(Cardinality),
    Lex(Lex),
    Precedence(Precedence),
    Regular(Regular),
    Extremum(Extremum),
    ArgExtremum(ArgExtremum),
    Channel(Channel),
    Circuit(Circuit),
    NoOverlap(NoOverlap),
    Cumulative(Cumulative),
    BinPacking(BinPacking),
    Hybrid(HybridTable),
    Amount(CostExpression),
    Violation(Arc<Violation>),
}

impl Network {
    /// The number of tuples on `scope`, if a `usize` can hold it.
    pub fn tuple_count(&self, scope: &[VarId]) -> Option<usize> {
        scope.iter().try_fold(1usize, |count, &variable| count.checked_mul(self.domain(variable).len()))
    }

    /// A key under which to cache what is computed from the table of `term`.
    pub fn table_key(&self, term: TermId) -> TableKey<'_> {
        let term = self.term(term);
        let (source, penalty) = match term.body() {
            Body::Relation(relation, penalty) => (relation_source(relation), *penalty),
            Body::Function(function) => (function_source(function), Cost::ZERO),
        };
        let domains = term.scope().iter().map(|variable| self.variables[variable.index()]).collect();
        TableKey { source, penalty, domains, network: PhantomData }
    }

    /// The [cost](Network::term_cost) of every tuple of `term`, with the last variable changing fastest, or `None` if
    /// there are more than `most_entries`.
    pub fn tabulate(&self, term: TermId, most_entries: usize) -> Option<Vec<Cost>> {
        let scope = self.term(term).scope();
        let count = self.tuple_count(scope).filter(|&count| count <= most_entries)?;
        let sizes: Vec<usize> = scope.iter().map(|&variable| self.domain(variable).len()).collect();
        let listed = |tuples: &Tuples, inside: Cost, outside: Cost| {
            fill(&sizes, outside.under(self.top), tuples.rows().map(|row| (row, inside.under(self.top))))
        };
        Some(match self.term(term).body() {
            Body::Function(CostFunction::Dense(table)) => table.costs().map(|cost| cost.under(self.top)).collect(),
            Body::Function(CostFunction::Sparse(table)) => {
                let rows = table.rows().map(|(row, cost)| (row, cost.under(self.top)));
                fill(&sizes, table.default_cost().under(self.top), rows)
            }
            Body::Relation(Relation::Supports(tuples), penalty) if !tuples.has_wildcards() => {
                listed(tuples, Cost::ZERO, *penalty)
            }
            Body::Relation(Relation::Conflicts(tuples), penalty) if !tuples.has_wildcards() => {
                listed(tuples, *penalty, Cost::ZERO)
            }
            _ => {
                let mut tuple = vec![0; sizes.len()];
                let next = |_| {
                    let cost = self.term_cost(term, &tuple);
                    advance(&mut tuple, &sizes);
                    cost
                };
                (0..count).map(next).collect()
            }
        })
    }
}

fn advance(tuple: &mut [usize], sizes: &[usize]) {
    for (index, &size) in tuple.iter_mut().zip(sizes).rev() {
        *index += 1;
        if *index < size {
            return;
        }
        *index = 0;
    }
}

fn fill<'a>(sizes: &[usize], default: Cost, rows: impl Iterator<Item = (&'a [u32], Cost)>) -> Vec<Cost> {
    let mut table = vec![default; sizes.iter().product()];
    for (row, cost) in rows {
        table[row.iter().zip(sizes).fold(0, |at, (&index, size)| at * size + index as usize)] = cost;
    }
    table
}

fn relation_source(relation: &Relation) -> Source {
    match relation {
        Relation::Supports(tuples) => Source::Shared(tuples.address()),
        Relation::Conflicts(tuples) => Source::Complement(tuples.address()),
        Relation::Predicate(predicate) => Source::Shared(predicate.address()),
        Relation::Distance(condition) => Source::Distance(condition.clone()),
        Relation::Expression(expr) => Source::Test(Arc::clone(expr)),
        Relation::AllDifferent(relation) => Source::AllDifferent(relation.clone()),
        Relation::Sum(sum) => Source::Sum(sum.clone()),
        Relation::Element(element) => Source::Element(element.clone()),
        Relation::DifferentLists(relation) => Source::DifferentLists(relation.clone()),
        Relation::Count(relation) => Source::Count(relation.clone()),
        Relation::NValues(relation) => Source::NValues(relation.clone()),
        Relation::Cardinality(relation) => Source::Cardinality(relation.clone()),
        Relation::Lex(relation) => Source::Lex(relation.clone()),
        Relation::Precedence(relation) => Source::Precedence(relation.clone()),
        Relation::Regular(relation) => Source::Regular(relation.clone()),
        Relation::Extremum(relation) => Source::Extremum(relation.clone()),
        Relation::ArgExtremum(relation) => Source::ArgExtremum(relation.clone()),
        Relation::Channel(relation) => Source::Channel(relation.clone()),
        Relation::Circuit(relation) => Source::Circuit(relation.clone()),
        Relation::NoOverlap(relation) => Source::NoOverlap(relation.clone()),
        Relation::Cumulative(relation) => Source::Cumulative(relation.clone()),
        Relation::BinPacking(relation) => Source::BinPacking(relation.clone()),
        Relation::Hybrid(relation) => Source::Hybrid(relation.clone()),
        Relation::Logic(logic) => Source::Shared(logic.address()),
    }
}

fn function_source(function: &CostFunction) -> Source {
    match function {
        CostFunction::Dense(table) => Source::Shared(table.address()),
        CostFunction::Sparse(table) => Source::Shared(table.address()),
        CostFunction::Closure(closure) => Source::Shared(closure.address()),
        CostFunction::Violation(function) => Source::Violation(Arc::clone(function)),
        CostFunction::Expression(function) => Source::Amount(function.clone()),
    }
}
