//! Enforcing one consistency alone.

use csp_core::{Cost, CostFunction, DenseTable, Network, SparseTable, Term, VarId};
use csp_state::Meter;

use crate::consistency::Consistency;
use crate::error::{Halt, TooManyValues};
use crate::options::Options;
use crate::problem::{self, Function, Import, Problem, tables};
use crate::propagation::{self, Settings, Width};

/// Enforces `consistency`, with the network's order as the DAC order.
///
/// If the meter stops first, the closure is the network as it was given.
///
/// # Errors
/// If the domains are too large.
pub fn enforce<'a>(
    network: &'a Network,
    consistency: Consistency,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Closure<'a>, TooManyValues> {
    problem::check_size(network)?;
    let filtered = match propagate(network, consistency, options, meter) {
        Ok(problem) => Filtered::Consistent(Box::new(problem)),
        Err(Halt::Wipeout) => Filtered::Wipeout,
        Err(Halt::Stopped) => Filtered::Untouched,
    };
    Ok(Closure { network, filtered })
}

fn propagate<'a>(
    network: &'a Network,
    consistency: Consistency,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Problem<'a>, Halt> {
    let mut problem = Problem::import(network, Import::Verbatim, options, meter)?;
    let order: Vec<usize> = problem.remaining().collect();
    let mut propagator = propagation::build_root(&problem, &order, Width::roomy(problem.gap()), options, meter)?;
    propagator.propagate_all(Settings::enforcing(consistency), meter)?;
    if consistency == Consistency::Virtual {
        propagation::enforce_virtual(&mut *propagator, problem.top, u64::MAX, meter)?;
    }
    problem.restrict(&propagator.kept(), meter)?;
    assert!(problem.move_costs(&propagator.moved_costs(), meter)?, "offsets do not wrap in roomy lanes");
    Ok(problem)
}

#[derive(Clone)]
enum Filtered<'a> {
    Consistent(Box<Problem<'a>>),
    Wipeout,
    /// The meter stopped.
    Untouched,
}

/// A network after [`enforce`]: its lower bound, the values that remain, and where the costs have moved.
#[derive(Clone)]
pub struct Closure<'a> {
    network: &'a Network,
    filtered: Filtered<'a>,
}

impl std::fmt::Debug for Closure<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Closure").field("bound", &self.bound()).finish_non_exhaustive()
    }
}

impl<'a> Closure<'a> {
    /// Whether the bound reached the top, so that there is no solution and no value remains.
    pub fn is_wipeout(&self) -> bool {
        matches!(self.filtered, Filtered::Wipeout)
    }

    /// No solution costs less. It is [`Cost::FORBIDDEN`] after a wipe-out.
    pub fn bound(&self) -> Cost {
        match &self.filtered {
            Filtered::Consistent(problem) => problem.constant,
            Filtered::Wipeout => Cost::FORBIDDEN,
            Filtered::Untouched => Cost::ZERO,
        }
    }

    /// Whether the meter stopped before the consistency held.
    pub fn is_stopped(&self) -> bool {
        matches!(self.filtered, Filtered::Untouched)
    }

    /// The labels that `variable` keeps, or None if it keeps its whole domain.
    fn labels(&self, variable: VarId) -> Option<&[u32]> {
        match &self.filtered {
            Filtered::Consistent(problem) => {
                Some(&problem.variables[..self.network.variable_count()][variable.index()].labels)
            }
            Filtered::Wipeout => Some(&[]),
            Filtered::Untouched => None,
        }
    }

    /// Whether `variable` keeps the value with this index.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        match self.labels(variable) {
            Some(labels) => u32::try_from(index).is_ok_and(|label| labels.binary_search(&label).is_ok()),
            None => index < self.size(variable),
        }
    }

    /// The indexes of the values that `variable` keeps, in increasing order.
    ///
    /// # Panics
    /// If `variable` is not one of the network.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> {
        let labels = self.labels(variable);
        (0..self.size(variable)).map(move |at| labels.map_or(at, |labels| labels[at] as usize))
    }

    /// How many values `variable` keeps.
    pub fn size(&self, variable: VarId) -> usize {
        self.labels(variable).map_or_else(|| self.network.domain(variable).len(), <[u32]>::len)
    }

    /// The network with the costs where they have moved to. Every assignment costs in it what it cost before.
    ///
    /// The bound is a term of arity 0, and a removed value is forbidden by the unary term of its variable.
    pub fn to_network(&self) -> Network {
        if self.is_stopped() {
            return self.network.clone();
        }
        let mut network = self.network.with_terms([]);
        let mut add = |term: Term| network.add_term(term).expect("the term is on the network's own domains");
        add(Term::function([], CostFunction::Dense(DenseTable::new(vec![self.bound()]))));
        let Filtered::Consistent(problem) = &self.filtered else { return network };
        let visible = self.network.variable_count();
        let unaries = (0..visible).map(|variable| (vec![variable], &problem.variables[variable].unary[..]));
        let tables = problem.functions().map(|(_, function)| (function.scope.to_vec(), function.table.as_slice()));
        for (scope, costs) in
            unaries.chain(tables).filter(|(scope, _)| scope.iter().all(|&variable| variable < visible))
        {
            let strides = tables::strides(&problem.sizes(&scope));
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
        for term in hidden.chain(problem.lazy_terms().iter().map(|term| self.network.term(term.id).clone())) {
            add(term);
        }
        network
    }
}

/// The term that a hidden variable stands for: its least cost, given the variables around it.
fn hidden_term(problem: &Problem<'_>, hidden: usize) -> Term {
    let own = problem.variables[hidden].unary.clone();
    let tie = |(_, function): (usize, &Function)| {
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
            tables::add(&mut totals, &table.as_slice()[value * own.len()..]);
        }
        totals.into_iter().min().unwrap_or(Cost::FORBIDDEN)
    };
    Term::function(scope, CostFunction::closure(cost))
}
