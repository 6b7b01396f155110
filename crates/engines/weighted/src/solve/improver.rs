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

/// Runs from scratch, each longer than the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Restarts {
    /// The work before which there is no further run.
    next: u64,
    backoff: Backoff,
}

impl Restarts {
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

/// Block descent from the best solution.
#[derive(Clone, Copy, Default)]
pub(super) struct Descents {
    /// The work up to which it has had its share.
    paid_until: u64,
    backoff: Backoff,
    /// The runs that found nothing. After every other one, the limit on clusters grows, or the next run is heated.
    failures: u32,
}

impl Descents {
    fn patience(&self, spent: u64) -> u64 {
        self.backoff.shorten(spent.saturating_sub(self.paid_until) / tuning::BLOCK_SHARE)
    }

    /// A larger cluster takes more work, so the limit grows no faster than the patience does.
    fn cluster_limit(&self, patience: u64, options: &Options) -> usize {
        let affordable = (patience / tuning::BLOCK_WORK_PER_CLUSTER_TUPLE) as usize;
        let wanted = tuning::SMALLEST_BLOCK_CLUSTER.saturating_mul(4usize.saturating_pow(self.failures / 2));
        wanted
            .min(affordable)
            .min(options.budget_entries())
            .clamp(tuning::SMALLEST_BLOCK_CLUSTER, tuning::LARGEST_BLOCK_CLUSTER)
    }

    /// Whether its share has grown enough to pay for a start, and for some blocks.
    pub(super) fn is_due(&self, bounds: Bounds<'_>, spent: u64) -> bool {
        let is_large = || bounds.problem.remaining().count() >= tuning::FEWEST_VARIABLES_FOR_BLOCKS;
        self.patience(spent) >= tuning::SHORTEST_DESCENT_PASSES * bounds.problem.pass_work() && is_large()
    }

    /// Descends until its share of the work passes without a gain.
    pub(super) fn run(
        &mut self,
        bounds: Bounds<'_>,
        spent: u64,
        random: &mut Random,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let (problem, patience, start) = (bounds.problem, self.patience(spent), meter.work());
        meter.spend(problem.pass_work())?;
        let best = bounds
            .incumbent
            .solution_since(&mut 0)
            .map_or_else(|| vec![None; problem.variables.len()], |labels| problem.values_of(labels));
        let mut descent = BlockDescent::new(problem, problem.fill_greedily(&best));
        let tuples = self.cluster_limit(patience, options);
        if self.failures % 2 == 1 {
            let (hottest, start) = (tuning::BLOCK_HEAT * problem.typical_cost() as f64, meter.work());
            while let Some(left) = (start + patience).checked_sub(meter.work()) {
                descent.heat = (hottest * left as f64 / patience as f64) as u64;
                descent.step(problem, tuples, random, options, meter)?;
            }
            descent.heat = 0;
        }
        let (mut end, mut next_offer, mut has_improved) = (meter.work() + patience, meter.work() + patience, false);
        while meter.work() < end && !bounds.incumbent.is_settled() {
            if descent.step(problem, tuples, random, options, meter)? {
                end = meter.work() + patience;
            }
            if meter.work() >= next_offer.min(end) {
                meter.charge(problem.pass_work() / 2);
                has_improved |= bounds.offer(&descent.values, problem.cost(&descent.values), meter);
                next_offer = meter.work() + patience;
            }
        }
        self.paid_until = spent + (meter.work() - start);
        self.failures += u32::from(!has_improved);
        self.backoff.record(has_improved, tuning::MOST_BLOCK_HALVINGS);
        Ok(())
    }
}
