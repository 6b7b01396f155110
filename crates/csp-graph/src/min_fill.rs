//! Min-fill: always eliminate the vertex whose neighbours lack the fewest edges, weighted by their domain sizes.
//!
//! The fill of every vertex is kept up to date edge by edge, so a step costs only as much as the edges that it adds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use csp_state::{Meter, Stopped};

use crate::Graph;

/// One attempt gives up after this much work, so that a huge graph does not hold up the search.
const MOST_WORK: u64 = 200_000_000;
const SET_UP_WORK: u64 = 1000;
/// The work of giving one vertex a new place in the heap.
const RESCORE_WORK: u64 = 60;
/// A randomised order multiplies each score by a number in this range.
const BLUR: Range<u64> = 16..20;

#[derive(Clone, Copy)]
pub(crate) enum Score {
    Fill,
    FillPerNeighbour,
}

struct Touched {
    list: Vec<usize>,
    listed: Vec<bool>,
}

impl Touched {
    fn insert(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.listed[vertex], true) {
            self.list.push(vertex);
        }
    }
}

struct Filling {
    neighbours: Vec<Vec<usize>>,
    /// Proportional to the logarithm of the domain size, and never 0.
    weights: Vec<u64>,
    /// The weight of all neighbours.
    loads: Vec<u64>,
    /// For each vertex, the sum over its pairs of neighbours that are not joined of the product of their weights.
    fills: Vec<u64>,
    /// The vertices whose scores are out of date.
    touched: Touched,
    /// For each vertex, one of its neighbours.
    marks: Vec<usize>,
    /// The work that the meter has not been charged yet.
    work: u64,
}

/// A complete greedy order, with its width and the tuples of its clusters.
#[derive(Default)]
pub(crate) struct Greedy {
    pub(crate) order: Vec<usize>,
    pub(crate) width: usize,
    pub(crate) tuples: f64,
}

/// The greedy order, unless its tuples reach `limit` or it takes too long. With `random`, scores are blurred.
pub(crate) fn greedy_order(
    graph: &Graph,
    score: Score,
    mut random: Option<&mut fastrand::Rng>,
    limit: f64,
    meter: &mut Meter<'_>,
) -> Result<Option<Greedy>, Stopped> {
    let end = meter.work() + MOST_WORK;
    let mut state = Filling::without_edges(graph);
    for &vertex in graph.vertices() {
        let neighbours = graph.neighbours(vertex);
        state.join(vertex, &neighbours[..neighbours.partition_point(|&other| other < vertex)]);
        meter.spend(std::mem::take(&mut state.work))?;
        if meter.work() > end {
            return Ok(None);
        }
    }
    // The heap keeps outdated entries. An entry counts only while `keys` agrees with it.
    let (mut heap, mut keys) = (BinaryHeap::new(), vec![None; graph.sizes().len()]);
    let mut greedy = Greedy::default();
    loop {
        meter.spend(std::mem::take(&mut state.work) + RESCORE_WORK * state.touched.list.len() as u64)?;
        while let Some(vertex) = state.touched.list.pop() {
            state.touched.listed[vertex] = false;
            let (fill, load) = (state.fills[vertex], state.loads[vertex]);
            let blur = random.as_mut().map_or(BLUR.start, |random| random.u64(BLUR));
            let fill = match score {
                Score::Fill => fill * blur,
                Score::FillPerNeighbour => fill * blur * BLUR.start / load.max(1),
            };
            let key = (graph.is_postponed(vertex), fill, load);
            keys[vertex] = Some(key);
            heap.push(Reverse((key, vertex)));
        }
        let mut entries = std::iter::from_fn(|| heap.pop().map(|Reverse(entry)| entry));
        let Some((_, vertex)) = entries.find(|&(key, vertex)| keys[vertex] == Some(key)) else {
            return Ok(Some(greedy));
        };
        keys[vertex] = None;
        let separator = &state.neighbours[vertex];
        greedy.order.push(vertex);
        greedy.width = greedy.width.max(separator.len());
        greedy.tuples += graph.tuples(separator) * graph.sizes()[vertex] as f64;
        if greedy.tuples >= limit || meter.work() > end {
            return Ok(None);
        }
        state.eliminate(vertex);
    }
}

impl Filling {
    fn without_edges(graph: &Graph) -> Self {
        let count = graph.sizes().len();
        Self {
            neighbours: vec![Vec::new(); count],
            weights: graph.sizes().iter().map(|&size| (size as u64).saturating_pow(2).max(2).ilog2().into()).collect(),
            loads: vec![0; count],
            fills: vec![0; count],
            touched: Touched { list: graph.vertices().to_vec(), listed: vec![true; count] },
            marks: vec![usize::MAX; count],
            work: SET_UP_WORK,
        }
    }

    /// Joins `vertex` to those of `others` that it is not joined to yet.
    fn join(&mut self, vertex: usize, others: &[usize]) {
        self.neighbours[vertex].iter().for_each(|&other| self.marks[other] = vertex);
        self.work += (self.neighbours[vertex].len() + others.len()) as u64;
        for &other in others {
            if self.marks[other] == vertex {
                continue;
            }
            let (weight, other_weight) = (self.weights[vertex], self.weights[other]);
            let mut shared = 0;
            for &common in self.neighbours[other].iter().filter(|&&common| self.marks[common] == vertex) {
                shared += self.weights[common];
                self.fills[common] -= weight * other_weight;
                self.touched.insert(common);
            }
            self.work += 20 + 4 * self.neighbours[other].len() as u64;
            self.fills[vertex] += (self.loads[vertex] - shared) * other_weight;
            self.fills[other] += (self.loads[other] - shared) * weight;
            self.loads[vertex] += other_weight;
            self.loads[other] += weight;
            self.neighbours[vertex].push(other);
            self.neighbours[other].push(vertex);
            self.marks[other] = vertex;
        }
    }

    fn eliminate(&mut self, vertex: usize) {
        // Passing for listed keeps it out of the list for good.
        self.touched.listed[vertex] = true;
        let separator = self.neighbours[vertex].clone();
        for at in 1..separator.len() {
            if self.fills[vertex] > 0 {
                self.join(separator[at], &separator[..at]);
            }
        }
        let weight = self.weights[vertex];
        for &other in &separator {
            self.work += self.neighbours[other].len() as u64;
            self.neighbours[other].retain(|&next| next != vertex);
            self.loads[other] -= weight;
            self.fills[other] -= weight * (self.loads[other] + self.weights[other] - self.loads[vertex]);
            self.touched.insert(other);
        }
    }
}
