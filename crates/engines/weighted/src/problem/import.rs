//! From the user's network to a problem.
//!
//! Each term takes the first of these forms that suits it: a long clause, differences on pairs, a hidden variable, a dense
//! table, or a lazy term, which has no table. Terms on one scope are merged, and equal tables are stored once.

use std::hash::BuildHasher;

use csp_core::{Body, Cost, CostFunction, DenseTable, Expr, Network, Relation, TableKey, TermId, VarId};
use csp_state::{Meter, Removal, Stopped};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::tables::{self, Axes, Sizes};
use super::tabulate::Listed;
use super::{Boxes, Clause, FUNCTION_WORK, LazyTerm, Problem, domains};
use crate::options::{Options, Technique};
use crate::tuning;

/// How close to the network the problem stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Import {
    /// Every value and every scope is kept, and there are no clauses, as the papers' algorithms expect.
    Verbatim,
    /// Only the optimum is kept.
    Simplified,
}

/// Whether every term of `network` is likely to get a table, or to be a clause or a list of rows.
///
/// The engine is exact either way, but it checks any other term only when one of its variables is left, which is weak.
pub fn tabulates(network: &Network, options: &Options) -> bool {
    network.terms().all(|(id, term)| {
        let largest = if term.arity() <= 2 { tuning::LARGEST_BINARY_TABLE } else { tuning::LARGEST_WIDE_TABLE };
        let is_small =
            network.tuple_count(term.scope()).is_some_and(|tuples| tuples <= largest.min(options.table_room()));
        let has_form = match term.body() {
            Body::Function(CostFunction::Dense(_)) => true,
            Body::Relation(Relation::AllDifferent(_), penalty) => *penalty >= network.top(),
            _ => term.arity() > 2 && Listed::of(network, id).is_some(),
        };
        term.arity() < 2 || is_small || has_form
    })
}

struct Importer<'a, 'o> {
    problem: Problem<'a>,
    mode: Import,
    options: &'o Options,
    /// How many more table entries may be made.
    room: usize,
    /// Tables with their axes sorted, by source and by the rank of each variable in its scope.
    by_source: FxHashMap<(TableKey<'a>, Sizes), DenseTable>,
    /// Every table made so far, with the hash of its entries.
    by_content: HashTable<(u64, DenseTable)>,
    /// Here the ties have the hidden variable as their last axis.
    boxes: FxHashMap<TableKey<'a>, Option<Boxes>>,
    scratch: Vec<Cost>,
}

impl<'a> Problem<'a> {
    /// The problem of `network`, which must have passed [`check_size`](super::check_size).
    ///
    /// Its first variables are the network's. Any others are hidden ones, which stand for sparse terms.
    pub(crate) fn import(
        network: &'a Network,
        mode: Import,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        let mut chosen = FxHashMap::default();
        if mode == Import::Simplified {
            if options.uses(Technique::Dominance) {
                domains::choose_listed(network, &mut chosen, meter)?;
            }
            domains::choose_fixed(network, &mut chosen, meter)?;
        }
        let mut problem = Self::empty(network, network.top(), 1);
        problem.variables.reserve_exact(network.variable_count());
        for labels in domains::labels(network, &chosen, meter)? {
            let zeros = std::iter::repeat_n(Cost::ZERO, labels.len());
            problem.add_variable(labels, zeros);
        }
        let (by_source, by_content, boxes, scratch) = Default::default();
        let room = options.table_room();
        let mut importer = Importer { problem, mode, options, room, by_source, by_content, boxes, scratch };
        for (term, _) in network.terms() {
            importer.add(term, meter)?;
        }
        let mut problem = importer.problem;
        problem.top = problem.top.min(problem.highest_finite_total(meter)? + Cost::ONE);
        Ok(problem)
    }

    /// Forbids what other engines have ruled out.
    pub(crate) fn forbid(&mut self, removals: Vec<Removal>) {
        for Removal { variable, indexes } in removals {
            let variable = &mut self.variables[variable.index()];
            let below = |end: usize| variable.labels.partition_point(|&label| (label as usize) < end);
            let values = below(indexes.start)..below(indexes.end);
            if !variable.gone {
                variable.unary[values].fill(Cost::FORBIDDEN);
            }
        }
    }

    /// No solution costs more than this.
    fn highest_finite_total(&self, meter: &mut Meter<'_>) -> Result<Cost, Stopped> {
        let finite = |&cost: &Cost| if cost < self.top { cost.get() } else { 0 };
        let highest = |costs: &[Cost]| Cost::new(costs.iter().map(finite).fold(0, u64::max));
        let mut known: FxHashMap<usize, Cost> = FxHashMap::default();
        let mut total = self.constant;
        for (_, function) in self.functions() {
            let costs = function.table.as_slice();
            meter.spend(FUNCTION_WORK / 4)?;
            total += if costs.len() <= tuning::TINY_TABLE {
                highest(costs)
            } else {
                *known.entry(function.address()).or_insert_with(|| {
                    meter.charge(costs.len() as u64 / 2);
                    highest(costs)
                })
            };
        }
        let lazy = self.lazy_terms.iter().map(|term| match self.network.term(term.id).body() {
            Body::Relation(_, penalty) => highest(&[*penalty]),
            _ => Cost::FORBIDDEN,
        });
        let clauses = self.clauses.iter().map(|clause| highest(&[clause.cost]));
        Ok(total + lazy.chain(clauses).chain(self.variables.iter().map(|variable| highest(&variable.unary))).sum())
    }
}

impl Importer<'_, '_> {
    fn add(&mut self, id: TermId, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let scope: Sizes = self.problem.network.term(id).scope().iter().map(|variable| variable.index()).collect();
        meter.spend(FUNCTION_WORK * (1 + scope.len() as u64))?;
        let is_added = self.add_as_clause(id, &scope)
            || self.add_as_pairs(id, &scope, meter)?
            || self.add_as_boxes(id, &scope, meter)?
            || self.add_as_table(id, &scope, meter)?;
        if !is_added {
            self.problem.add_lazy_term(LazyTerm { id, scope: scope.to_vec() });
        }
        Ok(())
    }

    fn add_as_clause(&mut self, id: TermId, scope: &[usize]) -> bool {
        if self.mode == Import::Verbatim || scope.len() < self.options.long_clause {
            return false;
        }
        let listed = Listed::of(self.problem.network, id);
        let Some(listed) = listed.filter(|listed| listed.len() == 1 && listed.default == Cost::ZERO) else {
            return false;
        };
        listed.for_each(|row, cost| {
            self.problem.add_clause(Clause { scope: scope.to_vec(), falsifying: row.to_vec(), cost })
        });
        true
    }

    /// A hard all-different on plain variables is a difference on each pair.
    fn add_as_pairs(&mut self, id: TermId, scope: &[usize], meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let network = self.problem.network;
        let Body::Relation(Relation::AllDifferent(relation), penalty) = network.term(id).body() else {
            return Ok(false);
        };
        let plain = relation.operands().iter().cloned().eq((0..scope.len()).map(Expr::Argument));
        let values: usize = self.problem.sizes(scope).iter().sum();
        let entries = values.saturating_mul(values) / 2;
        if !plain || *penalty < network.top() || entries > self.room {
            return Ok(false);
        }
        self.room -= entries;
        let integers = |&variable: &usize| -> (usize, Vec<i64>) {
            let (domain, labels) =
                (network.domain(VarId::from_index(variable)), &self.problem.variables[variable].labels);
            (variable, labels.iter().map(|&label| domain.integer(label as usize)).collect())
        };
        let mut members: Vec<(usize, Vec<i64>)> = scope.iter().map(integers).collect();
        members.sort_unstable_by_key(|member| member.0);
        let cost =
            |a: &i64, b: &i64| if a != b || relation.exceptions().contains(a) { Cost::ZERO } else { Cost::FORBIDDEN };
        for (at, (second, columns)) in members.iter().enumerate() {
            for (first, rows) in &members[..at] {
                meter.spend(2 * FUNCTION_WORK + 2 * (rows.len() * columns.len()) as u64)?;
                self.scratch.clear();
                rows.iter().for_each(|a| self.scratch.extend(columns.iter().map(|b| cost(a, b))));
                let table = self.intern_scratch();
                self.problem.add_function(&[*first, *second], table);
            }
        }
        Ok(true)
    }

    /// A wide term that lists few rows becomes a hidden variable.
    fn add_as_boxes(&mut self, id: TermId, scope: &[usize], meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let (network, entries) = (self.problem.network, self.problem.tuples(scope));
        if scope.len() < 3 || entries <= tuning::ALWAYS_DENSE.min(self.room) {
            return Ok(false);
        }
        let Some(listed) = Listed::of(network, id) else { return Ok(false) };
        let cells = listed.len() * scope.len();
        if entries <= tuning::LARGEST_WIDE_TABLE.min(self.room).min(tuning::DENSE_ENTRIES_PER_CELL * cells) {
            return Ok(false);
        }
        let key = self.shared_key(id, scope);
        let boxes = match key.as_ref().and_then(|key| self.boxes.get(key)) {
            Some(known) => known.clone(),
            None => self.cut_into_boxes(&listed, scope, meter)?,
        };
        let values: usize = self.problem.sizes(scope).iter().sum();
        let boxes = boxes.filter(|boxes| boxes.costs.len() * values <= self.room);
        if let Some(boxes) = &boxes {
            meter.spend((boxes.costs.len() * values) as u64)?;
            self.room -= boxes.costs.len() * values;
            let hidden =
                self.problem.add_variable((0..boxes.costs.len() as u32).collect(), boxes.costs.iter().copied());
            for (&variable, tie) in scope.iter().zip(&boxes.ties) {
                self.problem.add_function(&[variable, hidden], tie.clone());
            }
        }
        let is_added = boxes.is_some();
        self.boxes.extend(key.map(|key| (key, boxes)));
        Ok(is_added)
    }

    fn cut_into_boxes(
        &mut self,
        listed: &Listed<'_>,
        scope: &[usize],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Boxes>, Stopped> {
        meter.spend(40 * (listed.len() * scope.len()) as u64)?;
        let (mut cells, mut costs) = (Vec::new(), Vec::new());
        listed.for_each(|row, cost| {
            let values = scope.iter().zip(row).map(|(&at, &label)| self.problem.variables[at].value_of(label));
            if values.clone().all(|value| value.is_some()) {
                cells.extend(values.flatten().map(|value| value as u32));
                costs.push(cost);
            }
        });
        let mut rows: Vec<(&[u32], Cost)> = cells.chunks_exact(scope.len()).zip(costs).collect();
        rows.sort_unstable();
        let sizes = self.problem.sizes(scope);
        let Some(mut boxes) = Boxes::of_rows(&rows, listed.default, &sizes, tuning::MOST_SPARSE_BOXES) else {
            return Ok(None);
        };
        for (tie, &size) in boxes.ties.iter_mut().zip(&sizes) {
            meter.spend(4 * tie.as_slice().len() as u64)?;
            let transposed = [(0..size).collect(), (0..boxes.costs.len()).map(|value| value * size).collect()];
            self.scratch = tables::gather(tie.as_slice(), &Axes::from_iter(transposed));
            *tie = self.intern_scratch();
        }
        Ok(Some(boxes))
    }

    fn add_as_table(&mut self, id: TermId, scope: &[usize], meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let is_kept = |&variable: &usize| self.mode == Import::Verbatim || self.problem.size(variable) > 1;
        let mut sorted: Sizes = scope.iter().copied().filter(is_kept).collect();
        sorted.sort_unstable();
        let entries = self.problem.tuples(&sorted);
        let rank = |variable: &usize| sorted.partition_point(|other| other < variable);
        let key = if entries > tuning::TINY_TABLE { self.shared_key(id, scope) } else { None };
        let key = key.map(|key| (key, scope.iter().map(rank).collect()));
        let table = match key.as_ref().and_then(|key| self.by_source.get(key)) {
            Some(known) => Some(known.clone()),
            None => self.make_table(id, [scope, &sorted], meter)?,
        };
        let Some(table) = table else { return Ok(false) };
        self.by_source.extend(key.map(|key| (key, table.clone())));
        // Merging with a table on the same scope reads both.
        let functions = self.problem.function_count();
        self.problem.add_function(&sorted, table);
        meter.charge(if self.problem.function_count() == functions { entries as u64 } else { 0 });
        Ok(true)
    }

    /// The table of a term, unless it is too large.
    fn make_table(
        &mut self,
        id: TermId,
        [scope, sorted]: [&[usize]; 2],
        meter: &mut Meter<'_>,
    ) -> Result<Option<DenseTable>, Stopped> {
        let entries = self.problem.tuples(sorted);
        let largest = match (self.problem.network.term(id).body(), sorted.len()) {
            (Body::Function(CostFunction::Dense(table)), _) if table.as_slice().len() == entries => {
                if scope == sorted {
                    return Ok(Some(table.clone()));
                }
                meter.spend(2 * entries as u64)?;
                self.scratch = tables::gather(table.as_slice(), &self.problem.axes(sorted, scope));
                return Ok(Some(self.intern_scratch()));
            }
            (Body::Function(CostFunction::Dense(_)), _) | (_, 0 | 1) => usize::MAX,
            (_, 2) => self.room.min(tuning::LARGEST_BINARY_TABLE),
            _ => self.room.min(tuning::LARGEST_WIDE_TABLE),
        };
        if entries > largest {
            return Ok(None);
        }
        self.scratch.clear();
        self.problem.tabulate(id, [scope, sorted], &mut self.scratch, meter)?;
        if sorted.len() < 2 {
            return Ok(Some(DenseTable::new(std::mem::take(&mut self.scratch))));
        }
        let distinct = self.by_content.len();
        let table = self.intern_scratch();
        if self.by_content.len() > distinct {
            self.room = self.room.saturating_sub(entries);
        }
        Ok(Some(table))
    }

    /// The one table that has the entries of `scratch`.
    fn intern_scratch(&mut self) -> DenseTable {
        let hash = FxBuildHasher.hash_one(&self.scratch);
        let is_same = |known: &(u64, DenseTable)| known.1.as_slice() == self.scratch;
        let entry = self.by_content.entry(hash, is_same, |known| known.0);
        let entry = entry.or_insert_with(|| {
            self.scratch.shrink_to_fit();
            (hash, DenseTable::new(std::mem::take(&mut self.scratch)))
        });
        entry.get().1.clone()
    }
}

impl<'a> Importer<'a, '_> {
    /// A key that other terms with the same table have too, unless one of the variables has lost values.
    fn shared_key(&self, id: TermId, scope: &[usize]) -> Option<TableKey<'a>> {
        let network = self.problem.network;
        scope.iter().all(|&variable| self.problem.is_whole(variable)).then(|| network.table_key(id))
    }
}
