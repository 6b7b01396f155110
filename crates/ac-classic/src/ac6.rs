//! AC-6: one support for each value, the least.

use csp_core::Network;
use csp_core::binary::{ArcId, ArcView, Context, FilterError, Filtered, Halt, Propagator, Removal, Session};

use crate::removed_stack::RemovedStack;
use crate::revise::revise_with;
use crate::slots::Slots;
use crate::support_lists::SupportLists;

/// AC-6: reaches arc consistency by keeping only the least support of each value, and seeking the next when that one
/// goes.
///
/// From Bessière, *Arc-consistency and arc-consistency again*, 1994, as sketched in Barták's lecture on arc consistency.
/// Removals are propagated last in first out, once every arc has had its first revision. Time O(ed²), space O(ed).
///
#[doc = example!(ac6, 32)]
pub fn ac6(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac6::new())?.finish())
}

/// [`ac6`] as a [`Propagator`].
#[derive(Clone, Debug, Default)]
pub struct Ac6 {
    lists: SupportLists,
    /// Removed values whose supported values have yet to seek another support.
    removed: RemovedStack,
}

impl Ac6 {
    /// A propagator that has seen no network yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `a` its next support, or else notes that it is about to be removed.
    fn seek(&mut self, context: &mut Context<'_>, arc: ArcId, a: usize, from: usize) -> Result<bool, Halt> {
        let support = context.find_support(arc, a, from)?;
        match support {
            Some(b) => self.lists.attach(arc, a, b),
            None => self.removed.push(context, (context.view().source(arc), a)),
        }
        Ok(support.is_some())
    }

    fn replace_supports(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        while let Some((variable, b)) = self.removed.pop(context) {
            for arc in context.view().arcs_to(variable) {
                let source = context.view().source(arc);
                while let Some(a) = self.lists.detach_first(arc, b) {
                    if context.domains().contains(source, a) && !self.seek(context, arc, a, b + 1)? {
                        context.remove_unsupported(arc, a)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Ac6 {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        *self = Self { lists: SupportLists::new(Slots::new(view, "AC-6", 8)?), removed: RemovedStack::default() };
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        for arc in context.view().arcs() {
            revise_with(context, arc, |context, a| self.seek(context, arc, a, 0))?;
        }
        self.replace_supports(context)
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.removed.start(context, removal);
        self.replace_supports(context)
    }

    fn save(&mut self) {
        self.lists.save();
    }

    fn restore(&mut self) {
        self.lists.restore();
    }
}
