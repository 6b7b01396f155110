//! Global cost functions, which charge the distance from a constraint.
//!
//! A distance is a slack variable in a linear row, and a convex cost is a row of literals with growing weights. So the
//! linear relaxation of a soft cardinality is its minimum-cost flow, and that of a soft regular its shortest path.
//!
//! Each encoding builds the cost as a sum that the caller charges at the end. One that turns out unsuitable halfway has
//! then posted only what the function implies.

mod cardinality;
mod regular;
#[cfg(test)]
mod tests;

use csp_core::{Condition, Cost, Growth, SoftSum, Violation};

use super::integers::Runs;
use super::{Abort, Encoded, Encoder, LARGEST, Linear, Polarity, Posting};
use crate::solver::Lit;
use crate::tuning;

/// What a distance costs.
#[derive(Clone, Copy)]
struct Price {
    growth: Growth,
    weight: Cost,
}

impl Price {
    fn of(self, distance: i64) -> Cost {
        self.growth.cost(self.weight, distance.max(0).unsigned_abs())
    }

    /// The greatest distance up to `most` that costs less than `top`, or else 0.
    fn reach(self, most: i64, top: Cost) -> i64 {
        let (mut low, mut high) = (0, most);
        while low < high {
            let middle = high - (high - low) / 2;
            (low, high) = if self.of(middle) < top { (middle, high) } else { (low, middle - 1) };
        }
        low
    }
}

fn small(cost: Cost) -> Encoded<i64> {
    i64::try_from(cost.get()).ok().filter(|&cost| cost <= LARGEST).ok_or(Abort::Unsuitable)
}

impl Encoder<'_> {
    pub(super) fn add_violation(&mut self, posting: Posting<'_>, violation: &Violation) -> Encoded<()> {
        let cost = match violation {
            Violation::Sum(function) => self.cost_of_sum(posting, function)?,
            Violation::Cardinality(function) => self.cost_of_cardinality(posting, function)?,
            Violation::Regular(function) => self.cost_of_regular(posting, function)?,
            _ => return Err(Abort::Unsuitable),
        };
        self.charge(1, &self.tame(cost)?)
    }

    fn cost_of_sum(&mut self, posting: Posting<'_>, function: &SoftSum) -> Encoded<Linear> {
        let (addends, price) =
            (function.sum().addends(), Price { growth: function.growth(), weight: function.weight() });
        let operands =
            addends.iter().map(|(_, operand)| self.operand(posting, operand)).collect::<Encoded<Vec<_>>>()?;
        let total = self.tame(Linear::combine(addends.iter().map(|addend| addend.0).zip(&operands))?)?;
        let targets = nearest_targets(function.sum().condition(), self.bounds(&total));
        let (amount, (low, high)) = match targets[..] {
            [] => {
                self.solver.add_clause([!posting.condition]);
                return Ok(Linear::default());
            }
            [only] => (total, only),
            // Search chooses which of the allowed totals to measure from.
            _ => (total.minus(&self.new_integer(targets)?)?, (0, 0)),
        };
        let shortage = self.cost_below(posting.condition, &amount, low, price)?;
        shortage.plus(&self.cost_above(posting.condition, &amount, high, price)?)
    }

    /// A sum that is at least the price of the distance by which `amount` falls short of `limit`, and can equal it.
    fn cost_below(&mut self, condition: Lit, amount: &Linear, limit: i64, price: Price) -> Encoded<Linear> {
        self.cost_above(condition, &amount.negated(), limit.saturating_neg(), price)
    }

    /// The same for the distance by which it exceeds `limit`. A price that reaches the top is forbidden under `condition`.
    fn cost_above(&mut self, condition: Lit, amount: &Linear, limit: i64, price: Price) -> Encoded<Linear> {
        let (lower, upper) = self.bounds(amount);
        if upper <= limit || price.weight == Cost::ZERO {
            return Ok(Linear::default());
        } else if limit < -LARGEST {
            return Err(Abort::Unsuitable);
        }
        let most = price.reach(upper - limit, self.network.top());
        let least = (lower - limit).clamp(0, most);
        small(price.of(most))?;
        let (distance, cost) = match price.growth {
            _ if least == most => (Linear::constant(most), Linear::constant(small(price.of(most))?)),
            Growth::Constant => {
                let is_within = self.at_most(amount, limit, Polarity::Positive);
                return Ok(Linear::choice(is_within, 0, small(price.weight)?));
            }
            Growth::Linear => {
                let distance = self.new_integer(vec![(least, most)])?;
                (distance.clone(), distance.times(small(price.weight)?)?)
            }
            _ if most - least <= tuning::MOST_STEPS_OF_CONVEX_COST => self.steps(least, most, price)?,
            Growth::Quadratic => {
                let distance = self.new_integer(vec![(least, most)])?;
                (distance.clone(), self.product(&distance, &distance)?.times(small(price.weight)?)?)
            }
            _ => return Err(Abort::Unsuitable),
        };
        self.imply_at_most(condition, &amount.minus(&distance)?, limit);
        Ok(cost)
    }

    /// A distance from `least` to `most` as a literal for each unit, and its cost.
    fn steps(&mut self, least: i64, most: i64, price: Price) -> Encoded<(Linear, Linear)> {
        let steps: Vec<Lit> = (least..most).map(|_| self.solver.new_boolean()).collect();
        steps.windows(2).for_each(|pair| self.solver.add_clause([!pair[1], pair[0]]));
        let mut costs = vec![Linear::constant(small(price.of(least))?)];
        for (from, &step) in (least..).zip(&steps) {
            costs.push(Linear::choice(step, small(price.of(from + 1))? - small(price.of(from))?, 0));
        }
        Ok((Linear::count(steps).plus(&Linear::constant(least))?, Linear::sum(&costs)?))
    }
}

/// The integers of `allowed` that can be the nearest to one from `lower` to `upper`.
fn nearest_targets(allowed: &Condition, (lower, upper): (i64, i64)) -> Runs {
    let ranges: Runs = allowed.ranges().map(|range| range.into_inner()).collect();
    let first = ranges.partition_point(|range| range.0 <= lower).saturating_sub(1);
    let last = ranges.partition_point(|range| range.1 < upper);
    let clip = |&(start, end): &(i64, i64)| (lower.clamp(start, end), upper.clamp(start, end));
    ranges.iter().take(last + 1).skip(first).map(clip).collect()
}
