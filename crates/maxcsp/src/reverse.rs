//! PFC-RDAC's greedy search for the directions that give the highest bound.

use csp_core::binary::Step;

use crate::directed::Directions;
use crate::forward::{Future, PRUNED};

#[derive(Default)]
pub(crate) struct Reverser {
    /// A value with the least count, for each unassigned variable.
    best: Vec<usize>,
}

impl Reverser {
    /// Turns constraints between unassigned variables until a pass gains nothing, and gives the new bound.
    pub(crate) fn raise(
        &mut self,
        future: &mut Future<'_>,
        directions: &mut Directions,
        mut bound: u32,
        limit: u32,
    ) -> u32 {
        let problem = future.problem;
        self.best.resize(problem.variables().len(), 0);
        for variable in future.variables() {
            self.best[variable] = least(future.counts(variable), |_, count| count).1;
        }
        loop {
            let before = bound;
            for (edge, ends) in problem.edges.iter().enumerate() {
                if !future.assigned[ends[0]] && !future.assigned[ends[1]] {
                    bound += self.try_turning(future, directions, edge);
                    if bound >= limit {
                        return bound;
                    }
                }
            }
            if bound == before {
                return bound;
            }
        }
    }

    /// Gives what the bound gains. A turn that gains nothing is kept, since it often lets a later one gain.
    #[inline]
    fn try_turning(&mut self, future: &mut Future<'_>, directions: &mut Directions, edge: usize) -> u32 {
        let (old_arc, new_arc) = (directions.counting_arc(edge), directions.counting_arc(edge) ^ 1);
        let [giver, taker] = [old_arc, new_arc].map(|arc| future.problem.edges.as_flattened()[arc]);
        if !directions.is_unsupported(new_arc, self.best[taker]) || directions.is_unsupported(old_arc, self.best[giver])
        {
            return 0;
        }
        let give = |value: usize, count: u32| count - u32::from(directions.is_unsupported(old_arc, value));
        let take = |value: usize, count: u32| count + u32::from(directions.is_unsupported(new_arc, value));
        let (given, taken) = (least(future.counts(giver), give), least(future.counts(taker), take));
        let Some(gain) = (given.0 + taken.0).checked_sub(future.minima[giver] + future.minima[taker]) else { return 0 };
        self.recount(future, [giver, taker], give, given);
        self.recount(future, [taker, giver], take, taken);
        directions.counting_ends.set(edge, (new_arc % 2) as u32);
        gain
    }

    fn recount(
        &mut self,
        future: &mut Future<'_>,
        [variable, other]: [usize; 2],
        change: impl Fn(usize, u32) -> u32,
        least: (u32, usize),
    ) {
        for (value, cell) in future.problem.cells(variable).enumerate() {
            let old = future.counts[cell];
            if old != PRUNED && change(value, old) != old {
                future.counts.set(cell, change(value, old));
                let step = if future.counts[cell] > old { Step::DirectedCount } else { Step::DirectedDiscount };
                future.problem.trace(step, variable, value, other);
            }
        }
        future.minima.set(variable, least.0);
        self.best[variable] = least.1;
    }
}

/// The least count after `change` among the values left, and the first value that has it.
#[inline]
fn least(counts: &[u32], change: impl Fn(usize, u32) -> u32) -> (u32, usize) {
    let left = counts.iter().enumerate().filter(|&(_, &count)| count != PRUNED);
    left.map(|(value, &count)| (change(value, count), value)).min().expect("a node that is no dead end has values")
}
