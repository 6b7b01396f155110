//! Elimination orders, judged by the tuples of their clusters, which is what bucket elimination takes.
//!
//! Min-fill is best on most graphs. The given order and a breadth-first sweep are tried too, since they beat it on grids
//! and on models that unroll in time. Randomised restarts (Kask, Gelfand, Otten and Dechter, 2011) then polish an order.

use std::collections::VecDeque;

use csp_state::{Meter, Stopped};

use crate::Graph;
use crate::min_fill::{self, Score};

/// The work of visiting one vertex of a separator.
const SEPARATOR_WORK: u64 = 25;

/// An order in which to eliminate the vertices of a graph, with what it costs.
#[derive(Clone, Debug, Default)]
pub struct EliminationOrder {
    /// The first vertex to eliminate comes first.
    pub order: Vec<usize>,
    /// The most neighbours that a vertex has when its turn comes.
    pub width: usize,
    /// The tuples of all clusters together. A cluster is a vertex with its separator.
    pub tuples: f64,
}

impl EliminationOrder {
    /// The best of min-fill, the given order, its reverse and a sweep, unless each has `limit` tuples or more.
    ///
    /// An order is given up as soon as it reaches the limit, so a low one makes this quick on wide graphs.
    pub fn find(graph: &Graph, limit: f64, meter: &mut Meter<'_>) -> Result<Option<Self>, Stopped> {
        let mut best = min_fill::greedy_order(graph, Score::Fill, None, limit, meter)?.map(Self::from);
        let given = graph.vertices();
        for mut order in [given.to_vec(), given.iter().rev().copied().collect(), sweep(graph)] {
            order.sort_by_key(|&vertex| graph.is_postponed(vertex));
            let limit = best.as_ref().map_or(limit, |best| best.tuples);
            best = Self::measure(graph, order, limit, meter)?.or(best);
        }
        Ok(best)
    }

    /// What `order` costs, unless that is `limit` tuples or more.
    pub fn measure(
        graph: &Graph,
        order: Vec<usize>,
        limit: f64,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stopped> {
        let (mut width, mut tuples) = (0, 0.0);
        let complete = graph.for_each_separator(&order, |vertex, separator| {
            width = width.max(separator.len());
            tuples += graph.tuples(separator) * graph.sizes()[vertex] as f64;
            tuples < limit && meter.spend(SEPARATOR_WORK * (1 + separator.len() as u64)).is_ok()
        });
        if meter.is_stopped() { Err(Stopped) } else { Ok(complete.then_some(Self { order, width, tuples })) }
    }

    /// Tries randomised greedy orders for about `budget` work, and becomes the best of them if that has fewer tuples.
    ///
    /// It does nothing to an order that has fewer tuples than `budget`, since using it costs less than improving it.
    pub fn improve(&mut self, graph: &Graph, seed: u64, budget: u64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let (mut random, end) = (fastrand::Rng::with_seed(seed), meter.work().saturating_add(budget));
        while meter.work() < end && self.tuples > budget as f64 {
            let score = if random.bool() { Score::Fill } else { Score::FillPerNeighbour };
            if let Some(better) = min_fill::greedy_order(graph, score, Some(&mut random), self.tuples, meter)? {
                *self = better.into();
            }
        }
        Ok(())
    }
}

impl From<min_fill::Greedy> for EliminationOrder {
    fn from(min_fill::Greedy { order, width, tuples }: min_fill::Greedy) -> Self {
        Self { order, width, tuples }
    }
}

/// Breadth first from a far end of each component.
fn sweep(graph: &Graph) -> Vec<usize> {
    let mut first_pass = breadth_first(graph, graph.vertices());
    first_pass.reverse();
    breadth_first(graph, &first_pass)
}

fn breadth_first(graph: &Graph, starts: &[usize]) -> Vec<usize> {
    let mut seen = vec![false; graph.sizes().len()];
    let mut is_new = |&vertex: &usize| !std::mem::replace(&mut seen[vertex], true);
    let (mut order, mut queue) = (Vec::new(), VecDeque::new());
    for &start in starts {
        queue.extend(Some(start).filter(&mut is_new));
        while let Some(vertex) = queue.pop_front() {
            order.push(vertex);
            queue.extend(graph.neighbours(vertex).iter().copied().filter(&mut is_new));
        }
    }
    order
}
