//! The order in which variables are summed out. Search branches in the reverse order, so that components come apart.

use csp_graph::{EliminationOrder, Graph};
use csp_state::{Meter, Stopped};

use crate::config::Config;
use crate::model::Model;

#[derive(Debug)]
pub(crate) struct Order {
    graph: Graph,
    /// Its tuples are infinite if every order is hopeless.
    best: EliminationOrder,
    attempts: u64,
}

impl Order {
    /// An order of the linked variables that ends with those that are `last`.
    pub(crate) fn new(
        model: &Model<'_>,
        last: &[bool],
        config: &Config,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        // A wide term is a path, not a clique: search keeps a short state for it, and elimination does not take it.
        let paths = model.wide.iter().flat_map(|wide| {
            let mut scope = model.scope(wide.term);
            scope.retain(|&variable| model.sizes[variable] > 1);
            (1..scope.len()).map(move |at| vec![scope[at - 1], scope[at]])
        });
        let scopes = model.tables.iter().map(|table| table.scope.clone()).chain(paths);
        let mut graph = Graph::from_scopes(model.linked.clone(), model.sizes.clone(), scopes, meter)?;
        graph.postpone(model.linked.iter().copied().filter(|&variable| last[variable]));
        let best = EliminationOrder::find(&graph, config.tuning.hopeless_tuples, meter)?.unwrap_or_else(|| {
            let mut order = model.linked.clone();
            order.sort_by_key(|&variable| (last[variable], graph.neighbours(variable).len()));
            EliminationOrder { width: order.len(), order, tuples: f64::INFINITY }
        });
        Ok(Self { graph, best, attempts: 0 })
    }

    /// The first variable to sum out comes first.
    pub(crate) fn variables(&self) -> &[usize] {
        &self.best.order
    }

    /// The tuples of all clusters.
    pub(crate) fn tuples(&self) -> f64 {
        self.best.tuples
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Looks for a better order, for one unit of work for each tuple of the best so far and at most `budget`.
    pub(crate) fn improve(&mut self, budget: u64, config: &Config, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let (start, step) = (meter.work(), config.tuning.ordering_step);
        let is_complete = self.best.width + 1 >= self.best.order.len();
        while !is_complete && ((meter.work() - start + step) as f64) < self.best.tuples.min(budget as f64) {
            self.attempts += 1;
            self.best.improve(&self.graph, config.seed.wrapping_add(self.attempts), step, meter)?;
        }
        Ok(())
    }
}
