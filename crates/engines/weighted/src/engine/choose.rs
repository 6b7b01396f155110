//! Which variable and value to try next.

use csp_core::DenseTable;

use super::groups::Favourite;
use super::state::State;
use super::{Decision, Test};
use crate::bits::{Ones, ones};
use crate::kernel::{Block, Lane};
use crate::problem::tables;

/// A domain with more values than this is cut in two.
const SPLIT_ABOVE: usize = 10;

/// An edge whose pairs all have the typical cost starts with the weight of this many conflicts.
const HEAD_START: f32 = 1000.0;

/// The conflict weight of an edge before any conflict. It follows the mean cost, in which no pair counts as very dear.
pub(super) fn first_weight(table: &DenseTable, typical_cost: u64) -> f32 {
    let typical = typical_cost.max(1);
    1.0 + HEAD_START * (tables::mean(table.as_slice(), typical.saturating_mul(4)) / typical as f64) as f32
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// The open variable with the most conflict weight for each value.
    pub(super) fn heaviest_variable(&mut self) -> Option<usize> {
        let mut best = Favourite::NONE;
        for run in self.groups.runs() {
            let known = self.groups.run(run).favourite;
            let favourite = known.unwrap_or_else(|| {
                self.groups.groups_of(run).fold(Favourite::NONE, |best, group| best.or_better(self.favourite_of(group)))
            });
            self.groups.run(run).favourite = Some(favourite);
            best = best.or_better(favourite);
        }
        best.variable.map(|variable| variable as usize)
    }

    fn favourite_of(&mut self, group: usize) -> Favourite {
        self.work += 1;
        if let Some(known) = self.groups.group(group).favourite {
            return known;
        }
        let mut best = Favourite::NONE;
        for variable in Ones(self.words[group]).map(|bit| group * 64 + bit) {
            let edges: f32 = self.links.leaving(variable).map(|(_, arc)| self.weights[arc.weight as usize]).sum();
            let merit =
                (edges + HEAD_START * self.layout.lazy_terms_of(variable).len() as f32) / self.size(variable) as f32;
            self.work += 3 + self.links.degree(variable) as u64;
            best = best.or_better(Favourite { merit, variable: Some(variable as u32) });
        }
        self.groups.group(group).favourite = Some(best);
        best
    }

    pub(super) fn blame_culprit(&mut self) {
        if let Some(arc) = self.culprit.take() {
            self.weights[arc.weight as usize] += 1.0;
            self.groups.touch(arc.from as usize);
            self.groups.touch(arc.to as usize);
        }
    }

    /// The first branch on `variable`. It keeps `hint` if that is live, and else the most promising value.
    pub(super) fn first_branch(&self, variable: usize, hint: Option<u32>, split: bool) -> Decision {
        let hint = hint.map(|value| value as usize).filter(|&value| self.unary(variable, value) != B::Lane::DEAD);
        let support = Some(self.support(variable)).filter(|&value| self.unary(variable, value) == B::Lane::ZERO);
        let cheapest = || self.live(variable).min_by_key(|&value| self.unary(variable, value));
        let value = hint.or(support).or_else(cheapest).unwrap_or(0);
        let size = self.size(variable);
        let (test, value) = match self.live(variable).nth(size.saturating_sub(1) / 2) {
            Some(middle) if split && size > SPLIT_ABOVE => {
                (if value <= middle { Test::AtMost } else { Test::Above }, middle)
            }
            _ => (Test::Is, value),
        };
        Decision { variable: variable as u32, test, value: value as u32 }
    }

    /// The paper's choice: the least domain size over future degree, with its values from the cheapest.
    pub(super) fn textbook_choice(&self) -> Option<(usize, Vec<u32>)> {
        let degree = |variable| self.links.degree(variable) + self.layout.lazy_terms_of(variable).len();
        let open = ones(&self.words[..self.variables.len().div_ceil(64)]);
        let variable = open.min_by(|&a, &b| (self.size(a) * degree(b)).cmp(&(self.size(b) * degree(a))))?;
        let mut values: Vec<u32> = self.live(variable).map(|value| value as u32).collect();
        values.sort_by_key(|&value| self.unary(variable, value as usize));
        Some((variable, values))
    }
}
