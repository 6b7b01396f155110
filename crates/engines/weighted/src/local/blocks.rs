//! Block descent: keep an assignment but for a block of variables of low width, and solve that exactly by elimination.
//!
//! A block starts as a ball around a random variable. Its variables are ordered by least cluster, and whenever even the
//! least is too large, a busy neighbour is left out and keeps its value, as in a w-cutset (Bidyuk and Dechter, 2004).
//! One step can so change hundreds of variables together, which chains of hard constraints and grids call for.
//!
//! A forbidden tuple counts as the gap, so the descent can start from an assignment that is no solution. A little noise
//! on the values breaks ties, so that it also drifts along plateaus. More noise, or *heat*, lets it leave a local minimum,
//! as annealing does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Random, Stopped};
use smallvec::SmallVec;

use crate::options::Options;
use crate::problem::tables::{self, Sizes};
use crate::problem::{FUNCTION_WORK, Function, Problem};
use crate::tuning;

/// The noise on a value is below this, and one unit of cost is worth more than all the noise of a block.
const NOISE: u64 = 4;
/// Costs are left as they are if multiplying them would take the gap beyond this.
const LARGEST_SCALED_GAP: u64 = 1 << 52;

pub(crate) struct BlockDescent {
    pub(crate) values: Vec<u32>,
    /// The most that noise adds to the cost of a value.
    pub(crate) heat: u64,
    /// The variables that may be in a block: those that are only in tables.
    movable: Vec<usize>,
    /// The place of each variable in the block at hand.
    places: Vec<Option<u32>>,
}

impl BlockDescent {
    pub(crate) fn new(problem: &Problem<'_>, values: Vec<u32>) -> Self {
        let movable = problem.remaining().filter(|&variable| is_movable(problem, variable)).collect();
        Self { heat: 0, movable, places: vec![None; values.len()], values }
    }

    /// Solves one block whose clusters have at most `tuples` tuples, and says whether the assignment got better.
    /// Under heat, the answer means nothing.
    pub(crate) fn step(
        &mut self,
        problem: &Problem<'_>,
        tuples: usize,
        random: &mut Random,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stopped> {
        meter.spend(1000)?;
        let Some(&centre) = random.choice(&self.movable) else { return Ok(false) };
        let (ball, graph) = self.ball(problem, centre, meter)?;
        ball.iter().for_each(|&variable| self.places[variable] = None);
        let sizes: Vec<usize> = ball.iter().map(|&variable| problem.size(variable)).collect();
        let block: Vec<usize> =
            narrow_order(graph, &sizes, tuples, random, meter)?.into_iter().map(|at| ball[at]).collect();

        (0..).zip(&block).for_each(|(place, &variable)| self.places[variable] = Some(place));
        let unit =
            Some(NOISE * block.len() as u64).filter(|unit| problem.gap().saturating_mul(*unit) <= LARGEST_SCALED_GAP);
        let conditioned = self.conditioned(problem, &block, unit, random, meter);
        block.iter().for_each(|&variable| self.places[variable] = None);
        let mut conditioned = conditioned?;

        let before = conditioned.cost(&block.iter().map(|&variable| self.values[variable]).collect::<Vec<u32>>());
        for place in 0..block.len() {
            conditioned.eliminate(place, options, meter)?;
        }
        if conditioned.constant.is_forbidden() {
            return Ok(false);
        }
        debug_assert!(conditioned.constant <= before, "the old values were among the choices");
        for (&variable, label) in block.iter().zip(conditioned.complete(&[])) {
            self.values[variable] = problem.variables[variable].value_of(label).expect("the same labels") as u32;
        }
        let unit = unit.unwrap_or(1).max(1);
        Ok(conditioned.constant.get() / unit < before.get() / unit)
    }

    /// The movable variables nearest to `centre`, and the neighbours of each among them. It leaves their places set.
    fn ball(
        &mut self,
        problem: &Problem<'_>,
        centre: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(Vec<usize>, Vec<Neighbours>), Stopped> {
        let (mut ball, mut graph) = (vec![centre], Vec::new());
        self.places[centre] = Some(0);
        while let Some(&variable) = ball.get(graph.len()) {
            meter.spend(FUNCTION_WORK * (2 + problem.degree(variable) as u64))?;
            let mut neighbours = Neighbours::new();
            for other in problem.neighbours(variable) {
                if self.places[other].is_none() && ball.len() < tuning::LARGEST_BLOCK && is_movable(problem, other) {
                    self.places[other] = Some(ball.len() as u32);
                    ball.push(other);
                }
                neighbours.extend(self.places[other]);
            }
            graph.push(neighbours);
        }
        Ok((ball, graph))
    }

    /// The problem on `block`, numbered in its order, with the other variables as they are. With a `unit` it has noise.
    fn conditioned<'a>(
        &self,
        problem: &Problem<'a>,
        block: &[usize],
        unit: Option<u64>,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Result<Problem<'a>, Stopped> {
        let scaled = |cost: &Cost| Cost::new(cost.get().min(problem.gap()) * unit.unwrap_or(1));
        let mut conditioned = Problem::empty(problem.network, Cost::FORBIDDEN, 1);
        for variable in block.iter().map(|&variable| &problem.variables[variable]) {
            let noisy = |cost| {
                scaled(cost)
                    + Cost::new(unit.map_or(0, |unit| random.u64(..NOISE + self.heat.min(problem.gap()) * unit)))
            };
            conditioned.add_variable(Arc::clone(&variable.labels), variable.unary.iter().map(noisy));
        }
        for &variable in block {
            for (_, function) in problem.functions_on(variable) {
                let mut free: Sizes =
                    function.scope.iter().copied().filter(|&other| self.places[other].is_some()).collect();
                free.sort_unstable_by_key(|&other| self.places[other]);
                // Each function is taken once, at its first free variable.
                if free[0] == variable {
                    let mut costs = self.slice(problem, function, &free);
                    meter.spend(4 * FUNCTION_WORK + 3 * costs.len() as u64)?;
                    costs.iter_mut().for_each(|cost| *cost = scaled(cost));
                    let scope: Sizes = free.iter().filter_map(|&other| Some(self.places[other]? as usize)).collect();
                    conditioned.add_function(&scope, DenseTable::new(costs));
                }
            }
        }
        Ok(conditioned)
    }

    /// The table of `function` on its `free` variables, with the others as they are.
    fn slice(&self, problem: &Problem<'_>, function: &Function, free: &[usize]) -> Vec<Cost> {
        let kept = |other: usize| if self.places[other].is_some() { 0 } else { self.values[other] as usize };
        let start = function.scope.iter().fold(0, |at, &other| at * problem.size(other) + kept(other));
        tables::gather(&function.table.as_slice()[start..], &problem.axes(free, &function.scope))
    }
}

fn is_movable(problem: &Problem<'_>, variable: usize) -> bool {
    !problem.variables[variable].is_pinned() && problem.size(variable) <= crate::problem::bucket::LARGEST_DOMAIN
}

type Neighbours = SmallVec<[u32; 12]>;

/// An elimination order on some of the vertices of `graph`, in which no cluster of two or more has over `most` tuples.
fn narrow_order(
    mut graph: Vec<Neighbours>,
    sizes: &[usize],
    most: usize,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Result<Vec<usize>, Stopped> {
    let tuples = |vertex: usize, neighbours: &Neighbours| {
        neighbours.iter().fold(sizes[vertex], |tuples, &other| tuples.saturating_mul(sizes[other as usize]))
    };
    // The heap keeps outdated entries. One counts only while `keys` agrees with it.
    let mut keys: Vec<Option<usize>> = (0..graph.len()).map(|vertex| Some(tuples(vertex, &graph[vertex]))).collect();
    let mut heap: BinaryHeap<_> =
        (0..graph.len()).map(|vertex| Reverse((keys[vertex], random.u16(..), vertex))).collect();
    let mut order = Vec::new();
    while let Some(Reverse((key, _, least))) = heap.pop() {
        if keys[least] != key {
            continue;
        }
        let busiest = graph[least]
            .iter()
            .map(|&other| other as usize)
            .max_by_key(|&other| graph[other].len() + random.usize(..3));
        let left_out = busiest.filter(|_| key > Some(most));
        let vertex = left_out.unwrap_or(least);
        keys[vertex] = None;
        order.extend(left_out.is_none().then_some(vertex));
        let neighbours = std::mem::take(&mut graph[vertex]);
        for &other in &neighbours {
            let around = &mut graph[other as usize];
            around.retain(|next| *next as usize != vertex);
            // Eliminating a vertex joins its neighbours. Leaving it out does not.
            for &next in neighbours.iter().filter(|&&next| left_out.is_none() && next != other) {
                if !around.contains(&next) {
                    around.push(next);
                }
            }
            meter.spend(FUNCTION_WORK + 3 * around.len() as u64)?;
            keys[other as usize] = Some(tuples(other as usize, around));
            heap.push(Reverse((keys[other as usize], random.u16(..), other as usize)));
        }
    }
    Ok(order)
}
