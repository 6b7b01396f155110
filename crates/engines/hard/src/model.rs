//! A network in the engine's own terms. It never changes, so workers share it.

use std::sync::Arc;

use crate::binary::{BlockedArcs, PackedArcs, Promise};
use crate::propagators::{Propagator, Sum, Wake};
use crate::store::{Store, Var};

/// Marks a [`Watch`] whose propagator does not ask which positions changed.
pub(crate) const NO_POSITION: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    pub(crate) propagator: u32,
    pub(crate) position: u32,
    /// The propagator sleeps while the variable has more values than this.
    pub(crate) wakes_at: u32,
    pub(crate) is_late: bool,
}

/// The binary constraints that have no propagator.
#[derive(Debug)]
pub(crate) enum Arcs {
    Packed(Box<PackedArcs>),
    Blocked(BlockedArcs),
}

pub(crate) struct Model<'a> {
    /// The domains before any propagation. Each worker starts from a copy.
    pub(crate) store: Store,
    /// The variables from this one on are functions of those before.
    pub(crate) network_variables: usize,
    pub(crate) arcs: Arcs,
    pub(crate) promise: Promise,
    pub(crate) propagators: Vec<Box<dyn Propagator + 'a>>,
    /// The total cost and its place among the propagators, unless it is always zero.
    pub(crate) objective: Option<(usize, Arc<Sum>)>,
    pub(crate) watches: Watches,
    /// For each variable, the number of constraints on it.
    pub(crate) degrees: Vec<u32>,
    /// Variables never to branch on. Propagation fixes them once the others are fixed.
    pub(crate) never_branched: Vec<Var>,
    /// Each variable that took over the binary constraints of another, with that other.
    pub(crate) merged: Vec<(Var, Var)>,
}

/// For each variable, the propagators that it wakes, by decreasing [`Watch::wakes_at`].
#[derive(Debug)]
pub(crate) struct Watches {
    starts: Vec<usize>,
    watches: Vec<Watch>,
}

impl Watches {
    pub(crate) fn new(variable_count: usize, propagators: &[Box<dyn Propagator + '_>]) -> Self {
        let mut lists = vec![Vec::new(); variable_count];
        for (number, propagator) in propagators.iter().enumerate() {
            let wake = propagator.wake();
            let (watched, wakes_at) = match wake {
                Wake::OnFirstAt(size) => (&propagator.scope()[..1], size as u32),
                Wake::OnFix => (propagator.scope(), 1),
                _ => (propagator.scope(), u32::MAX),
            };
            for (position, &var) in watched.iter().enumerate() {
                let position = if wake == Wake::OnChangeWithPositions { position as u32 } else { NO_POSITION };
                lists[var].push(Watch { propagator: number as u32, position, wakes_at, is_late: wake == Wake::Late });
            }
        }
        let (mut starts, mut watches) = (vec![0], Vec::new());
        for mut list in lists {
            list.sort_by_key(|watch| std::cmp::Reverse(watch.wakes_at));
            watches.append(&mut list);
            starts.push(watches.len());
        }
        Self { starts, watches }
    }

    #[inline(always)]
    pub(crate) fn of(&self, var: Var) -> &[Watch] {
        &self.watches[self.starts[var]..self.starts[var + 1]]
    }
}
