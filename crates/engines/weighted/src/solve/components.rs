//! A problem that has fallen into independent parts. They are solved in turns, and their bounds add up.
//!
//! A part wants a solution only if it beats the part's own best, and fits under the upper bound of the whole beside the
//! lower bounds of the others.

use std::sync::{Mutex, MutexGuard, PoisonError};

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use crate::bounds::{Bounds, Incumbent};
use crate::options::Options;
use crate::problem::Problem;
use crate::tuning;

/// The solver of one part.
pub(super) trait Part<'a> {
    /// Starts on a connected problem that is reduced.
    fn start(problem: Problem<'a>, options: &Options) -> Self;
    /// The problem as it is now, unless it has split again.
    fn problem(&self) -> Option<&Problem<'a>>;
    fn take_turn(&mut self, incumbent: &dyn Incumbent, options: &Options, meter: &mut Meter<'_>)
    -> Result<(), Stopped>;
}

pub(super) struct Components<'a, P> {
    /// It has no tables, and serves to complete solutions.
    whole: Problem<'a>,
    /// The variables of each part.
    groups: Vec<Vec<usize>>,
    /// The parts that are not settled, with their numbers.
    open: Vec<(usize, P)>,
    totals: Mutex<Totals>,
    /// The last solution of the whole that the parts know of.
    seen: u64,
}

/// The solutions and bounds of all parts.
struct Totals {
    /// The best labels of each part, by the variables of the whole.
    labels: Vec<u32>,
    best: Vec<Option<Cost>>,
    lower: Vec<Cost>,
    /// The constant and all of `lower`, which cannot saturate in this width.
    total_lower: u128,
    /// The parts that have no solution.
    unsolved: usize,
    /// The variables in the solutions of parts that have come since the last report.
    changed: usize,
}

/// The incumbent of one part.
struct PartIncumbent<'s> {
    whole: Bounds<'s>,
    variables: &'s [usize],
    totals: &'s Mutex<Totals>,
    part: usize,
}

impl<'a, P: Part<'a>> Components<'a, P> {
    pub(super) fn new(
        mut whole: Problem<'a>,
        mut groups: Vec<Vec<usize>>,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        groups.sort_by_key(Vec::len);
        let open = whole.parts(&groups, meter)?.into_iter().map(|part| P::start(part, options)).enumerate().collect();
        whole.drop_tables();
        let totals = Totals {
            labels: vec![0; whole.variables.len()],
            best: vec![None; groups.len()],
            lower: vec![Cost::ZERO; groups.len()],
            total_lower: whole.constant.get().into(),
            unsolved: groups.len(),
            changed: 0,
        };
        Ok(Self { whole, groups, open, totals: Mutex::new(totals), seen: 0 })
    }

    /// Gives each part that is not settled one turn.
    pub(super) fn take_turn(
        &mut self,
        incumbent: &dyn Incumbent,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let whole = Bounds::new(&self.whole, incumbent);
        let mut options = options.clone();
        options.open_components *= self.open.len().max(1);
        let news = incumbent.solution_since(&mut self.seen).map(|labels| self.whole.with_selectors(labels));
        let mut step = Ok(());
        // A settled part is dropped at once, which gives its memory to the next.
        self.open.retain_mut(|(part, solver)| {
            let own = PartIncumbent { whole, variables: &self.groups[*part], totals: &self.totals, part: *part };
            if let (Some(labels), Some(problem), Ok(())) = (&news, solver.problem(), step) {
                own.adopt(labels, problem, meter);
            }
            if step.is_ok() && !incumbent.is_settled() && !own.is_settled() {
                step = solver.take_turn(&own, &options, meter);
            }
            if own.is_settled() {
                // A part that has no room left under the others' bounds settles the whole.
                own.raise(Cost::FORBIDDEN);
            }
            !own.is_settled()
        });
        let upper = incumbent.upper();
        lock(&self.totals).report(whole);
        if incumbent.upper() < upper {
            incumbent.solution_since(&mut self.seen);
        }
        step
    }
}

fn lock(totals: &Mutex<Totals>) -> MutexGuard<'_, Totals> {
    totals.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Totals {
    /// Offers the best solutions of all parts together.
    fn report(&mut self, whole: Bounds<'_>) {
        self.changed = 0;
        let Some(total) = self.best.iter().copied().sum::<Option<Cost>>() else { return };
        if whole.problem.constant + total < whole.upper() {
            let mut labels = self.labels.clone();
            whole.problem.complete_labels(&mut labels);
            whole.submit(labels, whole.problem.constant + total);
        }
    }
}

impl PartIncumbent<'_> {
    /// The costs of two assignments of a part differ by a multiple of the scale, so a better one is below this.
    fn to_beat(&self, best: Cost) -> Cost {
        Cost::new((best + Cost::ONE).get().saturating_sub(self.whole.problem.scale))
    }

    fn upper_in(&self, totals: &Totals) -> Cost {
        let others = totals.total_lower - u128::from(totals.lower[self.part].get());
        let room = Cost::new(u128::from(self.whole.upper().get()).saturating_sub(others) as u64);
        totals.best[self.part].map_or(room, |best| room.min(self.to_beat(best)))
    }

    /// Takes this part's share of a solution of the whole, if that is better than what it has.
    fn adopt(&self, labels: &[Option<u32>], problem: &Problem<'_>, meter: &mut Meter<'_>) {
        meter.charge(problem.pass_work() / 2);
        let own = self.variables.iter().map(|&variable| labels[variable]).collect();
        let values = problem.fill_greedily(&problem.values_of(own));
        Bounds::new(problem, self).offer(&values, problem.cost(&values), meter);
    }
}

impl Incumbent for PartIncumbent<'_> {
    fn upper(&self) -> Cost {
        self.upper_in(&lock(self.totals))
    }

    fn offer(&self, labels: Vec<u32>, cost: Cost) {
        let mut totals = lock(self.totals);
        if totals.best[self.part].is_some_and(|best| best <= cost) {
            return;
        }
        totals.unsolved -= usize::from(totals.best[self.part].replace(cost).is_none());
        self.variables.iter().zip(labels).for_each(|(&variable, label)| totals.labels[variable] = label);
        totals.changed += self.variables.len();
        // Putting a solution together costs as much as the whole problem, so it waits until enough has changed.
        if totals.unsolved == 0 && totals.changed * tuning::CHANGED_SHARE_TO_REPORT >= totals.labels.len() {
            totals.report(self.whole);
        }
    }

    fn raise(&self, bound: Cost) {
        let mut totals = lock(self.totals);
        let mut bound = bound.min(self.upper_in(&totals));
        if let Some(best) = totals.best[self.part].filter(|&best| bound >= self.to_beat(best)) {
            bound = best;
        }
        let known = totals.lower[self.part];
        totals.lower[self.part] = known.max(bound);
        totals.total_lower += u128::from(known.max(bound).get() - known.get());
        self.whole.raise(Cost::new(u64::try_from(totals.total_lower).unwrap_or(u64::MAX)));
    }

    fn is_settled(&self) -> bool {
        let totals = lock(self.totals);
        totals.lower[self.part] >= self.upper_in(&totals)
    }

    fn is_shared(&self) -> bool {
        false
    }

    fn solution_since(&self, seen: &mut u64) -> Option<Vec<Option<u32>>> {
        let totals = lock(self.totals);
        let version = u64::MAX - totals.best[self.part]?.get();
        let labels = || self.variables.iter().map(|&variable| Some(totals.labels[variable])).collect();
        (std::mem::replace(seen, version) != version).then(labels)
    }
}
