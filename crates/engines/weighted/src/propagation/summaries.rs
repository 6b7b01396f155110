//! What is known about each group of 64 variables, and each run of 64 groups, so that a node does not scan a large network.

use std::ops::Range;

use crate::tuning;

/// Facts about the open variables of one group or run. Each is dropped when one of them changes.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// The highest unary cost of a live value.
    pub(super) peak: Option<u64>,
    /// The best variable to branch on.
    pub(super) candidate: Option<Candidate>,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) score: f32,
    pub(super) variable: Option<u32>,
}

impl Candidate {
    pub(super) const NONE: Self = Self { score: -1.0, variable: None };

    #[inline(always)]
    pub(super) fn or_better(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }
}

#[derive(Clone)]
pub(super) struct Summaries {
    count: usize,
    /// Both are empty in a small network, where a scan costs less than the bookkeeping.
    groups: Vec<Summary>,
    runs: Vec<Summary>,
    touched: Vec<u32>,
    /// Takes what is recorded in a small network.
    unused: Summary,
}

impl Summaries {
    pub(super) fn new(variables: usize) -> Self {
        let count = variables.div_ceil(64);
        let kept = if variables > tuning::SMALL_NETWORK { count } else { 0 };
        let [groups, runs] = [kept, kept.div_ceil(64)].map(|len| vec![Summary::default(); len]);
        Self { count, groups, runs, touched: Vec::new(), unused: Summary::default() }
    }

    #[inline(always)]
    pub(super) fn runs(&self) -> Range<usize> {
        0..self.count.div_ceil(64)
    }

    #[inline(always)]
    pub(super) fn groups_of(&self, run: usize) -> Range<usize> {
        run * 64..self.count.min(run * 64 + 64)
    }

    #[inline(always)]
    pub(super) fn group(&mut self, group: usize) -> &mut Summary {
        self.unused = Summary::default();
        self.groups.get_mut(group).unwrap_or(&mut self.unused)
    }

    #[inline(always)]
    pub(super) fn run(&mut self, run: usize) -> &mut Summary {
        self.unused = Summary::default();
        self.runs.get_mut(run).unwrap_or(&mut self.unused)
    }

    #[inline(always)]
    pub(super) fn touch(&mut self, variable: usize) {
        if let Some(summary) = self.groups.get_mut(variable / 64) {
            (*summary, self.runs[variable / 64 / 64]) = Default::default();
            self.touched.push((variable / 64) as u32);
        }
    }

    pub(super) fn save(&self) -> usize {
        self.touched.len()
    }

    pub(super) fn restore(&mut self, mark: usize) {
        for group in self.touched.drain(mark..).map(|group| group as usize) {
            (self.groups[group], self.runs[group / 64]) = Default::default();
        }
    }

    /// Drops the record of what was touched, when no restore can need it.
    pub(super) fn forget(&mut self) {
        self.touched.clear();
    }
}
