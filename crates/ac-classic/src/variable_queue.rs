//! The queue of variables that AC-8 and the algorithms built on it share.

use std::collections::VecDeque;

use csp_core::VarId;
use csp_core::binary::{ArcId, ArcView, Context, Halt, Pending, Step};
use fixedbitset::FixedBitSet;

/// Variables whose neighbours must be revised against them, first in first out.
#[derive(Clone, Debug, Default)]
pub(crate) struct VariableQueue {
    order: VecDeque<VarId>,
    waiting: FixedBitSet,
}

impl VariableQueue {
    pub(crate) fn new(view: &ArcView<'_>) -> Self {
        Self { order: VecDeque::new(), waiting: FixedBitSet::with_capacity(view.network().variable_count()) }
    }

    /// Revises the arcs into `changed`, and into each variable that changes in turn.
    pub(crate) fn run(
        &mut self,
        context: &mut Context<'_>,
        changed: impl IntoIterator<Item = VarId>,
        mut revise: impl FnMut(&mut Context<'_>, ArcId) -> Result<bool, Halt>,
    ) -> Result<(), Halt> {
        // A halt leaves variables behind.
        while self.pop().is_some() {}
        changed.into_iter().for_each(|variable| self.push(context, variable));
        while let Some(variable) = self.pop() {
            context.trace(|| Step::Dequeued(Pending::Variable(variable)));
            for arc in context.view().arcs_to(variable) {
                if revise(context, arc)? {
                    self.push(context, context.view().source(arc));
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, context: &Context<'_>, variable: VarId) {
        if !self.waiting.put(variable.index()) {
            context.trace(|| Step::Queued(Pending::Variable(variable)));
            self.order.push_back(variable);
        }
    }

    fn pop(&mut self) -> Option<VarId> {
        self.order.pop_front().inspect(|variable| self.waiting.remove(variable.index()))
    }
}
