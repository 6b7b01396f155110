//! Finding a solution, and then closing the gap between the best one and the bound.
//!
//! Four strategies take turns on one solver, so what any of them learns serves all.
//!
//! | Strategy | Closes the gap | Suits |
//! | --- | --- | --- |
//! | `descent` | From above, and proves by exhaustion | Schedules, and most models of constraints |
//! | [`cores`](crate::cores) | From below | Sums of which few terms must be paid |
//! | [`relaxation`](crate::relaxation) | From both sides | Packing, covering, assignment and routing |
//! | `neighbourhoods` | From above | Models that are too large to prove |
//!
//! Nothing in the model says which will win, so `shares` divides the work by what they achieve.

mod descent;
mod neighbourhoods;
mod objective;
mod shares;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use csp_core::Stop;
use csp_state::{Meter, Stopped};

use self::descent::Descent;
use self::neighbourhoods::Neighbourhoods;
use self::shares::{Shares, Strategy};
use crate::cores::Cores;
use crate::encode::CostSum;
use crate::model::Model;
use crate::relaxation::Relaxation;
use crate::solver::{Answer, ClausePool, Lit};
use crate::symmetry::Symmetries;
use crate::{Config, tuning};

/// Solves the network of the meter's monitor, to which it gives its solutions and bounds.
///
/// It has proved its answer if the monitor's bounds have met. Otherwise it was stopped, ran out of memory, or cannot take
/// the network because a value is beyond 2⁵⁸.
pub fn solve(meter: &mut Meter<'_>, config: &Config) {
    let workers = config.threads.max(1);
    let pool = ClausePool::new(workers);
    let work = |meter: Meter<'_>, worker: usize| {
        let (seed, memory_budget) = (config.seed.wrapping_add(worker as u64), config.memory_budget / workers);
        let config = Config { seed, memory_budget, ..config.clone() };
        let Ok(mut model) = Model::new(&meter, &config) else { return };
        if workers > 1 {
            model.join(&pool, worker);
        }
        let _stopped_or_proved: Result<(), Stopped> = Optimiser::new(model, &config).run();
    };
    // A panic in a user's closure must stop the other workers, and reach the caller as it was.
    let guarded = |meter: Meter<'_>, worker: usize| {
        let monitor = meter.monitor();
        catch_unwind(AssertUnwindSafe(|| work(meter, worker))).inspect_err(|_| monitor.stop(Stop::Cancelled))
    };
    let ending = std::thread::scope(|scope| {
        let start = |worker: usize| {
            let (meter, thread) = (meter.fork(), std::thread::Builder::new().stack_size(tuning::STACK_BYTES));
            thread.spawn_scoped(scope, move || guarded(meter, worker)).ok()
        };
        // A thread that cannot be started is only one worker fewer.
        let others: Vec<_> = (1..workers).filter_map(start).collect();
        guarded(meter.fork(), 0)?;
        others.into_iter().try_for_each(|other| other.join()?)
    });
    if let Err(panic) = ending {
        resume_unwind(panic);
    }
}

struct Optimiser<'a> {
    model: Model<'a>,
    /// The cost in its parts, and its least value before any search.
    cost: CostSum,
    floor: i128,
    /// The strategies that may have turns.
    strategies: Vec<Strategy>,
    shares: Shares,
    /// The work of the shortest turn, and about what it takes to build the relaxation.
    least_turn: u64,
    work_to_relax: u64,
    symmetries: Symmetries,
    descent: Descent,
    cores: Cores,
    /// The bound of the cores when the objective was last given the cost as they write it.
    rewritten_at: i128,
    relaxation: Option<Relaxation>,
    neighbourhoods: Option<Neighbourhoods>,
    seed: u64,
}

impl<'a> Optimiser<'a> {
    fn new(mut model: Model<'a>, config: &Config) -> Self {
        let solver = &mut model.encoder.solver;
        let cost = objective::expand(&model.encoder.cost, solver);
        let floor = cost.constant + solver.activity(&cost.terms).0;
        let variables = (solver.trail.boolean_count() + solver.trail.integer_count()) as u64;
        let least_turn = tuning::LEAST_TURN + variables * tuning::TURN_PER_VARIABLE;
        Self {
            floor,
            strategies: Strategy::ALL.to_vec(),
            shares: Shares::default(),
            least_turn: if config.stress { tuning::STRESSED_TURN } else { least_turn },
            work_to_relax: if config.stress { 0 } else { solver.bytes() as u64 },
            symmetries: Symmetries::new(&model, config),
            descent: Descent::new(),
            cores: Cores::new(&cost),
            rewritten_at: floor,
            relaxation: None,
            neighbourhoods: None,
            seed: config.seed,
            cost,
            model,
        }
    }

    fn run(&mut self) -> Result<(), Stopped> {
        while self.take_turn()? {
            self.symmetries.break_if_due(&mut self.model)?;
        }
        Ok(())
    }

    /// Gives one strategy a turn, unless nothing is left to search. Says whether it did.
    fn take_turn(&mut self) -> Result<bool, Stopped> {
        if !self.model.synchronise()? {
            return Ok(false);
        }
        let ready: Vec<Strategy> = self.strategies.iter().copied().filter(|&own| self.is_ready(own)).collect();
        let strategy = self.shares.choose(ready.into_iter()).unwrap_or(Strategy::Descent);
        let (start, before) = (self.work(), self.bounds());
        let deadline =
            start + self.least_turn + (self.shares.work(strategy) / tuning::TURN_DIVISOR).min(tuning::LONGEST_TURN);
        let mut is_open = true;
        while is_open && self.work() < deadline && (strategy == Strategy::Descent || self.is_ready(strategy)) {
            self.step(strategy, deadline - self.work())?;
            is_open = self.model.synchronise()?;
        }
        let progress = self.progress(before, self.bounds());
        self.shares.record(strategy, self.work() - start, progress, self.standing(strategy));
        Ok(is_open)
    }

    fn work(&self) -> u64 {
        self.model.encoder.solver.work()
    }

    fn is_ready(&self, strategy: Strategy) -> bool {
        let has_costs = !self.cost.terms.is_empty();
        match strategy {
            Strategy::Descent => true,
            Strategy::Cores => has_costs && !self.cores.is_finished(),
            Strategy::Relaxation => {
                let searched: u64 = Strategy::ALL.iter().map(|&other| self.shares.work(other)).sum();
                searched
                    >= self.work_to_relax.saturating_mul(if has_costs { 1 } else { tuning::PATIENCE_WITHOUT_COSTS })
                    && (self.relaxation.is_some()
                        || self.model.encoder.solver.has_room_for_copies(tuning::COPIES_TO_RELAX))
            }
            Strategy::Neighbourhoods => has_costs && self.bounds().1.is_some(),
        }
    }

    /// The bound, and the cost of the best solution if there is one.
    fn bounds(&self) -> (i128, Option<i128>) {
        let (monitor, top) = (self.model.monitor, self.model.encoder.network.top());
        (monitor.lower_bound().get().into(), (monitor.upper_bound() < top).then(|| monitor.upper_bound().get().into()))
    }

    /// The part of the gap that was closed. With no solution, the gap is taken to be what the bound has gained.
    fn progress(&self, before: (i128, Option<i128>), after: (i128, Option<i128>)) -> f64 {
        match (before, after) {
            ((_, None), (_, Some(_))) => tuning::PROGRESS_OF_FIRST_SOLUTION,
            ((was, Some(cost)), (bound, Some(best))) => 1.0 - (best - bound) as f64 / (cost - was).max(1) as f64,
            ((was, _), (bound, _)) => (bound - was) as f64 / (2 * (bound - self.floor)).max(1) as f64,
        }
    }

    /// The share of a strategy that makes no progress. That of a bound grows with the part of the first gap that it closes.
    fn standing(&self, strategy: Strategy) -> f64 {
        let (best_bound, best_cost) = self.bounds();
        let strength = |bound: i128, exponent: i32| {
            let part_of =
                |limit: i128| ((bound - self.floor) as f64 / (limit - self.floor).max(1) as f64).clamp(0.0, 1.0);
            part_of(best_bound).powi(tuning::EXPONENT_OF_LEAD)
                * best_cost.map_or(tuning::GAP_CLOSED_WITHOUT_SOLUTION, part_of).powi(exponent)
        };
        let on_trial = |turns: u64| {
            let age = self.shares.work(strategy) as f64 / (turns * self.least_turn) as f64;
            tuning::LEAST_SHARE
                + if self.cost.terms.is_empty() { 0.0 } else { tuning::SHARE_ON_TRIAL / (1.0 + age * age) }
        };
        match (strategy, &self.relaxation) {
            (Strategy::Descent, _) => 1.0,
            (Strategy::Cores, _) => {
                let bound = self.cores.bound(&self.model.encoder.solver);
                on_trial(tuning::TURNS_ON_TRIAL) + tuning::SHARE_FOR_CORES * strength(bound, tuning::EXPONENT_FOR_CORES)
            }
            (Strategy::Relaxation, Some(relaxation)) => {
                let is_rising = relaxation.is_rising(self.floor, &self.model.encoder.solver);
                on_trial(if is_rising { tuning::TURNS_TO_SOLVE } else { tuning::TURNS_ON_TRIAL })
                    + tuning::SHARE_FOR_RELAXATION * strength(relaxation.bound(), tuning::EXPONENT_FOR_RELAXATION)
            }
            (Strategy::Relaxation, None) => tuning::LEAST_SHARE,
            (Strategy::Neighbourhoods, _) => on_trial(1),
        }
    }

    /// Lets `strategy` go on until it finds a solution, or for about `work` units.
    fn step(&mut self, strategy: Strategy, work: u64) -> Result<(), Stopped> {
        match strategy {
            Strategy::Descent => self.descent.step(&mut self.model, work),
            Strategy::Cores => self.find_cores(work),
            Strategy::Relaxation => self.branch_and_cut(work),
            Strategy::Neighbourhoods => {
                let Some(best) = self.model.monitor.solution() else { return self.descent.step(&mut self.model, work) };
                let (network, seed) = (self.model.encoder.network, self.seed);
                let search = |model: &mut Model<'_>, lits: &[Lit], work| model.encoder.solver.search(lits, work);
                self.neighbourhoods.get_or_insert_with(|| Neighbourhoods::new(network, seed)).step(
                    &mut self.model,
                    &best,
                    search,
                )
            }
        }
    }

    fn find_cores(&mut self, work: u64) -> Result<(), Stopped> {
        // A core that rests on the cost of the best solution has nearly every term in it.
        self.model.enforce_cost_rows(false);
        self.cores.run(&mut self.model, work)?;
        self.model.encoder.solver.backtrack(0);
        self.model.enforce_cost_rows(true);
        // The rewritten cost propagates from the bound of the cores, and not from the floor.
        let bound = self.cores.bound(&self.model.encoder.solver);
        if self.bounds().1.is_some_and(|best| (bound - self.rewritten_at) * tuning::GAP_PER_REWRITING > best - bound) {
            self.rewritten_at = bound;
            self.model.rewrite_cost(&self.cores.cost())?;
        }
        Ok(())
    }

    fn branch_and_cut(&mut self, work: u64) -> Result<(), Stopped> {
        let Some(relaxation) = &mut self.relaxation else {
            self.relaxation = Relaxation::new(&mut self.model, &self.cost)?;
            if self.relaxation.is_none() {
                self.strategies.retain(|&strategy| strategy != Strategy::Relaxation);
                self.work_to_relax = u64::MAX;
            }
            return Ok(());
        };
        let solver = &mut self.model.encoder.solver;
        let (deadline, rounds) = (solver.work() + work, relaxation.rounds());
        let was_cutting = relaxation.wants_cuts(solver);
        relaxation.tighten(solver, work)?;
        self.model.raise_bound(relaxation.bound());
        let solver = &mut self.model.encoder.solver;
        let mut answer = Answer::Undecided;
        if was_cutting && relaxation.rounds() > rounds {
            answer = relaxation.round(solver, self.least_turn.max(work / tuning::CUTTING_PER_ROUNDING))?;
        }
        if answer == Answer::Undecided && relaxation.rounds() > 0 && solver.work() < deadline {
            answer = relaxation.search(solver, &[], work)?;
        }
        if answer == Answer::Satisfiable {
            self.model.keep_solution()?;
        }
        Ok(())
    }
}
