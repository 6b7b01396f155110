//! Soft all-different, global cardinality and same: a price on the distance from each value's count to its quota.

use std::collections::BTreeSet;

use csp_core::{Cost, Growth, Quota, SoftCardinality};

use super::{Price, small};
use crate::encode::{Abort, Encoded, Encoder, Linear, Posting};
use crate::solver::Lit;

/// One value of the function.
struct Count<'f> {
    quota: &'f Quota,
    bounds: (i64, i64),
}

impl Encoder<'_> {
    pub(super) fn cost_of_cardinality(&mut self, posting: Posting<'_>, function: &SoftCardinality) -> Encoded<Linear> {
        let (added, subtracted) =
            (self.operands(posting, function.operands())?, self.operands(posting, function.subtracted())?);
        if !self.can_list_values(&[&added[..], &subtracted[..]].concat()) {
            return Err(Abort::Unsuitable);
        }
        let total = added.len() as i64 - subtracted.len() as i64;
        let (added, subtracted) = (self.takers(&added)?, self.takers(&subtracted)?);
        let listed = function.quotas().map(|(value, _)| value);
        let values: BTreeSet<i64> = added.keys().chain(subtracted.keys()).copied().chain(listed).collect();

        let (mut counts, mut shortages, mut excesses) = (Vec::new(), Vec::new(), Vec::new());
        for value in values {
            self.solver.spend()?;
            let [plus, minus] =
                [&added, &subtracted].map(|takers| Linear::count(takers.get(&value).into_iter().flatten().copied()));
            let (count, quota) = (plus.minus(&minus)?, function.quota(value));
            let price = |weight| Price { growth: function.growth(), weight };
            let (low, high) = quota.counts().into_inner();
            counts.push(Count { quota, bounds: self.bounds(&count) });
            shortages.push(self.cost_below(posting.condition, &count, low, price(quota.shortage()))?);
            excesses.push(self.cost_above(posting.condition, &count, high, price(quota.excess()))?);
        }

        let (shortage, excess) = (Linear::sum(&shortages)?, Linear::sum(&excesses)?);
        let least = |side: fn((Cost, Cost)) -> Cost| least_cost(&counts, total, function.growth(), side);
        let (costs, floor) = match function.takes_larger_side() {
            true => (vec![shortage, excess], least(|costs| costs.0).max(least(|costs| costs.1))),
            false => (vec![shortage.plus(&excess)?], least(|costs| costs.0 + costs.1)),
        };
        if floor >= self.network.top() {
            self.solver.add_clause([!posting.condition]);
            return Ok(Linear::default());
        }
        self.at_least_all(costs, small(floor)?)
    }

    /// A sum that is at least `floor` and each of `costs`, and can equal the largest of them.
    fn at_least_all(&mut self, costs: Vec<Linear>, floor: i64) -> Encoded<Linear> {
        let mut costs = costs.into_iter().map(|cost| self.tame(cost)).collect::<Encoded<Vec<Linear>>>()?;
        costs.retain(|cost| *cost != Linear::default());
        match &costs[..] {
            [] => return Ok(Linear::default()),
            [only] if self.bounds(only).0 >= floor => return Ok(only.clone()),
            _ => {}
        }
        // Counting in the largest unit that divides every cost lets each bound round up to the next possible total.
        let numbers = costs.iter().flat_map(|cost| cost.terms().iter().map(|term| term.0).chain([cost.offset()]));
        let unit = numbers.fold(0, |unit, number| crate::solver::gcd(number.abs(), unit));
        let (lower, upper) = costs
            .iter()
            .map(|cost| self.bounds(cost))
            .fold((floor, floor), |all, own| (all.0.max(own.0), all.1.max(own.1)));
        let units = |cost: i64| (cost + unit - 1) / unit;
        let largest = self.new_integer(vec![(units(lower), units(upper))])?.times(unit)?;
        for cost in &costs {
            self.imply_at_most(Lit::TRUE, &cost.minus(&largest)?, 0);
        }
        Ok(largest)
    }
}

/// A lower bound on what `side` takes from the shortage and the excess, from the fact that the counts add up to `total`.
/// It settles the pigeonhole arguments that clause learning cannot.
///
/// Each count starts at its least, and the remaining occurrences go where they cost least. That is exact for convex
/// costs, if any operand could take any value.
fn least_cost(counts: &[Count<'_>], total: i64, growth: Growth, side: fn((Cost, Cost)) -> Cost) -> Cost {
    if growth == Growth::Constant {
        // It is not convex, but some weight is due if the linear cost cannot be 0.
        let weights = counts.iter().flat_map(|count| [count.quota.shortage(), count.quota.excess()]);
        let lightest = weights.filter(|&weight| weight > Cost::ZERO).min().unwrap_or_default();
        return least_cost(counts, total, Growth::Linear, side).min(lightest);
    }
    let (mut start, mut increments) = (0i128, Vec::new());
    for Count { quota, bounds: (lower, upper) } in counts {
        let costs = (*lower..=*upper).map(|count| side(quota.costs(count, growth)));
        let costs: Vec<i128> = costs.map(|cost| cost.get().into()).collect();
        start += costs[0];
        increments.extend(costs.windows(2).map(|pair| pair[1] - pair[0]));
    }
    increments.sort_unstable();
    let left = total - counts.iter().map(|count| count.bounds.0).sum::<i64>();
    let least = start + increments.iter().take(left.max(0) as usize).sum::<i128>();
    u64::try_from(least.max(0)).map_or(Cost::FORBIDDEN, Cost::new)
}
