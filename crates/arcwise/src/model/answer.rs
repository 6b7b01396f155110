//! What a search of a model gives back, in the user's variables and units.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use csp_core::{Cost, Network, Objective, Outcome, Solution, Status, TermId, Units, Value, VarId};

use super::evaluate::Valuation;
use super::variables::Owners;
use super::{AnyVar, BoolVar, Error, IntExpr, IntVar, SymbolVar};

/// The result of solving or counting a model.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(super) outcome: Outcome,
    pub(super) best: Option<Assignment>,
    pub(super) units: Units,
}

impl Answer {
    /// What the search established.
    pub fn status(&self) -> Status {
        self.outcome.status()
    }

    /// The best solution found. [`status`](Self::status) tells whether it is proved optimal.
    ///
    /// # Errors
    /// If the model is infeasible, or the search was stopped before it found a solution.
    pub fn best(&self) -> Result<Assignment, Error> {
        self.best.clone().ok_or(Error::NoSolution { status: self.status() })
    }

    /// The objective of the best solution found.
    pub fn objective(&self) -> Option<Objective> {
        self.best.as_ref().map(Assignment::objective)
    }

    /// No solution has a better objective than this. There is none for an infeasible model.
    pub fn bound(&self) -> Option<Objective> {
        self.units.objective(self.outcome.bound())
    }

    /// The number of solutions, if they were counted. It is exact unless the search was stopped.
    ///
    /// `u64::MAX` stands for that many or more, and [`Outcome::exact_count`] then has the number.
    pub fn count(&self) -> Option<u64> {
        self.outcome.count()
    }

    /// The result in the terms of the network, with the statistics and the reason for an early stop.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }
}

/// A solution of a model. Indexing it with a variable gives an `i64`, a `bool` or a `str`, as the variable's type says.
///
/// Indexing panics for a variable of another model, where [`get`](Self::get) gives an error.
#[derive(Clone)]
pub struct Assignment {
    network: Arc<Network>,
    owners: Owners,
    solution: Solution,
    /// Indexing has to return a reference.
    integers: Vec<i64>,
}

impl Assignment {
    pub(super) fn new(network: &Arc<Network>, owners: &Owners, solution: Solution) -> Self {
        let integers = network.variables().map(|variable| solution.integer(variable)).collect();
        Self { network: Arc::clone(network), owners: owners.clone(), solution, integers }
    }

    fn valuation(&self) -> Valuation<'_> {
        Valuation { network: &self.network, owners: &self.owners, indexes: self.solution.indexes() }
    }

    fn id(&self, variable: AnyVar) -> VarId {
        self.owners.id(&self.network, variable).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The value of a variable of any type.
    ///
    /// # Errors
    /// If it is not one of the model that was solved.
    pub fn get(&self, variable: impl Into<AnyVar>) -> Result<Value<'_>, Error> {
        self.valuation().value(variable.into())
    }

    /// The value of an expression, which need not be one of the model. A statement gives 1 or 0.
    ///
    /// # Errors
    /// If it has a variable of another model, or is malformed or undefined.
    pub fn value(&self, expr: impl Into<IntExpr>) -> Result<i64, Error> {
        let undefined =
            || Error::invalid("the expression is undefined: it divides by zero, or an index is out of range");
        self.valuation().evaluate(&expr.into().0)?.ok_or_else(undefined)
    }

    /// The values of some variables, in their order.
    pub fn values<'a, V: Copy + 'a>(
        &self,
        variables: impl IntoIterator<Item = &'a V>,
    ) -> Vec<&<Self as Index<V>>::Output>
    where
        Self: Index<V>,
    {
        variables.into_iter().map(|&variable| &self[variable]).collect()
    }

    /// The objective with the costs, in the user's units. With several objectives it is a weighted sum of them, and
    /// [`value`](Self::value) gives each one.
    pub fn objective(&self) -> Objective {
        self.network.units().objective(self.solution.cost()).expect("a solution has a finite cost")
    }

    /// The soft constraints that it breaks.
    pub fn violations(&self) -> Vec<Violation> {
        Violation::list(&self.network, self.solution.violations(&self.network))
    }

    /// The same solution in the terms of the network.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }
}

impl Index<IntVar> for Assignment {
    type Output = i64;

    fn index(&self, variable: IntVar) -> &i64 {
        &self.integers[self.id(variable.0).index()]
    }
}

impl Index<BoolVar> for Assignment {
    type Output = bool;

    fn index(&self, variable: BoolVar) -> &bool {
        if self[IntVar(variable.0)] == 1 { &true } else { &false }
    }
}

impl Index<SymbolVar> for Assignment {
    type Output = str;

    fn index(&self, variable: SymbolVar) -> &str {
        match self.solution.value(&self.network, self.id(variable.0)) {
            Value::Symbol(symbol) => symbol,
            _ => unreachable!("a symbolic variable takes symbols"),
        }
    }
}

impl fmt::Debug for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |id: VarId| (self.network.variable_name(id), self.solution.value(&self.network, id));
        f.debug_map().entries(self.network.variables().map(entry)).finish()
    }
}

/// A constraint that an assignment breaks.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    name: String,
    weight: Option<Objective>,
}

impl Violation {
    /// Of the terms that cost something, those that forbid and those that are soft constraints.
    pub(super) fn list(network: &Network, costs: impl Iterator<Item = (TermId, Cost)>) -> Vec<Self> {
        let units = Units::new().with_decimals(network.units().decimals()).expect("the decimals of a network");
        let is_soft_constraint = |term: &csp_core::Term| {
            matches!(term.body(), csp_core::Body::Relation(..))
                && !term.name().is_some_and(|name| name.starts_with(super::build::OBJECTIVE_TERM))
        };
        let broken = costs.filter(|&(term, cost)| cost.is_forbidden() || is_soft_constraint(network.term(term)));
        broken.map(|(term, cost)| Self { name: network.term_label(term), weight: units.objective(cost) }).collect()
    }

    /// The name that it was given, or else its position and scope, as in `#3(x, y)`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What breaking it costs, or `None` if it is hard.
    pub fn weight(&self) -> Option<Objective> {
        self.weight
    }
}
