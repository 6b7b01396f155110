//! One part of the partition by which solutions are ranked, and the networks that stand for it.

use std::collections::BTreeMap;

use csp_core::{Cost, Network, Term, VarId};

use super::restrict::{add, nogood, takes};
use super::tuning::LARGEST_FUNCTION;

/// The indexes of the shown variables.
pub(super) type Key = Vec<usize>;

/// Whether the shown variable at `position` takes the value at `index`.
#[derive(Clone, Copy)]
struct Decision {
    position: usize,
    index: usize,
    is_taken: bool,
}

#[derive(Default)]
pub(super) struct Cell {
    decisions: Vec<Decision>,
    /// Each with the least cost of a solution that has this key.
    pub(super) known: BTreeMap<Key, Cost>,
    /// No solution with another key costs less.
    pub(super) bound: Cost,
}

impl Decision {
    fn admits(self, key: &[usize]) -> bool {
        (key[self.position] == self.index) == self.is_taken
    }
}

impl Cell {
    /// Two cells that share out the known solutions as evenly as one decision can. There must be two of those.
    pub(super) fn split(self) -> [Self; 2] {
        let mut takers: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        let first = self.known.keys().next().expect("two known solutions");
        // Counting only where a key departs from the first keeps this short when solutions are much alike.
        for key in self.known.keys() {
            let departures = key.iter().copied().enumerate().filter(|&(position, index)| first[position] != index);
            departures.for_each(|value| *takers.entry(value).or_default() += 1);
        }
        let most_even = takers.into_iter().min_by_key(|&(_, takers)| (2 * takers).abs_diff(self.known.len()));
        let ((position, index), _) = most_even.expect("two keys differ somewhere");
        let taken = Decision { position, index, is_taken: true };
        let (inside, outside) = self.known.into_iter().partition(|(key, _)| taken.admits(key));
        [(Decision { is_taken: false, ..taken }, outside), (taken, inside)].map(|(decision, known)| Self {
            decisions: self.decisions.iter().copied().chain([decision]).collect(),
            known,
            bound: self.bound,
        })
    }

    pub(super) fn admits(&self, key: &[usize]) -> bool {
        self.decisions.iter().all(|decision| decision.admits(key))
    }

    /// The network whose solutions are those of the cell below `ceiling`.
    pub(super) fn whole(&self, network: &Network, shown: &[VarId], ceiling: Cost) -> Network {
        let mut whole = network.clone();
        whole.set_top(ceiling);
        for &Decision { position, index, is_taken } in &self.decisions {
            let variable = shown[position];
            let term = match is_taken {
                true => Term::hard([variable], takes(network, variable, index)),
                false => nogood(network, &[(variable, index)]),
            };
            add(&mut whole, term);
        }
        whole
    }

    /// Excludes the known solutions from `whole`. Only the shown variables that are `telling` need be named for that.
    pub(super) fn exclude_known(&self, whole: &mut Network, shown: &[VarId], telling: &[bool]) {
        let (mut is_named, ceiling) = (telling.to_vec(), whole.top());
        self.decisions.iter().filter(|next| next.is_taken).for_each(|taken| is_named[taken.position] = false);
        for (key, _) in self.known.iter().filter(|&(_, &cost)| cost < ceiling) {
            let named = (0..key.len()).filter(|&position| is_named[position]);
            let values: Vec<(VarId, usize)> = named.map(|position| (shown[position], key[position])).collect();
            let term = nogood(whole, &values);
            add(whole, term);
        }
    }
}

/// For each of `shown`, which is sorted, whether it is needed to tell solutions apart. One that has one value is not,
/// nor one that another determines. Engines cannot eliminate a variable that a nogood names, so this matters.
pub(super) fn telling(network: &Network, shown: &[VarId]) -> Vec<bool> {
    let len = |variable: VarId| network.domain(variable).len();
    let mut is_telling: Vec<bool> = shown.iter().map(|&variable| len(variable) > 1).collect();
    for (id, term) in network.terms() {
        let &[x, y] = term.scope() else { continue };
        let (Ok(first), Ok(second)) = (shown.binary_search(&x), shown.binary_search(&y)) else { continue };
        if !is_telling[first] || !is_telling[second] || len(x).saturating_mul(len(y)) > LARGEST_FUNCTION {
            continue;
        }
        let allows = |a: usize, b: usize| !network.term_cost(id, &[a, b]).is_forbidden();
        if (0..len(x)).all(|a| (0..len(y)).filter(|&b| allows(a, b)).nth(1).is_none()) {
            is_telling[second] = false;
        } else if (0..len(y)).all(|b| (0..len(x)).filter(|&a| allows(a, b)).nth(1).is_none()) {
            is_telling[first] = false;
        }
    }
    is_telling
}
