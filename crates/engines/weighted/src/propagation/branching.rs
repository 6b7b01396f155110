//! Which variable and value to try next.
//!
//! The variable order is dom/wdeg (Boussemart, Hemery, Lecoutre and Sais, 2004), with weights that start from the mean
//! cost of each edge. The value order follows the best solution, and else the existential support.

use csp_core::DenseTable;
use csp_state::bits::{members, ones};

use super::interface::{Decision, Test};
use super::state::{Culprit, State};
use super::summaries::Candidate;
use crate::kernel::{Block, Lane};
use crate::problem::tables;
use crate::tuning;

/// The conflict weight of an edge before any conflict. It follows the mean cost, in which no pair counts as very dear.
pub(super) fn first_weight(table: &DenseTable, typical_cost: u64) -> f32 {
    let typical = typical_cost.max(1);
    let mean = tables::mean(table.as_slice(), typical.saturating_mul(tuning::DEAREST_PAIR_IN_WEIGHT));
    1.0 + tuning::INITIAL_WEIGHT * (mean / typical as f64) as f32
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// The open variable with the most conflict weight for each value.
    pub(super) fn heaviest_variable(&mut self) -> Option<usize> {
        let mut best = Candidate::NONE;
        for run in self.summaries.runs() {
            let known = self.summaries.run(run).candidate;
            let candidate = known.unwrap_or_else(|| {
                self.summaries
                    .groups_of(run)
                    .fold(Candidate::NONE, |best, group| best.or_better(self.candidate_of(group)))
            });
            self.summaries.run(run).candidate = Some(candidate);
            best = best.or_better(candidate);
        }
        best.variable.map(|variable| variable as usize)
    }

    fn candidate_of(&mut self, group: usize) -> Candidate {
        self.work += 1;
        if let Some(known) = self.summaries.group(group).candidate {
            return known;
        }
        let mut best = Candidate::NONE;
        for variable in ones(self.words[group]).map(|bit| group * 64 + bit) {
            let edges: f32 = self.adjacency.leaving(variable).map(|(_, arc)| self.weights[arc.weight as usize]).sum();
            let wide: f32 = self.active_wide_terms(variable).map(|term| self.wide_weights[term as usize]).sum();
            let score = (edges + wide) / self.size(variable) as f32;
            self.work += (3 + self.adjacency.degree(variable) + self.layout.occurrences(variable).len()) as u64;
            best = best.or_better(Candidate { score, variable: Some(variable as u32) });
        }
        self.summaries.group(group).candidate = Some(best);
        best
    }

    pub(super) fn bump_conflict_weight(&mut self) {
        match self.culprit.take() {
            Some(Culprit::Edge { weight, ends }) => {
                self.weights[weight as usize] += 1.0;
                ends.into_iter().for_each(|end| self.summaries.touch(end as usize));
            }
            // Its variables keep their scores until they change for another reason, since there can be thousands.
            Some(Culprit::WideTerm(term)) => self.wide_weights[term as usize] += 1.0,
            None => {}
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
            Some(middle) if split && size > tuning::SPLIT_ABOVE => {
                (if value <= middle { Test::AtMost } else { Test::Above }, middle)
            }
            _ => (Test::Is, value),
        };
        Decision { variable: variable as u32, test, value: value as u32 }
    }

    /// The paper's choice: the least domain size over future degree, with its values from the cheapest.
    pub(super) fn textbook_choice(&self) -> Option<(usize, Vec<u32>)> {
        let degree = |variable| self.adjacency.degree(variable) + self.layout.occurrences(variable).len();
        let open = members(&self.words[..self.variables.len().div_ceil(64)]);
        let variable = open.min_by(|&a, &b| (self.size(a) * degree(b)).cmp(&(self.size(b) * degree(a))))?;
        let mut values: Vec<u32> = self.live(variable).map(|value| value as u32).collect();
        values.sort_by_key(|&value| self.unary(variable, value as usize));
        Some((variable, values))
    }
}
