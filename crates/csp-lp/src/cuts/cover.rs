//! Lifted cover inequalities of knapsack rows.
//!
//! A cover is a set of items that do not fit together, so one of them stays out. An item outside it that weighs as much
//! as its `h` heaviest members counts for `h` of them (Balas's lifting).

use csp_state::{Meter, Stopped};

use super::{Literal, is_fractional};
use crate::{Bounds, Lp, Row};

struct Item {
    literal: Literal,
    weight: i128,
    value: f64,
}

/// Finds covers of the rows that the solution rests on.
pub fn covers(lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
    for row in lp.pool.active.iter().filter(|pooled| !pooled.is_cut).map(|pooled| &pooled.row) {
        meter.spend(10 + 2 * row.terms().len() as u64)?;
        if row.terms().iter().all(|term| term.1.abs() == 1) {
            continue;
        }
        meter.charge(60 * row.terms().len() as u64);
        cuts.extend(row.upper().and_then(|side| cover(lp, row, 1, side)));
        cuts.extend(row.lower().and_then(|side| cover(lp, row, -1, side)));
    }
    Ok(())
}

/// A lifted cover of `sign · row ≤ sign · side`.
fn cover(lp: &Lp, row: &Row, sign: i128, side: i64) -> Option<Row> {
    // Every column starts at the bound where it takes the least room, and the binary ones become items.
    let mut capacity = sign * i128::from(side);
    let mut items = Vec::new();
    for &(column, coefficient) in row.terms() {
        let (coefficient, bounds) = (sign * i128::from(coefficient), lp.root_bounds(column));
        capacity -= bounds.least(coefficient);
        if bounds == Bounds::BINARY {
            let literal = Literal { column, positive: coefficient > 0 };
            items.push(Item { literal, weight: coefficient.abs(), value: literal.value(lp) });
        }
    }
    if capacity < 0 || !items.iter().any(|item| is_fractional(item.value)) {
        return None;
    }

    // Take the items that cost the least violation for their weight, then drop those that the cover can spare.
    let price = |item: &Item| (1.0 - item.value) / item.weight as f64;
    items.sort_by(|a, b| price(a).total_cmp(&price(b)).then(b.weight.cmp(&a.weight)));
    let mut load = 0;
    let last = items.iter().position(|item| {
        load += item.weight;
        load > capacity
    })?;
    let mut outside = items.split_off(last + 1);
    items.sort_by(|a, b| a.value.total_cmp(&b.value).then(a.weight.cmp(&b.weight)));
    outside.extend(items.extract_if(.., |item| {
        let spare = load - item.weight > capacity;
        load -= if spare { item.weight } else { 0 };
        spare
    }));

    items.sort_by_key(|item| -item.weight);
    let mut heaviest: Vec<i128> = items.iter().map(|item| item.weight).collect();
    (1..heaviest.len()).for_each(|count| heaviest[count] += heaviest[count - 1]);
    let lifted = outside.iter().map(|item| (item, heaviest.partition_point(|&sum| sum <= item.weight) as i128));
    let mut upper = items.len() as i128 - 1;
    let mut terms = Vec::new();
    for (item, count) in items.iter().map(|item| (item, 1)).chain(lifted) {
        terms.push((item.literal.column, if item.literal.positive { count } else { -count }));
        upper -= if item.literal.positive { 0 } else { count };
    }
    Row::at_most(terms, upper)
}
