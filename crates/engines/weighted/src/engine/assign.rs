//! Decisions, and taking assigned variables out of the network.

use super::state::{LIVE, State, Step};
use super::{Decision, Test};
use crate::bits::Ones;
use crate::kernel::{Block, Kernel, Lane, lanes_mut, vectorised};

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Removes the values that fail `decision`, and leaves the consequences pending.
    pub(super) fn apply(&mut self, decision: Decision) -> Step {
        let (variable, value) = (decision.variable as usize, decision.value as usize);
        let (unary, words) = (self.variables[variable].unary as usize, self.variables[variable].words as usize);
        for block in 0..self.blocks(variable) {
            let first = block * B::LANES;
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
                for lane in Ones(removed) {
                    if std::mem::replace(&mut lanes_mut(&mut costs)[lane], B::Lane::DEAD) == B::Lane::ZERO {
                        self.pending.raised.insert(variable);
                    }
                }
                self.cells.set(unary + block, costs[0]);
                self.strike(variable, block, removed)?;
            }
        }
        self.groups.touch(variable);
        self.pending.decided.push(decision.variable);
        if decision.test == Test::Is {
            self.pending.fixed.push(decision.variable);
        }
        Ok(())
    }

    /// Projects the edges of a variable that has one value on its neighbours, and takes it out of the graph.
    #[inline(never)]
    pub(super) fn retire<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        vectorised!(kernel, {
            if !self.is_open(variable) {
                return Ok(());
            }
            self.close(variable);
            for slot in self.links.slots(variable) {
                let id = self.links.id(slot);
                let arc = self.links.arc(id);
                self.drop_arc(id ^ 1);
                self.find_minima(kernel, arc);
                if self.would_add(kernel, arc.to as usize) {
                    self.culprit = Some(arc);
                    self.add_minima(kernel, arc.to as usize)?;
                }
            }
            for at in 0..self.layout.lazy_terms_of(variable).len() {
                if let Some(last) = self.count_down(self.layout.lazy_terms_of(variable)[at] as usize) {
                    self.add_minima(kernel, last)?;
                }
            }
            Ok(())
        })
    }

    #[inline(always)]
    pub(super) fn drop_arc(&mut self, id: usize) {
        let variable = self.links.arc(id).from as usize;
        self.links.detach(id);
        self.groups.touch(variable);
        self.note_degree(variable);
    }

    #[inline(always)]
    pub(super) fn note_degree(&mut self, variable: usize) {
        if self.tactics.eliminate && self.links.degree(variable) <= 2 {
            self.pending.loose.insert(variable);
        }
    }

    /// Notes that one more variable of a term without a table is assigned. If only one is left, returns it, with the
    /// term's cost for each of its values in `minima`.
    #[cold]
    fn count_down(&mut self, term: usize) -> Option<usize> {
        let open = self.words[self.lazy_counts + term] - 1;
        self.words.set(self.lazy_counts + term, open);
        if open != 1 {
            return None;
        }
        let (layout, gap) = (std::sync::Arc::clone(&self.layout), self.gap());
        let lazy = &layout.lazy_terms[term];
        let position = lazy.scope.iter().position(|&variable| self.is_open(variable))?;
        let last = lazy.scope[position];
        let mut values: Vec<usize> = lazy.scope.iter().flat_map(|&variable| self.live(variable).next()).collect();
        for value in self.live(last).collect::<Vec<usize>>() {
            values[position] = value;
            let cost = layout.lazy_cost(term, &values).get();
            lanes_mut(&mut self.minima)[value] = if cost < gap { B::Lane::new(cost) } else { B::Lane::FORBIDDEN };
            self.work += 30 + 4 * values.len() as u64;
        }
        Some(last)
    }

    /// The value of each variable, once none is open.
    pub(super) fn full_assignment(&self) -> Vec<u32> {
        let first_value = |variable| self.live(variable).next().unwrap_or(0) as u32;
        let mut values: Vec<u32> = (0..self.variables.len()).map(first_value).collect();
        for variable in self.eliminated.iter().rev().map(|&variable| variable as usize) {
            let cost = |&value: &usize| {
                let pairs = self
                    .links
                    .leaving(variable)
                    .map(|(_, &arc)| self.pair(arc, value, values[arc.to as usize] as usize));
                pairs.fold(self.unary(variable, value), Lane::saturating_add)
            };
            values[variable] = self.live(variable).min_by_key(cost).unwrap_or(0) as u32;
        }
        values
    }
}
