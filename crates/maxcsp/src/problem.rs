//! A network read as a binary Max-CSP. Terms on one pair stay apart, since each violation counts.

use std::collections::HashMap;
use std::ops::Range;

use csp_core::binary::{Cause, Label, Step};
use csp_core::{Body, Cost, CostFunction, Monitor, Network, Relation, TableKey, TermId, VarId};

use crate::Error;

/// The most values of all variables together, and the most terms. Counts and their sums then fit 32 bits.
const MOST_CELLS: usize = 1 << 27;
/// The most values at the ends of all arcs together.
const MOST_ARC_CELLS: usize = 1 << 31;
/// The most pairs of one table, and of all, that are unpacked so that a check is one load.
const MOST_PAIRS_OF_A_TABLE: usize = 1 << 20;
const MOST_PAIRS: usize = 1 << 25;

/// A binary term as one of its variables sees it.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) term: TermId,
    /// The other variable.
    pub(crate) to: usize,
    /// Twice the number of the term among the binary ones, plus the position in its scope of the variable that sees it.
    pub(crate) id: usize,
    /// Where its table starts in [`Problem::conflicts`], if it has one.
    pub(crate) table: Option<u32>,
    /// The steps in that table for a value of this variable and for one of the other.
    pub(crate) strides: [u32; 2],
}

/// A value as a [`Step`] names it.
pub(crate) fn label(variable: usize, value: usize) -> Label {
    (VarId::from_index(variable), value)
}

pub(crate) struct Problem<'a> {
    pub(crate) monitor: &'a Monitor<'a>,
    pub(crate) network: &'a Network,
    pub(crate) unary: Vec<TermId>,
    pub(crate) conflicts: Vec<bool>,
    /// The two variables of each binary term. Flattened, it gives the variable that sees each arc.
    pub(crate) edges: Vec<[usize; 2]>,
    /// The cost of one violation.
    pub(crate) unit: Cost,
    constant: Cost,
    /// Where each variable's values start in a list of all values, with the total last.
    starts: Vec<usize>,
    arcs: Vec<Vec<Arc>>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(monitor: &'a Monitor<'a>) -> Result<Self, Error> {
        let network = monitor.network();
        let mut starts = vec![0usize];
        for variable in network.variables() {
            starts.push(starts[variable.index()].saturating_add(network.domain(variable).len()));
        }
        if starts[network.variable_count()].max(network.term_count()) > MOST_CELLS {
            return Err(Error::TooLarge);
        }
        let mut problem = Self {
            monitor,
            network,
            unary: Vec::new(),
            conflicts: Vec::new(),
            edges: Vec::new(),
            unit: Cost::new(10u64.pow(network.units().decimals())),
            constant: Cost::ZERO,
            starts,
            arcs: vec![Vec::new(); network.variable_count()],
        };
        let mut tables = HashMap::new();
        for (id, term) in network.terms() {
            match term.scope() {
                [] => problem.constant += network.term_cost(id, &[]),
                [_] => problem.unary.push(id),
                [first, second] => problem.add_edge(id, [first.index(), second.index()], &mut tables)?,
                scope => return Err(Error::NotBinary { term: id, label: network.term_label(id), arity: scope.len() }),
            }
        }
        let arc_cells = problem.edges.as_flattened().iter().map(|&variable| problem.size(variable));
        if arc_cells.fold(0, usize::saturating_add) > MOST_ARC_CELLS {
            return Err(Error::TooLarge);
        }
        problem.arcs.iter_mut().for_each(|arcs| arcs.sort_by_key(|arc| arc.to));
        Ok(problem)
    }

    fn add_edge(
        &mut self,
        term: TermId,
        ends: [usize; 2],
        tables: &mut HashMap<TableKey<'a>, Option<u32>>,
    ) -> Result<(), Error> {
        let key = self.network.table_key(term);
        let table = match tables.get(&key) {
            Some(&table) => table,
            None => {
                self.expect_zero_or_one(term)?;
                *tables.entry(key).or_insert(self.unpack(term))
            }
        };
        let (id, width) = (2 * self.edges.len(), self.size(ends[1]) as u32);
        self.arcs[ends[0]].push(Arc { term, to: ends[1], id, table, strides: [width, 1] });
        self.arcs[ends[1]].push(Arc { term, to: ends[0], id: id + 1, table, strides: [1, width] });
        self.edges.push(ends);
        Ok(())
    }

    /// Looks at the costs that the term lists. Those of a closure or an expression are left to the checks.
    fn expect_zero_or_one(&self, id: TermId) -> Result<(), Error> {
        let expect = |cost: Cost| self.is_violation(id, cost.under(self.network.top())).map(drop);
        let term = self.network.term(id);
        match term.body() {
            Body::Relation(_, penalty) => expect(*penalty),
            Body::Function(CostFunction::Dense(table)) => table.costs().try_for_each(expect),
            Body::Function(CostFunction::Sparse(table)) => {
                let has_default = self.network.tuple_count(term.scope()) != Some(table.rows().len());
                table.rows().map(|row| row.1).chain(has_default.then(|| table.default_cost())).try_for_each(expect)
            }
            _ => Ok(()),
        }
    }

    /// Copies a table into `conflicts` if there is room. Closures are never tabulated: laziness is there to spare them.
    fn unpack(&mut self, term: TermId) -> Option<u32> {
        // Only the checks that ask the network are traced, which keeps that test out of the others.
        if self.monitor.is_traced() {
            return None;
        }
        let (Body::Relation(Relation::Supports(_) | Relation::Conflicts(_), _)
        | Body::Function(CostFunction::Dense(_) | CostFunction::Sparse(_))) = self.network.term(term).body()
        else {
            return None;
        };
        let start = self.conflicts.len();
        let costs = self.network.tabulate(term, MOST_PAIRS_OF_A_TABLE.min(MOST_PAIRS - start))?;
        self.conflicts.extend(costs.into_iter().map(|cost| cost > Cost::ZERO));
        Some(start as u32)
    }

    /// Reads a cost of `term` as a violation or none.
    pub(crate) fn is_violation(&self, term: TermId, cost: Cost) -> Result<bool, Error> {
        // Under a top that one violation reaches, the network gives its cost as forbidden.
        if cost == Cost::ZERO || cost == self.unit.under(self.network.top()) {
            Ok(cost > Cost::ZERO)
        } else {
            Err(Error::cost(self.network, term, cost))
        }
    }

    /// Tells the listener, if there is one, of a step that concerns a value and another variable.
    #[inline]
    pub(crate) fn trace(&self, step: impl FnOnce(Label, VarId) -> Step, variable: usize, value: usize, other: usize) {
        self.monitor.trace(|| step(label(variable, value), VarId::from_index(other)));
    }

    /// Tells likewise that the bound rules a value out.
    #[inline]
    pub(crate) fn trace_pruning(&self, variable: usize, value: usize) {
        self.monitor.trace(|| Step::Removal(label(variable, value), Cause::Bound));
    }

    /// The cost of an assignment with so many violations.
    pub(crate) fn cost(&self, violations: u32) -> Cost {
        self.constant + Cost::new(self.unit.get().saturating_mul(violations.into()))
    }

    /// Every solution has fewer violations than this.
    pub(crate) fn limit(&self) -> u32 {
        let room = self.network.top().get().saturating_sub(self.constant.get());
        room.div_ceil(self.unit.get()).min(self.network.term_count() as u64 + 1) as u32
    }

    pub(crate) fn variables(&self) -> Range<usize> {
        0..self.arcs.len()
    }

    /// The arcs that `variable` sees, sorted by their other end.
    #[inline]
    pub(crate) fn arcs(&self, variable: usize) -> &[Arc] {
        &self.arcs[variable]
    }

    /// The positions of the values of `variable` in a list of all values.
    #[inline]
    pub(crate) fn cells(&self, variable: usize) -> Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }

    /// The least of each variable's `counts`.
    pub(crate) fn minima(&self, counts: &[u32]) -> Vec<u32> {
        self.variables().map(|variable| counts[self.cells(variable)].iter().copied().fold(u32::MAX, u32::min)).collect()
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.starts[self.arcs.len()]
    }

    #[inline]
    pub(crate) fn size(&self, variable: usize) -> usize {
        self.cells(variable).len()
    }
}
