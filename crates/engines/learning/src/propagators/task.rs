//! A task of a schedule. Propagators push only starts, and get the ends pushed by running on the mirrored tasks too.

use super::lower_bound;
use crate::solver::{Atom, Operand, Trail, View};

/// It uses `height` from `start` up to, but not including, `end`. Other constraints keep `start + length = end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub start: View,
    pub length: View,
    pub end: View,
    pub height: View,
}

impl Task {
    /// The same task with time running backward.
    pub(super) fn mirrored(&self) -> Self {
        Self { start: -self.end, end: -self.start, ..*self }
    }

    /// Both ways of looking at `tasks`.
    pub(super) fn both_directions(tasks: Vec<Self>) -> [Vec<Self>; 2] {
        [tasks.iter().map(Self::mirrored).collect(), tasks]
    }

    /// What changes the window of the task, or the least that it takes.
    pub(super) fn triggers(&self) -> Vec<Operand> {
        let mut vars =
            vec![self.start.var, -self.start.var, self.end.var, -self.end.var, self.length.var, self.height.var];
        vars.sort_unstable();
        vars.dedup();
        vars.into_iter().map(Operand::Int).collect()
    }

    /// That it lies within `from..to`, and takes at least what it does now.
    pub(super) fn confined(&self, from: i64, to: i64, trail: &Trail) -> [Atom; 4] {
        [
            self.start.at_least(from),
            self.end.at_most(to),
            lower_bound(self.length, trail),
            lower_bound(self.height, trail),
        ]
    }
}
