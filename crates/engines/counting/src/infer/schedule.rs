//! Which method runs when, so that an easy question is answered at once and a hard one has bounds at any time.
//!
//! 1. Unless elimination is quick, rounds of growing size bound the sum: from above with weighted mini-buckets, and from
//!    below by eliminating exactly under the cutset values of a likely assignment.
//! 2. Elimination runs, if it fits in the memory budget.
//! 3. If that has not settled it, conditioning and search with cached components take turns of doubling length.

use csp_core::{Monitor, Solution, Stop};
use csp_state::{Meter, Stopped};

use super::bounds::Bounds;
use super::{SAFETY_MARGIN, log_assignments};
use crate::allowance::with_allowance;
use crate::buckets::{LogTables, Plan};
use crate::conditioning::Conditioning;
use crate::config::Config;
use crate::cutset::{Cutset, without};
use crate::mass::{Mass, Roles};
use crate::model::Model;
use crate::order::Order;
use crate::search::{Cache, Search, Weights};

pub(super) struct Schedule<'a> {
    model: &'a Model<'a>,
    roles: &'a Roles,
    /// A cost c has the weight e<sup>-scale × c</sup>.
    scale: f64,
    config: &'a Config,
    meter: Meter<'a>,
    bounds: Bounds,
    /// The values of a good solution, or nothing.
    solution: Vec<usize>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(
        model: &'a Model<'a>,
        roles: &'a Roles,
        scale: f64,
        config: &'a Config,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        // No assignment weighs more than 1, and one that reaches the top no more than the top does.
        let assignments = log_assignments(model, roles, &model.linked);
        let excess = match model.room {
            _ if !model.wide.is_empty() => f64::INFINITY,
            Some(room) => at_most(assignments, scale * room.get() as f64),
            None => f64::NEG_INFINITY,
        };
        let bounds = Bounds::new(assignments, excess);
        Self { model, roles, scale, config, meter: Meter::new(monitor), bounds, solution: Vec::new() }
    }

    /// Bounds the sum over the linked variables, without the model's constant.
    pub(super) fn run(mut self, find_solution: &dyn Fn() -> Option<Solution>) -> Bounds {
        let ended = self.tighten(find_solution);
        if ended.is_ok() && !self.bounds.is_exact {
            self.meter.monitor().stop(Stop::MemoryBudget);
        }
        self.bounds
    }

    fn tighten(&mut self, find_solution: &dyn Fn() -> Option<Solution>) -> Result<(), Stopped> {
        let (model, config, tuning) = (self.model, self.config, &self.config.tuning);
        let tables = LogTables::new(model, self.roles, self.scale, tuning);
        let mut order = Order::new(model, &self.roles.is_maximised, config, &mut self.meter)?;
        let most_entries = config.entries_of(size_of::<f64>());
        let first_round = tuning.first_round.min(most_entries);
        if order.tuples() > tuning.most_ordering_work as f64 {
            // The order will take a while to improve, and a time limit should not find us with nothing.
            self.bound_from_above(&tables, &order, first_round)?;
            self.adopt(find_solution());
        }
        order.improve(tuning.most_ordering_work, config, &mut self.meter)?;
        self.meter.monitor().note(|| format!("elimination would visit {:.1e} tuples", order.tuples()));
        let plan = match order.tuples().is_finite() {
            true => Some(Plan::exact(model, order.variables(), &mut self.meter)?),
            false => None,
        };
        let plan = plan.filter(|plan| tables.entries_needed(plan) <= most_entries);

        // Rounds that come before an exact elimination must take only a small part of its time.
        let last_round = plan.as_ref().map_or(most_entries, |plan| plan.tuples / tuning.round_growth.powi(2));
        let mut cutset = None;
        if first_round <= last_round {
            if plan.is_none() && self.solution.is_empty() {
                self.adopt(find_solution());
            }
            let cutset = cutset.insert(Cutset::new(&order, self.roles, first_round, &mut self.meter)?);
            let rounds = std::iter::successors(Some(first_round), |round| Some(round.max(1.0) * tuning.round_growth));
            for tuples in rounds.take_while(|&tuples| tuples <= last_round) {
                self.round(&tables, &order, cutset, tuples)?;
            }
        }
        if let Some(plan) = &plan {
            let values = vec![0; model.sizes.len()];
            let mass = tables.mass(plan, &values, &mut self.meter)?;
            self.tighten_excess(plan, mass.log)?;
            self.bounds.estimate.clone_from(&mass.shares);
            self.bounds.offer_tabled(mass, true);
        }
        if self.bounds.is_exact {
            return Ok(());
        }
        if plan.is_some() && self.solution.is_empty() {
            self.adopt(find_solution());
        }
        let fixed = cutset.as_ref().map_or(&[][..], |cutset| cutset.leaving(most_entries / 2.0));
        let can_condition = plan.is_none() && !fixed.is_empty() && self.bounds.is_excess_negligible(self.bounds.upper);
        let conditioning = can_condition
            .then(|| Conditioning::new(&tables, order.variables(), fixed, tuning.node_share, &mut self.meter));
        self.take_turns(conditioning.transpose()?, &order)
    }

    /// Takes a solution as a first lower bound, and as the place where the other methods start.
    fn adopt(&mut self, solution: Option<Solution>) {
        let Some(solution) = solution else { return };
        let model = self.model;
        let value = |(variable, &index)| model.value(variable, index).expect("no value of a solution is removed");
        self.solution = solution.indexes().iter().enumerate().map(value).collect();
        let log = -self.scale * (solution.cost().get() - model.constant.get()) as f64;
        let mass = self.roles.point(log, model.linked.iter().map(|&variable| (variable, self.solution[variable])));
        self.bounds.offer_solutions(mass, false);
    }

    fn round(&mut self, tables: &LogTables<'_>, order: &Order, cutset: &Cutset, tuples: f64) -> Result<(), Stopped> {
        let likely = self.bound_from_above(tables, order, tuples)?;
        if self.model.wide.is_empty() {
            let fixed = cutset.leaving(tuples);
            let plan = Plan::exact(self.model, &without(order.variables(), fixed), &mut self.meter)?;
            for values in [&self.solution, &likely].into_iter().filter(|values| !values.is_empty()) {
                let mut mass = tables.mass(&plan, values, &mut self.meter)?;
                mass.multiply(&self.roles.point(0.0, fixed.iter().map(|&variable| (variable, values[variable]))));
                self.bounds.offer_tabled(mass, fixed.is_empty());
            }
        }
        let gap = self.bounds.upper - self.bounds.lower.log;
        self.meter.monitor().note(|| format!("within {tuples:.1e} tuples, the bounds are {gap:.6} apart"));
        Ok(())
    }

    /// Runs mini-buckets of `tuples` in all, and gives the assignment that they find likely.
    fn bound_from_above(&mut self, tables: &LogTables<'_>, order: &Order, tuples: f64) -> Result<Vec<usize>, Stopped> {
        let plan = Plan::within(self.model, order.variables(), tuples, &mut self.meter)?;
        let values = vec![0; self.model.sizes.len()];
        let (upper, likely) = tables.total_and_likely_values(&plan, &values, &mut self.meter)?;
        let is_tightest = upper <= self.bounds.upper;
        self.bounds.lower_ceiling(upper);
        if self.roles.wants_marginals && is_tightest {
            self.bounds.estimate = tables.mass(&plan, &values, &mut self.meter)?.shares;
        }
        self.tighten_excess(&plan, upper)?;
        Ok(likely)
    }

    /// Chernoff's bound: an assignment that costs at least the room r has at most e<sup>-(s - s')r</sup> times the
    /// weight that a smaller scale s' gives it.
    fn tighten_excess(&mut self, plan: &Plan, total: f64) -> Result<(), Stopped> {
        let Some(room) = self.model.room.filter(|_| self.model.wide.is_empty()) else { return Ok(()) };
        for part in [0.25, 0.5, 0.75] {
            if !self.bounds.is_excess_negligible(total) {
                let warmer = LogTables::new(self.model, self.roles, self.scale * part, &self.config.tuning);
                let warm_total = warmer.total(plan, &vec![0; self.model.sizes.len()], &mut self.meter)?;
                self.bounds.excess =
                    self.bounds.excess.min(at_most(warm_total, self.scale * (1.0 - part) * room.get() as f64));
            }
        }
        Ok(())
    }

    fn take_turns(&mut self, mut conditioning: Option<Conditioning<'_>>, order: &Order) -> Result<(), Stopped> {
        let (tuning, monitor) = (&self.config.tuning, self.meter.monitor());
        let is_reachable = conditioning.as_ref().is_some_and(|search| search.tuples() <= tuning.reachable_tuples);
        let mut work_left = if is_reachable || monitor.time_limit().is_some() { u64::MAX } else { tuning.patience };
        // With no forbidden tuple there is nothing to propagate, and search is only a slower elimination.
        let has_zeros = self.model.tables.iter().any(|table| table.costs.iter().any(|cost| cost.is_forbidden()));
        let mut cache = Cache::new(self.config.memory_budget / if conditioning.is_some() { 2 } else { 1 });
        let mut turn = tuning.first_turn.max(1);
        while !self.bounds.is_exact && work_left > 0 {
            let share = match conditioning {
                None => turn,
                Some(_) if has_zeros => turn / tuning.search_share,
                Some(_) => 0,
            };
            work_left = work_left.saturating_sub(share);
            if share > 0 {
                self.search(order, &mut cache, share)?;
            }
            if let Some(search) = conditioning.as_mut().filter(|_| !self.bounds.is_exact) {
                let start = self.meter.work();
                let mut stepped = Ok(());
                while stepped.is_ok() && !search.is_complete() && self.meter.work() - start < turn {
                    stepped = search.step(&mut self.meter);
                }
                work_left = work_left.saturating_sub(self.meter.work() - start);
                self.bounds.lower_ceiling(search.upper());
                self.bounds.offer_tabled(search.lower(), search.is_complete());
                stepped?;
                conditioning.take_if(|search| search.is_complete());
            }
            turn = turn.saturating_mul(2).min(work_left);
        }
        Ok(())
    }

    fn search(&mut self, order: &Order, cache: &mut Cache<Mass>, work: u64) -> Result<(), Stopped> {
        let (model, config, monitor) = (self.model, self.config, self.meter.monitor());
        let sums = &mut Weights { roles: self.roles, scale: self.scale };
        let search = Search { model, order: order.variables(), preferred: &self.solution, sums, cache, config };
        let (searched, was_out_of_memory) = with_allowance(monitor, work, |meter| {
            let searched = search.run(meter);
            let was_out_of_memory = !searched.is_complete && !meter.is_stopped();
            (searched, was_out_of_memory)
        });
        self.bounds.offer_solutions(searched.sum, searched.is_complete);
        if was_out_of_memory {
            monitor.stop(Stop::MemoryBudget);
        }
        if !searched.is_complete && monitor.should_stop() { Err(Stopped) } else { Ok(()) }
    }
}

/// `log - drop`, and a little more, since among huge logarithms rounding could make a real excess look negligible.
fn at_most(log: f64, drop: f64) -> f64 {
    if log.is_finite() { log - drop + SAFETY_MARGIN * (log.abs() + drop) } else { log }
}
