//! Simulated annealing, one variable at a time. It needs no propagation, so it has a solution long before a dive does.
//!
//! Each variable in turn draws a value with its Boltzmann probability, given the others. The scores of all values are kept
//! up to date, so a visit that changes nothing reads no table. Scores only steer, so floats will do: what is offered is
//! costed exactly.

use std::ops::Range;

use csp_core::Cost;
use csp_state::{Meter, Random, Stopped};

use crate::bounds::Bounds;
use crate::problem::{FUNCTION_WORK, Problem, tables};
use crate::tuning;

/// A function, seen from one variable of its scope.
struct Axis {
    table: u32,
    variable: u32,
    stride: usize,
}

struct Table<'p> {
    costs: &'p [Cost],
    axes: Range<u32>,
    /// The entry that the assignment picks.
    entry: usize,
}

struct Literal {
    clause: u32,
    falsifying: u32,
}

struct Annealer<'p> {
    problem: &'p Problem<'p>,
    tables: Vec<Table<'p>>,
    axes: Vec<Axis>,
    axes_of: Vec<Vec<u32>>,
    /// The score of each clause, and the number of its true literals.
    clauses: Vec<(f64, u32)>,
    literals_of: Vec<Vec<Literal>>,
    values: Vec<u32>,
    /// What each value would cost in the tables, with the other variables as they are. A variable's start at its index.
    scores: Vec<f64>,
    starts: Vec<usize>,
    gap: u64,
    penalty: f64,
}

/// Cools a random assignment in about `budget` work, offers the result, and says whether that was wanted.
pub(crate) fn anneal(
    bounds: Bounds<'_>,
    budget: u64,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Result<bool, Stopped> {
    let problem = bounds.problem;
    debug_assert!(problem.lazy_terms().is_empty());
    let typical = problem.typical_cost().max(1) as f64;
    let mut annealer = Annealer::new(problem, tuning::FORBIDDEN_PENALTY * typical, random, meter)?;
    // Taking the least score less Gumbel noise draws a value with its Boltzmann probability.
    let noise: Vec<f64> = (0..=u8::MAX).map(|at| -(-((f64::from(at) + 0.5) / 256.0).ln()).ln()).collect();
    let start = meter.work();
    while meter.work() - start < budget {
        let progress = (meter.work() - start) as f64 / budget as f64;
        let temperature = typical * tuning::HOTTEST * (tuning::COLDEST / tuning::HOTTEST).powf(progress);
        annealer.sweep(|| temperature * noise[usize::from(random.u8(..))], meter)?;
    }
    for _ in 0..tuning::GREEDY_SWEEPS {
        annealer.sweep(|| 0.0, meter)?;
    }
    Ok(bounds.offer(&annealer.values, problem.cost(&annealer.values), meter))
}

impl<'p> Annealer<'p> {
    fn new(
        problem: &'p Problem<'p>,
        penalty: f64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        meter.spend(2000 + FUNCTION_WORK * problem.variables.len() as u64)?;
        let mut annealer = Self {
            problem,
            tables: Vec::with_capacity(problem.function_count()),
            axes: Vec::new(),
            axes_of: (0..problem.variables.len())
                .map(|variable| Vec::with_capacity(problem.degree(variable)))
                .collect(),
            clauses: Vec::new(),
            literals_of: problem.variables.iter().map(|_| Vec::new()).collect(),
            values: Vec::new(),
            scores: Vec::new(),
            starts: vec![0],
            gap: problem.gap(),
            penalty,
        };
        for variable in &problem.variables {
            meter.spend(FUNCTION_WORK + variable.unary.len() as u64)?;
            annealer.values.push(if variable.gone { 0 } else { random.u32(..variable.unary.len() as u32) });
            annealer.scores.extend(variable.unary.iter().map(|&cost| score(cost, problem.gap(), penalty)));
            annealer.starts.push(annealer.scores.len());
        }
        for (table, (_, function)) in (0..).zip(problem.functions()) {
            let first = annealer.axes.len() as u32;
            for (&variable, stride) in function.scope.iter().zip(tables::strides(&problem.sizes(&function.scope))) {
                annealer.axes_of[variable].push(annealer.axes.len() as u32);
                annealer.axes.push(Axis { table, variable: variable as u32, stride });
            }
            let (axes, entry) = (first..annealer.axes.len() as u32, problem.entry(function, &annealer.values));
            annealer.tables.push(Table { costs: function.table.as_slice(), axes, entry });
            let work = annealer.spread(table as usize, usize::MAX, 1.0);
            meter.spend(2 * FUNCTION_WORK + work)?;
        }
        for clause in problem.clauses() {
            meter.spend(20 * clause.scope.len() as u64)?;
            let Some(falsifying) = problem.falsifying_values(clause) else { continue };
            let mut true_literals = 0;
            for (&variable, falsifying) in clause.scope.iter().zip(falsifying) {
                true_literals += u32::from(annealer.values[variable] != falsifying);
                annealer.literals_of[variable].push(Literal { clause: annealer.clauses.len() as u32, falsifying });
            }
            annealer.clauses.push((score(clause.cost, annealer.gap, penalty), true_literals));
        }
        Ok(annealer)
    }

    /// Adds `sign` times a table to the scores of its variables, but for `skipped`. Returns the work done.
    #[inline(always)]
    fn spread(&mut self, table: usize, skipped: usize, sign: f64) -> u64 {
        let (Table { costs, axes, entry }, mut work) = (&self.tables[table], 0);
        for axis in &self.axes[axes.start as usize..axes.end as usize] {
            let variable = axis.variable as usize;
            if variable == skipped {
                continue;
            }
            let scores = &mut self.scores[self.starts[variable]..self.starts[variable + 1]];
            let line = &costs[entry - self.values[variable] as usize * axis.stride..];
            for (value, known) in scores.iter_mut().enumerate() {
                *known += sign * score(line[value * axis.stride], self.gap, self.penalty);
            }
            work += 5 + scores.len() as u64;
        }
        work
    }

    /// Adds `sign` times each clause that no other variable satisfies to the score of the value that falsifies it.
    #[inline(always)]
    fn score_clauses(&mut self, variable: usize, sign: f64) {
        for &Literal { clause, falsifying } in &self.literals_of[variable] {
            let (score, true_literals) = self.clauses[clause as usize];
            if true_literals == u32::from(self.values[variable] != falsifying) {
                self.scores[self.starts[variable] + falsifying as usize] += sign * score;
            }
        }
    }

    fn sweep(&mut self, mut noise: impl FnMut() -> f64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        for variable in self.problem.remaining() {
            self.score_clauses(variable, 1.0);
            let scores = &self.scores[self.starts[variable]..self.starts[variable + 1]];
            let mut best = (f64::INFINITY, 0);
            for (value, score) in (0..).zip(scores) {
                let drawn = score - noise();
                best = if drawn < best.0 { (drawn, value) } else { best };
            }
            let mut work = (10 + 2 * scores.len() + 4 * self.literals_of[variable].len()) as u64;
            self.score_clauses(variable, -1.0);
            if best.1 != self.values[variable] {
                work += self.assign(variable, best.1);
            }
            meter.spend(work)?;
        }
        Ok(())
    }

    /// Returns the work done.
    #[inline(always)]
    fn assign(&mut self, variable: usize, value: u32) -> u64 {
        let (old, mut work) = (std::mem::replace(&mut self.values[variable], value), 0);
        for at in 0..self.axes_of[variable].len() {
            let Axis { table, stride, .. } = self.axes[self.axes_of[variable][at] as usize];
            work += self.spread(table as usize, variable, -1.0);
            let entry = &mut self.tables[table as usize].entry;
            *entry = *entry - old as usize * stride + value as usize * stride;
            work += self.spread(table as usize, variable, 1.0);
        }
        for &Literal { clause, falsifying } in &self.literals_of[variable] {
            let true_literals = &mut self.clauses[clause as usize].1;
            *true_literals = *true_literals + u32::from(value != falsifying) - u32::from(old != falsifying);
        }
        work
    }
}

/// A cost as a score, in which what is forbidden counts as `penalty`.
#[inline(always)]
pub(super) fn score(cost: Cost, gap: u64, penalty: f64) -> f64 {
    if cost.get() < gap { cost.get() as f64 } else { penalty }
}
