//! The table of a term of the network, on the values that a problem has kept.

use csp_core::{Body, Cost, CostFunction, Network, Relation, SparseTable, TermId, Tuples};
use csp_state::{Meter, Stopped};

use super::Problem;
use super::tables::{self, Sizes};

/// A term that lists some rows, and gives all others one cost. Costs that reach the top are given as forbidden.
pub(super) struct Listed<'a> {
    rows: Rows<'a>,
    pub(super) default: Cost,
    top: Cost,
}

enum Rows<'a> {
    SameCost(&'a Tuples, Cost),
    OwnCosts(&'a SparseTable),
}

impl<'a> Listed<'a> {
    pub(super) fn of(network: &'a Network, id: TermId) -> Option<Self> {
        let (rows, default) = match network.term(id).body() {
            Body::Relation(Relation::Supports(tuples), penalty) if !tuples.has_wildcards() => {
                (Rows::SameCost(tuples, Cost::ZERO), *penalty)
            }
            Body::Relation(Relation::Conflicts(tuples), penalty) if !tuples.has_wildcards() => {
                (Rows::SameCost(tuples, *penalty), Cost::ZERO)
            }
            Body::Function(CostFunction::Sparse(table)) => (Rows::OwnCosts(table), table.default_cost()),
            _ => return None,
        };
        Some(Self { rows, default: default.under(network.top()), top: network.top() })
    }

    pub(super) fn len(&self) -> usize {
        match self.rows {
            Rows::SameCost(tuples, _) => tuples.len(),
            Rows::OwnCosts(table) => table.rows().len(),
        }
    }

    /// Calls `visit` with the labels and the cost of each row.
    pub(super) fn for_each(&self, mut visit: impl FnMut(&'a [u32], Cost)) {
        match self.rows {
            Rows::SameCost(tuples, cost) => tuples.rows().for_each(|row| visit(row, cost.under(self.top))),
            Rows::OwnCosts(table) => table.rows().for_each(|(row, cost)| visit(row, cost.under(self.top))),
        }
    }
}

impl Problem<'_> {
    /// Whether one of the network's variables still has all its values.
    pub(super) fn is_whole(&self, variable: usize) -> bool {
        self.size(variable) == self.network.domain(csp_core::VarId::from_index(variable)).len()
    }

    /// Appends to `costs` the table of term `id`, which is on `scope`, with its axes in the order of `sorted`.
    ///
    /// `sorted` may leave out variables that have one value. Memory is touched only as the work is charged.
    pub(super) fn tabulate(
        &self,
        id: TermId,
        [scope, sorted]: [&[usize]; 2],
        costs: &mut Vec<Cost>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let entries = self.tuples(sorted);
        costs.reserve_exact(entries);
        if let Some(listed) = Listed::of(self.network, id) {
            meter.spend((entries + 4 * listed.len() * scope.len()) as u64)?;
            costs.resize(entries, listed.default);
            let strides: Sizes = scope.iter().map(|&variable| self.stride(variable, sorted)).collect();
            listed.for_each(|row, cost| {
                let steps = scope.iter().zip(row).zip(&strides);
                let steps = steps.map(|((&at, &label), stride)| Some(self.variables[at].value_of(label)? * stride));
                if let Some(entry) = steps.sum::<Option<usize>>() {
                    costs[entry] = cost;
                }
            });
            return Ok(());
        }
        // Where each variable of the scope is among the axes. One that is left out reads the spare zero at the end.
        let axis = |variable: &usize| sorted.binary_search(variable).unwrap_or(sorted.len());
        let (axes, sizes): (Sizes, Sizes) = (scope.iter().map(axis).collect(), self.sizes(sorted));
        let (mut values, mut tuple) = (Sizes::from_elem(0, sorted.len() + 1), Sizes::from_elem(0, scope.len()));
        let price = if matches!(self.network.term(id).body(), Body::Function(CostFunction::Dense(_))) { 4 } else { 12 };
        for _ in 0..entries {
            meter.spend(price * (1 + scope.len() as u64))?;
            for ((label, &variable), &axis) in tuple.iter_mut().zip(scope).zip(&axes) {
                *label = self.variables[variable].labels[values[axis]] as usize;
            }
            costs.push(self.network.term_cost(id, &tuple));
            tables::advance(&mut values[..sorted.len()], &sizes);
        }
        Ok(())
    }
}
