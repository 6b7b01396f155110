//! From a network to the solver's variables and constraints.
//!
//! Every integer is a [`Linear`] over the solver's operands, and every test a literal. Equal sums, gates and functions are
//! made once, which eliminates common subexpressions. Terms are encoded in [stages](Stage), with propagation between
//! them, so that the costly encodings see the narrowest domains.
//!
//! | Files | Job |
//! | --- | --- |
//! | `linear`, `integers`, `variables`, `definitions` | Sums, the literals of values, and the network's variables |
//! | `gates`, `comparisons`, `arithmetic`, `expressions` | Logic, tests on a sum, other functions, and whole expressions |
//! | `relations` | Which encoding each kind of relation gets. A new kind starts here. |
//! | `tables`, `implicates`, `diagram`, `different`, `counting`, `positions`, `order`, `scheduling` | The global constraints |
//! | `violations` | Global cost functions |
//! | `costs`, `cost_tables` | Soft terms |

mod arithmetic;
mod comparisons;
mod cost_tables;
mod costs;
mod counting;
mod definitions;
mod diagram;
mod different;
mod expressions;
mod gates;
mod implicates;
mod integers;
mod linear;
mod order;
mod positions;
mod relations;
mod scheduling;
mod tables;
mod variables;
mod violations;

use csp_core::{Body, Expr, Network, Operator, Relation, TermId};
use csp_state::Stopped;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use costs::{CostSum, HIGHEST_COST};
pub(crate) use gates::Polarity;
pub(crate) use linear::Linear;
pub(crate) use relations::Posting;

use self::gates::Reifications;
use self::variables::Variable;
use crate::solver::{Lit, Operand, Solver};

/// No value of an expression is further from 0 than this, which leaves room to add a few without overflow.
const LARGEST: i64 = 1 << 60;

/// Why encoding ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Abort {
    Stopped,
    /// The numbers or the domains are too large for this encoding.
    Unsuitable,
}

impl From<Stopped> for Abort {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub(crate) type Encoded<T> = Result<T, Abort>;

/// When a term is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Linear comparisons, which narrow bounds and need no literal.
    Bounds,
    /// Relations that remove values.
    Values,
    Rest,
    Costs,
}

/// A solver, and what its variables mean in the network.
pub(crate) struct Encoder<'a> {
    pub solver: Solver<'a>,
    pub network: &'a Network,
    pub cost: CostSum,
    /// The circuits that always hold, for the relaxation.
    pub circuits: Vec<crate::propagators::Arcs>,
    variables: Vec<Variable>,
    integers: integers::Integers,
    conjunctions: Reifications<Vec<Lit>>,
    parities: Reifications<(Lit, Lit)>,
    inequalities: Reifications<(Vec<(i64, Operand)>, i128)>,
    zeros: Reifications<Linear>,
    /// The gates that [`Encoder::one_of`] has tied to the values outside them too.
    partitions: FxHashSet<Lit>,
    /// The result of each function of its operands, with the literal for being defined.
    functions: FxHashMap<(Operator, Vec<Linear>), (Linear, Lit)>,
    /// Equalities of two terms, each under its condition, whose values are still to be tied.
    equalities: Vec<(Lit, Linear)>,
    /// The pairs that must differ, while they are being collected.
    differences: Option<Vec<[Linear; 2]>>,
    disjunctions: scheduling::Disjunctions,
}

impl<'a> Encoder<'a> {
    /// An encoder with no term yet. The network is unsuitable if a value is too far from 0.
    pub(crate) fn new(solver: Solver<'a>, network: &'a Network) -> Encoded<Self> {
        let mut variables = Vec::new();
        for domain in network.variables().map(|variable| network.domain(variable)) {
            if *domain.bounds().start() < -LARGEST / 4 || *domain.bounds().end() > LARGEST / 4 {
                return Err(Abort::Unsuitable);
            }
            variables.push(Variable::Unmade(domain.runs().map(|run| run.into_inner()).collect()));
        }
        Ok(Self {
            solver,
            network,
            cost: CostSum::default(),
            circuits: Vec::new(),
            variables,
            integers: integers::Integers::default(),
            conjunctions: Reifications::default(),
            parities: Reifications::default(),
            inequalities: Reifications::default(),
            zeros: Reifications::default(),
            partitions: FxHashSet::default(),
            functions: FxHashMap::default(),
            equalities: Vec::new(),
            differences: Some(Vec::new()),
            disjunctions: scheduling::Disjunctions::default(),
        })
    }

    /// Encodes the whole network.
    pub(crate) fn add_all_terms(&mut self) -> Encoded<()> {
        let mut stages: Vec<Option<Stage>> = self.network.terms().map(|(id, _)| Some(self.stage(id))).collect();
        for presolve in [Self::narrow_domain, Self::define_variable] {
            for ((id, _), stage) in self.network.terms().zip(&mut stages) {
                if stage.is_some_and(|stage| stage != Stage::Costs) && presolve(self, id)? {
                    *stage = None;
                }
            }
        }
        self.make_variables()?;
        for stage in [Stage::Bounds, Stage::Values, Stage::Rest, Stage::Costs] {
            for ((id, _), _) in self.network.terms().zip(&stages).filter(|(_, own)| **own == Some(stage)) {
                self.add_term(id, Lit::TRUE)?;
            }
            if stage == Stage::Values {
                self.post_differences()?;
            }
            if !self.solver.propagate()? {
                return Ok(());
            }
        }
        self.finish()
    }

    /// Encodes each of `terms`, which are hard, under a new literal of its own, and returns those.
    pub(crate) fn add_optional_terms(&mut self, terms: &[TermId]) -> Encoded<Vec<Lit>> {
        self.make_variables()?;
        let selectors: Vec<Lit> = terms.iter().map(|_| self.solver.new_boolean()).collect();
        terms.iter().zip(&selectors).try_for_each(|(&id, &selector)| self.add_term(id, selector))?;
        self.finish()?;
        Ok(selectors)
    }

    fn make_variables(&mut self) -> Encoded<()> {
        for variable in self.network.variables() {
            self.solver.spend()?;
            if let [(_, operand)] = *self.variable(variable).terms() {
                self.solver.branching.add_model_variable(operand);
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Encoded<()> {
        self.post_differences()?;
        self.find_disjunctives()?;
        self.tie_values()?;
        self.solver.propagate()?;
        Ok(())
    }

    fn stage(&self, id: TermId) -> Stage {
        let is_linear_test = |expr: &Expr| matches!(expr, Expr::Apply(operator, sides) if operator.comparison().is_some() && sides.iter().all(expressions::is_linear));
        match self.network.term(id).body() {
            Body::Relation(relation, penalty) if *penalty >= self.network.top() => match relation {
                Relation::Sum(sum) if sum.addends().iter().all(|addend| expressions::is_linear(&addend.1)) => {
                    Stage::Bounds
                }
                Relation::Expression(expr) if is_linear_test(expr) => Stage::Bounds,
                Relation::AllDifferent(_) | Relation::Supports(_) | Relation::Conflicts(_) | Relation::Channel(_) => {
                    Stage::Values
                }
                _ => Stage::Rest,
            },
            _ => Stage::Costs,
        }
    }

    fn add_term(&mut self, id: TermId, condition: Lit) -> Encoded<()> {
        let term = self.network.term(id);
        match term.body() {
            _ if self.solver.is_refuted() => Ok(()),
            Body::Relation(relation, penalty) if *penalty >= self.network.top() => {
                self.imply_relation(condition, relation, true, term.scope())
            }
            _ => self.add_cost_term(id, condition),
        }
    }

    /// The value indexes of the solution on the trail.
    pub(crate) fn solution(&self) -> Vec<usize> {
        let index = |(variable, made): (_, &Variable)| {
            let Variable::Made(linear) = made else { unreachable!("every variable is made before search") };
            let value = self.as_constant(linear).expect("a solution fixes every variable");
            self.network.domain(variable).index_of(value).expect("the encoding keeps to the domains")
        };
        self.network.variables().zip(&self.variables).map(index).collect()
    }
}
