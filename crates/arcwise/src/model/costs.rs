//! Tables of costs and probabilities, and the one unit in which a model counts all its costs.
//!
//! A network's costs are non-negative integers. So the least entry of a table, if negative, moves into the offset of the
//! units, and when a cost needs more decimals than the model has so far, all earlier costs are multiplied to match.

use std::borrow::Borrow;
use std::sync::Arc;

use csp_core::{
    Body, Cost, CostExpression, CostFunction, DenseTable, Expr, Network, Operator, SparseTable, Term, Units, VarId,
};

use super::weight::{MOST_DECIMALS, too_large};
use super::{AnyVar, Error, Model, Weight};

/// The most tuples on which a closure is called to fill a table.
const MOST_TUPLES: usize = 1 << 26;

/// Costs. They add to what is minimised, and come off what is maximised.
///
/// Each call fails if a variable stands twice in the scope, a table has the wrong size or a cost overflows 64 bits.
impl Model {
    /// Adds a table with one cost for each tuple of `scope`, the last variable changing fastest.
    ///
    /// Integers go in increasing order, and symbols in the order in which they were declared. A cost may be negative.
    ///
    /// ```
    /// use arcwise::model::Model;
    ///
    /// let mut model = Model::new();
    /// let x = model.int_vars("x", 2, [10, 20])?;
    /// model.add_costs(&x, [f64::INFINITY, 0.5, -1.25, 3.0])?;
    /// let best = model.solve()?.best()?;
    /// assert_eq!((best[x[0]], best[x[1]], best.objective().to_f64()), (20, 10, -1.25));
    /// # Ok::<(), arcwise::model::Error>(())
    /// ```
    pub fn add_costs(
        &mut self,
        scope: impl IntoIterator<Item: Into<AnyVar>>,
        costs: impl IntoIterator<Item: Into<Weight>>,
    ) -> Result<(), Error> {
        let scope = self.ids(scope)?;
        self.add_table(scope, &costs.into_iter().map(Into::into).collect::<Vec<Weight>>(), 0)
    }

    /// Adds the cost that `cost` gives for the integers of `scope`. It is called at once, on every tuple.
    pub fn add_cost_fn<W: Into<Weight>>(
        &mut self,
        scope: impl IntoIterator<Item: Into<AnyVar>>,
        mut cost: impl FnMut(&[i64]) -> W,
    ) -> Result<(), Error> {
        let scope = self.ids(scope)?;
        let Some(count) = self.network.tuple_count(&scope).filter(|&count| count <= MOST_TUPLES) else {
            return Err(Error::invalid(format!(
                "a cost function takes at most {MOST_TUPLES} tuples: split it, or write it as an expression"
            )));
        };
        let mut tuple = vec![0; scope.len()];
        let costs = (0..count).map(|mut rank| {
            for (integer, &variable) in tuple.iter_mut().zip(&scope).rev() {
                let domain = self.network.domain(variable);
                (*integer, rank) = (domain.integer(rank % domain.len()), rank / domain.len());
            }
            cost(&tuple).into()
        });
        let costs: Vec<Weight> = costs.collect();
        self.add_table(scope, &costs, 0)
    }

    /// Adds a factor of a Bayesian network or a Markov field, laid out as for [`add_costs`](Self::add_costs).
    ///
    /// Each entry costs minus its natural logarithm, so the objective is an energy and the best solution is the most
    /// probable one. For a conditional probability, list the parents first and the child last.
    pub fn add_probabilities(
        &mut self,
        scope: impl IntoIterator<Item: Into<AnyVar>>,
        probabilities: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Result<(), Error> {
        let energy = |probability: f64| match probability {
            0.0..=f64::MAX => Ok(Weight::from(-probability.ln())),
            _ => Err(Error::invalid(format!("{probability} is not a probability"))),
        };
        let energies = probabilities.into_iter().map(|entry| energy(*entry.borrow())).collect::<Result<Vec<_>, _>>()?;
        self.add_table(self.ids(scope)?, &energies, MOST_DECIMALS)?;
        self.units = self.units.as_energy();
        Ok(())
    }

    fn ids(&self, scope: impl IntoIterator<Item: Into<AnyVar>>) -> Result<Vec<VarId>, Error> {
        scope.into_iter().map(|variable| self.owners.id(&self.network, variable.into())).collect()
    }

    fn add_table(&mut self, scope: Vec<VarId>, weights: &[Weight], least_decimals: u32) -> Result<(), Error> {
        let decimals = self.units.decimals().max(least_decimals);
        let decimals = weights.iter().fold(decimals, |decimals, weight| weight.decimals(decimals));
        let unit = 10u64.pow(decimals);
        let scaled = weights.iter().map(|weight| weight.scaled(unit)).collect::<Result<Vec<_>, _>>()?;
        let floor = scaled.iter().flatten().fold(0, |floor, &cost| cost.min(floor));
        if floor < 0 && !self.network.top().is_forbidden() {
            return Err(Error::invalid("a network that bounds its total cost cannot take a negative cost"));
        }
        let shift = |cost: Option<i64>| match cost.map(|cost| Cost::new(cost.abs_diff(floor))) {
            Some(Cost::FORBIDDEN) => Err(too_large()),
            cost => Ok(cost.unwrap_or(Cost::FORBIDDEN)),
        };
        let table = DenseTable::new(scaled.into_iter().map(shift).collect::<Result<_, _>>()?);
        self.with_decimals(decimals, |model| {
            model.network_mut().add_term(Term::function(scope, CostFunction::Dense(table)))?;
            model.units = model.units.with_offset(model.units.offset() + i128::from(floor));
            Ok(())
        })
    }

    /// Runs `add_cost` once costs have so many decimals, and goes back to the earlier unit if it fails.
    pub(super) fn with_decimals(
        &mut self,
        decimals: u32,
        add_cost: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.goals.len() > 1 || !self.network.ranked_goals().is_empty() {
            return Err(Error::invalid("costs cannot be ranked beside several objectives"));
        }
        let before = (decimals > self.units.decimals()).then(|| (Arc::clone(&self.network), self.units));
        if let Some((network, units)) = &before {
            let (finer, units) = refined(network, *units, decimals)?;
            (self.network, self.units, self.complete) = (Arc::new(finer), units, Default::default());
        }
        let result = add_cost(self);
        match (&result, before) {
            (Ok(()), _) => self.has_costs = true,
            (Err(_), Some(before)) => (self.network, self.units) = before,
            (Err(_), None) => {}
        }
        result
    }
}

/// `network`, whose costs read in `units`, with more decimals to them.
pub(super) fn refined(network: &Network, units: Units, decimals: u32) -> Result<(Network, Units), Error> {
    let factor = 10u64.pow(decimals - units.decimals());
    let offset = units.offset().checked_mul(factor.into()).ok_or_else(too_large)?;
    Ok((multiplied(network, factor)?, units.with_decimals(decimals)?.with_offset(offset)))
}

/// The network whose costs and top are `factor` times those of `network`.
fn multiplied(network: &Network, factor: u64) -> Result<Network, Error> {
    let top = network.top();
    if total_cost_bound(network).saturating_mul(factor.into()) >= Cost::FORBIDDEN.get().into() {
        return Err(too_large());
    }
    let times = move |cost: Cost| Cost::new(cost.under(top).get().saturating_mul(factor));
    let mut finer = network.with_terms([]);
    finer.set_top(Cost::new(top.get().saturating_mul(factor)));
    for (_, term) in network.terms() {
        let function = Body::Function;
        let body = match term.body() {
            Body::Relation(relation, penalty) => Body::Relation(relation.clone(), times(*penalty)),
            Body::Function(CostFunction::Dense(table)) => {
                function(CostFunction::Dense(DenseTable::new(table.costs().map(times).collect())))
            }
            Body::Function(CostFunction::Sparse(table)) => {
                let cells = table.rows().flat_map(|(row, _)| row).copied().collect();
                let costs = table.rows().map(|(_, cost)| times(cost)).collect();
                function(CostFunction::Sparse(SparseTable::new(
                    table.arity(),
                    times(table.default_cost()),
                    cells,
                    costs,
                )?))
            }
            Body::Function(CostFunction::Closure(closure)) => {
                let closure = closure.clone();
                function(CostFunction::closure(move |arguments| times(closure.cost(arguments))))
            }
            Body::Function(CostFunction::Expression(cost)) => {
                let floor = cost.floor().checked_mul(factor as i64).ok_or_else(too_large)?;
                let expr = Expr::apply(Operator::Mul, [Expr::Constant(factor as i64), cost.expr().clone()]);
                function(CostFunction::Expression(CostExpression::new(expr, floor)))
            }
            _ => return Err(Error::invalid("a term of the network cannot take more decimals")),
        };
        let scaled = Term::new(term.scope().iter().copied(), body);
        finer.add_term(if let Some(name) = term.name() { scaled.named(name) } else { scaled })?;
    }
    Ok(finer)
}

/// No solution costs more than this. What a closure may cost is unknown, and is left out.
pub(super) fn total_cost_bound(network: &Network) -> u128 {
    let top = network.top();
    let highest = |costs: &mut dyn Iterator<Item = Cost>| costs.filter(|&cost| cost < top).max().map_or(0, Cost::get);
    let of_term = |term: &Term| match term.body() {
        Body::Relation(_, penalty) => highest(&mut [*penalty].into_iter()),
        Body::Function(CostFunction::Dense(table)) => highest(&mut table.costs()),
        Body::Function(CostFunction::Sparse(table)) => {
            highest(&mut table.rows().map(|(_, cost)| cost).chain([table.default_cost()]))
        }
        Body::Function(CostFunction::Expression(cost)) => {
            let ranges: Vec<_> = term.scope().iter().map(|&variable| network.domain(variable).bounds()).collect();
            cost.expr().bounds(&ranges).map_or(u64::MAX, |bounds| bounds.end().abs_diff(cost.floor()))
        }
        _ => 0,
    };
    let total: u128 = network.terms().map(|(_, term)| u128::from(of_term(term))).sum();
    if top.is_forbidden() { total } else { total.min(top.get().into()) }
}
