//! The loop that brings the state to a fixpoint of the chosen consistency.

use super::state::{State, Step, Wipeout};
use crate::Consistency;
use crate::kernel::{Block, Kernel, vectorised};

/// A rise of the bound by at most one in so many parts of the gap is tiny.
const TINY_PARTS: u64 = 64;
/// In a dense network one rise can stir every edge, so the work between rises uses up patience too.
const WORK_PER_PATIENCE: u64 = 1 << 16;

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Does the pending work, the cheapest and most telling first.
    #[inline(never)]
    pub(super) fn reach_fixpoint<K: Kernel<B>>(&mut self, kernel: K) -> Step {
        vectorised!(kernel, {
            let consistency = self.tactics.consistency;
            let supports = !matches!(consistency, Consistency::Node | Consistency::Directional);
            let full_supports = !matches!(consistency, Consistency::Node | Consistency::Arc);
            let existential = matches!(consistency, Consistency::ExistentialDirectional | Consistency::Virtual);
            let (mut patience, mut last_raise) = (self.tactics.patience, self.work);
            if self.gap() == 0 {
                return Err(Wipeout);
            }
            while let Some(variable) = self.pending.decided.pop() {
                self.project_to_bound(kernel, variable as usize)?;
            }
            loop {
                if let Some(variable) = self.pending.fixed.pop() {
                    self.retire(kernel, variable as usize)?;
                } else if let Some(variable) = self.pending.raised.pop() {
                    if full_supports && self.is_open(variable) {
                        self.support_earlier_fully(kernel, variable)?;
                    }
                    if existential {
                        self.pending.disturbed.insert(variable);
                    }
                } else if self.gap() <= self.pruned_to {
                    self.prune_all(kernel)?;
                } else if let Some(variable) = self.pending.shrunk.pop() {
                    // All at once, since each can start a wave of full supports through the whole network.
                    let mut next = Some(variable);
                    while let Some(variable) = next {
                        if supports && self.is_open(variable) {
                            self.support_neighbours(kernel, variable, if full_supports { variable } else { 0 })?;
                        }
                        next = if self.pending.fixed.is_empty() { self.pending.shrunk.pop() } else { None };
                    }
                } else if let Some(variable) = self.pending.loose.pop() {
                    self.eliminate(kernel, variable)?;
                } else if let Some(variable) = self.pending.disturbed.pop() {
                    if self.is_open(variable) {
                        self.audit_supports(kernel, variable);
                    }
                } else if let Some(variable) = self.pending.unsupported.pop() {
                    if existential && self.is_open(variable) && !self.seek_support(kernel, variable) && patience > 0 {
                        let gap = self.gap();
                        self.gather_costs(kernel, variable)?;
                        if gap - self.gap() <= gap / TINY_PARTS {
                            patience = patience.saturating_sub(1 + (self.work - last_raise) / WORK_PER_PATIENCE);
                        }
                        last_raise = self.work;
                    }
                } else {
                    return Ok(());
                }
            }
        })
    }

    /// Makes the next propagation look again at everything about `variable`.
    pub(super) fn wake(&mut self, variable: usize) {
        if !self.is_open(variable) {
            return;
        }
        self.pruned_to = u64::MAX;
        self.groups.touch(variable);
        self.pending.decided.push(variable as u32);
        self.pending.shrunk.insert(variable);
        self.pending.raised.insert(variable);
        self.pending.unsupported.insert(variable);
        self.note_degree(variable);
        if self.size(variable) == 1 && self.tactics.assign_singletons {
            self.pending.fixed.push(variable as u32);
        }
    }
}
