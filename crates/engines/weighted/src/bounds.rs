//! Where solutions and proved bounds go, and where the upper bound comes from.
//!
//! An [`Incumbent`] speaks in labels and in unscaled costs. [`Bounds`] is its view from one problem, which speaks in that
//! problem's values and scaled costs. A bound is always a claim about *wanted* solutions only: those below the upper bound.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use csp_core::{Cost, Monitor};
use csp_state::Meter;

use crate::error::Halt;
use crate::problem::{Problem, tables};

/// Keeps the best solution and the proved bound of the whole network, or of one component.
pub(crate) trait Incumbent: Sync {
    /// Only solutions that cost less than this are wanted. It never rises.
    fn upper(&self) -> Cost;
    /// Takes a solution that is wanted, as the labels of all the problem's variables.
    fn offer(&self, labels: Vec<u32>, cost: Cost);
    /// Takes a proof that no wanted solution costs less than `bound`.
    fn raise(&self, bound: Cost);
    /// Whether no wanted solution is left.
    fn is_settled(&self) -> bool;
    /// Whether this is the whole network's, so that root removals can go to other engines and come from them.
    fn is_shared(&self) -> bool;
    /// The labels of the best solution, whoever found it, if it has changed since the call that set `seen`, which starts
    /// at 0. Variables that the engine added may be missing or have none.
    fn solution_since(&self, seen: &mut u64) -> Option<Vec<Option<u32>>>;
}

/// The incumbent of the whole network, which passes everything on to the monitor.
pub(crate) struct NetworkIncumbent<'m> {
    monitor: &'m Monitor<'m>,
    /// It hears nothing of what others find. Workers that prepare in isolation all come to the same problem, which they
    /// must if a path is to mean the same to them.
    isolated: bool,
    /// What this engine alone has found and proved.
    upper: AtomicU64,
    lower: AtomicU64,
    labels: Mutex<Vec<u32>>,
}

impl<'m> NetworkIncumbent<'m> {
    pub(crate) fn new(monitor: &'m Monitor<'m>) -> Self {
        let upper = monitor.network().top().get().into();
        Self { monitor, isolated: false, upper, lower: 0.into(), labels: Mutex::default() }
    }

    pub(crate) fn isolated(monitor: &'m Monitor<'m>) -> Self {
        Self { isolated: true, ..Self::new(monitor) }
    }
}

impl Incumbent for NetworkIncumbent<'_> {
    fn upper(&self) -> Cost {
        if self.isolated { Cost::new(self.upper.load(Relaxed)) } else { self.monitor.upper_bound() }
    }

    fn offer(&self, labels: Vec<u32>, cost: Cost) {
        let visible = labels.iter().take(self.monitor.network().variable_count());
        let confirmed = self.monitor.offer(visible.map(|&label| label as usize).collect(), cost).cost().get();
        let mut best = self.labels.lock().unwrap_or_else(PoisonError::into_inner);
        if confirmed < self.upper.fetch_min(confirmed, Relaxed) {
            *best = labels;
        }
    }

    fn raise(&self, bound: Cost) {
        self.monitor.raise_lower_bound(bound);
        self.lower.fetch_max(bound.get(), Relaxed);
    }

    fn is_settled(&self) -> bool {
        let lower = if self.isolated { Cost::new(self.lower.load(Relaxed)) } else { self.monitor.lower_bound() };
        lower >= self.upper()
    }

    fn is_shared(&self) -> bool {
        !self.isolated
    }

    fn solution_since(&self, seen: &mut u64) -> Option<Vec<Option<u32>>> {
        let upper = self.upper().get();
        let improvement = self.monitor.network().top().get().saturating_sub(upper);
        if std::mem::replace(seen, improvement) == improvement {
            return None;
        }
        if upper == self.upper.load(Relaxed) {
            return Some(
                self.labels.lock().unwrap_or_else(PoisonError::into_inner).iter().copied().map(Some).collect(),
            );
        }
        let solution = self.monitor.solution()?;
        Some(solution.indexes().iter().map(|&index| Some(index as u32)).collect())
    }
}

/// An incumbent, seen in the units and the numbering of a problem.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'b> {
    pub(crate) problem: &'b Problem<'b>,
    pub(crate) incumbent: &'b dyn Incumbent,
}

impl<'b> Bounds<'b> {
    pub(crate) fn new(problem: &'b Problem<'b>, incumbent: &'b dyn Incumbent) -> Self {
        Self { problem, incumbent }
    }

    /// Only solutions that cost less than this are wanted.
    pub(crate) fn upper(self) -> Cost {
        self.scaled(self.incumbent.upper()).min(self.problem.top)
    }

    /// The least cost here that stands for at least `bound` in the incumbent's units.
    pub(crate) fn scaled(self, bound: Cost) -> Cost {
        let below = tables::less(bound, Cost::ONE).get().saturating_mul(self.problem.own_scale);
        Cost::new(below) + bound.min(Cost::ONE)
    }

    /// A bound in the incumbent's units. One that reaches the upper bound says that nothing is left.
    pub(crate) fn unscaled(self, bound: Cost) -> Cost {
        if bound >= self.upper() { Cost::FORBIDDEN } else { Cost::new(bound.get().div_ceil(self.problem.own_scale)) }
    }

    /// Offers the values of the remaining variables, and says whether they were wanted.
    pub(crate) fn offer(self, values: &[u32], cost: Cost, meter: &mut Meter<'_>) -> bool {
        cost < self.upper() && self.offer_labels(self.problem.complete(values), cost, meter)
    }

    /// The same with the labels of all variables.
    pub(crate) fn offer_labels(self, labels: Vec<u32>, cost: Cost, meter: &mut Meter<'_>) -> bool {
        let wanted = cost < self.upper();
        if wanted {
            // Postsolve, and the monitor's check against the network.
            meter.charge(60 * labels.len() as u64);
            self.submit(labels, cost);
        }
        wanted
    }

    /// Passes on a solution that is known to be wanted.
    pub(crate) fn submit(self, labels: Vec<u32>, cost: Cost) {
        self.incumbent.offer(labels, Cost::new(cost.get() / self.problem.own_scale));
    }

    pub(crate) fn raise(self, bound: Cost) {
        self.incumbent.raise(self.unscaled(bound));
    }

    /// Fails with a wipe-out if nothing is left to prove, whoever has settled that.
    pub(crate) fn check(self) -> Result<(), Halt> {
        if self.incumbent.is_settled() { Err(Halt::Wipeout) } else { Ok(()) }
    }
}
