//! The model: its constraints, its objective, and the network that they become.

use std::sync::{Arc, OnceLock};

use csp_core::{Cost, Expr, Goal, Network, Operator, Units};

use super::costs::{refined, total_cost_bound};
use super::lower::{Definitions, Lowering, Symbols};
use super::variables::Owners;
use super::weight::too_large;
use super::{Constraint, Error, IntExpr};

/// Variables, constraints, costs and an objective. The [module's page](super) has an example.
///
/// A clone shares the variables made so far, and goes its own way from there.
#[derive(Debug)]
pub struct Model {
    /// Everything but the goals and the units.
    pub(super) network: Arc<Network>,
    pub(super) goals: Vec<Goal>,
    /// A single goal is to be divided by ten to this power.
    goal_decimals: u32,
    /// How the costs in `network` read.
    pub(super) units: Units,
    /// Whether a cost was added, so that there is something to optimise even if all costs are 0.
    pub(super) has_costs: bool,
    /// The network with its goals and units, from when it is first asked for until the model changes.
    pub(super) complete: OnceLock<Result<Arc<Network>, Error>>,
    pub(super) owners: Owners,
    pub(super) symbols: Symbols,
    pub(super) definitions: Definitions,
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Model {
    fn clone(&self) -> Self {
        Self {
            network: Arc::clone(&self.network),
            goals: self.goals.clone(),
            complete: self.complete.clone(),
            owners: self.owners.fork(self.network.variable_count()),
            symbols: self.symbols.clone(),
            definitions: self.definitions.clone(),
            ..*self
        }
    }
}

/// A model that starts from a network, such as one read from a file. [`Model::variable`] finds its variables.
impl From<Network> for Model {
    fn from(network: Network) -> Self {
        let mut symbols = Symbols::default();
        symbols.learn(&network, network.variables());
        Self {
            units: network.units(),
            network: Arc::new(network),
            goals: Vec::new(),
            goal_decimals: 0,
            has_costs: false,
            complete: OnceLock::new(),
            owners: Owners::new(),
            symbols,
            definitions: Definitions::default(),
        }
    }
}

impl Model {
    /// A model with no variable.
    pub fn new() -> Self {
        Network::new().into()
    }

    /// Adds a constraint: a comparison, a global constraint, a Boolean variable or any logic on those.
    ///
    /// # Errors
    /// If it has a variable of another model or a symbol that no variable takes, if lists that go together differ in
    /// length, if its arithmetic could overflow 64 bits, or if its weight is negative.
    pub fn add(&mut self, constraint: impl Into<Constraint>) -> Result<(), Error> {
        self.add_all([constraint])
    }

    /// Adds each of `constraints`, or none of them if one is refused.
    ///
    /// # Errors
    /// As [`add`](Self::add).
    pub fn add_all(&mut self, constraints: impl IntoIterator<Item: Into<Constraint>>) -> Result<(), Error> {
        let constraints: Vec<Constraint> = constraints.into_iter().map(Into::into).collect();
        let weights = || constraints.iter().map(|constraint| constraint.weight);
        let decimals = weights().fold(self.units.decimals(), |decimals, weight| weight.decimals(decimals));
        let is_hard = weights().all(|weight| matches!(weight.scaled(1), Ok(None)));
        let add_one = |lowering: &mut Lowering<'_>, Constraint { statement, weight, name }| match weight
            .scaled(10u64.pow(decimals))?
            .map(u64::try_from)
        {
            None => lowering.require(&statement.0, name),
            Some(Ok(penalty)) => lowering.prefer(&statement.0, Cost::new(penalty), name),
            Some(Err(_)) => Err(Error::invalid("the weight of a soft constraint cannot be negative")),
        };
        let add = |model: &mut Self| {
            model.lower(|lowering| constraints.into_iter().try_for_each(|constraint| add_one(lowering, constraint)))
        };
        if is_hard { add(self) } else { self.with_decimals(decimals, add) }
    }

    /// Asks for the least value of `objective` plus the costs, in place of any earlier objective.
    ///
    /// # Errors
    /// As [`add`](Self::add), and if the model came from a network that has an objective.
    pub fn minimise(&mut self, objective: impl Into<IntExpr>) -> Result<(), Error> {
        self.minimise_decimal(objective, 0)
    }

    /// Asks for the greatest value of `objective` less the costs, in place of any earlier objective.
    ///
    /// # Errors
    /// As [`minimise`](Self::minimise).
    pub fn maximise(&mut self, objective: impl Into<IntExpr>) -> Result<(), Error> {
        self.maximise_decimal(objective, 0)
    }

    /// Minimises `objective` divided by 10<sup>`decimals`</sup>: with 2, it counts cents where the costs count euros.
    ///
    /// # Errors
    /// As [`minimise`](Self::minimise), and if `decimals` is above [`Units::MAX_DECIMALS`].
    pub fn minimise_decimal(&mut self, objective: impl Into<IntExpr>, decimals: u32) -> Result<(), Error> {
        self.set_goal(0, &objective.into(), decimals, false)
    }

    /// Maximises `objective` divided by 10<sup>`decimals`</sup>.
    ///
    /// # Errors
    /// As [`minimise_decimal`](Self::minimise_decimal).
    pub fn maximise_decimal(&mut self, objective: impl Into<IntExpr>, decimals: u32) -> Result<(), Error> {
        self.set_goal(0, &objective.into(), decimals, true)
    }

    /// Among the solutions that are best for the earlier objectives, asks for the least value of `objective`.
    ///
    /// # Errors
    /// As [`minimise`](Self::minimise), and if the model has costs, since their rank would be unclear.
    pub fn then_minimise(&mut self, objective: impl Into<IntExpr>) -> Result<(), Error> {
        self.set_goal(self.goals.len(), &objective.into(), 0, false)
    }

    /// Among the solutions that are best for the earlier objectives, asks for the greatest value of `objective`.
    ///
    /// # Errors
    /// As [`then_minimise`](Self::then_minimise).
    pub fn then_maximise(&mut self, objective: impl Into<IntExpr>) -> Result<(), Error> {
        self.set_goal(self.goals.len(), &objective.into(), 0, true)
    }

    /// The network that the model stands for, which every other function of this crate takes.
    ///
    /// Beside the model's own variables it may have some named `aux_0`, `aux_1` and so on, each of which stands for an
    /// expression. The others fix their values, so they change no count.
    ///
    /// # Errors
    /// If the costs and the objective together can overflow 64 bits.
    pub fn network(&self) -> Result<&Network, Error> {
        Ok(self.shared_network()?)
    }

    pub(super) fn shared_network(&self) -> Result<&Arc<Network>, Error> {
        let complete = || match self.goals.as_slice() {
            [] if !self.has_costs => Ok(Arc::clone(&self.network)),
            goals => with_objective(&self.network, self.units, goals, self.goal_decimals).map(Arc::new),
        };
        self.complete.get_or_init(complete).as_ref().map_err(Error::clone)
    }

    pub(super) fn network_mut(&mut self) -> &mut Network {
        self.complete.take();
        Arc::make_mut(&mut self.network)
    }

    /// Runs `work`, and takes back all that it added if it fails.
    fn lower<T>(&mut self, work: impl FnOnce(&mut Lowering<'_>) -> Result<T, Error>) -> Result<T, Error> {
        self.complete.take();
        let Self { network, owners, symbols, definitions, .. } = self;
        let defined = definitions.len();
        let result = Arc::make_mut(network)
            .all_or_nothing(|network| work(&mut Lowering { network, owners, symbols, definitions }));
        result.inspect_err(|_| definitions.truncate(defined))
    }

    /// Keeps the first `kept` goals, and ranks a new one after them.
    fn set_goal(&mut self, kept: usize, objective: &IntExpr, decimals: u32, is_maximised: bool) -> Result<(), Error> {
        if !self.network.top().is_forbidden() {
            return Err(Error::invalid("the network has an objective already"));
        }
        Units::new().with_decimals(decimals)?;
        let (mut goals, units) = (self.goals[..kept].to_vec(), self.units);
        let complete = self.lower(|lowering| {
            let (scope, expr) = lowering.on_own_scope(&objective.0)?;
            goals.push(if is_maximised { Goal::maximise(scope, expr) } else { Goal::minimise(scope, expr) });
            with_objective(lowering.network, units, &goals, decimals)
        })?;
        (self.goals, self.goal_decimals, self.complete) = (goals, decimals, Ok(Arc::new(complete)).into());
        Ok(())
    }
}

/// A copy of `network`, whose costs read in `units`, with the terms of `goals` and the units of the whole.
fn with_objective(network: &Network, units: Units, goals: &[Goal], goal_decimals: u32) -> Result<Network, Error> {
    let is_finer = goal_decimals > units.decimals();
    let (mut network, mut units) =
        if is_finer { refined(network, units, goal_decimals)? } else { (network.clone(), units) };
    let in_units = |goal: &Goal| {
        let (scope, unit) = (goal.scope().iter().copied(), Expr::Constant(10i64.pow(units.decimals() - goal_decimals)));
        let expr = Expr::apply(Operator::Mul, [unit, goal.expr().clone()]);
        if goal.is_maximised() { Goal::maximise(scope, expr) } else { Goal::minimise(scope, expr) }.named(OBJECTIVE)
    };
    if let Some(first) = goals.first() {
        let as_given = |goal: &Goal| goal.clone().named(OBJECTIVE);
        let scaled: Vec<Goal> =
            if goals.len() == 1 { vec![in_units(first)] } else { goals.iter().map(as_given).collect() };
        network.add_goals(scaled)?;
        let offset = units.offset() + network.units().offset();
        units = network.units().with_decimals(units.decimals())?.with_offset(offset);
    }
    network.set_units(units);
    // A total that saturated would pass for forbidden.
    if total_cost_bound(&network) >= Cost::FORBIDDEN.get().into() { Err(too_large()) } else { Ok(network) }
}

/// What the terms of a goal are named after.
const OBJECTIVE: &str = "objective";
/// How the names of those terms begin.
pub(super) const OBJECTIVE_TERM: &str = "objective, term ";
