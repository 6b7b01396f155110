//! Sums of exponentials down the columns of a block.
//!
//! The loops have no branch and no call, so the compiler turns them into vector code for the CPU level that the caller
//! has dispatched to. They use no fused multiply-add, so every level gives the same bits. The standard library's `exp`
//! and `ln` are the twins that they are tested against.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Adding this rounds a small number to an integer, which then stands in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// e<sup>x</sup> for x ≤ 0, to 14 digits. It is 0 below -700, and for the NaN that -∞ less -∞ gives.
#[inline(always)]
fn exp(x: f64) -> f64 {
    // x = k ln 2 + r with |r| ≤ ln 2 / 2. Then e^r is a Taylor polynomial, and 2^k a sum in the exponent's bits.
    let rounded = x * LOG2_E + ROUNDER;
    let r = x - (rounded - ROUNDER) * LN_2;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5040.0));
    let high = (1.0 / 40320.0 + r * (1.0 / 362_880.0)) + r2 * (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0));
    let power = f64::from_bits((low + r4 * (middle + r4 * high)).to_bits().wrapping_add(rounded.to_bits() << 52));
    if x > -700.0 { power } else { 0.0 }
}

/// ln x for x ≥ 1, to 14 decimals. It is finite for 0.
#[inline(always)]
fn ln(x: f64) -> f64 {
    // x = 2^k m with m between √½ and √2. Then ln m = 2 artanh f with f = (m - 1) / (m + 1), which is a short series.
    let x = if x > 1.0 { x } else { 1.0 };
    let k = (x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits())) >> 52;
    let m = f64::from_bits(x.to_bits().wrapping_sub(k << 52));
    let f = (m - 1.0) / (m + 1.0);
    let (f2, f4) = (f * f, (f * f) * (f * f));
    let low = (2.0 + f2 * (2.0 / 3.0)) + f4 * (2.0 / 5.0 + f2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + f2 * (2.0 / 11.0)) + f4 * (2.0 / 13.0 + f2 * (2.0 / 15.0));
    (f64::from_bits(ROUNDER.to_bits() | k) - ROUNDER) * LN_2 + f * (low + (f4 * f4) * high)
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Room for one number for each column, twice.
pub(super) struct Scratch {
    largest: Vec<f64>,
    sums: Vec<f64>,
}

impl Scratch {
    pub(super) fn new(width: usize) -> Self {
        Self { largest: vec![0.0; width], sums: vec![0.0; width] }
    }

    #[inline(always)]
    fn find_largest(&mut self, block: &[f64]) {
        let (first, rest) = block.split_at(self.largest.len());
        self.largest.copy_from_slice(first);
        for row in rest.chunks_exact(first.len()) {
            for (largest, &entry) in self.largest.iter_mut().zip(row) {
                *largest = larger(*largest, entry);
            }
        }
    }

    /// Turns each entry into its weight, raised to `power`, relative to the largest of its column, and sums those.
    #[inline(always)]
    fn exponentiate(&mut self, block: &mut [f64], power: f64) {
        self.find_largest(block);
        self.sums.fill(0.0);
        for row in block.chunks_exact_mut(self.sums.len()) {
            for ((entry, sum), &largest) in row.iter_mut().zip(&mut self.sums).zip(&self.largest) {
                *entry = exp((*entry - largest) * power);
                *sum += *entry;
            }
        }
    }

    /// Adds the largest entry of each column to `output`.
    #[inline(always)]
    pub(super) fn add_maxima(&mut self, block: &[f64], output: &mut [f64]) {
        self.find_largest(block);
        add(output, &self.largest);
    }

    /// Adds ln(Σ e<sup>power × entry</sup>) / power of each column to `output`. The block is spent.
    #[inline(always)]
    pub(super) fn add_log_sums(&mut self, block: &mut [f64], power: f64, output: &mut [f64]) {
        let root = power.recip();
        if block.len() == 2 * output.len() {
            // With two values, one of the exponentials is 1.
            let (first, second) = block.split_at(output.len());
            for ((output, &a), &b) in output.iter_mut().zip(first).zip(second) {
                *output += larger(a, b) + root * ln(1.0 + exp(-(a - b).abs() * power));
            }
            return;
        }
        self.exponentiate(block, power);
        for ((output, &sum), &largest) in output.iter_mut().zip(&self.sums).zip(&self.largest) {
            *output += largest + root * ln(sum);
        }
    }

    /// Shares out each column's probability among its rows, in proportion to e<sup>power × entry</sup>.
    #[inline(always)]
    pub(super) fn share_out(&mut self, block: &mut [f64], power: f64, probabilities: &[f64]) {
        if block.len() == 2 * probabilities.len() {
            let (first, second) = block.split_at_mut(probabilities.len());
            for ((a, b), &probability) in first.iter_mut().zip(second).zip(probabilities) {
                let ratio = exp(-(*a - *b).abs() * power);
                let more = probability / (1.0 + ratio);
                (*a, *b) = if *a > *b { (more, more * ratio) } else { (more * ratio, more) };
            }
            return;
        }
        self.exponentiate(block, power);
        for (sum, &probability) in self.sums.iter_mut().zip(probabilities) {
            *sum = probability / larger(*sum, 1.0);
        }
        for row in block.chunks_exact_mut(probabilities.len()) {
            for (entry, &scale) in row.iter_mut().zip(&self.sums) {
                *entry *= scale;
            }
        }
    }
}

#[inline(always)]
pub(super) fn add(totals: &mut [f64], row: &[f64]) {
    for (total, &entry) in totals.iter_mut().zip(row) {
        *total += entry;
    }
}

/// Folds in eight lanes, since the compiler may not reorder floating-point operations by itself.
#[inline(always)]
fn fold(row: &[f64], start: f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let (chunks, rest) = row.as_chunks::<8>();
    let mut lanes = [start; 8];
    for chunk in chunks {
        for (lane, &entry) in lanes.iter_mut().zip(chunk) {
            *lane = join(*lane, entry);
        }
    }
    lanes.iter().chain(rest).fold(start, |total, &entry| join(total, entry))
}

#[inline(always)]
pub(super) fn sum(row: &[f64]) -> f64 {
    fold(row, 0.0, |a, b| a + b)
}

#[inline(always)]
pub(super) fn maximum(row: &[f64]) -> f64 {
    fold(row, f64::NEG_INFINITY, larger)
}

/// ln Σ e<sup>power × entry</sup> along a row, which is spent.
#[inline(always)]
pub(super) fn log_sum_of_row(row: &mut [f64], power: f64) -> f64 {
    let largest = maximum(row);
    for entry in row.iter_mut() {
        *entry = exp((*entry - largest) * power);
    }
    largest * power + ln(sum(row))
}

#[cfg(test)]
mod tests {
    use csp_testkit::{Draw, for_seeds};
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn exp_and_ln_agree_with_the_standard_library() {
        for step in 0..70_000 {
            let x = f64::from(step) / 100.003;
            assert!((exp(-x) / (-x).exp() - 1.0).abs() < 2e-13, "exp {x}");
            assert!((ln(1.0 + x) - x.ln_1p()).abs() < 5e-14, "ln {x}");
        }
        assert_eq!([exp(0.0), exp(-1e300), exp(f64::NEG_INFINITY), exp(f64::NAN), ln(1.0)], [1.0, 0.0, 0.0, 0.0, 0.0]);
    }

    #[test]
    fn columns_sum_as_the_definition_says_on_the_baseline_and_the_best_level() {
        for_seeds(200, |g| {
            let (rows, width, power) = (g.within(1..=4), g.within(1..=19), g.within(1..=3) as f64);
            let mut draw = |_| if g.percent(30) { f64::NEG_INFINITY } else { g.below(2000) as f64 / 100.0 - 10.0 };
            let block: Vec<f64> = (0..rows * width).map(&mut draw).collect();
            let sums = [Level::baseline(), Level::new()].map(|level| {
                let mut output = vec![0.0; width];
                dispatch!(level, _ => Scratch::new(width).add_log_sums(&mut block.clone(), power, &mut output));
                output
            });
            assert_eq!(sums[0], sums[1]);
            for (column, &sum) in sums[0].iter().enumerate() {
                let weights = block[column..].iter().step_by(width).map(|entry| (entry * power).exp());
                let expected = weights.sum::<f64>().ln() / power;
                assert!(sum == expected || (sum - expected).abs() < 1e-12, "{sum} is not {expected}");
            }
        });
    }
}
