//! From the user's network to a problem: tabulating within a budget, and merging the terms on one scope.

use std::sync::Arc;

use csp_core::{Body, Cost, CostFunction, DenseTable, Expr, Network, Relation, TableKey, TermId, Tuples};
use rustc_hash::FxHashMap;

use super::{Boxes, LazyTerm, Problem, tables};
use crate::TooManyValues;

/// The solver keeps a cost for every value, so there can be only so many.
const MOST_VALUES: usize = 1 << 27;
const LARGEST_BINARY_TABLE: usize = 1 << 24;
const LARGEST_WIDE_TABLE: usize = 1 << 20;
/// A table with fewer entries than this is made dense however few rows it lists.
const SMALL_TABLE: usize = 1 << 7;
const MOST_BOXES: usize = 1 << 14;

struct Importer<'a> {
    problem: Problem<'a>,
    /// How many more table entries may be made.
    room: usize,
    /// Tables with their axes sorted, by source and by the rank of each variable in its scope.
    tables: FxHashMap<(TableKey<'a>, Vec<usize>), DenseTable>,
    boxes: FxHashMap<TableKey<'a>, Option<Boxes>>,
    /// The ties of `boxes`, which have the hidden variable as their last axis, by shape and content. Clauses have few different ones.
    ties: FxHashMap<(usize, Vec<Cost>), DenseTable>,
}

impl<'a> Problem<'a> {
    /// The problem of `network`, with at most `room` new table entries, or `None` if `interrupted` says so first.
    ///
    /// Its first variables are the network's. Any others are hidden ones, which stand for sparse terms.
    pub(crate) fn import(
        network: &'a Network,
        room: usize,
        interrupted: impl Fn() -> bool,
    ) -> Result<Option<Self>, TooManyValues> {
        let values =
            network.variables().fold(0usize, |sum, variable| sum.saturating_add(network.domain(variable).len()));
        if values > MOST_VALUES {
            return Err(TooManyValues { values, limit: MOST_VALUES });
        }
        let problem = Self::empty(network, network.top(), 1);
        let (tables, boxes, ties) = Default::default();
        let mut importer = Importer { problem, room, tables, boxes, ties };
        let mut labels: FxHashMap<usize, Arc<[u32]>> = FxHashMap::default();
        for size in network.variables().map(|variable| network.domain(variable).len()) {
            let labels = labels.entry(size).or_insert_with(|| (0..size as u32).collect());
            importer.problem.add_variable(Arc::clone(labels), vec![Cost::ZERO; size]);
        }
        for (term, _) in network.terms() {
            if interrupted() {
                return Ok(None);
            }
            importer.add(term);
        }
        let mut problem = importer.problem;
        problem.top = problem.top.min(problem.highest_finite_total() + Cost::ONE);
        Ok(Some(problem))
    }

    fn highest_finite_total(&self) -> Cost {
        let finite = |&cost: &Cost| if cost < self.top { cost.get() } else { 0 };
        let highest = |costs: &[Cost]| Cost::new(costs.iter().map(finite).fold(0, u64::max));
        let mut known: FxHashMap<usize, Cost> = FxHashMap::default();
        let tables = self.functions().map(|(_, function)| {
            *known.entry(function.address()).or_insert_with(|| highest(function.table.as_slice()))
        });
        let lazy = self.lazy_terms.iter().map(|term| match self.network.term(term.id).body() {
            Body::Relation(_, penalty) => highest(&[*penalty]),
            _ => Cost::FORBIDDEN,
        });
        let unaries = self.variables.iter().map(|variable| highest(&variable.unary));
        self.constant + tables.chain(lazy).chain(unaries).sum()
    }
}

impl Importer<'_> {
    fn add(&mut self, id: TermId) {
        let network = self.problem.network;
        let scope: Vec<usize> = network.term(id).scope().iter().map(|variable| variable.index()).collect();
        let done = self.add_as_pairs(id, &scope) || self.add_as_boxes(id, &scope) || self.add_as_table(id, &scope);
        if !done {
            self.problem.add_lazy_term(LazyTerm { id, scope });
        }
    }

    fn add_as_table(&mut self, id: TermId, scope: &[usize]) -> bool {
        let network = self.problem.network;
        let mut ranks: Vec<usize> = (0..scope.len()).collect();
        ranks.sort_unstable_by_key(|&position| scope[position]);
        let sorted = ranks.iter().map(|&position| scope[position]).collect();
        let key = (network.table_key(id), ranks);
        if let Some(table) = self.tables.get(&key) {
            self.problem.add_function(sorted, table.clone());
            return true;
        }
        let table = if let Body::Function(CostFunction::Dense(table)) = network.term(id).body() {
            table.clone()
        } else {
            let largest = match scope.len() {
                0 | 1 => usize::MAX,
                2 => self.room.min(LARGEST_BINARY_TABLE),
                _ => self.room.min(LARGEST_WIDE_TABLE),
            };
            let Some(costs) = network.tabulate(id, largest) else { return false };
            self.room = self.room.saturating_sub(costs.len());
            DenseTable::new(costs)
        };
        let (_, table) = self.problem.sorted(scope, &table);
        self.tables.insert(key, table.clone());
        self.problem.add_function(sorted, table);
        true
    }

    /// A hard all-different on plain variables is a difference on each pair.
    fn add_as_pairs(&mut self, id: TermId, scope: &[usize]) -> bool {
        let network = self.problem.network;
        let term = network.term(id);
        let Body::Relation(Relation::AllDifferent(relation), penalty) = term.body() else { return false };
        let plain = relation.operands().iter().cloned().eq((0..scope.len()).map(Expr::Argument));
        let values: usize = self.problem.sizes(scope).iter().sum();
        let entries = values.saturating_mul(values) / 2;
        if !plain || *penalty < network.top() || entries > self.room {
            return false;
        }
        self.room -= entries;
        let cost =
            |a: i64, b: i64| if a != b || relation.exceptions().contains(&a) { Cost::ZERO } else { Cost::FORBIDDEN };
        for (at, &second) in term.scope().iter().enumerate() {
            for &first in &term.scope()[..at] {
                let row = |a: i64| network.domain(second).integers().map(move |b| cost(a, b));
                let table = DenseTable::new(network.domain(first).integers().flat_map(row).collect());
                self.problem.add_unsorted(&[first.index(), second.index()], &table);
            }
        }
        true
    }

    /// A wide term that lists few rows, as a clause does, becomes a hidden variable.
    fn add_as_boxes(&mut self, id: TermId, scope: &[usize]) -> bool {
        let network = self.problem.network;
        let entries = network.tuple_count(network.term(id).scope()).unwrap_or(usize::MAX);
        if scope.len() < 3 || entries <= SMALL_TABLE.min(self.room) {
            return false;
        }
        let sizes = self.problem.sizes(scope);
        let encode = || {
            let (mut rows, default) = listed_rows(network, id)?;
            if entries <= LARGEST_WIDE_TABLE.min(self.room) && entries <= 8 * rows.len() * scope.len() {
                return None;
            }
            rows.sort_unstable();
            let mut boxes = Boxes::of_rows(&rows, default, &sizes, MOST_BOXES)?;
            for (tie, &size) in boxes.ties.iter_mut().zip(&sizes) {
                let axes = [(0..size).collect(), (0..boxes.costs.len()).map(|value| value * size).collect()];
                let known = self.ties.entry((size, tie.as_slice().to_vec()));
                *tie = known.or_insert_with(|| DenseTable::new(tables::gather(tie.as_slice(), &axes))).clone();
            }
            Some(boxes)
        };
        let Some(boxes) = self.boxes.entry(network.table_key(id)).or_insert_with(encode) else { return false };
        let Some(room) = self.room.checked_sub(boxes.costs.len() * sizes.iter().sum::<usize>()) else {
            self.boxes.insert(network.table_key(id), None);
            return false;
        };
        self.room = room;
        let hidden = self.problem.add_variable((0..boxes.costs.len() as u32).collect(), boxes.costs.clone());
        for (&variable, tie) in scope.iter().zip(&boxes.ties) {
            self.problem.add_function(vec![variable, hidden], tie.clone());
        }
        true
    }
}

type Rows<'a> = Vec<(&'a [u32], Cost)>;

/// The rows that a term lists, and the cost of the others.
fn listed_rows(network: &Network, id: TermId) -> Option<(Rows<'_>, Cost)> {
    fn priced(tuples: &Tuples, inside: Cost, outside: Cost) -> Option<(Rows<'_>, Cost)> {
        (!tuples.has_wildcards()).then(|| (tuples.rows().map(|row| (row, inside)).collect(), outside))
    }
    let top = network.top();
    match network.term(id).body() {
        Body::Relation(Relation::Supports(tuples), penalty) => priced(tuples, Cost::ZERO, penalty.under(top)),
        Body::Relation(Relation::Conflicts(tuples), penalty) => priced(tuples, penalty.under(top), Cost::ZERO),
        Body::Function(CostFunction::Sparse(table)) => {
            Some((table.rows().map(|(row, cost)| (row, cost.under(top))).collect(), table.default_cost().under(top)))
        }
        _ => None,
    }
}
