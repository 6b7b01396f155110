//! AC-2: one more variable at a time.

use std::collections::BTreeSet;

use csp_core::binary::{ArcId, Context, FilterError, Filtered, Halt, Propagator, Removal, Session, Step};
use csp_core::{Network, VarId};

use crate::revise;

/// AC-2: reaches arc consistency by bringing the variables in one at a time, and keeping the part so far consistent.
///
/// Waltz's labelling algorithm as generalised by Mackworth, *Consistency in networks of relations*, 1977, and taught in
/// Barták's lecture on arc consistency. Unlike there, it stops at the first empty domain. Time O(ed³), space O(e).
///
#[doc = example!(ac2, 26)]
pub fn ac2(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac2::new())?.finish())
}

/// [`ac2`] as a [`Propagator`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ac2 {}

impl Ac2 {
    /// A propagator that has seen no network yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Propagator for Ac2 {
    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        let view = context.view();
        for newest in view.network().variables() {
            let back: BTreeSet<ArcId> = view.arcs_from(newest).filter(|&arc| view.target(arc) < newest).collect();
            let forth = back.iter().map(|arc| arc.reversed()).collect();
            revise_in_waves(context, back, forth, |variable| variable <= newest)?;
        }
        Ok(())
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        let first = context.view().arcs_to(removal.variable()).collect();
        revise_in_waves(context, first, BTreeSet::new(), |_| true)
    }
}

/// Revises `wave`, then `next` with the arcs that this disturbed among the variables that are in, and so on.
fn revise_in_waves(
    context: &mut Context<'_>,
    mut wave: BTreeSet<ArcId>,
    mut next: BTreeSet<ArcId>,
    is_in: impl Fn(VarId) -> bool,
) -> Result<(), Halt> {
    let view = context.view();
    wave.iter().chain(&next).for_each(|&arc| context.trace_arc(Step::Queued, arc));
    while !wave.is_empty() {
        for arc in wave {
            context.trace_arc(Step::Dequeued, arc);
            if revise(context, arc)? {
                let into = view.arcs_to(view.source(arc));
                for other in into.filter(|&other| other != arc.reversed() && is_in(view.source(other))) {
                    if next.insert(other) {
                        context.trace_arc(Step::Queued, other);
                    }
                }
            }
        }
        wave = std::mem::take(&mut next);
    }
    Ok(())
}
