//! Mixed-integer rounding of an integer combination of rows, which on a tableau row is Gomory's cut.
//!
//! Each row is an equation with an integer slack. Their combination is written over the distances `d ≥ 0` of columns and
//! slacks from their nearest bound, as `Σ a·d = b`. For a divisor `q`, with `r = b mod q`, the cut is
//! `Σ (⌊a/q⌋ + max(0, a mod q − r) / (q − r)) · d ≤ ⌊b/q⌋`. A small multiple of it is rounded to integers, and the
//! distances are substituted back.

use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use super::is_fractional;
use crate::tuning::{
    GOMORY_DIVISOR, GOMORY_ROWS, GOMORY_TERMS, LARGEST_COEFFICIENT, LEAST_EFFICACY, ROUNDING_SCALES, ROUNDING_SHARE,
    ROW_DIVISORS, SEPARATION_WORK,
};
use crate::{Column, Lp, Row};

/// A combination that can pass this is not rounded, so that nothing overflows.
const LARGEST_MAGNITUDE: f64 = (1u128 << 96) as f64;
/// A coefficient is rounded up if that adds less than one part in this to the right side.
const NEGLIGIBLE: i128 = 1 << 12;

#[derive(Clone, Copy)]
enum Source {
    Column(Column),
    /// The activity of an active row.
    Row(usize),
    /// How far a column is below its variable bound.
    Slack(VariableBound),
}

/// `column ≤ base + step · switch`, where `switch` is a column of 0 or 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct VariableBound {
    pub(super) column: Column,
    pub(super) switch: Column,
    pub(super) base: i64,
    pub(super) step: i64,
}

impl VariableBound {
    pub(super) fn slack(self, lp: &Lp) -> f64 {
        self.base as f64 + self.step as f64 * lp.value(self.switch) - lp.value(self.column)
    }
}

/// `sign · (source − bound)`, which lies between 0 and `width`.
struct Distance {
    source: Source,
    sign: i128,
    bound: i128,
    width: i128,
    coefficient: i128,
    value: f64,
}

/// `Σ coefficient · distance = side`.
pub(super) struct Equation {
    distances: Vec<Distance>,
    side: i128,
}

impl Equation {
    /// The sum of the active rows with these `multipliers`.
    pub(super) fn new(lp: &Lp, multipliers: &[(usize, i128)], meter: &mut Meter) -> Option<Self> {
        Self::with_variable_bounds(lp, multipliers, |_| None, meter)
    }

    /// The same, where a column for which `bound` gives one is measured from that.
    pub(super) fn with_variable_bounds(
        lp: &Lp,
        multipliers: &[(usize, i128)],
        bound: impl Fn(Column) -> Option<VariableBound>,
        meter: &mut Meter,
    ) -> Option<Self> {
        let size = |&(row, factor): &(usize, i128)| (factor as f64).abs() * lp.pool.active[row].magnitude;
        if multipliers.iter().map(size).sum::<f64>() > LARGEST_MAGNITUDE {
            return None;
        }
        let mut equation = Self { distances: Vec::new(), side: 0 };
        let mut sums: FxHashMap<Column, i128> = FxHashMap::default();
        for &(index, multiplier) in multipliers.iter().filter(|entry| entry.1 != 0) {
            let pooled = &lp.pool.active[index];
            for &(column, coefficient) in pooled.row.terms() {
                *sums.entry(column).or_default() += multiplier * i128::from(coefficient);
            }
            let lower = pooled.row.lower().map_or(pooled.reach.0, i128::from);
            let upper = pooled.row.upper().map_or(pooled.reach.1, i128::from);
            let activity = pooled.row.activity(&lp.values);
            let nearer_lower = activity - lower as f64 <= upper as f64 - activity;
            let from_lower = pooled.row.upper().is_none() || (pooled.row.lower().is_some() && nearer_lower);
            equation.push(Source::Row(index), -multiplier, (lower, upper), activity, from_lower);
            meter.charge(60 + 15 * pooled.row.terms().len() as u64);
        }
        let bounded: Vec<VariableBound> = sums.keys().filter_map(|&column| bound(column)).collect();
        for bound in bounded {
            // The column is `base + step · switch − slack`.
            let coefficient = sums.remove(&bound.column).filter(|sum| sum.abs() <= LARGEST_COEFFICIENT)?;
            *sums.entry(bound.switch).or_default() += coefficient * i128::from(bound.step);
            equation.side -= coefficient * i128::from(bound.base);
            let most = i128::from(bound.base + bound.step.max(0)) - i128::from(lp.root_bounds(bound.column).lower);
            equation.push(Source::Slack(bound), -coefficient, (0, most), bound.slack(lp), true);
        }
        for (column, coefficient) in sums.into_iter().filter(|term| term.1 != 0) {
            let (bounds, value) = (lp.root_bounds(column), lp.value(column));
            let from_lower = value - bounds.lower as f64 <= bounds.upper as f64 - value;
            let range = (bounds.lower.into(), bounds.upper.into());
            equation.push(Source::Column(column), coefficient, range, value, from_lower);
        }
        Some(equation)
    }

    fn push(&mut self, source: Source, coefficient: i128, range: (i128, i128), value: f64, from_lower: bool) {
        let (sign, bound) = if from_lower { (1, range.0) } else { (-1, range.1) };
        self.side -= coefficient * bound;
        if range.0 < range.1 {
            let (width, value) = (range.1 - range.0, sign as f64 * (value - bound as f64));
            self.distances.push(Distance { source, sign, bound, width, coefficient: sign * coefficient, value });
        }
    }

    /// The coefficients of the columns that have a fractional value, largest first.
    pub(super) fn divisors(&self) -> Vec<i128> {
        let is_candidate = |distance: &&Distance| {
            matches!(distance.source, Source::Column(_))
                && distance.coefficient.abs() > 1
                && is_fractional(distance.value)
        };
        let mut divisors: Vec<i128> =
            self.distances.iter().filter(is_candidate).map(|distance| distance.coefficient.abs()).collect();
        divisors.sort_unstable_by_key(|divisor| -divisor);
        divisors.dedup();
        divisors.truncate(ROW_DIVISORS);
        divisors
    }

    /// The cut for the best of `divisors`, if it is violated.
    pub(super) fn round(&self, lp: &Lp, divisors: &[i128], meter: &mut Meter) -> Option<Row> {
        let mut best: Option<(f64, i128, i128)> = None;
        for &divisor in divisors {
            meter.charge(50 * self.distances.len() as u64);
            for (scale, efficacy) in ROUNDING_SCALES.into_iter().zip(self.efficacies(divisor)) {
                if efficacy > LEAST_EFFICACY && best.is_none_or(|best| ROUNDING_SHARE * efficacy > best.0) {
                    best = Some((efficacy, divisor, scale));
                }
            }
        }
        let (_, divisor, scale) = best?;
        self.cut(lp, divisor, scale, meter)
    }

    /// An estimate of the depth of the cut at each scale.
    fn efficacies(&self, divisor: i128) -> [f64; ROUNDING_SCALES.len()] {
        let remainder = self.side.rem_euclid(divisor);
        let floor = self.side.div_euclid(divisor) as f64;
        let mut sums = ROUNDING_SCALES.map(|scale| (-floor * scale as f64, 0.0));
        for distance in &self.distances {
            let quotient = distance.coefficient.div_euclid(divisor);
            let above = (distance.coefficient - quotient * divisor - remainder).max(0);
            let exact = quotient as f64 + above as f64 / (divisor - remainder) as f64;
            for ((violation, norm), scale) in sums.iter_mut().zip(ROUNDING_SCALES) {
                let coefficient = (exact * scale as f64 + 1.0 / NEGLIGIBLE as f64).floor();
                *violation += coefficient * distance.value;
                *norm += coefficient * coefficient;
            }
        }
        sums.map(|(violation, norm): (f64, f64)| violation / norm.max(1.0).sqrt())
    }

    fn cut(&self, lp: &Lp, divisor: i128, scale: i128, meter: &mut Meter) -> Option<Row> {
        let remainder = self.side.rem_euclid(divisor);
        let denominator = divisor - remainder;
        let mut upper = scale * self.side.div_euclid(divisor);
        // What rounding coefficients up has added to the right side, in parts of `denominator`.
        let mut added = 0;
        let mut terms = Vec::new();
        for distance in &self.distances {
            let above = scale * (distance.coefficient.rem_euclid(divisor) - remainder).max(0);
            let mut coefficient = scale * distance.coefficient.div_euclid(divisor) + above / denominator;
            let price = (denominator - above % denominator).saturating_mul(distance.width);
            if price < denominator / NEGLIGIBLE {
                coefficient += 1;
                added += price;
            }
            if coefficient.abs() > LARGEST_COEFFICIENT {
                return None;
            }
            let factor = coefficient * distance.sign;
            upper += factor * distance.bound;
            match distance.source {
                _ if factor == 0 => {}
                Source::Column(column) => terms.push((column, factor)),
                Source::Slack(bound) => {
                    terms.extend([(bound.switch, factor * i128::from(bound.step)), (bound.column, -factor)]);
                    upper -= factor * i128::from(bound.base);
                }
                Source::Row(row) => {
                    let row = lp.pool.active[row].row.terms();
                    terms.extend(row.iter().map(|&(column, a)| (column, factor * i128::from(a))));
                }
            }
        }
        meter.charge(60 * (self.distances.len() + terms.len()) as u64);
        let cut = Row::at_most(terms, upper + added / denominator)?;
        cut.terms().iter().all(|term| i128::from(term.1.abs()) <= LARGEST_COEFFICIENT).then_some(cut)
    }
}

/// Finds Gomory's cuts for the most fractional columns.
pub fn gomory(lp: &mut Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
    let deadline = meter.work() + SEPARATION_WORK;
    let mut columns: Vec<usize> = (0..lp.columns()).filter(|&column| is_fractional(lp.values[column])).collect();
    let distance = |column: usize| (lp.values[column] - lp.values[column].round()).abs();
    columns.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
    for column in columns.into_iter().take(GOMORY_ROWS) {
        let integer = |(row, multiplier): (usize, f64), lp: &Lp| {
            (row, (multiplier * lp.pool.active[row].scale * GOMORY_DIVISOR as f64).round() as i128)
        };
        let multipliers: Vec<_> = lp.simplex.multipliers(column).into_iter().map(|entry| integer(entry, lp)).collect();
        let cut = Equation::new(lp, &multipliers, meter).and_then(|sum| sum.round(lp, &[GOMORY_DIVISOR], meter));
        cuts.extend(cut.filter(|cut| cut.terms().len() <= GOMORY_TERMS + lp.columns() / 10));
        meter.spend(100)?;
        if meter.work() > deadline {
            break;
        }
    }
    Ok(())
}

/// Rounds single rows of the model, divided by the coefficients of columns that lie between their bounds.
pub fn row_roundings(lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
    for (index, pooled) in lp.pool.active.iter().enumerate().filter(|(_, pooled)| !pooled.is_cut) {
        meter.spend(10 + 3 * pooled.row.terms().len() as u64)?;
        let fractional = pooled.row.terms().iter().filter(|term| term.1.abs() > 1 && is_fractional(lp.value(term.0)));
        let mut divisors: Vec<i128> = fractional.map(|term| term.1.abs().into()).collect();
        divisors.sort_unstable_by_key(|divisor| -divisor);
        divisors.dedup();
        divisors.truncate(ROW_DIVISORS);
        for sign in if divisors.is_empty() { &[][..] } else { &[1, -1] } {
            cuts.extend(Equation::new(lp, &[(index, *sign)], meter).and_then(|row| row.round(lp, &divisors, meter)));
        }
    }
    Ok(())
}
