//! The kernel of elimination: add up the functions on a variable, and minimise it out.
//!
//! The sum is never stored. It is made one short run of tuples at a time, in loops that the compiler vectorises.

use csp_core::Cost;

use crate::Options;
use crate::kernel::{Level, vectorised};
use crate::problem::{Function, Problem, tables};

/// The most values of a variable that can be minimised out.
pub(crate) const MOST_VALUES: usize = 1 << 16;
/// A result with fewer entries than this is not worth a thread.
const SMALLEST_SHARE: usize = 1 << 16;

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
    outer: Vec<usize>,
    pattern: Pattern,
}

/// Functions that share a variable, laid out against the scope of their sum.
pub(crate) struct Bucket<'f> {
    operands: Vec<Operand<'f>>,
    values: usize,
    outer_sizes: Vec<usize>,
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
        let shortest_run = problem.sizes(scope).iter().product::<usize>().isqrt().clamp(16, 200);
        let (mut split, mut run) = (scope.len(), 1);
        while split > 0 && run < shortest_run {
            split -= 1;
            run *= problem.size(scope[split]);
        }
        let operand = |function: &'f Function| {
            let strides = tables::strides(&problem.sizes(&function.scope));
            let stride = |variable: &usize| {
                function.scope.iter().position(|other| other == variable).map_or(0, |at| strides[at])
            };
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
            threads: options.threads,
        }
    }

    fn len(&self) -> usize {
        self.outer_sizes.iter().product::<usize>() * self.run
    }

    /// For each tuple of the scope, the least of `unary` plus the functions, and a value that gives it.
    pub(crate) fn minimise(&self, unary: &[Cost]) -> (Vec<Cost>, Vec<u16>) {
        self.minimise_less(unary, &vec![Cost::ZERO; self.values])
    }

    /// The same with `relief` taken from the sums of each value. It must be at most the least of them.
    pub(crate) fn minimise_less(&self, unary: &[Cost], relief: &[Cost]) -> (Vec<Cost>, Vec<u16>) {
        let (mut costs, mut best) = (vec![Cost::FORBIDDEN; self.len()], vec![0; self.len()]);
        let fill = |first_run: usize, costs: &mut [Cost], best: &mut [u16]| {
            vectorised!(self.level, {
                let mut cursor = Cursor::new(self, first_run);
                for (costs, best) in costs.chunks_exact_mut(self.run).zip(best.chunks_exact_mut(self.run)) {
                    for (value, (&own, &relief)) in unary.iter().zip(relief).enumerate() {
                        keep_least(costs, best, cursor.sums(value, own), value as u16, relief, self.gap);
                    }
                    cursor.step();
                }
            });
        };
        if self.threads == 1 || self.len() < 2 * SMALLEST_SHARE {
            fill(0, &mut costs, &mut best);
        } else {
            let runs = (self.len() / csp_parallel::thread_count(self.threads)).max(SMALLEST_SHARE).div_ceil(self.run);
            let shares = costs.chunks_mut(runs * self.run).zip(best.chunks_mut(runs * self.run));
            std::thread::scope(|scope| {
                for (share, (costs, best)) in shares.enumerate() {
                    scope.spawn(move || fill(share * runs, costs, best));
                }
            });
        }
        (costs, best)
    }

    /// For each value of the variable, the least sum of the functions over all tuples of the scope.
    pub(crate) fn marginals(&self) -> Vec<Cost> {
        let mut least = vec![u64::MAX; self.values];
        vectorised!(self.level, {
            let mut cursor = Cursor::new(self, 0);
            for _ in 0..self.len() / self.run {
                for (value, least) in least.iter_mut().enumerate() {
                    *least = cursor.sums(value, Cost::ZERO).iter().fold(*least, |least, sum| least.min(sum.get()));
                }
                cursor.step();
            }
        });
        least.into_iter().map(Cost::new).collect()
    }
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
