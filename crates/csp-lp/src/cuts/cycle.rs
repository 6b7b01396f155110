//! Odd-cycle inequalities.
//!
//! Going round a cycle of two-valued variables, the value changes an even number of times. An edge has a *gap*, a linear
//! form that is a non-negative integer, and is 0 only if its two ends are equal (an even edge) or only if they differ
//! (an odd edge). So the gaps along a cycle with an odd number of odd edges add up to at least 1. This gives the cycle
//! inequalities of the cut polytope, and the odd holes of a conflict graph. The lightest such cycle through a vertex is
//! a shortest path between its two copies in the graph that is doubled by parity (Barahona and Mahjoub).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use csp_state::{Meter, Stopped};

use super::is_fractional;
use crate::tuning::{CYCLE_EDGE_LENGTH, CYCLE_REUSE_LENGTH, SEPARATION_WORK};
use crate::{Column, Lp, Row};

/// Lengths are integers in which a gap of 1 is this long.
const UNIT: f64 = (1 << 16) as f64;
/// A longer cycle is not violated enough.
const LONGEST: u32 = (0.95 * UNIT) as u32;

#[derive(Debug)]
struct Gap {
    terms: Vec<(Column, i64)>,
    constant: i64,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    to: u32,
    gap: u32,
    odd: bool,
}

/// What is known of the equality of pairs of binary columns.
#[derive(Debug, Default)]
pub struct ParityGraph {
    edges: Vec<Vec<Edge>>,
    gaps: Vec<Gap>,
    /// Where the last search stopped, so that the next one tries other vertices first.
    next_source: usize,
}

impl ParityGraph {
    /// Records that `constant + Σ terms` is never negative, and that where it is 0, the binary columns `ends` differ
    /// if `odd` and are equal if not.
    pub fn add_edge(&mut self, ends: [Column; 2], odd: bool, terms: Vec<(Column, i64)>, constant: i64) {
        let [a, b] = ends.map(Column::index);
        self.edges.resize_with(self.edges.len().max(a.max(b) + 1), Vec::new);
        let gap = self.gaps.len() as u32;
        self.edges[a].push(Edge { to: b as u32, gap, odd });
        self.edges[b].push(Edge { to: a as u32, gap, odd });
        self.gaps.push(Gap { terms, constant });
    }

    /// Finds violated cycles through the fractional columns.
    pub fn separate(&mut self, lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
        let deadline = meter.work() + SEPARATION_WORK;
        let length = |gap: &Gap| {
            let value = gap.terms.iter().map(|&(column, a)| a as f64 * lp.value(column)).sum::<f64>();
            (((value + gap.constant as f64).clamp(0.0, 1.0) + CYCLE_EDGE_LENGTH) * UNIT) as u32
        };
        let mut lengths: Vec<u32> = self.gaps.iter().map(length).collect();
        meter.charge(15 * lengths.len() as u64);
        let mut paths = Paths { steps: vec![Step::UNREACHED; 2 * self.edges.len()], reached: Vec::new() };
        for _ in 0..self.edges.len() {
            if meter.work() > deadline {
                break;
            }
            let source = self.next_source;
            self.next_source = (source + 1) % self.edges.len();
            if is_fractional(lp.values[source]) {
                if let Some(cycle) = paths.odd_cycle(self, &lengths, source, meter) {
                    cycle.iter().for_each(|&gap| lengths[gap as usize] += (CYCLE_REUSE_LENGTH * UNIT) as u32);
                    cuts.extend(self.cut(&cycle));
                }
                meter.spend(50)?;
            }
        }
        Ok(())
    }

    fn cut(&self, cycle: &[u32]) -> Option<Row> {
        let gaps = || cycle.iter().map(|&gap| &self.gaps[gap as usize]);
        let terms = gaps().flat_map(|gap| &gap.terms).map(|&(column, a)| (column, i128::from(a))).collect();
        Row::at_least(terms, 1 - gaps().map(|gap| i128::from(gap.constant)).sum::<i128>())
    }
}

/// The last step of the shortest known path to a vertex with a parity, which is the node `2 · vertex + parity`.
#[derive(Clone, Copy)]
struct Step {
    distance: u32,
    from: u32,
    gap: u32,
}

impl Step {
    const UNREACHED: Self = Self { distance: LONGEST, from: 0, gap: 0 };
}

struct Paths {
    steps: Vec<Step>,
    reached: Vec<u32>,
}

impl Paths {
    /// The gaps of the lightest odd closed walk through `source`, without the stem that it may walk twice.
    fn odd_cycle(
        &mut self,
        graph: &ParityGraph,
        lengths: &[u32],
        source: usize,
        meter: &mut Meter,
    ) -> Option<Vec<u32>> {
        self.reached.drain(..).for_each(|node| self.steps[node as usize] = Step::UNREACHED);
        let start = 2 * source as u32;
        self.steps[start as usize].distance = 0;
        self.reached.push(start);
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        // A vertex that is reached with both parities closes an odd walk, so the search need only go half way round.
        let (mut shortest, mut meeting) = (LONGEST, None);
        while let Some(Reverse((distance, node))) = queue.pop().filter(|entry| 2 * entry.0.0 < shortest) {
            if distance > self.steps[node as usize].distance {
                continue;
            }
            meter.charge(40 + 8 * graph.edges[node as usize / 2].len() as u64);
            for edge in &graph.edges[node as usize / 2] {
                let next = 2 * edge.to + ((node & 1) ^ u32::from(edge.odd));
                let distance = distance + lengths[edge.gap as usize];
                if distance < self.steps[next as usize].distance {
                    self.steps[next as usize] = Step { distance, from: node, gap: edge.gap };
                    self.reached.push(next);
                    queue.push(Reverse((distance, next)));
                    let around = distance + self.steps[next as usize ^ 1].distance;
                    if around < shortest {
                        (shortest, meeting) = (around, Some(next));
                    }
                }
            }
        }
        let path = |mut node: u32| {
            let mut steps = Vec::new();
            while node != start {
                steps.push((node, self.steps[node as usize].gap));
                node = self.steps[node as usize].from;
            }
            steps
        };
        let (mut one, mut other) = (path(meeting?), path(meeting? ^ 1));
        while !one.is_empty() && one.last() == other.last() {
            one.pop();
            other.pop();
        }
        Some(one.into_iter().chain(other).map(|step| step.1).collect())
    }
}
