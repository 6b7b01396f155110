//! Zero-half cuts: half the sum of some rows, rounded down.
//!
//! The cut is violated if the sides add up to an odd number, and the slacks of the rows and the distances of the odd
//! columns from their bounds add up to less than 1. Gaussian elimination modulo 2 looks for such sums, by removing the
//! columns that are furthest from their bounds first (after Koster, Zymolka and Kutschka).

use csp_state::{Meter, Stopped};

use super::rounding::Equation;
use crate::tuning::{INTEGRALITY, SEPARATION_WORK, ZERO_HALF_CUTS, ZERO_HALF_ROWS};
use crate::{Column, Lp, Row};

/// A sum whose weight is above this gives no cut worth having.
const HEAVIEST: f64 = 0.9;

/// A sum of rows modulo 2.
#[derive(Clone, Default)]
struct Sum {
    /// A bit for each odd column that is off its bounds, and then for each row in the sum.
    bits: Vec<u64>,
    odd: bool,
    /// At least the slack of its rows.
    slack: f64,
}

impl Sum {
    fn has(&self, bit: usize) -> bool {
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn flip(&mut self, bit: usize) {
        self.bits[bit / 64] ^= 1 << (bit % 64);
    }

    fn ones(&self) -> impl Iterator<Item = usize> {
        self.bits.iter().enumerate().filter(|entry| *entry.1 != 0).flat_map(|(word, &bits)| {
            let rest = std::iter::successors(Some(bits), |bits| Some(bits & (bits - 1)).filter(|&rest| rest != 0));
            rest.map(move |bits| word * 64 + bits.trailing_zeros() as usize)
        })
    }
}

/// An active row that is nearly tight, with the side that it is near.
struct Tight {
    row: usize,
    sign: i128,
    side: i64,
    slack: f64,
}

/// Finds zero-half cuts among the rows that are nearly tight.
pub fn zero_half(lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
    let deadline = meter.work() + SEPARATION_WORK;
    let nearest = |column: usize| {
        let (bounds, value) = (lp.root_bounds(Column::new(column)), lp.values[column]);
        let (below, above) = (value - bounds.lower as f64, bounds.upper as f64 - value);
        if below <= above { (bounds.lower, below) } else { (bounds.upper, above) }
    };
    let mut columns: Vec<usize> = (0..lp.columns()).filter(|&column| nearest(column).1 > INTEGRALITY).collect();
    columns.sort_by(|&a, &b| nearest(b).1.total_cmp(&nearest(a).1));
    let mut bit_of = vec![None; lp.columns()];
    columns.iter().enumerate().for_each(|(bit, &column)| bit_of[column] = Some(bit));
    let rows = tight_rows(lp, |column| bit_of[column.index()].is_some(), meter);
    let weights: Vec<f64> =
        columns.iter().map(|&column| nearest(column).1).chain(rows.iter().map(|row| row.slack)).collect();

    let words = weights.len().div_ceil(64);
    let mut sums = Vec::new();
    for (place, tight) in rows.iter().enumerate() {
        let mut sum = Sum { bits: vec![0; words], odd: tight.side & 1 == 1, slack: tight.slack };
        sum.flip(columns.len() + place);
        for &(column, _) in lp.pool.active[tight.row].row.terms().iter().filter(|term| term.1 & 1 == 1) {
            sum.odd ^= nearest(column.index()).0 & 1 == 1;
            bit_of[column.index()].into_iter().for_each(|bit| sum.flip(bit));
        }
        sums.push(sum);
    }

    let mut found: Vec<(usize, Vec<u64>)> = Vec::new();
    for bit in 0..columns.len() {
        meter.spend(3 * sums.len() as u64)?;
        if meter.work() > deadline {
            break;
        }
        // The pivot is the tightest sum, and then the shortest, so that cuts stay sparse.
        let holders: Vec<usize> = (0..sums.len()).filter(|&sum| sums[sum].has(bit)).collect();
        let rank = |&sum: &usize| {
            ((sums[sum].slack / INTEGRALITY) as u64, sums[sum].bits.iter().map(|word| word.count_ones()).sum::<u32>())
        };
        let Some(pivot) = holders.iter().copied().min_by_key(rank) else { continue };
        let added = std::mem::take(&mut sums[pivot]);
        for &holder in holders.iter().filter(|&&holder| holder != pivot) {
            let sum = &mut sums[holder];
            sum.bits.iter_mut().zip(&added.bits).for_each(|(ours, theirs)| *ours ^= theirs);
            sum.odd ^= added.odd;
            sum.slack += added.slack;
            let light = |weight: f64, bit: usize| Some(weight + weights[bit]).filter(|&weight| weight < HEAVIEST);
            if sum.odd && sum.ones().try_fold(0.0, light).is_some() {
                found.push((sum.ones().count(), sum.bits.clone()));
            }
        }
        sums.swap_remove(pivot);
        meter.charge((holders.len() * (30 + 4 * words)) as u64);
    }

    found.sort_unstable();
    found.dedup();
    for (_, bits) in found.into_iter().take(ZERO_HALF_CUTS) {
        let sum = Sum { bits, ..Sum::default() };
        let used = sum.ones().filter_map(|bit| bit.checked_sub(columns.len()));
        let multipliers: Vec<(usize, i128)> = used.map(|place| (rows[place].row, rows[place].sign)).collect();
        cuts.extend(Equation::new(lp, &multipliers, meter).and_then(|equation| equation.round(lp, &[2], meter)));
        meter.spend(100)?;
    }
    Ok(())
}

/// The tightest rows that have a column for which `is_inside` holds.
fn tight_rows(lp: &Lp, is_inside: impl Fn(Column) -> bool, meter: &mut Meter) -> Vec<Tight> {
    let mut rows = Vec::new();
    for (index, row) in lp.pool.active.iter().map(|pooled| &pooled.row).enumerate() {
        meter.charge(20 + 8 * row.terms().len() as u64);
        let activity = row.activity(&lp.values);
        let upper = row.upper().map(|side| Tight { row: index, sign: 1, side, slack: side as f64 - activity });
        let lower = row.lower().map(|side| Tight { row: index, sign: -1, side, slack: activity - side as f64 });
        if row.terms().iter().any(|term| is_inside(term.0)) {
            rows.extend(upper.into_iter().chain(lower).find(|tight| tight.slack < HEAVIEST));
        }
    }
    rows.sort_by(|a, b| a.slack.total_cmp(&b.slack));
    rows.truncate(ZERO_HALF_ROWS);
    rows
}
