//! Enforcing one consistency alone.

use csp_core::{Cost, CostFunction, DenseTable, Network, SparseTable, Term, VarId};
use csp_state::Meter;

use crate::engine::{self, Tactics, Width, Wipeout};
use crate::problem::Problem;
use crate::{Consistency, Options, TooManyValues};

/// Enforces `consistency`, with the network's order as the DAC order.
pub fn enforce<'a>(
    network: &'a Network,
    consistency: Consistency,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Closure<'a>, TooManyValues> {
    let problem = Problem::import(network, options.table_room(), || false)?.and_then(|mut problem| {
        let order: Vec<usize> = problem.remaining().collect();
        let mut engine = engine::build_root(&problem, &order, options.level, Width::roomy(problem.gap()));
        let mut propagate = || -> Result<(), Wipeout> {
            engine.adopt(Tactics::enforcing(consistency))?;
            if consistency == Consistency::Virtual {
                engine::enforce_virtual(&mut *engine, problem.top, |_| meter.spend(1 << 17).is_err())?;
            }
            Ok(())
        };
        propagate().ok()?;
        assert!(problem.reformulate(&engine.reformulation()), "offsets do not wrap in roomy lanes");
        Some(problem)
    });
    Ok(Closure { network, problem })
}

/// A network after [`enforce`]: its lower bound, the values that remain, and where the costs have moved.
#[derive(Clone)]
pub struct Closure<'a> {
    network: &'a Network,
    /// None after a wipe-out.
    problem: Option<Problem<'a>>,
}

impl std::fmt::Debug for Closure<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Closure").field("bound", &self.bound()).finish_non_exhaustive()
    }
}

impl<'a> Closure<'a> {
    /// Whether the bound reached the top, so that there is no solution and no value remains.
    pub fn is_wipeout(&self) -> bool {
        self.problem.is_none()
    }

    /// No solution costs less. It is [`Cost::FORBIDDEN`] after a wipe-out.
    pub fn bound(&self) -> Cost {
        self.problem.as_ref().map_or(Cost::FORBIDDEN, |problem| problem.constant)
    }

    fn labels(&self, variable: VarId) -> &[u32] {
        let visible = self.network.variable_count();
        self.problem.as_ref().map_or(&[], |problem| &problem.variables[..visible][variable.index()].labels)
    }

    /// Whether `variable` keeps the value with this index.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        u32::try_from(index).is_ok_and(|label| self.labels(variable).binary_search(&label).is_ok())
    }

    /// The indexes of the values that `variable` keeps, in increasing order.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> {
        self.labels(variable).iter().map(|&label| label as usize)
    }

    /// How many values `variable` keeps.
    pub fn size(&self, variable: VarId) -> usize {
        self.labels(variable).len()
    }

    /// The network with the costs where they have moved to. Every assignment costs in it what it cost before.
    ///
    /// The bound is a term of arity 0, and a removed value is forbidden by the unary term of its variable.
    pub fn to_network(&self) -> Network {
        let mut network = self.network.with_terms([]);
        let mut add = |term: Term| network.add_term(term).expect("the term is on the network's own domains");
        add(Term::function([], CostFunction::Dense(DenseTable::new(vec![self.bound()]))));
        let Some(problem) = &self.problem else { return network };
        let visible = self.network.variable_count();
        let unaries = (0..visible).map(|variable| (vec![variable], &problem.variables[variable].unary[..]));
        let tables = problem.functions().map(|(_, function)| (function.scope.clone(), function.table.as_slice()));
        for (scope, costs) in
            unaries.chain(tables).filter(|(scope, _)| scope.iter().all(|&variable| variable < visible))
        {
            let strides = crate::problem::tables::strides(&problem.sizes(&scope));
            let label = |at: usize, variable: usize, stride: usize| {
                problem.variables[variable].labels[at / stride % problem.size(variable)]
            };
            let cells = (0..costs.len())
                .flat_map(|at| scope.iter().zip(&strides).map(move |(&variable, &stride)| label(at, variable, stride)));
            let table =
                SparseTable::new(scope.len(), Cost::FORBIDDEN, cells.collect(), costs.to_vec()).expect("whole rows");
            add(Term::function(scope.into_iter().map(VarId::from_index), CostFunction::Sparse(table)));
        }
        let hidden = (visible..problem.variables.len()).map(|hidden| hidden_term(problem, hidden));
        for term in hidden.chain(problem.lazy_terms.iter().map(|term| self.network.term(term.id).clone())) {
            add(term);
        }
        network
    }
}

/// The term that a hidden variable stands for: its least cost, given the variables around it.
fn hidden_term(problem: &Problem<'_>, hidden: usize) -> Term {
    let own = problem.variables[hidden].unary.clone();
    let tie = |(_, function): (usize, &crate::problem::Function)| {
        let variable = VarId::from_index(function.scope[0]);
        (
            variable,
            (
                problem.network.domain(variable).clone(),
                problem.variables[variable.index()].labels.clone(),
                function.table.clone(),
            ),
        )
    };
    let (scope, ties): (Vec<VarId>, Vec<_>) = problem.functions_on(hidden).map(tie).unzip();
    let cost = move |integers: &[i64]| {
        let mut totals = own.clone();
        for (&integer, (domain, labels, table)) in integers.iter().zip(&ties) {
            let value = domain.index_of(integer).and_then(|index| labels.binary_search(&(index as u32)).ok());
            let Some(value) = value else { return Cost::FORBIDDEN };
            crate::problem::tables::add(&mut totals, &table.as_slice()[value * own.len()..]);
        }
        totals.into_iter().min().unwrap_or(Cost::FORBIDDEN)
    };
    Term::function(scope, CostFunction::closure(cost))
}
