//! Solving, counting, checking and explaining a model.

use std::ops::ControlFlow;

use csp_core::{Network, Outcome, Solution, Value};

use super::evaluate::Valuation;
use super::node::Node;
use super::{Answer, AnyExpr, AnyVar, Assignment, Error, Model, Violation};
use crate::Options;

/// Questions. Each fails if the costs can overflow 64 bits, or if the algorithm asked for cannot take the model.
impl Model {
    /// Finds a solution, or the best one with a proof.
    pub fn solve(&self) -> Result<Answer, Error> {
        self.solve_with(&Options::new())
    }

    /// As [`solve`](Self::solve), under limits, on threads or with a chosen algorithm.
    pub fn solve_with(&self, options: &Options) -> Result<Answer, Error> {
        self.answer(crate::solve(self.network()?, options)?)
    }

    /// Counts the solutions, whatever their objective.
    pub fn count(&self) -> Result<Answer, Error> {
        self.count_with(&Options::new())
    }

    /// As [`count`](Self::count), with options.
    pub fn count_with(&self, options: &Options) -> Result<Answer, Error> {
        self.answer(crate::count(self.network()?, options)?)
    }

    /// Gives each solution once to `visit`, until that breaks.
    pub fn for_each_solution(
        &self,
        options: &Options,
        visit: impl FnMut(Assignment) -> ControlFlow<()>,
    ) -> Result<Answer, Error> {
        self.list(visit, |network, visit| crate::for_each_solution(network, options, visit))
    }

    /// Gives the `count` best solutions to `visit`, the best first.
    pub fn for_each_best(
        &self,
        count: u64,
        options: &Options,
        visit: impl FnMut(Assignment) -> ControlFlow<()>,
    ) -> Result<Answer, Error> {
        self.list(visit, |network, visit| crate::for_each_best(network, count, options, visit))
    }

    /// Gives each optimal solution once to `visit`.
    pub fn for_each_optimal(
        &self,
        options: &Options,
        visit: impl FnMut(Assignment) -> ControlFlow<()>,
    ) -> Result<Answer, Error> {
        self.list(visit, |network, visit| crate::for_each_optimal(network, options, visit))
    }

    /// Gives up to `count` solutions to `visit`, each the best that differs from all earlier ones in `distance` variables.
    pub fn for_each_diverse(
        &self,
        count: u64,
        distance: usize,
        options: &Options,
        visit: impl FnMut(Assignment) -> ControlFlow<()>,
    ) -> Result<Answer, Error> {
        // The variables that stand for expressions add no distance.
        let mut options = options.clone();
        options.settings.projection.get_or_insert_with(|| self.variables().map(AnyVar::id).collect());
        self.list(visit, |network, visit| crate::for_each_diverse(network, count, distance, &options, visit))
    }

    /// Sums over the solutions, as [`infer`](crate::infer) does. Needs the feature `counting`.
    #[cfg(feature = "counting")]
    pub fn infer(&self, query: &crate::Query, options: &Options) -> Result<crate::Inference, Error> {
        Ok(crate::infer(self.network()?, query, options)?)
    }

    fn list(
        &self,
        mut visit: impl FnMut(Assignment) -> ControlFlow<()>,
        search: impl FnOnce(&Network, &mut dyn FnMut(&Solution) -> ControlFlow<()>) -> Result<Outcome, crate::Error>,
    ) -> Result<Answer, Error> {
        let network = self.shared_network()?;
        self.answer(search(network, &mut |solution| visit(Assignment::new(network, &self.owners, solution.clone())))?)
    }

    /// Reads a solution of the model's [network](Self::network) in the model's variables.
    ///
    /// # Errors
    /// If it is not a solution of that network.
    pub fn assignment(&self, solution: &Solution) -> Result<Assignment, Error> {
        let network = self.shared_network()?;
        let solution = Solution::verify(network, solution.indexes().to_vec())?;
        let solution = solution.ok_or_else(|| Error::invalid("the assignment is no solution of the model"))?;
        Ok(Assignment::new(network, &self.owners, solution))
    }

    fn answer(&self, outcome: Outcome) -> Result<Answer, Error> {
        let network = self.shared_network()?;
        let best = outcome.solution().map(|solution| Assignment::new(network, &self.owners, solution.clone()));
        Ok(Answer { outcome, best, units: network.units() })
    }

    /// The constraints, hard or soft, that these values break. No engine takes part.
    ///
    /// # Errors
    /// Unless every variable gets one of its values.
    pub fn check(
        &self,
        values: impl IntoIterator<Item = (impl Into<AnyVar>, impl Into<AnyExpr>)>,
    ) -> Result<Vec<Violation>, Error> {
        let (network, indexes) = (self.network()?, self.indexes(values)?);
        if let Some(missing) = self.variables().find(|variable| indexes[variable.id().index()].is_none()) {
            return Err(Error::invalid(format!("variable `{}` is given no value", self.name(missing)?)));
        }
        let indexes: Vec<usize> = indexes.into_iter().flatten().collect();
        Ok(Violation::list(network, network.violations(&indexes)?))
    }

    /// The index that `values` give to each variable of the [network](Self::network). If they give one to every variable
    /// of the model, those that stand for expressions get theirs too.
    ///
    /// # Errors
    /// If a variable is not one of the model, or does not have the value.
    pub fn indexes(
        &self,
        values: impl IntoIterator<Item = (impl Into<AnyVar>, impl Into<AnyExpr>)>,
    ) -> Result<Vec<Option<usize>>, Error> {
        let mut given = vec![None; self.network.variable_count()];
        for (variable, value) in values {
            let variable = variable.into();
            let (name, domain) = (self.name(variable)?, self.domain(variable)?);
            let value = value.into().0;
            let (index, value) = match &value {
                Node::Constant(integer) if !domain.is_symbolic() => {
                    (domain.index_of(*integer), Value::Integer(*integer))
                }
                Node::Constant(integer) => (None, Value::Integer(*integer)),
                Node::Symbol(symbol) => (domain.index_of_symbol(symbol), Value::Symbol(symbol)),
                _ => return Err(Error::invalid(format!("the value for variable `{name}` is not a constant"))),
            };
            let unknown = || Error::invalid(format!("variable `{name}` has no value `{value}`"));
            given[variable.id().index()] = Some(index.ok_or_else(unknown)?);
        }
        if self.variables().any(|variable| given[variable.id().index()].is_none()) {
            return Ok(given);
        }
        let mut indexes: Vec<usize> = given.into_iter().map(Option::unwrap_or_default).collect();
        for definition in self.definitions.iter() {
            let valuation = Valuation { network: &self.network, owners: &self.owners, indexes: &indexes };
            let value = valuation.evaluate(&definition.value)?;
            let index = value.and_then(|value| self.network.domain(definition.variable).index_of(value));
            indexes[definition.variable.index()] = index.expect("a definition always gives a value of its variable");
        }
        Ok(indexes.into_iter().map(Some).collect())
    }
}
