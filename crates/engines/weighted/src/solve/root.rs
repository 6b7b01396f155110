//! Strong propagation at the root, whose result is written back into the problem.

use super::{Context, Stake, order};
use crate::engine::{self, RootEngine, Tactics, Width, Wipeout};
use crate::problem::Problem;
use crate::search::BestFirst;
use crate::{Consistency, Technique};

/// Costs are multiplied by this where they are small, so that fractions of a unit can move.
const FINER: u64 = 64;
const SMALL_COSTS: u64 = 1 << 24;
const SWEEPS_AT_A_TIME: usize = 3;
/// The sweeps do better than a long run of tiny rises.
const MOST_PATIENCE: u64 = 256;
/// Sweeps stop once they add less than one in so many parts of the gap, or of what they have gained.
const STALL_PARTS: u64 = 200;
/// Moved costs slow the search, so they are kept only if they add one in so many parts of the gap to the bound.
const WORTHY_PARTS: u64 = 10;

pub(super) struct Root<'r> {
    context: Context<'r>,
    budget: u64,
    /// The labels of the best solution known.
    guide: &'r mut Vec<u32>,
    pub(super) work: u64,
    /// Whether the bound stopped rising before the budget ran out.
    pub(super) converged: bool,
}

impl<'r> Root<'r> {
    pub(super) fn new(context: Context<'r>, budget: u64, guide: &'r mut Vec<u32>) -> Self {
        Self { context, budget, guide, work: 0, converged: true }
    }

    /// The problem after propagation, if that is worth starting the search again for.
    pub(super) fn tighten<'a>(&mut self, problem: &Problem<'a>) -> Result<Option<Problem<'a>>, Wipeout> {
        let (context, options) = (self.context, self.context.options);
        let mut fine = problem.clone();
        fine.top = context.stake(problem).upper();
        if options.uses(Technique::Vac) && fine.scale == 1 && (1..SMALL_COSTS).contains(&fine.top.get()) {
            fine.rescale(FINER);
        }
        let stake = context.stake(&fine);
        let width = Width::for_gap(fine.gap().saturating_mul(2));
        let order = order::dac_order(&fine, options);
        if stake.should_stop() {
            return Ok(None);
        }
        let mut engine = engine::build_root(&fine, &order, options.level, width);
        let tactics = Tactics {
            patience: (engine.variable_count() as u64 / 4).min(MOST_PATIENCE),
            ..Tactics::enforcing(Consistency::ExistentialDirectional)
        };
        engine.adopt(tactics)?;
        let cheap_bound = engine.lower();
        if options.uses(Technique::Vac) && !stake.should_stop() {
            self.average(&mut *engine, stake)?;
            engine.adopt(tactics)?;
            // After the sweeps VAC has little left to find, and finds it slowly.
            let end = engine.work() + engine.work() / 16;
            engine::enforce_virtual(&mut *engine, stake.upper(), |work| work >= end || stake.should_stop())?;
        }
        self.work += engine.work();
        stake.raise(engine.lower());
        if stake.should_stop() {
            return Ok(None);
        }
        let (bound, reformulation) = (engine.lower(), engine.reformulation());
        drop(engine);

        let kept: usize = reformulation.kept.iter().map(Vec::len).sum();
        let (upper, gain) = (stake.upper(), bound.get() - cheap_bound.get());
        let gap = upper.get().saturating_sub(bound.get());
        stake.note(|| {
            let closed = 100.0 * gain as f64 / (gain + gap).max(1) as f64;
            format!("the root keeps {kept} of {} values; VAC closes {closed:.1}% of its gap", problem.value_count())
        });
        let mut plain = problem.clone();
        plain.top = context.stake(problem).upper();
        let stronger = gain > gap / WORTHY_PARTS || (!self.converged && gain > 0);
        let smaller = kept * 10 < problem.value_count() * 9;
        let narrower = |gap: u64| Width::for_gap(gap) < Width::for_gap(problem.gap());
        if !problem.can_unshare(&reformulation.kept, options.copy_room()) {
            self.converged = true;
            return Ok(narrower(plain.gap()).then_some(plain));
        }
        if stronger || (narrower(gap) && !narrower(plain.gap())) || (smaller && fine.scale == plain.scale) {
            fine.top = upper;
            if fine.reformulate(&reformulation) {
                return Ok(Some(fine));
            }
        }
        self.converged = true;
        Ok((smaller || narrower(plain.gap())).then(|| {
            plain.restrict(&reformulation.kept);
            plain
        }))
    }

    /// Sweeps until the bound has all but stopped rising. Solutions found on the way prune, which speeds the sweeps.
    fn average(&mut self, engine: &mut dyn RootEngine<'_>, stake: Stake<'_>) -> Result<(), Wipeout> {
        let (start, end) = (engine.lower().get(), engine.work() + self.budget);
        for round in 1u64.. {
            let before = engine.lower().get();
            (0..SWEEPS_AT_A_TIME).try_for_each(|_| engine.average())?;
            let bound = engine.lower().get();
            stake.raise(engine.lower());
            let gap = stake.upper().get().saturating_sub(bound);
            self.converged = bound - before <= gap.min(bound - start) / STALL_PARTS;
            let last = self.converged || engine.work() >= end;
            if stake.should_stop() {
                break;
            }
            if last || (round.is_power_of_two() && round.ilog2() % 2 == 0) {
                self.probe(engine, stake)?;
            }
            if last {
                break;
            }
        }
        Ok(())
    }

    /// Dives once from the root as it stands.
    fn probe(&mut self, engine: &mut dyn RootEngine<'_>, stake: Stake<'_>) -> Result<(), Wipeout> {
        let mut diver = engine.fork_at_root();
        diver.adopt(Tactics::probing())?;
        let mut search = BestFirst::new(diver, &[], &self.context.options.clone().without(Technique::Splitting));
        search.open([], engine.lower());
        search.dive_once(stake, self.budget / 4);
        self.work += search.work() - engine.work();
        if let Some(values) = search.best_values() {
            *self.guide = stake.problem.complete(&values);
        }
        engine.tighten(stake.upper());
        if search.is_idle() { Err(Wipeout) } else { Ok(()) }
    }
}
