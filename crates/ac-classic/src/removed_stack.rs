//! The stack of removed values that AC-4 and AC-6 share.

use csp_core::binary::{Context, Label, Pending, Removal, Step};

use crate::slots::lost_supports;

/// Removed values whose supported values have yet to hear of it, last in first out.
#[derive(Clone, Debug, Default)]
pub(crate) struct RemovedStack(Vec<Label>);

impl RemovedStack {
    /// Starts over with the values that a decision removed.
    pub(crate) fn start(&mut self, context: &Context<'_>, removal: &Removal) {
        self.0.clear();
        lost_supports(context.view(), removal).for_each(|index| self.push(context, (removal.variable(), index)));
    }

    pub(crate) fn push(&mut self, context: &Context<'_>, value: Label) {
        context.trace(|| Step::Queued(Pending::Removed(value)));
        self.0.push(value);
    }

    pub(crate) fn pop(&mut self, context: &Context<'_>) -> Option<Label> {
        self.0.pop().inspect(|&value| context.trace(|| Step::Dequeued(Pending::Removed(value))))
    }
}
