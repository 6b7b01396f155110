//! Simulated annealing, one variable at a time. It needs no propagation, so it has a solution long before a dive does.

use csp_core::Cost;

use crate::problem::{Problem, tables};
use crate::solve::Stake;

/// Temperatures fall between these parts of the typical cost.
const HOTTEST: f64 = 0.35;
const COLDEST: f64 = 0.02;
/// A forbidden tuple counts as this many typical costs.
const PENALTY: f64 = 8.0;
/// Sweeps at no temperature end each run.
const QUENCHES: usize = 3;

/// A function, seen from one variable of its scope.
struct Axis {
    function: usize,
    variable: usize,
    stride: usize,
}

/// Scores only steer, so floats will do. What is offered is costed exactly.
struct Annealer<'p> {
    problem: &'p Problem<'p>,
    /// For each function, its costs, its axes, and the entry that the assignment picks.
    functions: Vec<(&'p [Cost], std::ops::Range<usize>, usize)>,
    axes: Vec<Axis>,
    axes_of: Vec<Vec<usize>>,
    values: Vec<u32>,
    /// What each value would cost, with the other variables as they are.
    scores: Vec<Vec<f64>>,
    gap: u64,
    penalty: f64,
    work: u64,
}

/// Cools a random assignment in about `budget` work, and returns the work done and the values if they are a better
/// solution, which it then offers.
pub(crate) fn anneal(stake: Stake<'_>, budget: u64, random: &mut fastrand::Rng) -> (u64, Option<Vec<u32>>) {
    let problem = stake.problem;
    let typical = problem.typical_cost().max(1) as f64;
    let mut annealer = Annealer::new(problem, PENALTY * typical, random);
    // Taking the least score less Gumbel noise draws a value with its Boltzmann probability.
    let noise: Vec<f64> = (0..256).map(|at| -(-((f64::from(at) + 0.5) / 256.0).ln()).ln()).collect();
    let start = annealer.work;
    while annealer.work - start < budget && !stake.should_stop() {
        let progress = (annealer.work - start) as f64 / budget as f64;
        let temperature = typical * HOTTEST * (COLDEST / HOTTEST).powf(progress);
        annealer.sweep(|| temperature * noise[usize::from(random.u8(..))]);
    }
    for _ in 0..QUENCHES {
        annealer.sweep(|| 0.0);
    }
    let cost = annealer.cost();
    let is_better = cost < stake.upper();
    if is_better {
        stake.offer(&annealer.values, cost);
    }
    (annealer.work, is_better.then_some(annealer.values))
}

impl<'p> Annealer<'p> {
    fn new(problem: &'p Problem<'p>, penalty: f64, random: &mut fastrand::Rng) -> Self {
        let count = problem.variables.len();
        let mut annealer = Self {
            problem,
            functions: Vec::new(),
            axes: Vec::new(),
            axes_of: vec![Vec::new(); count],
            values: vec![0; count],
            scores: vec![Vec::new(); count],
            gap: problem.gap(),
            penalty,
            work: 2000,
        };
        for variable in problem.remaining() {
            annealer.values[variable] = random.u32(..problem.size(variable) as u32);
            annealer.scores[variable] =
                problem.variables[variable].unary.iter().map(|&cost| annealer.score(cost)).collect();
            annealer.work += 100;
        }
        for (function, (_, known)) in problem.functions().enumerate() {
            let (first, mut entry) = (annealer.axes.len(), 0);
            for (&variable, stride) in known.scope.iter().zip(tables::strides(&problem.sizes(&known.scope))) {
                entry += annealer.values[variable] as usize * stride;
                annealer.axes_of[variable].push(annealer.axes.len());
                annealer.axes.push(Axis { function, variable, stride });
            }
            annealer.functions.push((known.table.as_slice(), first..annealer.axes.len(), entry));
            annealer.spread(function, usize::MAX, 1.0);
            annealer.work += 100;
        }
        annealer
    }

    #[inline(always)]
    fn score(&self, cost: Cost) -> f64 {
        if cost.get() < self.gap { cost.get() as f64 } else { self.penalty }
    }

    /// Adds `sign` times a function to the scores of its variables, but for `skipped`.
    #[inline(always)]
    fn spread(&mut self, function: usize, skipped: usize, sign: f64) {
        let (costs, axes, entry) = self.functions[function].clone();
        for axis in self.axes[axes].iter().filter(|axis| axis.variable != skipped) {
            let mut scores = std::mem::take(&mut self.scores[axis.variable]);
            let line = &costs[entry - self.values[axis.variable] as usize * axis.stride..];
            for (value, score) in scores.iter_mut().enumerate() {
                *score += sign * self.score(line[value * axis.stride]);
            }
            self.work += 5 + scores.len() as u64;
            self.scores[axis.variable] = scores;
        }
    }

    fn sweep(&mut self, mut noise: impl FnMut() -> f64) {
        for variable in self.problem.remaining() {
            let mut best = (f64::INFINITY, 0);
            for (value, score) in self.scores[variable].iter().enumerate() {
                let drawn = score - noise();
                best = if drawn < best.0 { (drawn, value) } else { best };
            }
            self.work += 10 + 2 * self.scores[variable].len() as u64;
            let old = self.values[variable] as usize;
            if best.1 == old {
                continue;
            }
            for at in 0..self.axes_of[variable].len() {
                let Axis { function, stride, .. } = self.axes[self.axes_of[variable][at]];
                self.spread(function, variable, -1.0);
                let entry = &mut self.functions[function].2;
                *entry = *entry - old * stride + best.1 * stride;
                self.spread(function, variable, 1.0);
            }
            self.values[variable] = best.1 as u32;
        }
    }

    fn cost(&self) -> Cost {
        let unary = |variable: usize| self.problem.variables[variable].unary[self.values[variable] as usize];
        let tables = self.functions.iter().map(|(costs, _, entry)| costs[*entry]);
        self.problem.constant + self.problem.remaining().map(unary).chain(tables).sum()
    }
}
