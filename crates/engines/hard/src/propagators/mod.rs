//! Propagators, for all but the binary constraints that `binary` lays out.
//!
//! A propagator is immutable, so workers share it. Its state lives in the store's cells and hints. It need not reach a
//! fixpoint, because its own changes wake it again. Each file says at its head how much its propagator removes, and
//! `tests/propagators.rs` holds it to that.

mod addend;
mod cardinality;
mod channel;
mod circuit;
mod compact_table;
mod element;
mod forward_check;
mod intension;
mod matching;
mod pairwise_different;
mod revise;
mod scan;
mod sum;
mod throttle;

pub(crate) use addend::{Addend, Weight};
pub(crate) use cardinality::Cardinality;
pub(crate) use channel::Channel;
pub(crate) use circuit::Circuit;
pub(crate) use compact_table::{CompactTable, Masks};
pub(crate) use element::Element;
pub(crate) use forward_check::{CostWhenFixed, ForwardCheck};
pub(crate) use intension::Intension;
pub(crate) use matching::matching;
pub(crate) use pairwise_different::PairwiseDifferent;
pub(crate) use revise::Revise;
pub(crate) use scan::{AllowedRows, ForbiddenRows};
pub(crate) use sum::{Bounds, Sum, Target};

use csp_core::Cost;
use csp_state::Meter;
use fearless_simd::Level;

use crate::halt::Filtering;
use crate::store::{Store, Var};

/// Which changes to its scope wake a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wake {
    /// Any.
    OnChange,
    /// Any, and it is told which positions changed.
    OnChangeWithPositions,
    /// Any, once the other propagators are at rest.
    Late,
    /// A change that leaves the first variable with this many values, or fewer.
    OnFirstAt(usize),
    /// A variable is left with one value.
    OnFix,
}

/// What a worker lends to a propagator for one call.
#[derive(Debug)]
pub(crate) struct Context<'a> {
    pub(crate) meter: Meter<'a>,
    pub(crate) simd: Level,
    /// Only solutions that cost less are wanted.
    pub(crate) upper_bound: Cost,
    /// Whether tables must be filtered even where that has not paid.
    pub(crate) is_thorough: bool,
    /// See [`Wake::OnChangeWithPositions`].
    pub(crate) changed: Vec<u32>,
    // Scratch space, which means nothing between calls.
    words: Vec<u64>,
    indexes: Vec<usize>,
    integers: Vec<i64>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(meter: Meter<'a>, simd: Level, upper_bound: Cost) -> Self {
        let (changed, words, indexes, integers) = Default::default();
        Self { meter, simd, upper_bound, is_thorough: false, changed, words, indexes, integers }
    }
}

pub(crate) trait Propagator: Send + Sync {
    /// The variables whose changes wake it.
    fn scope(&self) -> &[Var];

    /// The variables that are worth branching on when it fails.
    fn branching_scope(&self) -> &[Var] {
        self.scope()
    }

    fn wake(&self) -> Wake {
        Wake::OnChange
    }

    /// Adds to `demand`, by index, how many other variables want each value of `var`, where that has a meaning.
    /// Only propagators that wake [`Wake::Late`] are asked.
    fn count_demand(&self, _var: Var, _store: &Store, _demand: &mut [u32]) {}

    /// Removes values that no solution has. It must fail if the scope is fixed to a tuple that it forbids.
    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering;
}

impl<P: Propagator> Propagator for std::sync::Arc<P> {
    fn scope(&self) -> &[Var] {
        P::scope(self)
    }

    fn wake(&self) -> Wake {
        P::wake(self)
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        P::propagate(self, store, context)
    }
}
