//! How much work goes to the local searches that need no propagator: annealing or tabu search, and block descent.
//!
//! Each gets a share of the work that the other methods have done, and a smaller one for each run that finds nothing.

use csp_state::{Meter, Random, Stopped};

use crate::bounds::Bounds;
use crate::local::{self, BlockDescent};
use crate::options::Options;
use crate::tuning;

/// Halves a method's share of the work for each run in a row that found nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Backoff {
    halvings: u32,
}

impl Backoff {
    pub(super) fn shorten(self, work: u64) -> u64 {
        work >> self.halvings
    }

    fn lengthen(self, wait: u64) -> u64 {
        wait << self.halvings
    }

    pub(super) fn record(&mut self, has_improved: bool, most_halvings: u32) {
        self.halvings = if has_improved { 0 } else { (self.halvings + 1).min(most_halvings) };
    }
}

/// Runs of annealing or tabu search from scratch, each longer than the last.
#[derive(Clone, Copy, Default)]
pub(super) struct LocalRuns {
    /// The work before which there is no further run.
    next: u64,
    backoff: Backoff,
}

impl LocalRuns {
    pub(super) fn is_due(&self, spent: u64) -> bool {
        spent >= self.next
    }

    /// Makes one run, when the problem has had `spent` work.
    pub(super) fn run(
        &mut self,
        bounds: Bounds<'_>,
        spent: u64,
        random: &mut Random,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let (entries, start) = (bounds.problem.entry_count() as u64, meter.work());
        let shortest =
            (tuning::FIRST_ANNEALING_TURNS * options.first_turn).min(tuning::FIRST_ANNEALING_PER_ENTRY * entries);
        let budget = self.backoff.shorten(spent / tuning::ANNEALING_SHARE).max(shortest);
        let has_improved = match local::responders(bounds.problem) {
            Some(responds) => local::search_switches(
                bounds,
                &responds,
                budget.max(tuning::TABU_WORK_PER_ENTRY * entries),
                random,
                meter,
            )?,
            None => local::anneal(bounds, budget, random, meter)?,
        };
        let work = meter.work() - start;
        self.next = 2 * (spent + work) + self.backoff.lengthen(work);
        self.backoff.record(has_improved, tuning::MOST_ANNEALING_HALVINGS);
        Ok(())
    }
}

/// Block descent: from the best solution while that is new, and else in cycles of heating and cooling.
#[derive(Clone, Copy, Default)]
pub(super) struct Descents {
    /// The work up to which it has had its share.
    paid_until: u64,
    backoff: Backoff,
    /// The last solution that it has descended from or to.
    seen: u64,
}

impl Descents {
    fn share(&self, spent: u64) -> u64 {
        self.backoff.shorten(spent.saturating_sub(self.paid_until) / tuning::BLOCK_SHARE)
    }

    /// Whether its share has grown enough to pay for a start, and for some blocks.
    pub(super) fn is_due(&self, bounds: Bounds<'_>, spent: u64) -> bool {
        let is_large = || bounds.problem.remaining().count() >= tuning::FEWEST_VARIABLES_FOR_BLOCKS;
        self.share(spent) >= tuning::SHORTEST_DESCENT_PASSES * bounds.problem.pass_work() && is_large()
    }

    /// Makes one run, when the problem has had `spent` work. It goes on past its share for as long as it gains.
    pub(super) fn run(
        &mut self,
        bounds: Bounds<'_>,
        spent: u64,
        random: &mut Random,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let (problem, share, start, upper) = (bounds.problem, self.share(spent), meter.work(), bounds.upper());
        meter.spend(problem.pass_work())?;
        let is_new = bounds.incumbent.solution_since(&mut self.seen).is_some();
        let best = bounds.incumbent.solution_since(&mut 0).map(|labels| problem.values_of(labels));
        let values = problem.fill_greedily(best.as_ref().unwrap_or(&vec![None; problem.variables.len()]));
        // A larger cluster takes more work, so the limit grows with the share.
        let tuples = ((share / tuning::BLOCK_WORK_PER_CLUSTER_TUPLE) as usize).min(options.budget_entries());
        let tuples = tuples.clamp(tuning::SMALLEST_BLOCK_CLUSTER, tuning::LARGEST_BLOCK_CLUSTER);
        let mut descent = BlockDescent::new(problem, values, tuples, random.u64(..), options);
        if is_new || best.is_none() {
            descent.descend(bounds, share, meter)?;
        }
        while meter.work() < start + share && !bounds.incumbent.is_settled() {
            descent.anneal(share, meter)?;
            descent.descend(bounds, share, meter)?;
        }
        bounds.incumbent.solution_since(&mut self.seen);
        self.paid_until = spent + (meter.work() - start);
        self.backoff.record(bounds.upper() < upper, tuning::MOST_BLOCK_HALVINGS);
        Ok(())
    }
}
