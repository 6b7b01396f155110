//! Strong propagation at the root, whose result is written back into the problem.
//!
//! FDAC\* comes first, then averaging sweeps with a dive now and then, then VAC. Small costs are scaled up beforehand, so
//! that fractions of a unit can move. Moved costs make every table dense and unshared, which slows the search, so they
//! are kept only where they buy something. [`Gains`] has the questions, and [`tighten`] what follows from the answers.

use csp_core::{Cost, VarId};
use csp_state::{Meter, Removal, Stopped};

use crate::bounds::{Bounds, Incumbent};
use crate::consistency::Consistency;
use crate::error::Halt;
use crate::options::{Options, Technique};
use crate::problem::{Kept, Problem};
use crate::propagation::{self, RootPropagator, Settings, Width};
use crate::search::{BestFirst, DepthFirst};
use crate::tuning;

pub(super) struct Tightened<'a> {
    /// The problem after propagation, if that is worth starting the search again for.
    pub(super) rewritten: Option<Problem<'a>>,
    /// Whether more work on the root would gain little, until the upper bound falls.
    pub(super) has_converged: bool,
}

/// What propagation has gained.
struct Gains {
    /// What sweeps and VAC added to the bound of FDAC*, and the gap that is left, both scaled.
    rise: u64,
    gap: u64,
    has_converged: bool,
    /// The values before and after.
    values: [usize; 2],
    /// The lanes of the search as it is, with only the new upper bound, and with the moved costs too.
    width: Width,
    unmoved_width: Width,
    moved_width: Width,
    is_rescaled: bool,
}

impl Gains {
    fn is_bound_stronger(&self) -> bool {
        self.rise > self.gap / tuning::WORTHY_GAIN || (!self.has_converged && self.rise > 0)
    }

    fn has_lost_values(&self) -> bool {
        (self.values[0] - self.values[1]) * tuning::WORTHY_LOSS_OF_VALUES > self.values[0]
    }

    fn narrows_without_moves(&self) -> bool {
        self.unmoved_width < self.width
    }

    fn narrows_only_with_moves(&self) -> bool {
        self.moved_width < self.width && !self.narrows_without_moves()
    }

    /// Losing values copies the tables anyway, so the moves then come free, unless they need a finer unit.
    fn are_moves_worth_keeping(&self) -> bool {
        self.is_bound_stronger() || self.narrows_only_with_moves() || (self.has_lost_values() && !self.is_rescaled)
    }
}

/// Propagates the root of `problem` for about `budget` work.
pub(super) fn tighten<'a>(
    problem: &Problem<'a>,
    incumbent: &dyn Incumbent,
    budget: u64,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Tightened<'a>, Halt> {
    let mut scaled = scaled_copy(problem, incumbent, options, meter)?;
    let bounds = Bounds::new(&scaled, incumbent);
    let order = propagation::dac_order(&scaled, options, meter)?;
    let start = meter.work();
    let mut propagator =
        propagation::build_root(&scaled, &order, Width::for_gap(scaled.gap().saturating_mul(2)), options, meter)?;
    let settings = Settings::enforcing(Consistency::FullDirectional);
    propagator.propagate_all(settings, meter)?;
    let (first_bound, mut has_converged) = (propagator.lower(), true);
    if options.uses(Technique::Vac) {
        has_converged = average(&mut *propagator, bounds, budget, options, meter)?;
        propagator.propagate_all(settings, meter)?;
        let end = meter.work() + (meter.work() - start) / tuning::VAC_SHARE;
        propagation::enforce_virtual(&mut *propagator, bounds.upper(), end, meter)?;
    }
    let (bound, kept) = (propagator.lower(), propagator.kept());
    bounds.raise(bound);
    bounds.check()?;
    if incumbent.is_shared() && meter.shares_removals() {
        meter.export_removals(removals(problem, &kept));
    }

    let (scaled_top, top) = (bounds.upper(), Bounds::new(problem, incumbent).upper());
    let gap = scaled_top.get().saturating_sub(bound.get());
    let gains = Gains {
        rise: bound.get() - first_bound.get(),
        gap,
        has_converged,
        values: [problem.value_count(), kept.iter().map(|values| values.len()).sum()],
        width: Width::for_gap(problem.gap()),
        unmoved_width: Width::for_gap(top.get().saturating_sub(problem.constant.get())),
        moved_width: Width::for_gap(gap),
        is_rescaled: scaled.scale != problem.scale,
    };
    meter.monitor().note(|| {
        let closed = 100.0 * gains.rise as f64 / (gains.rise + gap).max(1) as f64;
        format!("the root keeps {} of {} values; VAC closes {closed:.1}% of its gap", gains.values[1], gains.values[0])
    });
    let may_copy = problem.can_unshare(&kept, options.copy_room());
    let moved = (may_copy && gains.are_moves_worth_keeping()).then(|| propagator.moved_costs());
    drop(propagator);
    if let Some(moved) = moved {
        scaled.top = scaled_top;
        scaled.restrict(&kept, meter)?;
        if scaled.move_costs(&moved, meter)? {
            return Ok(Tightened { rewritten: Some(scaled), has_converged });
        }
    }
    drop(scaled);
    let mut rewritten = None;
    if gains.narrows_without_moves() || (may_copy && gains.has_lost_values()) {
        let unmoved = rewritten.insert(problem.clone());
        unmoved.top = top;
        if may_copy {
            unmoved.restrict(&kept, meter)?;
        }
    }
    Ok(Tightened { rewritten, has_converged: true })
}

/// The problem under the present upper bound and the removals of other engines, in a finer unit if its costs are small.
fn scaled_copy<'a>(
    problem: &Problem<'a>,
    incumbent: &dyn Incumbent,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<Problem<'a>, Stopped> {
    meter.spend(problem.pass_work() / 2)?;
    let mut copy = problem.clone();
    copy.top = Bounds::new(problem, incumbent).upper();
    if incumbent.is_shared() {
        copy.forbid(meter.import_removals());
    }
    if options.uses(Technique::Vac) && copy.scale == 1 && (1..tuning::SMALL_COSTS).contains(&copy.top.get()) {
        copy.rescale(tuning::COST_SCALE, meter)?;
    }
    Ok(copy)
}

/// Sweeps until the bound has all but stopped rising, and says whether it got there within `budget`.
///
/// Solutions found on the way prune, which speeds the sweeps.
fn average(
    propagator: &mut dyn RootPropagator<'_>,
    bounds: Bounds<'_>,
    budget: u64,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<bool, Halt> {
    let (start, mut spent) = (propagator.lower().get(), 0);
    let (mut rounds, mut next_dive) = (0, 1);
    loop {
        let (before, work) = (propagator.lower().get(), meter.work());
        (0..tuning::SWEEPS_PER_ROUND).try_for_each(|_| propagator.average(meter))?;
        (rounds, spent) = (rounds + 1, spent + meter.work() - work);
        bounds.raise(propagator.lower());
        bounds.check()?;
        let bound = propagator.lower().get();
        let gap = bounds.upper().get().saturating_sub(bound);
        let has_stalled = bound - before <= gap.min(bound - start) / tuning::SWEEP_STALL;
        let is_last = has_stalled || spent >= budget;
        if is_last || rounds == next_dive {
            dive(propagator, bounds, budget / tuning::ROOT_DIVE_SHARE, options, meter)?;
            next_dive *= tuning::ROUNDS_BETWEEN_DIVES;
        }
        if is_last {
            return Ok(has_stalled);
        }
    }
}

/// Dives once from the root as it stands.
fn dive(
    root: &mut dyn RootPropagator<'_>,
    bounds: Bounds<'_>,
    budget: u64,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<(), Halt> {
    let mut propagator = root.fork_at_root(meter);
    propagator.propagate_all(Settings::diving(), meter)?;
    let mut search = BestFirst::new(DepthFirst::new(propagator, false).in_dac_order(), options);
    search.open([], root.lower());
    search.dive_once(bounds, meter.work() + budget, meter)?;
    root.tighten(bounds.upper());
    if search.is_idle() { Err(Halt::Wipeout) } else { Ok(()) }
}

/// The values of the network's variables that are in no wanted solution, since propagation has not `kept` them.
///
/// A reduction maps each solution to one that is no worse, and changes only values that it removes or forbids. So what is
/// shown of any other value holds in the network too.
fn removals<'p>(problem: &'p Problem<'_>, kept: &'p Kept) -> impl Iterator<Item = Removal> + 'p {
    problem.remaining().filter(|&variable| variable < problem.network.variable_count()).flat_map(move |variable| {
        let known = &problem.variables[variable];
        let is_lost = move |&value: &usize| {
            known.unary[value] < Cost::new(problem.gap()) && kept[variable].binary_search(&value).is_err()
        };
        (0..known.labels.len()).filter(is_lost).map(move |value| {
            let label = known.labels[value] as usize;
            Removal { variable: VarId::from_index(variable), indexes: label..label + 1 }
        })
    })
}
