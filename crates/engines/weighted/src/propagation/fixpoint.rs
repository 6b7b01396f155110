//! The loop that brings the state to a fixpoint of the chosen consistency.
//!
//! Each move notes in a queue what it may have broken. The loop always serves the first queue that is not empty, so a
//! dearer consistency is looked at only when the cheaper ones hold.

use csp_state::Meter;

use super::state::{State, Step};
use crate::error::Halt;
use crate::kernel::{Block, Kernel, vectorised};
use crate::tuning;

/// What is left of one propagation's allowance of tiny rises.
struct Allowance {
    rises: u64,
    /// The work at the last rise through EAC*.
    last_rise: u64,
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Does the pending work, the cheapest and most telling first.
    #[inline(never)]
    pub(super) fn reach_fixpoint<K: Kernel<B>>(&mut self, kernel: K, meter: &mut Meter<'_>) -> Result<(), Halt> {
        vectorised!(kernel, {
            let mut allowance = Allowance { rises: self.settings.tiny_rises, last_rise: self.work };
            if self.gap() == 0 {
                return Err(Halt::Wipeout);
            }
            while let Some(variable) = self.pending.decided.pop() {
                self.project_to_bound(kernel, variable as usize)?;
            }
            loop {
                self.charge_if_due(meter)?;
                if let Some(variable) = self.pending.fixed.pop() {
                    self.assign(kernel, variable as usize)?;
                } else if let Some(variable) = self.pending.raised.pop() {
                    self.restore_full_supports(kernel, variable)?;
                } else if self.gap() <= self.pruned_to {
                    self.prune_all(kernel)?;
                } else if let Some(variable) = self.pending.shrunk.pop() {
                    self.restore_supports(kernel, variable, meter)?;
                } else if let Some(variable) = self.pending.low_degree.pop() {
                    self.eliminate(kernel, variable)?;
                } else if let Some(variable) = self.pending.eac_to_check.pop() {
                    self.check_existential_supports(kernel, variable);
                } else if let Some(variable) = self.pending.unsupported.pop() {
                    self.restore_existential_support(kernel, variable, &mut allowance)?;
                } else {
                    #[cfg(test)]
                    self.audit();
                    return Ok(());
                }
            }
        })
    }

    /// A free value of `variable` has gained a cost or gone.
    #[inline(always)]
    fn restore_full_supports<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        if !self.is_open(variable) {
            return Ok(());
        }
        if self.settings.consistency.has_full_supports() {
            self.support_earlier_fully(kernel, variable)?;
        }
        if self.settings.consistency.has_existential_supports() {
            self.pending.eac_to_check.insert(variable);
        }
        if self.layout.occurrences(variable).is_empty() { Ok(()) } else { self.check_watches(variable) }
    }

    /// Serves `first` and then the other shrunk variables in one go, since each can start a wave of full supports
    /// through the whole network. An assignment ends the batch.
    #[inline(always)]
    fn restore_supports<K: Kernel<B>>(&mut self, kernel: K, first: usize, meter: &mut Meter<'_>) -> Result<(), Halt> {
        let (consistency, mut next) = (self.settings.consistency, Some(first));
        while let Some(variable) = next {
            if consistency.has_supports() && self.is_open(variable) {
                // Under DAC* the earlier neighbours have full supports, which are supports too.
                self.support_neighbours(kernel, variable, if consistency.has_full_supports() { variable } else { 0 })?;
                self.charge_if_due(meter)?;
            }
            next = if self.pending.fixed.is_empty() { self.pending.shrunk.pop() } else { None };
        }
        Ok(())
    }

    #[inline(always)]
    fn restore_existential_support<K: Kernel<B>>(
        &mut self,
        kernel: K,
        variable: usize,
        allowance: &mut Allowance,
    ) -> Step {
        let is_wanted = self.settings.consistency.has_existential_supports() && self.is_open(variable);
        if !is_wanted || self.find_existential_support(kernel, variable) || allowance.rises == 0 {
            return Ok(());
        }
        let gap = self.gap();
        self.enforce_existential_support(kernel, variable)?;
        if gap - self.gap() <= gap / tuning::TINY_RISE {
            let counted = 1 + (self.work - allowance.last_rise) / tuning::WORK_PER_TINY_RISE;
            allowance.rises = allowance.rises.saturating_sub(counted);
        }
        allowance.last_rise = self.work;
        Ok(())
    }

    /// Makes the next propagation look again at everything about `variable`.
    pub(super) fn enqueue(&mut self, variable: usize) {
        if !self.is_open(variable) {
            return;
        }
        self.pruned_to = u64::MAX;
        self.summaries.touch(variable);
        self.pending.decided.push(variable as u32);
        self.pending.shrunk.insert(variable);
        self.pending.raised.insert(variable);
        self.pending.unsupported.insert(variable);
        self.note_degree(variable);
        if self.size(variable) == 1 && self.settings.assign_singletons {
            self.pending.fixed.push(variable as u32);
        }
    }
}
