//! Where a search sends what it finds.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::{Cost, Monitor};

use crate::problem::{Problem, tables};

/// Whoever wants a problem solved: the user's monitor, or the problem that it is a part of.
pub(crate) trait Goal: Sync {
    /// Only solutions that cost less than this are wanted. It never rises.
    fn upper(&self) -> Cost;
    /// Takes a solution that is wanted, as the labels of all the problem's variables.
    fn offer(&self, labels: Vec<u32>, cost: Cost);
    /// Takes a proof that no wanted solution costs less than `bound`.
    fn raise(&self, bound: Cost);
    /// Whether no wanted solution is left.
    fn is_settled(&self) -> bool;
}

impl Goal for Monitor<'_> {
    fn upper(&self) -> Cost {
        self.upper_bound()
    }

    fn offer(&self, labels: Vec<u32>, cost: Cost) {
        let visible = labels.into_iter().take(self.network().variable_count());
        Monitor::offer(self, visible.map(|label| label as usize).collect(), cost);
    }

    fn raise(&self, bound: Cost) {
        self.raise_lower_bound(bound);
    }

    fn is_settled(&self) -> bool {
        self.lower_bound() >= self.upper_bound()
    }
}

/// Tells a monitor all that it finds, and hears nothing of what others find. Workers that prepare under this goal all
/// come to the same problem, which they must if paths are to mean the same to them.
pub(super) struct Secluded<'m> {
    monitor: &'m Monitor<'m>,
    upper: AtomicU64,
    lower: AtomicU64,
}

impl<'m> Secluded<'m> {
    pub(super) fn new(monitor: &'m Monitor<'m>) -> Self {
        Self { monitor, upper: monitor.network().top().get().into(), lower: 0.into() }
    }
}

impl Goal for Secluded<'_> {
    fn upper(&self) -> Cost {
        Cost::new(self.upper.load(Relaxed))
    }

    fn offer(&self, labels: Vec<u32>, cost: Cost) {
        Goal::offer(self.monitor, labels, cost);
        self.upper.fetch_min(cost.get(), Relaxed);
    }

    fn raise(&self, bound: Cost) {
        self.monitor.raise(bound);
        self.lower.fetch_max(bound.get(), Relaxed);
    }

    fn is_settled(&self) -> bool {
        self.lower.load(Relaxed) >= self.upper.load(Relaxed)
    }
}

/// A goal, seen in the units and the numbering of a problem.
#[derive(Clone, Copy)]
pub(crate) struct Stake<'s> {
    pub(crate) problem: &'s Problem<'s>,
    pub(crate) goal: &'s dyn Goal,
    pub(crate) monitor: &'s Monitor<'s>,
}

impl Stake<'_> {
    /// Only solutions that cost less than this are wanted.
    pub(crate) fn upper(self) -> Cost {
        self.bound_from_goal(self.goal.upper()).min(self.problem.top)
    }

    /// The least cost here that stands for at least `bound` in the goal's units.
    pub(crate) fn bound_from_goal(self, bound: Cost) -> Cost {
        let below = tables::less(bound, Cost::ONE).get().saturating_mul(self.problem.own_scale);
        Cost::new(below) + bound.min(Cost::ONE)
    }

    /// A bound in the goal's units. One that reaches the upper bound says that nothing is left.
    pub(crate) fn bound_for_goal(self, bound: Cost) -> Cost {
        if bound >= self.upper() { Cost::FORBIDDEN } else { Cost::new(bound.get().div_ceil(self.problem.own_scale)) }
    }

    /// Offers the values of the remaining variables.
    pub(crate) fn offer(self, values: &[u32], cost: Cost) {
        self.offer_labels(self.problem.complete(values), cost);
    }

    pub(crate) fn offer_labels(self, labels: Vec<u32>, cost: Cost) {
        if cost < self.upper() {
            self.goal.offer(labels, Cost::new(cost.get() / self.problem.own_scale));
        }
    }

    pub(crate) fn raise(self, bound: Cost) {
        self.goal.raise(self.bound_for_goal(bound));
    }

    /// Says that no wanted solution is left.
    pub(crate) fn settle(self) {
        self.goal.raise(Cost::FORBIDDEN);
    }

    /// Whether to stop, because of a limit or because nothing is left to prove.
    pub(crate) fn should_stop(self) -> bool {
        self.monitor.should_stop() || self.goal.is_settled()
    }

    pub(crate) fn add_nodes(self, nodes: u64) {
        self.monitor.add_nodes(nodes);
    }

    pub(crate) fn note(self, text: impl FnOnce() -> String) {
        self.monitor.note(text);
    }
}
