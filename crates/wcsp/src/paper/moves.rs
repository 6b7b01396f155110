//! What users can read of a [`Problem`] and do to it. Each move is cut to what its source holds, so none can break the
//! equivalence.

use csp_core::binary::{Halt, Label};
use csp_core::{Cost, CostFunction, DenseTable, Network, Term, VarId};

use super::tables::Arc;
use super::{Enforcer, Level, Problem, State};
use crate::Valuation;

impl<'a> Problem<'a> {
    /// The network, with its costs as they first were.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The structure S(k) in which the costs lie.
    pub fn valuation(&self) -> Valuation {
        self.state.valuation
    }

    /// C∅: no assignment costs less.
    pub fn bound(&self) -> Cost {
        self.state.bound().min(self.top())
    }

    /// The variables that have no value yet, in the network's order.
    pub fn future(&self) -> impl Iterator<Item = VarId> + use<> {
        self.network.variables().filter(|x| self.state.is_future(x.index())).collect::<Vec<_>>().into_iter()
    }

    /// The future variables that share a constraint with `variable`, in the network's order.
    pub fn neighbours(&self, variable: VarId) -> impl Iterator<Item = VarId> + use<> {
        let arcs = self.state.tables.arcs[variable.index()].iter().filter(|arc| self.state.is_future(arc.j));
        arcs.map(|arc| VarId::from_index(arc.j)).collect::<Vec<_>>().into_iter()
    }

    /// The number of [neighbours](Self::neighbours).
    pub fn future_degree(&self, variable: VarId) -> usize {
        self.state.tables.arcs[variable.index()].iter().filter(|arc| self.state.is_future(arc.j)).count()
    }

    /// The indexes of the values left to `variable`, in increasing order. You may move costs while you go through them.
    pub fn values(&self, variable: VarId) -> impl Iterator<Item = usize> + use<> {
        self.state.values(variable.index()).collect::<Vec<_>>().into_iter()
    }

    /// The number of values left to `variable`.
    pub fn size(&self, variable: VarId) -> usize {
        self.state.size(variable.index())
    }

    /// C_i(a), which is the top for a value that was removed.
    pub fn unary(&self, value: Label) -> Cost {
        if self.is_left(value) { self.state.unary(value.0.index(), value.1).min(self.top()) } else { self.top() }
    }

    /// C_ij(a, b), which takes a check. It is the top if a value was removed, and otherwise zero if the two variables
    /// are not future variables with a constraint.
    pub fn binary(&self, first: Label, second: Label) -> Cost {
        if !self.is_left(first) || !self.is_left(second) {
            return self.top();
        }
        self.arc(first, second.0).map_or(Cost::ZERO, |arc| self.check(&arc, first.1, second.1))
    }

    /// Project: moves up to `amount` to `value` from its constraint with `other`, and gives how much moved.
    ///
    /// The most that can move is the least cost of `value` with a value of `other`. Finding that takes no check.
    pub fn project(&mut self, value: Label, other: VarId, amount: Cost) -> Cost {
        let Some(arc) = self.arc(value, other) else { return Cost::ZERO };
        let costs = self.state.values(arc.j).map(|b| self.state.binary(&arc, value.1, b));
        let alpha = costs.fold(amount.min(self.top()), Cost::min);
        self.project_along(&arc, value.1, alpha);
        alpha
    }

    /// Extend: moves up to `amount` from `value` into its constraint with `other`, and gives how much moved.
    ///
    /// The most that can move is the value's unary cost.
    pub fn extend(&mut self, value: Label, other: VarId, amount: Cost) -> Cost {
        let Some(arc) = self.arc(value, other) else { return Cost::ZERO };
        let beta = amount.min(self.unary(value));
        self.extend_along(&arc, value.1, beta);
        beta
    }

    /// ProjectUnary: moves the least unary cost of `variable` to the bound.
    ///
    /// # Errors
    /// If the bound reaches the top.
    pub fn project_unary(&mut self, variable: VarId) -> Result<(), Halt> {
        self.project_to_bound(variable.index())
    }

    /// PruneVar: removes the values of `variable` that would take the bound to the top, and says whether there was one.
    ///
    /// # Errors
    /// If no value is left, or the search meets a limit.
    pub fn prune(&mut self, variable: VarId) -> Result<bool, Halt> {
        self.poll(1)?;
        let change = self.prune_variable(variable.index());
        if self.size(variable) == 0 {
            self.project_to_bound(variable.index())?;
        }
        Ok(change)
    }

    /// Enforces NC\*.
    ///
    /// # Errors
    /// If the bound reaches the top, or the search meets a limit.
    pub fn enforce_nc(&mut self) -> Result<(), Halt> {
        self.enforce_from_scratch(Level::Node)
    }

    /// Enforces AC\* by the paper's Algorithm 1.
    ///
    /// # Errors
    /// As for [`enforce_nc`](Self::enforce_nc).
    pub fn enforce_ac(&mut self) -> Result<(), Halt> {
        self.enforce_from_scratch(Level::Arc)
    }

    /// Enforces DAC\*, in the network's order, by the paper's Algorithm 2.
    ///
    /// # Errors
    /// As for [`enforce_nc`](Self::enforce_nc).
    pub fn enforce_dac(&mut self) -> Result<(), Halt> {
        self.enforce_from_scratch(Level::Directional)
    }

    /// Enforces FDAC\*, in the network's order, by the paper's Algorithm 2.
    ///
    /// # Errors
    /// As for [`enforce_nc`](Self::enforce_nc).
    pub fn enforce_fdac(&mut self) -> Result<(), Halt> {
        self.enforce_from_scratch(Level::FullDirectional)
    }

    /// The network with the costs where they now are. The bound is a term of arity 0, and a removed value is forbidden
    /// by the unary term of its variable.
    pub fn to_network(&self) -> Network {
        self.state.to_network(self.network)
    }

    fn enforce_from_scratch(&mut self, level: Level) -> Result<(), Halt> {
        Enforcer::new(self, level, (0..self.network.variable_count()).collect()).enforce(self)
    }

    fn is_left(&self, (variable, index): Label) -> bool {
        assert!(index < self.network.domain(variable).len(), "a value is out of range");
        self.state.contains(variable.index(), index)
    }

    /// The constraint between the variable of `value` and `other`, if costs can move along it.
    fn arc(&self, value: Label, other: VarId) -> Option<Arc> {
        let arc = self.state.tables.find_arc(value.0.index(), other.index());
        arc.filter(|arc| self.is_left(value) && self.state.is_future(arc.i) && self.state.is_future(arc.j))
    }
}

impl State {
    pub(crate) fn to_network(&self, original: &Network) -> Network {
        let (mut network, top) = (original.with_terms([]), self.valuation.top());
        network.set_top(top);
        let mut add = |scope: &[usize], costs: Vec<Cost>| {
            let table = DenseTable::new(costs.into_iter().map(|cost| cost.under(top)).collect());
            let term = Term::function(scope.iter().map(|&i| VarId::from_index(i)), CostFunction::Dense(table));
            network.add_term(term).expect("the term is on the network's own domains");
        };
        let indexes = |i: usize| 0..original.domain(VarId::from_index(i)).len();
        add(&[], vec![self.bound()]);
        for (i, arcs) in self.tables.arcs.iter().enumerate() {
            add(&[i], indexes(i).map(|a| if self.contains(i, a) { self.unary(i, a) } else { top }).collect());
            for arc in arcs.iter().filter(|arc| i < arc.j && self.is_future(i) && self.is_future(arc.j)) {
                add(
                    &[i, arc.j],
                    indexes(i).flat_map(|a| indexes(arc.j).map(move |b| self.binary(arc, a, b))).collect(),
                );
            }
        }
        network
    }
}
