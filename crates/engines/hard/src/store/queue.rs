//! The variables whose changes are still to be propagated, each at most once.
//!
//! Small domains remove the most from their neighbours, so they go first. A heap would cost more than it gains: a fixed
//! variable jumps the queue, and otherwise the smallest of the first few is taken.

use std::collections::VecDeque;

use super::Var;
use crate::tuning;

#[derive(Clone, Debug, Default)]
pub(super) struct ChangeQueue {
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
}

impl ChangeQueue {
    /// Makes room for the next variable, and queues it.
    pub(super) fn add_variable(&mut self) {
        self.waiting.push_back(self.is_waiting.len() as u32);
        self.is_waiting.push(true);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Queues `var`, which has `size` values left.
    #[inline(always)]
    pub(super) fn push(&mut self, var: Var, size: u32) {
        if !std::mem::replace(&mut self.is_waiting[var], true) {
            if size == 1 { self.waiting.push_front(var as u32) } else { self.waiting.push_back(var as u32) }
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, sizes: &[u32]) -> Option<Var> {
        if self.waiting.len() > 1 {
            // The size above the place, so that one minimum finds both without a branch.
            let mut best = u64::MAX;
            for (at, &var) in self.waiting.iter().take(tuning::QUEUE_WINDOW).enumerate() {
                best = best.min(u64::from(sizes[var as usize]) << 32 | at as u64);
            }
            self.waiting.swap(0, best as u32 as usize);
        }
        let var = self.waiting.pop_front()? as usize;
        self.is_waiting[var] = false;
        Some(var)
    }
}
