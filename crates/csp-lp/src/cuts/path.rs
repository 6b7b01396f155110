//! Rounding along paths of rows, for flows with fixed charges (Marchand and Wolsey, 2001).
//!
//! A *variable bound* lets a quantity be positive only when a switch is on. The relaxation pays for a fraction of the switch,
//! and no single row shows that this is too little. So rows are added up along a path, each cancelling the quantity that is
//! furthest from its bounds. Every sum is rounded, with its quantities measured from their variable bounds. On lot sizing
//! this gives the (l, S) inequalities.

use csp_state::{Meter, Stopped};
use rustc_hash::FxHashMap;

use super::is_fractional;
use super::rounding::{Equation, VariableBound};
use crate::tuning::{INTEGRALITY, LARGEST_COEFFICIENT, LONGEST_PATH, LONGEST_PATH_ROW, SEPARATION_WORK};
use crate::{Bounds, Column, Lp, Row};

/// Finds the cuts of paths that start at a tight row with a quantity whose switch is fractional.
pub fn paths(lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
    let deadline = meter.work() + SEPARATION_WORK;
    meter.spend(10 * lp.rows() as u64)?;
    let bounds = nearest_variable_bounds(lp);
    if !bounds.values().any(|bound| is_fractional(lp.value(bound.switch))) {
        return Ok(());
    }
    let flows = Flows::new(lp, bounds);
    let is_start = |&row: &usize| {
        let mut switches = flows.row(row).terms().iter().filter_map(|term| flows.bounds.get(&term.0));
        switches.any(|bound| is_fractional(lp.value(bound.switch)))
    };
    for start in flows.rows.iter().copied().filter(is_start) {
        for sign in [1, -1] {
            let mut path = vec![(start, sign)];
            loop {
                let equation =
                    Equation::with_variable_bounds(lp, &path, |column| flows.bounds.get(&column).copied(), meter);
                cuts.extend(equation.and_then(|equation| equation.round(lp, &equation.divisors(), meter)));
                meter.spend(300 * path.len() as u64)?;
                match flows.next_row(&path) {
                    Some(next) if path.len() < LONGEST_PATH => path.push(next),
                    _ => break,
                }
            }
        }
        if meter.work() > deadline {
            break;
        }
    }
    Ok(())
}

/// For each quantity, the variable bound to which its value is nearest, unless it is nearer to a plain bound.
fn nearest_variable_bounds(lp: &Lp) -> FxHashMap<Column, VariableBound> {
    let mut nearest: FxHashMap<Column, VariableBound> = FxHashMap::default();
    for bound in lp.pool.model_rows().filter_map(|row| variable_bound(row, lp)) {
        let other = nearest.get(&bound.column).map_or(distance_to_bounds(bound.column, lp), |other| other.slack(lp));
        if bound.slack(lp) <= other + INTEGRALITY && lp.value(bound.column) > lp.root_bounds(bound.column).lower as f64
        {
            nearest.insert(bound.column, bound);
        }
    }
    nearest
}

fn variable_bound(row: &Row, lp: &Lp) -> Option<VariableBound> {
    let [first, second] = *row.terms() else { return None };
    let is_switch = |column: Column| lp.root_bounds(column) == Bounds::BINARY;
    let ((column, sign), (switch, factor)) = if is_switch(first.0) { (second, first) } else { (first, second) };
    let side = match sign {
        1 => row.upper()?,
        -1 => row.lower()?,
        _ => return None,
    };
    let is_small = |number: i64| i128::from(number).abs() <= LARGEST_COEFFICIENT;
    (is_switch(switch) && !is_switch(column) && is_small(side) && is_small(factor)).then(|| VariableBound {
        column,
        switch,
        base: sign * side,
        step: -sign * factor,
    })
}

fn distance_to_bounds(column: Column, lp: &Lp) -> f64 {
    let (bounds, value) = (lp.root_bounds(column), lp.value(column));
    (value - bounds.lower as f64).min(bounds.upper as f64 - value)
}

/// The rows that a path may take: those of the model that are tight, short, and on two quantities or more.
struct Flows<'a> {
    lp: &'a Lp,
    bounds: FxHashMap<Column, VariableBound>,
    rows: Vec<usize>,
    /// For each quantity, the rows in which its coefficient is 1 or −1, with that coefficient.
    rows_of: FxHashMap<Column, Vec<(usize, i128)>>,
}

impl<'a> Flows<'a> {
    fn new(lp: &'a Lp, bounds: FxHashMap<Column, VariableBound>) -> Self {
        let mut flows = Self { lp, bounds, rows: Vec::new(), rows_of: FxHashMap::default() };
        for (index, pooled) in lp.pool.active.iter().enumerate() {
            let quantities = || pooled.row.terms().iter().filter(|term| lp.root_bounds(term.0) != Bounds::BINARY);
            if !pooled.is_cut
                && pooled.row.terms().len() <= LONGEST_PATH_ROW
                && quantities().count() > 1
                && pooled.row.violation(&lp.values) > -INTEGRALITY
            {
                flows.rows.push(index);
                for &(column, coefficient) in quantities().filter(|term| term.1.abs() == 1) {
                    flows.rows_of.entry(column).or_default().push((index, coefficient.into()));
                }
            }
        }
        flows
    }

    fn row(&self, index: usize) -> &Row {
        &self.lp.pool.active[index].row
    }

    /// The shortest new row that cancels the quantity furthest from its bounds, with its multiplier.
    fn next_row(&self, path: &[(usize, i128)]) -> Option<(usize, i128)> {
        let mut sums: FxHashMap<Column, i128> = FxHashMap::default();
        for &(row, multiplier) in path {
            for &(column, coefficient) in self.row(row).terms() {
                *sums.entry(column).or_default() += multiplier * i128::from(coefficient);
            }
        }
        let step = |(column, sum): (Column, i128)| {
            let distance =
                self.bounds.get(&column).map_or(distance_to_bounds(column, self.lp), |bound| bound.slack(self.lp));
            let unused = self.rows_of.get(&column)?.iter().filter(|entry| path.iter().all(|taken| taken.0 != entry.0));
            let &(row, coefficient) = unused.min_by_key(|entry| self.row(entry.0).terms().len())?;
            // Rounding drops a quantity with a positive coefficient for nothing, so only the others are in the way.
            (distance > INTEGRALITY && (-LARGEST_COEFFICIENT..0).contains(&sum))
                .then_some((distance, (row, -sum * coefficient)))
        };
        sums.into_iter().filter_map(step).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}
