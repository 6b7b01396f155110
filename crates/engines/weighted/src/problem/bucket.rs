//! Variable elimination: add up the functions on a variable, and minimise it out.
//!
//! The sum is never stored. It is made one short run of tuples at a time, in loops that the compiler vectorises.

use std::ops::Range;

use csp_core::{Cost, DenseTable};
use csp_state::{Meter, Stopped};

use super::tables::{self, Sizes};
use super::{Function, Problem};
use crate::kernel::{Level, vectorised};
use crate::options::Options;
use crate::tuning;

/// The most values of a variable that can be minimised out, since its best values are kept in 16 bits.
pub(crate) const LARGEST_DOMAIN: usize = 1 << 16;

/// For each tuple of a scope, the least cost over the values of one more variable, and a value that gives it.
pub(crate) type Minima = (Vec<Cost>, Vec<u16>);

impl Problem<'_> {
    /// Replaces the functions on `variable`, which is not pinned, by one on its neighbours.
    pub(crate) fn eliminate(
        &mut self,
        variable: usize,
        options: &Options,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        debug_assert!(self.size(variable) <= LARGEST_DOMAIN);
        let scope = self.neighbours(variable);
        let functions = self.take_functions_on(variable);
        let tuples = self.tuples(&scope) * self.size(variable);
        let (costs, best) = if tuples <= tuning::SMALL_BUCKET {
            meter.spend(300 + (functions.len() * (100 + 2 * tuples)) as u64)?;
            self.minimise_small(variable, &scope, &functions)
        } else {
            Bucket::new(self, variable, &scope, functions.iter(), options)
                .minimise(&self.variables[variable].unary, meter)?
        };
        drop(functions);
        meter.spend(2 * best.len() as u64)?;
        self.remove_variable(variable, &scope, &best);
        self.add_function(&scope, DenseTable::new(costs));
        Ok(())
    }

    /// Sums a small bucket in one piece, with `variable` as its slowest axis.
    fn minimise_small(&self, variable: usize, scope: &[usize], functions: &[Function]) -> Minima {
        let (entries, unary) = (self.tuples(scope), &self.variables[variable].unary);
        let mut sums = [Cost::ZERO; tuning::SMALL_BUCKET];
        let mut places = [0; tuning::SMALL_BUCKET];
        sums.chunks_exact_mut(entries).zip(unary).for_each(|(sums, &cost)| sums.fill(cost));
        for function in functions {
            // The places of the tuples on the last few axes are repeated for each value of the axis before them.
            let mut known = 1;
            for &other in scope.iter().rev().chain([&variable]) {
                let stride = self.stride(other, &function.scope);
                for at in known..known * self.size(other) {
                    places[at] = places[at - known] + stride;
                }
                known *= self.size(other);
            }
            let costs = function.table.as_slice();
            sums.iter_mut().zip(&places[..known]).for_each(|(sum, &place)| *sum += costs[place]);
        }
        let (mut costs, mut best) = (vec![Cost::FORBIDDEN; entries], vec![0; entries]);
        for (value, sums) in sums.chunks_exact(entries).take(unary.len()).enumerate() {
            keep_least(&mut costs, &mut best, sums, value as u16, Cost::ZERO, self.gap());
        }
        (costs, best)
    }
}

/// Where the entries of a function are along one run.
enum Pattern {
    Constant,
    Contiguous,
    Scattered(Vec<usize>),
}

struct Operand<'f> {
    costs: &'f [Cost],
    /// The stride of the variable that is minimised out.
    stride: usize,
    /// The strides of the axes that number the runs.
    outer: Sizes,
    pattern: Pattern,
}

/// Functions that share a variable, laid out against the scope of their sum.
pub(crate) struct Bucket<'f> {
    operands: Vec<Operand<'f>>,
    values: usize,
    outer_sizes: Sizes,
    run: usize,
    gap: u64,
    level: Level,
    threads: usize,
}

impl<'f> Bucket<'f> {
    /// `scope` holds the variables of `functions` other than `variable`.
    pub(crate) fn new(
        problem: &Problem<'_>,
        variable: usize,
        scope: &[usize],
        functions: impl Iterator<Item = &'f Function>,
        options: &Options,
    ) -> Self {
        // Long runs pay for their set-up only in large tables.
        let shortest_run = problem.sizes(scope).iter().product::<usize>().isqrt();
        let shortest_run = shortest_run.clamp(*tuning::BUCKET_RUNS.start(), *tuning::BUCKET_RUNS.end());
        let (mut split, mut run) = (scope.len(), 1);
        while split > 0 && run < shortest_run {
            split -= 1;
            run *= problem.size(scope[split]);
        }
        let operand = |function: &'f Function| {
            let stride = |&variable: &usize| problem.stride(variable, &function.scope);
            let places = tables::positions(&problem.axes(&scope[split..], &function.scope));
            let pattern = if places.iter().all(|&place| place == 0) {
                Pattern::Constant
            } else if places.iter().copied().eq(0..run) {
                Pattern::Contiguous
            } else {
                Pattern::Scattered(places)
            };
            let outer = scope[..split].iter().map(stride).collect();
            Operand { costs: function.table.as_slice(), stride: stride(&variable), outer, pattern }
        };
        Self {
            operands: functions.map(operand).collect(),
            values: problem.size(variable),
            outer_sizes: problem.sizes(&scope[..split]),
            run,
            gap: problem.gap(),
            level: options.level,
            threads: options.threads.max(1),
        }
    }

    fn runs(&self) -> usize {
        self.outer_sizes.iter().product()
    }

    /// Cuts the runs into slices, between which the meter is read, and gives the work and the runs of each.
    fn slices(&self) -> impl Iterator<Item = (u64, Range<usize>)> {
        let run_work = (self.run * (3 + self.values * (self.operands.len() + 1) / 2)) as u64;
        let (runs, step) = (self.runs(), (tuning::BUCKET_SLICE / run_work).max(1) as usize * self.threads);
        let set_up = (500 + self.operands.len() * (300 + self.run)) as u64;
        (0..runs).step_by(step).map(move |first| {
            let slice = first..runs.min(first + step);
            (set_up + run_work * slice.len() as u64, slice)
        })
    }

    /// How many of the runs of a slice each thread takes.
    fn runs_per_thread(&self, work: u64, slice: &Range<usize>) -> usize {
        slice.len().div_ceil(if work < tuning::BUCKET_SLICE / 10 { 1 } else { self.threads })
    }

    /// For each tuple of the scope, the least of `unary` plus the functions, and a value that gives it.
    pub(crate) fn minimise(&self, unary: &[Cost], meter: &mut Meter<'_>) -> Result<Minima, Stopped> {
        self.minimise_less(unary, &vec![Cost::ZERO; self.values], meter)
    }

    /// The same with `relief` taken from the sums of each value. It must be at most the least of them.
    pub(crate) fn minimise_less(
        &self,
        unary: &[Cost],
        relief: &[Cost],
        meter: &mut Meter<'_>,
    ) -> Result<Minima, Stopped> {
        let entries = self.runs() * self.run;
        let (mut costs, mut best) = (Vec::with_capacity(entries), Vec::with_capacity(entries));
        for (work, slice) in self.slices() {
            meter.spend(work)?;
            costs.resize(slice.end * self.run, Cost::FORBIDDEN);
            best.resize(slice.end * self.run, 0);
            let (start, share) = (slice.start * self.run, self.runs_per_thread(work, &slice));
            let shares = costs[start..].chunks_mut(share * self.run).zip(best[start..].chunks_mut(share * self.run));
            in_parallel(slice.step_by(share).zip(shares), |(first_run, (costs, best))| {
                vectorised!(self.level, {
                    let mut cursor = Cursor::new(self, first_run);
                    for (costs, best) in costs.chunks_exact_mut(self.run).zip(best.chunks_exact_mut(self.run)) {
                        for (value, (&own, &relief)) in unary.iter().zip(relief).enumerate() {
                            keep_least(costs, best, cursor.sums(value, own), value as u16, relief, self.gap);
                        }
                        cursor.step();
                    }
                });
            });
        }
        Ok((costs, best))
    }

    /// For each value of the variable, the least sum of the functions over all tuples of the scope.
    pub(crate) fn marginals(&self, meter: &mut Meter<'_>) -> Result<Vec<Cost>, Stopped> {
        let mut by_thread = vec![vec![u64::MAX; self.values]; self.threads];
        for (work, slice) in self.slices() {
            meter.spend(work / 2)?;
            let (share, end) = (self.runs_per_thread(work, &slice), slice.end);
            in_parallel(slice.step_by(share).zip(&mut by_thread), |(first_run, known)| {
                // A copy of its own keeps the threads off each other's cache lines.
                let mut least = known.clone();
                vectorised!(self.level, {
                    let mut cursor = Cursor::new(self, first_run);
                    for _ in first_run..end.min(first_run + share) {
                        for (value, least) in least.iter_mut().enumerate() {
                            let sums = cursor.sums(value, Cost::ZERO);
                            *least = sums.iter().fold(*least, |least, sum| least.min(sum.get()));
                        }
                        cursor.step();
                    }
                });
                *known = least;
            });
        }
        let least = |value: usize| by_thread.iter().map(|least| least[value]).fold(u64::MAX, u64::min);
        Ok((0..self.values).map(least).map(Cost::new).collect())
    }
}

/// Does the first job on this thread, and each other one on a thread of its own.
fn in_parallel<J: Send>(mut jobs: impl ExactSizeIterator<Item = J>, work: impl Fn(J) + Sync) {
    let Some(first) = jobs.next() else { return };
    if jobs.len() == 0 {
        return work(first);
    }
    std::thread::scope(|scope| {
        jobs.for_each(|job| drop(scope.spawn(|| work(job))));
        work(first);
    });
}

/// A sum that reaches the gap leaves the entry forbidden.
#[inline(always)]
fn keep_least(costs: &mut [Cost], best: &mut [u16], sums: &[Cost], value: u16, relief: Cost, gap: u64) {
    for ((least, best), &sum) in costs.iter_mut().zip(best).zip(sums) {
        let sum = tables::less(sum, relief).get();
        let better = (sum < least.get()) & (sum < gap);
        *least = Cost::new(if better { sum } else { least.get() });
        *best = if better { value } else { *best };
    }
}

/// A walk over the runs of a bucket.
struct Cursor<'b> {
    bucket: &'b Bucket<'b>,
    digits: Vec<usize>,
    /// Where the run starts in each operand.
    bases: Vec<usize>,
    /// For each scattered operand, its entries along the run for each value, and the base that they were copied from.
    copies: Vec<(Vec<Cost>, Vec<usize>)>,
    sums: Vec<Cost>,
}

impl<'b> Cursor<'b> {
    fn new(bucket: &'b Bucket<'b>, first: usize) -> Self {
        let strides = tables::strides(&bucket.outer_sizes);
        let digits: Vec<usize> =
            strides.iter().zip(&bucket.outer_sizes).map(|(stride, size)| first / stride % size).collect();
        let base =
            |operand: &Operand<'_>| operand.outer.iter().zip(&digits).map(|(stride, digit)| stride * digit).sum();
        let room = |operand: &Operand<'_>| match operand.pattern {
            Pattern::Scattered(_) => (vec![Cost::ZERO; bucket.values * bucket.run], vec![usize::MAX; bucket.values]),
            _ => (Vec::new(), Vec::new()),
        };
        let (bases, copies) = (bucket.operands.iter().map(base).collect(), bucket.operands.iter().map(room).collect());
        Self { bucket, digits, bases, copies, sums: vec![Cost::ZERO; bucket.run] }
    }

    /// `own` plus the functions along the run, for one value. Empty if all are forbidden.
    #[inline(always)]
    fn sums(&mut self, value: usize, own: Cost) -> &[Cost] {
        let run = self.bucket.run;
        let placed = || {
            self.bucket.operands.iter().zip(&self.bases).map(|(operand, base)| (operand, base + value * operand.stride))
        };
        let constants = placed().filter(|(operand, _)| matches!(operand.pattern, Pattern::Constant));
        let constant = own + constants.map(|(operand, at)| operand.costs[at]).sum();
        if constant.is_forbidden() {
            return &[];
        }
        self.sums.fill(constant);
        for ((operand, at), (copy, sources)) in placed().zip(&mut self.copies) {
            match &operand.pattern {
                Pattern::Constant => {}
                Pattern::Contiguous => tables::add(&mut self.sums, &operand.costs[at..]),
                Pattern::Scattered(places) => {
                    let (copy, costs) = (&mut copy[value * run..][..run], &operand.costs[at..]);
                    if std::mem::replace(&mut sources[value], at) != at {
                        copy.iter_mut().zip(places).for_each(|(cost, &place)| *cost = costs[place]);
                    }
                    tables::add(&mut self.sums, copy);
                }
            }
        }
        &self.sums
    }

    #[inline(always)]
    fn step(&mut self) {
        for (axis, (digit, &size)) in self.digits.iter_mut().zip(&self.bucket.outer_sizes).enumerate().rev() {
            let next = if *digit + 1 < size { *digit + 1 } else { 0 };
            for (base, operand) in self.bases.iter_mut().zip(&self.bucket.operands) {
                *base = *base - *digit * operand.outer[axis] + next * operand.outer[axis];
            }
            *digit = next;
            if next > 0 {
                return;
            }
        }
    }
}
