//! Depth-first search on a cutset, with exact elimination at the leaves and a weighted mini-bucket bound at each node.
//!
//! The leaves that are done make a lower bound. With the bounds of the branches that are left, they make an upper one.
//! Values are tried heaviest first. A branch is skipped only if it cannot beat the best maximiser so far, or if all its
//! weight would be lost in the rounding of the sum that it belongs to.

use csp_state::{Meter, Stopped};

use crate::buckets::{LogTables, Plan};
use crate::cutset::without;
use crate::mass::{Mass, NEGLIGIBLE};

pub(crate) struct Conditioning<'a> {
    tables: &'a LogTables<'a>,
    order: &'a [usize],
    cutset: &'a [usize],
    leaf: Plan,
    /// The tuples that the bound at a node may take.
    node_tuples: f64,
    values: Vec<usize>,
    /// One for each variable of the cutset that the present branch has reached. The first stays when all is done.
    levels: Vec<Level>,
}

struct Level {
    /// The values that are not finished, each with its bound. The last is the heaviest, and is being explored.
    open: Vec<(f64, usize)>,
    /// The mass of the finished ones, without the values of the levels above.
    done: Mass,
}

impl<'a> Conditioning<'a> {
    /// `cutset` must not be empty, and must have its maximised variables first.
    pub(crate) fn new(
        tables: &'a LogTables<'a>,
        order: &'a [usize],
        cutset: &'a [usize],
        node_share: f64,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        let leaf = Plan::exact(tables.model, &without(order, cutset), meter)?;
        let (node_tuples, values) = (leaf.tuples / node_share, vec![0; tables.model.sizes.len()]);
        let mut search = Self { tables, order, cutset, leaf, node_tuples, values, levels: Vec::new() };
        search.expand(f64::INFINITY, meter)?;
        Ok(search)
    }

    /// The tuples of all leaves, if none were skipped.
    pub(crate) fn tuples(&self) -> f64 {
        self.cutset.iter().map(|&variable| self.tables.model.sizes[variable] as f64).product::<f64>() * self.leaf.tuples
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.levels[0].open.is_empty()
    }

    /// Goes one node further. If it is stopped, nothing has changed.
    pub(crate) fn step(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let depth = self.levels.len() - 1;
        meter.count_node();
        match self.levels[depth].open.last() {
            None if depth == 0 => {}
            None => {
                let below = self.levels.pop().expect("a level below the first").done;
                self.finish_value(below);
            }
            Some(&(bound, _)) if self.is_useless(bound) => self.levels[depth].open.clear(),
            Some(&(bound, value)) => {
                self.values[self.cutset[depth]] = value;
                if depth + 1 < self.cutset.len() {
                    return self.expand(bound, meter);
                }
                let leaf = self.tables.mass(&self.leaf, &self.values, meter)?;
                self.finish_value(leaf);
            }
        }
        Ok(())
    }

    /// The mass of the leaves that are done.
    pub(crate) fn lower(&self) -> Mass {
        self.levels.iter().zip(self.cutset).rev().fold(Mass::ZERO, |below, (level, &variable)| {
            let mut total = level.done.clone();
            self.join(variable, &mut total, below);
            total
        })
    }

    pub(crate) fn upper(&self) -> f64 {
        let mut below: Option<f64> = None;
        for (level, &variable) in self.levels.iter().zip(self.cutset).rev() {
            // The level below refines the bound of the value that is being explored.
            let mut bounds = level.open.iter().rev().map(|&(bound, _)| bound);
            let explored = bounds.next().map(|bound| bound.min(below.unwrap_or(bound)));
            let join = |total, bound| self.tables.roles.join_logs(variable, total, bound);
            below = Some(bounds.chain(explored).fold(level.done.log, join));
        }
        below.expect("the first level stays")
    }

    /// Opens the next level, below a node whose mass is at most `ceiling`.
    fn expand(&mut self, ceiling: f64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let (model, fixed) = (self.tables.model, &self.cutset[..=self.levels.len()]);
        let variable = fixed[self.levels.len()];
        let plan = Plan::within(model, &without(self.order, fixed), self.node_tuples, meter)?;
        let mut open = Vec::new();
        for value in 0..model.sizes[variable] {
            self.values[variable] = value;
            open.push((self.tables.total(&plan, &self.values, meter)?, value));
        }
        open.sort_by(|a, b| a.0.total_cmp(&b.0));
        open.iter_mut().for_each(|(bound, _)| *bound = bound.min(ceiling));
        self.levels.push(Level { open, done: Mass::ZERO });
        Ok(())
    }

    /// Whether the values of the deepest level, which each weigh at most `bound`, cannot change the answer.
    fn is_useless(&self, bound: f64) -> bool {
        let is_maximised = |variable: usize| self.tables.roles.is_maximised[variable];
        let at_a_maximum = is_maximised(self.cutset[self.levels.len() - 1]);
        let outweighs = |(level, &variable): (&Level, &usize)| match (at_a_maximum, is_maximised(variable)) {
            (true, _) => bound <= level.done.log,
            (false, false) => bound <= level.done.log + NEGLIGIBLE,
            (false, true) => false,
        };
        self.levels.iter().zip(self.cutset).any(outweighs)
    }

    fn finish_value(&mut self, below: Mass) {
        let depth = self.levels.len() - 1;
        let mut done = std::mem::replace(&mut self.levels[depth].done, Mass::ZERO);
        self.join(self.cutset[depth], &mut done, below);
        self.levels[depth].done = done;
        self.levels[depth].open.pop();
    }

    /// Joins to `total` the mass `below` the present value of `variable`.
    fn join(&self, variable: usize, total: &mut Mass, mut below: Mass) {
        below.multiply(&self.tables.roles.point(0.0, [(variable, self.values[variable])]));
        self.tables.roles.join(variable, total, below);
    }
}
