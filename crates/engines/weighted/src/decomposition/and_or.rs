//! AND/OR branch and bound (Marinescu and Dechter).
//!
//! Once a variable's separator is assigned, its subtree is a problem of its own. It is solved apart, and its bound is
//! recorded under that assignment. The messages that leave a subtree add up to its *estimate*, a lower bound on it.
//!
//! Every thread searches the whole tree. They keep out of each other's way, and share results, through `records`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use super::elimination::offer_in_order;
use super::lookups::{self, BucketLookups, Lookup};
use super::mini_buckets::Plan;
use super::records::{OwnRecords, Record, Subproblem};
use super::tree::Tree;
use crate::bounds::Bounds;
use crate::options::Options;

/// The attempt has used its work, or the meter has stopped, or another thread has finished.
struct OutOfBudget;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The estimate of the whole subtree under this value.
    whole: u64,
    /// The part of it that is the cost of the variable's own bucket.
    own: u64,
    value: u32,
}

struct Search<'s, 'a, 'm> {
    tree: &'s Tree<'a>,
    records: &'s mut OwnRecords,
    options: &'s Options,
    is_finished: &'s AtomicBool,
    lookups: &'s [BucketLookups<'s>],
    bounds: Bounds<'s>,
    values: Vec<u32>,
    /// A stack of the values to try at each depth.
    candidates: Vec<Candidate>,
    /// A stack of the estimates of the children at each depth.
    estimates: Vec<u64>,
    meter: &'s mut Meter<'m>,
    /// The meter's work at which the attempt ends.
    end: u64,
}

/// Spends about half of `budget` on the best messages that fit, and the rest on search. The bounds may meet.
pub(crate) fn attempt(
    tree: &mut Tree<'_>,
    bounds: Bounds<'_>,
    budget: u64,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<(), Stopped> {
    tree.problem.top = bounds.upper();
    let plan = Plan::within(&tree.problem, (options.budget_entries() / 2) as f64, budget as f64 / 2.0, meter)?;
    let start = meter.work();
    let messages = plan.run(&tree.problem, options, meter)?;
    let budget = budget.saturating_sub((meter.work() - start) / options.threads.max(1) as u64);
    let lookups = &lookups::of(tree, &messages);
    let estimates =
        tree.shape.roots().iter().flat_map(|&root| &lookups[root].leaving).map(|constant| constant.costs[0]);
    tree.bound = tree.bound.max(tree.problem.constant + estimates.sum());
    bounds.raise(tree.bound);

    let (mut own_records, is_finished) = (std::mem::take(&mut tree.own_records), &AtomicBool::new(false));
    let search = |records: &mut OwnRecords, meter: &mut Meter<'_>| {
        let (values, end) = (vec![0; tree.order.len()], meter.work() + budget);
        let (candidates, estimates) = (Vec::new(), Vec::new());
        let mut search =
            Search { tree, records, options, is_finished, lookups, bounds, values, candidates, estimates, meter, end };
        if search.run().is_ok() {
            bounds.raise(Cost::FORBIDDEN);
            is_finished.store(true, Relaxed);
        }
    };
    std::thread::scope(|scope| {
        let (first, others) = own_records.split_first_mut().expect("there is a thread");
        for (records, mut meter) in others.iter_mut().zip(std::iter::repeat_with(|| meter.fork())) {
            scope.spawn(move || search(records, &mut meter));
        }
        search(first, meter);
    });
    tree.own_records = own_records;
    meter.spend(0)
}

impl Search<'_, '_, '_> {
    fn run(&mut self) -> Result<(), OutOfBudget> {
        let roots = self.tree.shape.roots().iter().copied();
        let roots: Vec<(usize, u64)> = roots.map(|root| (root, self.total(&self.lookups[root].leaving))).collect();
        let mut total = self.tree.problem.constant + roots.iter().map(|root| Cost::new(root.1)).sum();
        if total < self.bounds.upper() {
            self.descend_greedily(roots.clone());
        }
        let upper = self.bounds.upper();
        // Replace the estimate of each root by its optimum, as long as the total stays below the upper bound.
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

    fn offer(&mut self, cost: Cost) {
        offer_in_order(self.bounds, &self.tree.order, self.tree.problem.complete(&self.values), cost, self.meter);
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
            pending.extend(self.tree.shape.children(variable).iter().copied().zip(self.estimates.drain(..)));
        }
        self.offer(total);
    }

    fn total(&self, lookups: &[Lookup<'_>]) -> u64 {
        lookups.iter().map(|lookup| lookup.costs[lookup.start(&self.values)]).sum::<Cost>().get()
    }

    /// Pushes the values of `variable` whose estimate is below `limit`, from the best. Returns the least of the others.
    fn push_candidates(&mut self, variable: usize, estimate: u64, limit: u64) -> u64 {
        let (lookups, first) = (&self.lookups[variable], self.candidates.len());
        // The messages that only pass through the variable are the same for all its values.
        let passing = estimate - self.total(&lookups.sent);
        let unary = &self.tree.problem.variables[variable].unary;
        self.candidates.extend((0..).zip(unary).map(|(value, cost)| Candidate {
            whole: passing,
            own: cost.get(),
            value,
        }));
        let candidates = &mut self.candidates[first..];
        for (lookups, own) in [(&lookups.costs, true), (&lookups.received, false)] {
            for lookup in lookups {
                let start = lookup.start(&self.values);
                for (value, candidate) in candidates.iter_mut().enumerate() {
                    let sum = if own { &mut candidate.own } else { &mut candidate.whole };
                    *sum = sum.saturating_add(lookup.costs[start + value * lookup.stride].get());
                }
                self.meter.charge((2 + lookup.above.len() + 2 * candidates.len()) as u64);
            }
        }
        self.meter.charge(30 + 10 * lookups.sent.len() as u64);
        candidates.iter_mut().for_each(|candidate| candidate.whole = candidate.whole.saturating_add(candidate.own));
        candidates.sort_unstable();
        let end = first + candidates.partition_point(|candidate| candidate.whole < limit);
        let beyond = self.candidates.get(end).map_or(u64::MAX, |candidate| candidate.whole);
        self.candidates.truncate(end);
        beyond
    }

    /// Pushes the estimate of each child of `variable`, given their sum.
    fn push_estimates(&mut self, variable: usize, mut sum: u64) {
        if let Some((_, others)) = self.tree.shape.children(variable).split_last() {
            for &child in others {
                let estimate = self.total(&self.lookups[child].leaving);
                self.meter.charge(10 * self.lookups[child].leaving.len() as u64);
                sum -= estimate;
                self.estimates.push(estimate);
            }
            self.estimates.push(sum);
        }
    }

    /// The optimum of the subtree of `variable` if it is below `limit`, and else a bound that is at least `limit`.
    fn solve(&mut self, variable: usize, estimate: u64, limit: u64) -> Result<Record, OutOfBudget> {
        let number = |context: &Vec<(usize, u64)>| {
            context.iter().map(|&(other, weight)| u64::from(self.values[other]) * weight).sum()
        };
        let key = self.tree.contexts[variable].as_ref().map(number);
        self.meter.charge(if key.is_some() { 60 } else { 0 });
        if let Some(record) = key.and_then(|key| self.records.get(variable, key)).filter(|record| record.answers(limit))
        {
            return Ok(record);
        }
        let shared = &self.tree.shared_records;
        let costly = shared.is_costly(variable).then(|| self.subproblem(variable));
        if let Some(record) = costly.as_ref().and_then(|it| shared.get(it)).filter(|record| record.answers(limit)) {
            return Ok(record);
        }
        let start = self.meter.work();
        let record = self.try_values(variable, estimate, limit, costly.as_ref().filter(|_| self.options.threads > 1));
        if self.meter.work() - start >= self.options.costly_subproblem {
            shared.mark_costly(variable);
            if let Ok(record) = record {
                shared.insert(self.subproblem(variable), record);
            }
        }
        if let (Some(key), Ok(record)) = (key, &record) {
            self.records.insert(variable, key, *record);
        }
        record
    }

    fn subproblem(&mut self, variable: usize) -> Subproblem {
        self.meter.charge(100);
        let separator = self.tree.shape.separator(variable).iter().map(|&other| self.values[other]);
        std::iter::once(variable as u32).chain(separator).collect()
    }

    /// Tries the values from the lowest estimate, each under the cost of the best before it. In a subproblem that is
    /// `contested`, a value that another thread has claimed goes to the end of the list, once.
    fn try_values(
        &mut self,
        variable: usize,
        estimate: u64,
        limit: u64,
        contested: Option<&Subproblem>,
    ) -> Result<Record, OutOfBudget> {
        self.count_node()?;
        let (first, shared) = (self.candidates.len(), &self.tree.shared_records);
        let mut best = Record { cost: self.push_candidates(variable, estimate, limit), value: None };
        let first_put_off = self.candidates.len();
        for at in first.. {
            let (Some(&candidate), limit) = (self.candidates.get(at), limit.min(best.cost)) else { break };
            if candidate.whole >= limit {
                continue;
            }
            let claim = contested.filter(|_| at < first_put_off);
            if claim.is_some_and(|subproblem| !shared.claim(subproblem, candidate.value)) {
                self.candidates.push(candidate);
                continue;
            }
            self.values[variable] = candidate.value;
            let cost = self.solve_children(variable, candidate, limit);
            claim.inspect(|subproblem| shared.release(subproblem, candidate.value));
            let cost = cost?;
            if cost < best.cost {
                best = Record { cost, value: (cost < limit).then_some(candidate.value) };
            }
        }
        self.candidates.truncate(first);
        Ok(best)
    }

    /// Replaces the estimate of each child by its cost, until the total reaches `limit`.
    fn solve_children(&mut self, variable: usize, candidate: Candidate, limit: u64) -> Result<u64, OutOfBudget> {
        let (first, mut total) = (self.estimates.len(), candidate.whole);
        self.push_estimates(variable, total - candidate.own);
        for at in first..self.estimates.len() {
            let (child, estimate) = (self.tree.shape.children(variable)[at - first], self.estimates[at]);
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
            let children = self.tree.shape.children(variable).iter().zip(self.estimates.drain(..));
            pending.extend(children.map(|(&child, estimate)| (child, estimate, record.cost - (whole - estimate))));
        }
        Ok(())
    }

    fn count_node(&mut self) -> Result<(), OutOfBudget> {
        self.meter.count_node();
        if self.meter.spend(0).is_err() || self.meter.work() >= self.end || self.is_finished.load(Relaxed) {
            Err(OutOfBudget)
        } else {
            Ok(())
        }
    }
}
