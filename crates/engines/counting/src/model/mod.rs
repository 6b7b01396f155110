//! The network as the sums see it: dense tables on the values that are left, and the terms too wide for one.
//!
//! Only reductions that keep every solution and its cost are made: arc consistency on forbidden tuples, dropping a
//! variable from a table that does not depend on it, and moving each table's least cost into a constant.
//!
//! Variables keep their numbers. A *value* here is a position among the values that are left, and an *index* is a
//! position in the network's domain.

mod split;
mod table;
mod tabulate;

use std::borrow::Cow;
use std::sync::Arc;

use csp_core::{Body, Cost, CostFunction, Network, TermId, VarId};
use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

pub(crate) use self::table::{Table, advance};
use crate::config::Tuning;

/// A variable has too many values to sum over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DomainTooLarge {
    /// The variable.
    pub variable: VarId,
    /// The most values that it may have.
    pub limit: usize,
}

/// Why there is no model.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Stopped,
    Infeasible,
    TooLarge(DomainTooLarge),
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// What the sum needs to know of an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Needs {
    Cost,
    /// Only whether it is a solution, so costs are dropped unless they can add up to the top.
    Feasibility,
}

/// A term that is not tabulated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    pub(crate) term: TermId,
    /// No tuple that is allowed costs more.
    pub(crate) largest: Cost,
}

#[derive(Debug)]
pub(crate) struct Model<'a> {
    /// The network, with its all-different and cardinality constraints split.
    pub(crate) network: Cow<'a, Network>,
    /// The indexes that each variable has left, in increasing order, or `None` for all.
    indexes: Vec<Option<Vec<u32>>>,
    pub(crate) sizes: Vec<usize>,
    /// The variables with several values that are in some table or wide term.
    pub(crate) linked: Vec<usize>,
    /// The others, each of which only multiplies the sum by its size.
    pub(crate) free: Vec<usize>,
    pub(crate) tables: Vec<Table>,
    pub(crate) wide: Vec<Wide>,
    /// What every solution costs besides the tables and wide terms.
    pub(crate) constant: Cost,
    /// What the tables and wide terms must together cost less than, if they could reach it.
    pub(crate) room: Option<Cost>,
    ignores_costs: bool,
}

impl<'a> Model<'a> {
    pub(crate) fn new(
        network: &'a Network,
        needs: Needs,
        tuning: &Tuning,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Halt> {
        let network = split::split_globals(network, tuning, meter)?;
        let indexes = tabulate::listed_indexes(&network, tuning, meter)?;
        let size =
            |variable: VarId| indexes[variable.index()].as_ref().map_or(network.domain(variable).len(), Vec::len);
        let mut model = Self {
            sizes: network.variables().map(size).collect(),
            network,
            indexes,
            linked: Vec::new(),
            free: Vec::new(),
            tables: Vec::new(),
            wide: Vec::new(),
            constant: Cost::ZERO,
            room: None,
            ignores_costs: false,
        };
        model.tabulate(tuning, meter)?;
        model.remove_unsupported_values(tuning, meter)?;
        model.simplify_tables(|cost| cost, meter)?;

        let top = model.network.top();
        if model.constant >= top {
            return Err(Halt::Infeasible);
        }
        let room = Cost::new(top.get() - model.constant.get());
        let largest = model.tables.iter().map(|table| table.largest).chain(model.wide.iter().map(|wide| wide.largest));
        model.room = (largest.sum::<Cost>() >= room).then_some(room);
        if needs == Needs::Feasibility && model.room.is_none() {
            model.drop_costs(meter)?;
        }
        model.sort_variables();
        Ok(model)
    }

    /// Whether the tables say all: there is no wide term, and the top forbids nothing more.
    pub(crate) fn is_tables_only(&self) -> bool {
        self.wide.is_empty() && self.room.is_none()
    }

    pub(crate) fn index(&self, variable: usize, value: usize) -> usize {
        self.indexes[variable].as_ref().map_or(value, |indexes| indexes[value] as usize)
    }

    /// The value that stands for `index`, unless it was removed.
    pub(crate) fn value(&self, variable: usize, index: usize) -> Option<usize> {
        self.indexes[variable].as_ref().map_or(Some(index), |indexes| indexes.binary_search(&(index as u32)).ok())
    }

    pub(crate) fn scope(&self, term: TermId) -> Vec<usize> {
        self.network.term(term).scope().iter().map(|variable| variable.index()).collect()
    }

    /// A cost of a wide term, as the sum sees it.
    pub(crate) fn seen(&self, cost: Cost) -> Cost {
        let cost = cost.under(self.network.top());
        if self.ignores_costs { forbidden_or_free(cost) } else { cost }
    }

    /// Applies `change` to every cost, and puts each table in its simplest form. Shared tables stay shared.
    fn simplify_tables(&mut self, change: fn(Cost) -> Cost, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let tables = std::mem::take(&mut self.tables);
        let mut known = FxHashMap::default();
        for table in &tables {
            let sizes: Vec<usize> = table.scope.iter().map(|&variable| self.sizes[variable]).collect();
            meter.spend(100)?;
            let (simple, least) = known.entry((Arc::as_ptr(&table.costs), sizes)).or_insert_with_key(|(_, sizes)| {
                meter.charge(4 * table.costs.len() as u64);
                table::simplified(&table.costs, sizes, change)
            });
            self.constant += *least;
            if !simple.scope.is_empty() {
                let scope = simple.scope.iter().map(|&position| table.scope[position]).collect();
                self.tables.push(Table { scope, ..simple.clone() });
            }
        }
        Ok(())
    }

    fn drop_costs(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        self.ignores_costs = true;
        let network = &self.network;
        let is_soft =
            |term| matches!(network.term(term).body(), Body::Relation(_, penalty) if *penalty < network.top());
        self.wide.retain(|wide| !is_soft(wide.term));
        self.wide.iter_mut().for_each(|wide| wide.largest = Cost::ZERO);
        self.simplify_tables(forbidden_or_free, meter)
    }

    fn sort_variables(&mut self) {
        let mut is_linked = vec![false; self.sizes.len()];
        let in_wide_terms = self.wide.iter().flat_map(|wide| self.scope(wide.term));
        for variable in self.tables.iter().flat_map(|table| table.scope.iter().copied()).chain(in_wide_terms) {
            is_linked[variable] = self.sizes[variable] > 1;
        }
        (self.linked, self.free) = (0..self.sizes.len()).partition(|&variable| is_linked[variable]);
    }
}

fn forbidden_or_free(cost: Cost) -> Cost {
    if cost.is_forbidden() { cost } else { Cost::ZERO }
}

/// No tuple that `term` allows costs more than this.
fn largest_cost(network: &Network, term: TermId) -> Cost {
    let (term, top) = (network.term(term), network.top());
    let allowed = |cost: &Cost| *cost < top;
    let below_top = Cost::new(top.get().saturating_sub(1));
    match term.body() {
        Body::Relation(_, penalty) => Some(*penalty).filter(allowed).unwrap_or_default(),
        Body::Function(CostFunction::Sparse(table)) => {
            table.rows().map(|row| row.1).chain([table.default_cost()]).filter(allowed).max().unwrap_or_default()
        }
        Body::Function(CostFunction::Expression(function)) => {
            let ranges: Vec<_> = term.scope().iter().map(|&variable| network.domain(variable).bounds()).collect();
            let highest = function.expr().bounds(&ranges).map(|bounds| bounds.end().abs_diff(function.floor()));
            highest.map_or(below_top, Cost::new).min(below_top)
        }
        _ => below_top,
    }
}
