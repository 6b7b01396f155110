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

use crate::bounds::Bounds;
use crate::options::Options;
use crate::problem::tables::{self, Sizes};
use crate::problem::{FUNCTION_WORK, Function, Problem, bucket};
use crate::tuning;

/// The noise on a value is below this, and one unit of cost is worth more than all the noise of a block.
const NOISE: u64 = 4;
/// Costs are left as they are if multiplying them would take the gap beyond this.
const LARGEST_SCALED_GAP: u64 = 1 << 52;

pub(crate) struct BlockDescent<'p> {
    problem: &'p Problem<'p>,
    options: &'p Options,
    pub(crate) values: Vec<u32>,
    /// The most tuples of a cluster.
    tuples: usize,
    /// The most that noise adds to the cost of a value.
    heat: u64,
    random: Random,
    /// The variables that may be in a block: those that are only in tables.
    movable: Vec<usize>,
    /// The place of each variable in the block at hand.
    places: Vec<Option<u32>>,
}

impl<'p> BlockDescent<'p> {
    pub(crate) fn new(
        problem: &'p Problem<'p>,
        values: Vec<u32>,
        tuples: usize,
        seed: u64,
        options: &'p Options,
    ) -> Self {
        let movable = problem.remaining().filter(|&variable| is_movable(problem, variable)).collect();
        let (places, random) = (vec![None; values.len()], Random::with_seed(seed));
        Self { problem, options, values, tuples, heat: 0, random, movable, places }
    }

    /// About how many blocks it takes to meet every variable once.
    fn steps_per_sweep(&self) -> usize {
        self.movable.len().div_ceil(tuning::LARGEST_BLOCK)
    }

    /// Goes down until some sweeps, or `patience` work, bring no gain. It offers what it has after each such span.
    pub(crate) fn descend(&mut self, bounds: Bounds<'_>, patience: u64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let (mut idle_steps, mut last_gain, mut last_offer) = (0, meter.work(), meter.work());
        loop {
            (idle_steps, last_gain) = if self.step(meter)? { (0, meter.work()) } else { (idle_steps + 1, last_gain) };
            let has_stalled = idle_steps >= tuning::IDLE_BLOCK_SWEEPS * self.steps_per_sweep()
                || meter.work() - last_gain >= patience;
            if has_stalled || meter.work() - last_offer >= patience {
                meter.charge(self.problem.pass_work() / 2);
                bounds.offer(&self.values, self.problem.cost(&self.values), meter);
                last_offer = meter.work();
            }
            if has_stalled || bounds.incumbent.is_settled() {
                return Ok(());
            }
        }
    }

    /// Heats the assignment, and lets it cool over some sweeps, or within `budget` work if that is sooner.
    pub(crate) fn anneal(&mut self, budget: u64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let (steps, start) = (tuning::HEATED_BLOCK_SWEEPS * self.steps_per_sweep(), meter.work());
        let hottest = tuning::BLOCK_HEAT * self.problem.typical_cost() as f64;
        for step in 0..steps {
            let progress = (step as f64 / steps as f64).max((meter.work() - start) as f64 / budget as f64);
            if progress < 1.0 {
                self.heat = (hottest * (1.0 - progress)) as u64;
                self.step(meter)?;
            }
        }
        self.heat = 0;
        Ok(())
    }

    /// Solves one block, and says whether the assignment got better. Under heat, the answer means nothing.
    pub(crate) fn step(&mut self, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        meter.spend(1000)?;
        let problem = self.problem;
        let Some(&centre) = self.random.choice(&self.movable) else { return Ok(false) };
        let (ball, graph) = self.ball(centre, meter)?;
        ball.iter().for_each(|&variable| self.places[variable] = None);
        let sizes: Vec<usize> = ball.iter().map(|&variable| problem.size(variable)).collect();
        let block: Vec<usize> =
            narrow_order(graph, &sizes, self.tuples, &mut self.random, meter)?.into_iter().map(|at| ball[at]).collect();

        (0..).zip(&block).for_each(|(place, &variable)| self.places[variable] = Some(place));
        let unit =
            Some(NOISE * block.len() as u64).filter(|unit| problem.gap().saturating_mul(*unit) <= LARGEST_SCALED_GAP);
        let conditioned = self.conditioned(&block, unit, meter);
        block.iter().for_each(|&variable| self.places[variable] = None);
        let mut conditioned = conditioned?;

        let before = conditioned.cost(&block.iter().map(|&variable| self.values[variable]).collect::<Vec<u32>>());
        for place in 0..block.len() {
            conditioned.eliminate(place, self.options, meter)?;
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
    fn ball(&mut self, centre: usize, meter: &mut Meter<'_>) -> Result<(Vec<usize>, Vec<Neighbours>), Stopped> {
        let (problem, mut ball, mut graph) = (self.problem, vec![centre], Vec::new());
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
    fn conditioned(
        &mut self,
        block: &[usize],
        unit: Option<u64>,
        meter: &mut Meter<'_>,
    ) -> Result<Problem<'p>, Stopped> {
        let problem = self.problem;
        let scaled = |cost: &Cost| Cost::new(cost.get().min(problem.gap()) * unit.unwrap_or(1));
        let mut conditioned = Problem::empty(problem.network, Cost::FORBIDDEN, 1);
        for variable in block.iter().map(|&variable| &problem.variables[variable]) {
            let noisy = |cost| {
                scaled(cost)
                    + Cost::new(unit.map_or(0, |unit| self.random.u64(..NOISE + self.heat.min(problem.gap()) * unit)))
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
                    let mut costs = self.slice(function, &free);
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
    fn slice(&self, function: &Function, free: &[usize]) -> Vec<Cost> {
        let problem = self.problem;
        let kept = |other: usize| if self.places[other].is_some() { 0 } else { self.values[other] as usize };
        let start = function.scope.iter().fold(0, |at, &other| at * problem.size(other) + kept(other));
        tables::gather(&function.table.as_slice()[start..], &problem.axes(free, &function.scope))
    }
}

fn is_movable(problem: &Problem<'_>, variable: usize) -> bool {
    !problem.variables[variable].is_pinned() && problem.size(variable) <= bucket::LARGEST_DOMAIN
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
