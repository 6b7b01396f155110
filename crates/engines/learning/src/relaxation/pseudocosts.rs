//! Which fractional column to branch on: the one whose two branches have raised the bound most, for each unit that they
//! moved it (Bénichou and others, 1971). A column that has not been tried counts as an average one.

use csp_lp::Column;

/// A side of a branching.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub column: Column,
    pub is_up: bool,
    /// How far the column must move from its value.
    pub distance: f64,
}

impl Branch {
    pub(super) fn new(column: Column, value: f64, is_up: bool) -> Self {
        Self { column, is_up, distance: if is_up { value.ceil() - value } else { value - value.floor() } }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.total / f64::from(self.count))
    }
}

#[derive(Debug)]
pub(super) struct Pseudocosts {
    /// For each column, down and up.
    columns: Vec<[Mean; 2]>,
    overall: Mean,
}

impl Pseudocosts {
    pub(super) fn new(columns: usize) -> Self {
        Self { columns: vec![Default::default(); columns], overall: Mean::default() }
    }

    pub(super) fn record(&mut self, branch: Branch, gain: f64) {
        for mean in [&mut self.columns[branch.column.index()][usize::from(branch.is_up)], &mut self.overall] {
            mean.total += gain.max(0.0) / branch.distance;
            mean.count = mean.count.saturating_add(1);
        }
    }

    /// By how much the branch is expected to raise the bound. It is never 0, so that products compare.
    pub(super) fn gain(&self, branch: Branch) -> f64 {
        let usual = self.overall.get().filter(|&mean| mean > 0.0).unwrap_or(1.0);
        let own = self.columns[branch.column.index()][usize::from(branch.is_up)].get();
        own.unwrap_or(usual).max(usual * 1e-3) * branch.distance
    }

    pub(super) fn score(&self, column: Column, value: f64) -> f64 {
        [false, true].map(|is_up| self.gain(Branch::new(column, value, is_up))).iter().product()
    }
}
