//! Decisions, and taking assigned variables out of the network.

use csp_state::bits::ones;

use super::interface::{Decision, Test};
use super::state::{Culprit, LIVE, State, Step};
use crate::kernel::{Block, Kernel, Lane, lanes_mut, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Removes the values that fail `decision`, and leaves the consequences pending.
    pub(super) fn apply(&mut self, decision: Decision) -> Step {
        let (variable, value) = (decision.variable as usize, decision.value as usize);
        let (unary, words) = (self.variables[variable].unary as usize, self.variables[variable].words as usize);
        for block in 0..self.blocks(variable) {
            let first = block * B::LANES;
            // The lanes of this block that hold the values below `end`.
            let before = |end: usize| B::ALL >> (B::LANES - end.saturating_sub(first).min(B::LANES));
            let failing = match decision.test {
                Test::Is => !(before(value + 1) & !before(value)),
                Test::IsNot => before(value + 1) & !before(value),
                Test::AtMost => !before(value + 1),
                Test::Above => before(value + 1),
            };
            let removed = self.words[words + LIVE + first / 64] >> (first % 64) & B::ALL & failing;
            if removed != 0 {
                let mut costs = [self.cells[unary + block]];
                for lane in ones(removed) {
                    if std::mem::replace(&mut lanes_mut(&mut costs)[lane], B::Lane::DEAD) == B::Lane::ZERO {
                        self.pending.raised.insert(variable);
                    }
                }
                self.cells.set(unary + block, costs[0]);
                self.remove_values(variable, block, removed)?;
            }
        }
        self.summaries.touch(variable);
        self.pending.decided.push(decision.variable);
        if decision.test == Test::Is {
            self.pending.fixed.push(decision.variable);
        }
        Ok(())
    }

    /// Projects the edges of a variable that has one value on its neighbours, and takes it out of the graph.
    #[inline(never)]
    pub(super) fn assign<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        vectorised!(kernel, {
            if !self.is_open(variable) {
                return Ok(());
            }
            debug_assert_eq!(self.size(variable), 1);
            self.close(variable);
            for slot in self.adjacency.slots(variable) {
                let id = self.adjacency.id(slot);
                let arc = self.adjacency.arc(id);
                self.drop_arc(id ^ 1);
                self.find_minima(kernel, arc);
                if self.would_add(kernel, arc.to as usize) {
                    self.culprit = Some(Culprit::of(arc));
                    self.add_minima(kernel, arc.to as usize)?;
                }
            }
            if self.layout.occurrences(variable).is_empty() {
                Ok(())
            } else {
                self.assign_in_wide_terms(kernel, variable)
            }
        })
    }

    #[inline(always)]
    pub(super) fn drop_arc(&mut self, id: usize) {
        let variable = self.adjacency.arc(id).from as usize;
        self.adjacency.detach(id);
        self.summaries.touch(variable);
        self.note_degree(variable);
    }

    #[inline(always)]
    pub(super) fn note_degree(&mut self, variable: usize) {
        if self.settings.eliminate && self.adjacency.degree(variable) <= 2 {
            self.pending.low_degree.insert(variable);
        }
    }

    /// The value of each variable, once none is open.
    pub(super) fn full_assignment(&self) -> Vec<u32> {
        let first_value = |variable| self.live(variable).next().unwrap_or(0) as u32;
        let mut values: Vec<u32> = (0..self.variables.len()).map(first_value).collect();
        // An eliminated variable answers its neighbours, which were assigned or eliminated after it.
        for variable in self.eliminated.iter().rev().map(|&variable| variable as usize) {
            let cost = |&value: &usize| {
                let pairs = self
                    .adjacency
                    .leaving(variable)
                    .map(|(_, &arc)| self.pair(arc, value, values[arc.to as usize] as usize));
                pairs.fold(self.unary(variable, value), Lane::saturating_add)
            };
            values[variable] = self.live(variable).min_by_key(cost).unwrap_or(0) as u32;
        }
        values
    }
}
