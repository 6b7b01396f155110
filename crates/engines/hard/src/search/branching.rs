//! The next decision.
//!
//! The variable is that of the last conflict (Lecoutre, Saïs, Tabary and Vidal, 2009), or else the best of the
//! `VariableOrder`. Its value is the saved phase, which after a solution is the value in the best one. Without a phase it
//! is the cheapest value, and without costs the first of the present [`ValueOrder`]. A wide domain is cut in half.

use csp_core::{Cost, Monitor};
use csp_parallel::{Branch, Decision};
use csp_state::bits;

use crate::model::Model;
use crate::propagators::Addend;
use crate::solver::Solver;
use crate::store::{Store, Var};
use crate::tuning;

/// How a run chooses a value that has no saved phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ValueOrder {
    /// The one that leaves most to the neighbours.
    MostSupports,
    /// The one with the fewest supports, while it still has some. Paths and tours need this.
    FewestSupports,
}

/// No value order suits every network, so runs take turns until there is a solution. A new order forgets the phases, and
/// `None` goes on with the last order and its phases.
const VALUE_ORDERS: [Option<ValueOrder>; 3] = [Some(ValueOrder::MostSupports), None, Some(ValueOrder::FewestSupports)];

pub(super) struct Branching<'a> {
    model: &'a Model<'a>,
    /// The index that each variable had in the best solution, or else at its last successful decision.
    phases: Vec<Option<u32>>,
    /// The cost of the solution that the phases come from, if they do.
    guide_cost: Option<Cost>,
    /// For each variable, what it adds to the objective.
    addends: Vec<Option<&'a Addend>>,
    /// The variable whose decision failed last. It goes first until one succeeds.
    last_conflict: Option<Var>,
    runs: usize,
    value_order: ValueOrder,
    /// Scratch space: for each value of one variable, how many others could take it.
    demand: Vec<u32>,
}

impl<'a> Branching<'a> {
    pub(super) fn new(model: &'a Model<'a>) -> Self {
        let count = model.store.variable_count();
        let mut addends = vec![None; count];
        for addend in model.objective.iter().flat_map(|(_, sum)| sum.addends()) {
            addends[addend.var] = Some(addend);
        }
        model.never_branched.iter().for_each(|&var| addends[var] = None);
        Self {
            model,
            phases: vec![None; count],
            guide_cost: None,
            addends,
            last_conflict: None,
            runs: 0,
            value_order: ValueOrder::MostSupports,
            demand: Vec::new(),
        }
    }

    /// The decision to try, or `None` if every variable is fixed.
    #[inline]
    pub(super) fn decide(&mut self, solver: &mut Solver<'_>) -> Option<Decision> {
        let store = &solver.store;
        let urgent = self.wide_addend(store).or(self.last_conflict.filter(|&var| !store.is_fixed(var)));
        let var = urgent.or_else(|| solver.order.select(store, solver.context.simd))?;
        let saved = self.phases[var].map(|index| index as usize).filter(|&index| store.contains(var, index));
        let cheapest = self.addends[var].map(|addend| addend.extremes(store).0);
        if store.has_bits(var) && store.size(var) <= tuning::ENUMERATED_VALUES {
            let index = saved.or(cheapest).unwrap_or_else(|| self.first_value(var, store));
            return Some(Decision::new(var, Branch::Eq, index));
        }
        let (low, high) = store.bounds(var);
        let (middle, wanted) = (low.midpoint(high), cheapest.or(saved).unwrap_or(low));
        Some(Decision::new(var, if wanted <= middle { Branch::Le } else { Branch::Gt }, middle))
    }

    /// Every other run after a solution first halves the widest addend of the objective, if it has many values.
    /// Otherwise each solution could be better than the last by only one.
    #[inline]
    fn wide_addend(&self, store: &Store) -> Option<Var> {
        let is_halving_run = self.guide_cost.is_some() && self.runs % 2 == 1;
        let (_, objective) = self.model.objective.as_ref().filter(|_| is_halving_run)?;
        let var = objective.addends().next()?.var;
        (self.addends[var].is_some() && store.size(var) > tuning::ENUMERATED_VALUES).then_some(var)
    }

    /// The first value of `var` in the present order: by the demand of all-different constraints, then by promise.
    #[inline]
    fn first_value(&mut self, var: Var, store: &Store) -> usize {
        let (ranks, len) = (self.model.promise.ranks(var), store.values(var).len());
        if len > tuning::ENUMERATED_VALUES {
            return store.first(var);
        }
        self.demand.clear();
        self.demand.resize(len, 0);
        if self.value_order == ValueOrder::MostSupports || ranks.is_empty() {
            for watch in self.model.watches.of(var).iter().filter(|watch| watch.is_late) {
                self.model.propagators[watch.propagator as usize].count_demand(var, store, &mut self.demand);
            }
        }
        let reversal = match self.value_order {
            ValueOrder::MostSupports => 0,
            ValueOrder::FewestSupports => u8::MAX,
        };
        let key = |&index: &usize| (self.demand[index], ranks.get(index).map_or(0, |rank| rank ^ reversal));
        bits::members(store.words(var)).min_by_key(key).expect("no domain is empty")
    }

    #[inline]
    pub(super) fn note_success(&mut self, decision: Decision) {
        self.last_conflict = None;
        if self.guide_cost.is_none() && decision.branch() == Branch::Eq {
            self.prefer(decision.variable(), decision.value());
        }
    }

    #[inline]
    pub(super) fn note_failure(&mut self, decision: Decision, depth: usize) {
        if depth >= tuning::LAST_CONFLICT_DEPTH {
            self.last_conflict = self.last_conflict.or(Some(decision.variable()));
        }
    }

    #[inline]
    pub(super) fn prefer(&mut self, var: Var, index: usize) {
        self.phases[var] = Some(index as u32);
    }

    /// Steers later runs toward the solution in `store`.
    pub(super) fn note_solution(&mut self, store: &Store, cost: Cost) {
        self.guide_cost = Some(cost);
        (0..self.phases.len()).for_each(|var| self.prefer(var, store.first(var)));
    }

    /// Steers later runs toward the monitor's solution, if that is better than any that this search has seen.
    pub(super) fn follow_best(&mut self, monitor: &Monitor<'_>) {
        let is_news = self.guide_cost.is_none_or(|cost| monitor.upper_bound() < cost);
        let Some(best) = is_news.then(|| monitor.solution()).flatten() else { return };
        self.guide_cost = Some(best.cost());
        self.phases.fill(None);
        best.indexes().iter().enumerate().for_each(|(var, &index)| self.prefer(var, index));
    }

    pub(super) fn note_restart(&mut self) {
        self.last_conflict = None;
        self.runs += 1;
        if let Some(order) = VALUE_ORDERS[self.runs % VALUE_ORDERS.len()].filter(|_| self.guide_cost.is_none()) {
            self.value_order = order;
            self.phases.fill(None);
        }
    }
}
