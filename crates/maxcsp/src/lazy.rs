//! Partial lazy forward checking: PLFC, and PLFC-DAC when the counts start from the directed ones.
//!
//! A count may lag behind the assignment, and is then too low. At every node, each unassigned variable has a value
//! whose count is up to date and no higher than any other of its counts, so the bound is that of PFC.

use csp_core::binary::Step;

use crate::checker::Checker;
use crate::directed::Directions;
use crate::order::Sequence;
use crate::problem::{Arc, Problem};
use crate::search::{Bounding, Choice};
use crate::trail::Trailed;

pub(crate) struct Lazy<'a> {
    problem: &'a Problem<'a>,
    sequence: Sequence,
    past: Vec<Vec<Arc>>,
    /// For each depth, the later neighbours in order, each with how many of its past arcs end at this depth or above.
    ahead: Vec<Vec<(usize, u32)>>,
    values: Vec<usize>,
    counts: Vec<u32>,
    /// The directed counts, which `counts` include.
    directions: Option<Directions>,
    /// For each value, how many of its variable's past arcs its count takes in: the paper's `ic_level`.
    levels: Vec<u32>,
    /// For each variable, the values checked against it, and whether they conflict. A check made deep in the
    /// tree is filed here, and so outlives the node that made it.
    checked: Vec<Vec<(u32, bool)>>,
    minima: Trailed,
    /// A value of each variable that is up to date and has the least count.
    best: Trailed,
}

impl<'a> Lazy<'a> {
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        sequence: Sequence,
        counts: Vec<u32>,
        directions: Option<Directions>,
    ) -> Self {
        let past = sequence.past_arcs(problem);
        let mut ahead = vec![Vec::new(); past.len()];
        for &variable in &sequence.variables {
            let mut level = 0;
            for arcs in past[variable].chunk_by(|a, b| a.to == b.to) {
                level += arcs.len() as u32;
                ahead[sequence.depths[arcs[0].to]].push((variable, level));
            }
        }
        let minima = problem.minima(&counts);
        let first_least =
            |variable| problem.cells(variable).take_while(|&cell| counts[cell] > minima[variable]).count();
        Self {
            problem,
            sequence,
            ahead,
            values: vec![0; past.len()],
            levels: vec![0; counts.len()],
            checked: vec![Vec::new(); past.len()],
            best: Trailed::new(problem.variables().map(|variable| first_least(variable) as u32).collect()),
            minima: Trailed::new(minima),
            past,
            counts,
            directions,
        }
    }

    /// The values of `variable`, to be checked against its first `level` past arcs.
    #[inline(always)]
    fn row(&mut self, variable: usize, level: u32) -> Row<'_> {
        let cells = self.problem.cells(variable);
        Row {
            problem: self.problem,
            variable,
            first_cell: cells.start,
            counts: &mut self.counts[cells.clone()],
            levels: &mut self.levels[cells],
            past: &self.past[variable][..level as usize],
            values: &self.values,
            checked: &mut self.checked,
        }
    }

    /// Brings the least count of `variable` up to `level`, and gives how much it rose.
    #[inline]
    fn update_minimum(&mut self, checker: &mut Checker<'_>, variable: usize, level: u32) -> u32 {
        let (old, previous) = (self.minima[variable], self.best[variable] as usize);
        let (mut row, mut least) = (self.row(variable, level), old);
        let best = loop {
            if row.update(checker, previous, least) <= least {
                break previous;
            }
            if let Some(value) = row.find_at_most(checker, least) {
                break value;
            }
            least += 1;
        };
        self.best.set(variable, best as u32);
        self.minima.set(variable, least);
        least - old
    }
}

/// What the checks of one variable's values read and write, looked up once.
struct Row<'r> {
    problem: &'r Problem<'r>,
    variable: usize,
    first_cell: usize,
    counts: &'r mut [u32],
    levels: &'r mut [u32],
    past: &'r [Arc],
    values: &'r [usize],
    checked: &'r mut [Vec<(u32, bool)>],
}

impl Row<'_> {
    /// Checks a value against the past arcs that it has not met, for as long as its count is at most `most`. Gives the
    /// count.
    #[inline(always)]
    fn update(&mut self, checker: &mut Checker<'_>, value: usize, most: u32) -> u32 {
        let (mut count, mut level) = (self.counts[value], self.levels[value] as usize);
        while count <= most
            && let Some(arc) = self.past.get(level)
        {
            let conflict = checker.conflict(arc, value, self.values[arc.to]);
            self.checked[arc.to].push(((self.first_cell + value) as u32, conflict));
            if self.problem.monitor.is_traced() && conflict {
                self.problem.trace(Step::Conflict, self.variable, value, arc.to);
            }
            count += u32::from(conflict);
            level += 1;
        }
        (self.counts[value], self.levels[value]) = (count, level as u32);
        count
    }

    /// The first value whose count is still at most `most` once it is up to date.
    ///
    /// Which counts are low enough is as good as random, so they are gathered into a mask without a branch for each.
    #[inline(always)]
    fn find_at_most(&mut self, checker: &mut Checker<'_>, most: u32) -> Option<usize> {
        for first in (0..self.counts.len()).step_by(64) {
            let counts = self.counts[first..].iter().take(64);
            let mut low = counts.rev().fold(0u64, |low, &count| low << 1 | u64::from(count <= most));
            while low != 0 {
                let value = first + low.trailing_zeros() as usize;
                if self.update(checker, value, most) <= most {
                    return Some(value);
                }
                low &= low - 1;
            }
        }
        None
    }
}

impl Bounding for Lazy<'_> {
    fn root_bound(&mut self, _checker: &mut Checker<'_>, _limit: u32) -> u32 {
        self.minima.iter().sum()
    }

    fn select(&mut self, depth: usize, _bound: u32, _limit: u32) -> usize {
        self.sequence.variables[depth]
    }

    fn counts(&self, variable: usize) -> (&[u32], u32) {
        (&self.counts[self.problem.cells(variable)], self.minima[variable])
    }

    /// The paper's `lazy_feasible`.
    fn catch_up(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32 {
        let Choice { variable, value, bound, .. } = choice;
        let others = bound - self.counts(variable).0[value];
        others + self.row(variable, self.past[variable].len() as u32).update(checker, value, limit - 1 - others)
    }

    /// The paper's `lazy_look_ahead`.
    fn assign(&mut self, checker: &mut Checker<'_>, choice: Choice, limit: u32) -> u32 {
        let Choice { depth, variable, value, .. } = choice;
        self.minima.save();
        self.best.save();
        self.values[variable] = value;
        // The value's directed count leaves the bound: the look-ahead meets those violations again.
        let arcs = self.problem.arcs(variable);
        let mut bound = choice.bound - self.directions.as_ref().map_or(0, |directions| directions.count(arcs, value));
        for at in 0..self.ahead[depth].len() {
            let (neighbour, level) = self.ahead[depth][at];
            bound += self.update_minimum(checker, neighbour, level);
            if bound >= limit {
                break;
            }
        }
        bound
    }

    fn retract(&mut self, choice: Choice) {
        for (cell, conflict) in self.checked[choice.variable].drain(..) {
            self.levels[cell as usize] -= 1;
            self.counts[cell as usize] -= u32::from(conflict);
        }
        self.minima.restore();
        self.best.restore();
    }
}
