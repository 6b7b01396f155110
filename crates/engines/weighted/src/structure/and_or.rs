//! AND/OR branch and bound (Marinescu and Dechter).
//!
//! Once a variable's separator is assigned, its subtree is a problem of its own. It is solved apart, and its bound is
//! recorded under that assignment. The messages that leave a subtree add up to its *estimate*, a lower bound on it.

use csp_core::Cost;

use super::offer_in_order;
use super::readings::{Lookup, Readings};
use super::tree::{Record, Tree};
use crate::solve::Stake;

const POLL_EVERY: u64 = 1 << 10;

struct OutOfBudget;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The estimate of the whole subtree under this value.
    whole: u64,
    /// The part of it that is the cost of the variable's own bucket.
    own: u64,
    value: u32,
}

struct Search<'s, 'a> {
    tree: &'s mut Tree<'a>,
    readings: &'s [Readings<'s>],
    stake: Stake<'s>,
    values: Vec<u32>,
    /// A stack of the values to try at each depth.
    candidates: Vec<Candidate>,
    /// A stack of the estimates of the children at each depth.
    estimates: Vec<u64>,
    visited: u64,
    end: u64,
}

/// Searches until the stake is settled or the tree's work reaches `end`.
pub(super) fn search(tree: &mut Tree<'_>, readings: &[Readings<'_>], stake: Stake<'_>, end: u64) {
    let values = vec![0; tree.nodes.len()];
    let mut search =
        Search { tree, readings, stake, values, candidates: Vec::new(), estimates: Vec::new(), visited: 0, end };
    if search.run().is_ok() {
        stake.settle();
    }
    stake.add_nodes(search.visited % POLL_EVERY);
}

impl Search<'_, '_> {
    fn run(&mut self) -> Result<(), OutOfBudget> {
        let roots = (0..self.values.len()).filter(|&variable| self.tree.nodes[variable].parent.is_none());
        let roots: Vec<(usize, u64)> = roots.map(|root| (root, self.total(&self.readings[root].leaving))).collect();
        let mut total = self.tree.problem.constant + roots.iter().map(|root| Cost::new(root.1)).sum();
        self.tree.bound = self.tree.bound.max(total);
        self.stake.raise(total);
        if total < self.stake.upper() {
            self.descend_greedily(roots.clone());
        }
        let upper = self.stake.upper();
        for (root, estimate) in roots {
            if total >= upper {
                return Ok(());
            }
            let limit = upper.get() - (total.get() - estimate);
            let record = self.solve(root, estimate, limit)?;
            if record.cost >= limit {
                return Ok(());
            }
            total = Cost::new(total.get() - estimate + record.cost);
            let end = std::mem::replace(&mut self.end, u64::MAX);
            self.assign_best(root, estimate, record.cost)?;
            self.end = end;
        }
        self.offer(total);
        Ok(())
    }

    fn offer(&self, cost: Cost) {
        offer_in_order(self.stake, &self.tree.order, self.tree.problem.complete(&self.values), cost);
    }

    /// Offers the solution that following the messages leads to, if there is one.
    fn descend_greedily(&mut self, mut pending: Vec<(usize, u64)>) {
        let mut total = self.tree.problem.constant;
        while let Some((variable, estimate)) = pending.pop() {
            self.push_candidates(variable, estimate, u64::MAX);
            let Some(Candidate { whole, own, value }) = self.candidates.drain(..).next() else { return };
            self.values[variable] = value;
            total += Cost::new(own);
            self.push_estimates(variable, whole - own);
            pending.extend(self.tree.nodes[variable].children.iter().copied().zip(self.estimates.drain(..)));
        }
        self.offer(total);
    }

    fn total(&self, lookups: &[Lookup<'_>]) -> u64 {
        lookups.iter().map(|lookup| lookup.costs[lookup.start(&self.values)]).sum::<Cost>().get()
    }

    /// Pushes the values of `variable` whose estimate is below `limit`, from the best. Returns the least of the others.
    fn push_candidates(&mut self, variable: usize, estimate: u64, limit: u64) -> u64 {
        let (readings, first) = (&self.readings[variable], self.candidates.len());
        // The messages that only pass through the variable are the same for all its values.
        let passing = estimate - self.total(&readings.sent);
        let unary = &self.tree.problem.variables[variable].unary;
        self.candidates.extend((0..).zip(unary).map(|(value, cost)| Candidate {
            whole: passing,
            own: cost.get(),
            value,
        }));
        let candidates = &mut self.candidates[first..];
        for (lookups, own) in [(&readings.costs, true), (&readings.received, false)] {
            for lookup in lookups {
                let start = lookup.start(&self.values);
                for (value, candidate) in candidates.iter_mut().enumerate() {
                    let sum = if own { &mut candidate.own } else { &mut candidate.whole };
                    *sum = sum.saturating_add(lookup.costs[start + value * lookup.stride].get());
                }
                self.tree.work += (2 + lookup.above.len() + 2 * candidates.len()) as u64;
            }
        }
        self.tree.work += 30 + 10 * readings.sent.len() as u64;
        candidates.iter_mut().for_each(|candidate| candidate.whole = candidate.whole.saturating_add(candidate.own));
        candidates.sort_unstable();
        let end = first + candidates.partition_point(|candidate| candidate.whole < limit);
        let beyond = self.candidates.get(end).map_or(u64::MAX, |candidate| candidate.whole);
        self.candidates.truncate(end);
        beyond
    }

    /// Pushes the estimate of each child of `variable`, given their sum.
    fn push_estimates(&mut self, variable: usize, mut sum: u64) {
        if let Some((_, others)) = self.tree.nodes[variable].children.split_last() {
            for &child in others {
                let estimate = self.total(&self.readings[child].leaving);
                self.tree.work += 10 * self.readings[child].leaving.len() as u64;
                sum -= estimate;
                self.estimates.push(estimate);
            }
            self.estimates.push(sum);
        }
    }

    /// The optimum of the subtree of `variable` if it is below `limit`, and else a bound that is at least `limit`.
    fn solve(&mut self, variable: usize, estimate: u64, limit: u64) -> Result<Record, OutOfBudget> {
        let context = self.tree.nodes[variable].context.as_ref();
        let key =
            context.map(|context| context.iter().map(|&(other, weight)| u64::from(self.values[other]) * weight).sum());
        let known = key.and_then(|key| self.tree.records[variable].get(&key).copied());
        self.tree.work += if key.is_some() { 60 } else { 0 };
        if let Some(record) = known.filter(|record| record.value.is_some() || record.cost >= limit) {
            return Ok(record);
        }
        self.count_node()?;
        let first = self.candidates.len();
        let mut best = Record { cost: self.push_candidates(variable, estimate, limit), value: None };
        for at in first..self.candidates.len() {
            let (candidate, limit) = (self.candidates[at], limit.min(best.cost));
            if candidate.whole >= limit {
                break;
            }
            self.values[variable] = candidate.value;
            let cost = self.solve_children(variable, candidate, limit)?;
            if cost < best.cost {
                best = Record { cost, value: (cost < limit).then_some(candidate.value) };
            }
        }
        self.candidates.truncate(first);
        if let Some(key) = key.filter(|_| known.is_some() || self.tree.record_room > 0) {
            self.tree.record_room -= usize::from(known.is_none());
            self.tree.records[variable].insert(key, best);
        }
        Ok(best)
    }

    /// Replaces the estimate of each child by its cost, until the total reaches `limit`.
    fn solve_children(&mut self, variable: usize, candidate: Candidate, limit: u64) -> Result<u64, OutOfBudget> {
        let (first, mut total) = (self.estimates.len(), candidate.whole);
        self.push_estimates(variable, total - candidate.own);
        for at in first..self.estimates.len() {
            let (child, estimate) = (self.tree.nodes[variable].children[at - first], self.estimates[at]);
            let others = total - estimate;
            total = others.saturating_add(self.solve(child, estimate, limit - others)?.cost);
            if total >= limit {
                break;
            }
        }
        self.estimates.truncate(first);
        Ok(total)
    }

    /// Assigns the subtree of `root`, whose optimum is at most `cost`.
    fn assign_best(&mut self, root: usize, estimate: u64, cost: u64) -> Result<(), OutOfBudget> {
        let mut pending = vec![(root, estimate, cost)];
        while let Some((variable, estimate, ceiling)) = pending.pop() {
            let record = self.solve(variable, estimate, ceiling + 1)?;
            self.push_candidates(variable, estimate, record.cost + 1);
            let chosen = self.candidates.drain(..).find(|candidate| Some(candidate.value) == record.value);
            let Candidate { whole, own, value } = chosen.expect("a subtree costs no more than the tree around it");
            self.values[variable] = value;
            self.push_estimates(variable, whole - own);
            let children = self.tree.nodes[variable].children.iter().zip(self.estimates.drain(..));
            pending.extend(children.map(|(&child, estimate)| (child, estimate, record.cost - (whole - estimate))));
        }
        Ok(())
    }

    fn count_node(&mut self) -> Result<(), OutOfBudget> {
        self.visited += 1;
        if self.visited.is_multiple_of(POLL_EVERY) {
            self.stake.add_nodes(POLL_EVERY);
            if self.tree.work >= self.end || self.stake.should_stop() {
                return Err(OutOfBudget);
            }
        }
        Ok(())
    }
}
