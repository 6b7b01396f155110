//! The solutions next to a known one, which are where most of the next best lie.
//!
//! A move changes one variable, or swaps the values of two that share a term. Where a changed variable breaks a narrow
//! constraint, another variable of that constraint changes too, so that those which determine each other move together.
//!
//! Larger moves are learnt from the solutions that searches find. Where one differs from the optimum, each connected
//! region of differences is a move, and so is its reverse. In a sparse network the next best combine a few of those.

use std::collections::BTreeSet;
use std::mem::{replace, take};
use std::ops::Range;

use csp_core::{Cost, Network, Solution, TermId, VarId};

use super::tuning::{EVALUATION_WORK, LONGEST_MOVE, WIDEST_MENDED};

/// New indexes for a few variables, and the total cost after the change.
pub(super) struct Move {
    pub(super) cost: Cost,
    pub(super) changes: Vec<(VarId, usize)>,
}

pub(super) struct Neighbourhood<'a> {
    network: &'a Network,
    /// The hard terms come first, since they end most trials.
    terms_of: Vec<Vec<TermId>>,
    learnt: BTreeSet<Vec<(VarId, usize)>>,
    /// The work that single changes and swaps may still do. Swaps are many, and must not starve the others.
    change_credit: u64,
    swap_credit: u64,
}

impl<'a> Neighbourhood<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let mut terms_of = vec![Vec::new(); network.variable_count()];
        for (id, term) in network.terms() {
            term.scope().iter().for_each(|variable| terms_of[variable.index()].push(id));
        }
        let is_hard: Vec<bool> = network.terms().map(|(id, _)| network.is_hard_term(id)).collect();
        terms_of.iter_mut().for_each(|terms| terms.sort_by_key(|term| !is_hard[term.index()]));
        Self { network, terms_of, learnt: BTreeSet::new(), change_credit: 0, swap_credit: 0 }
    }

    pub(super) fn allow(&mut self, work: u64) {
        self.change_credit = self.change_credit.saturating_add(work);
        self.swap_credit = self.swap_credit.saturating_add(work);
    }

    /// Learns the moves between two solutions.
    pub(super) fn learn(&mut self, first: &Solution, second: &Solution) {
        let mut differs: Vec<bool> = first.indexes().iter().zip(second.indexes()).map(|(a, b)| a != b).collect();
        let mut is_followed = vec![false; self.network.term_count()];
        for start in self.network.variables() {
            // Breadth first, with the region as the queue.
            let (mut region, mut next) = (Vec::from_iter(take(&mut differs[start.index()]).then_some(start)), 0);
            while let Some(&variable) = region.get(next) {
                let terms = self.terms_of[variable.index()].iter();
                let fresh = terms.filter(|term| !replace(&mut is_followed[term.index()], true));
                let scopes = fresh.flat_map(|&term| self.network.term(term).scope());
                region.extend(scopes.filter(|other| take(&mut differs[other.index()])));
                next += 1;
            }
            for solution in [first, second].into_iter().filter(|_| !region.is_empty()) {
                self.learnt.insert(region.iter().map(|&x| (x, solution.indexes()[x.index()])).collect());
            }
        }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.change_credit == 0
    }

    /// The moves of `variables` from `solution` that end below `ceiling`, cheapest first, as far as the credit goes.
    /// It asks `should_stop` now and then.
    pub(super) fn moves(
        &mut self,
        solution: &Solution,
        variables: &[VarId],
        ceiling: Cost,
        should_stop: impl Fn() -> bool,
    ) -> Vec<Move> {
        let mut trial = Trial::new(self.network, &self.terms_of, solution, ceiling);
        self.learnt.iter().for_each(|changes| trial.try_learnt(changes));
        for &variable in variables {
            if trial.work >= self.change_credit || should_stop() {
                break;
            }
            trial.try_changes(variable);
        }
        self.change_credit = self.change_credit.saturating_sub(take(&mut trial.work));
        for &variable in variables {
            if trial.work >= self.swap_credit || should_stop() {
                break;
            }
            trial.try_swaps(variable);
        }
        self.swap_credit = self.swap_credit.saturating_sub(trial.work);
        trial.moves.sort_by_key(|found| found.cost);
        trial.moves
    }
}

/// A solution, with the changes that are being tried on it.
struct Trial<'a> {
    network: &'a Network,
    terms_of: &'a [Vec<TermId>],
    solution: &'a Solution,
    /// What each term costs in the solution.
    costs: Vec<Cost>,
    ceiling: Cost,
    indexes: Vec<usize>,
    changed: Vec<VarId>,
    moves: Vec<Move>,
    work: u64,
    tuple: Vec<usize>,
    touched: Vec<TermId>,
    is_touched: Vec<bool>,
}

impl<'a> Trial<'a> {
    fn new(network: &'a Network, terms_of: &'a [Vec<TermId>], solution: &'a Solution, ceiling: Cost) -> Self {
        let mut trial = Self {
            network,
            terms_of,
            solution,
            costs: Vec::new(),
            ceiling,
            indexes: solution.indexes().to_vec(),
            changed: Vec::new(),
            moves: Vec::new(),
            work: 0,
            tuple: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; network.term_count()],
        };
        trial.costs = network.terms().map(|(term, _)| trial.cost_of(term)).collect();
        trial
    }

    fn try_changes(&mut self, variable: VarId) {
        for index in self.reach(variable) {
            if index != self.solution.indexes()[variable.index()] {
                self.with(variable, index, |trial| trial.judge(1));
            }
        }
    }

    fn try_learnt(&mut self, changes: &[(VarId, usize)]) {
        let original = self.solution.indexes();
        self.work += EVALUATION_WORK * changes.len() as u64;
        for &(variable, index) in changes.iter().filter(|&&(variable, index)| original[variable.index()] != index) {
            self.indexes[variable.index()] = index;
            self.changed.push(variable);
        }
        if !self.changed.is_empty() {
            self.judge(0);
        }
        self.changed.drain(..).for_each(|variable| self.indexes[variable.index()] = original[variable.index()]);
    }

    /// Swaps `first` with each later variable that shares a term with it.
    fn try_swaps(&mut self, first: VarId) {
        let (network, solution) = (self.network, self.solution);
        let scopes = self.terms_of[first.index()].iter().flat_map(|&term| network.term(term).scope());
        let mut partners: Vec<VarId> = scopes.copied().filter(|second| second.index() > first.index()).collect();
        self.work += EVALUATION_WORK * partners.len() as u64;
        partners.sort_unstable();
        partners.dedup();
        for second in partners.into_iter().filter(|&second| solution.integer(second) != solution.integer(first)) {
            let taking = |taker: VarId, giver: VarId| network.domain(taker).index_of(solution.integer(giver));
            if let Some((a, b)) = taking(first, second).zip(taking(second, first)) {
                self.with(first, a, |trial| trial.with(second, b, |trial| trial.judge(2)));
            }
        }
    }

    fn with(&mut self, variable: VarId, index: usize, then: impl FnOnce(&mut Self)) {
        self.indexes[variable.index()] = index;
        self.changed.push(variable);
        then(self);
        self.changed.pop();
        self.indexes[variable.index()] = self.solution.indexes()[variable.index()];
    }

    /// Keeps the present changes if they end below the ceiling. If a term forbids them, it may mend so many terms.
    fn judge(&mut self, mends: usize) {
        let broken = match self.total() {
            Ok(cost) if cost < self.ceiling => {
                let changes = self.changed.iter().map(|&variable| (variable, self.indexes[variable.index()])).collect();
                return self.moves.push(Move { cost, changes });
            }
            Err(broken) if mends > 0 && self.network.term(broken).arity() <= WIDEST_MENDED => broken,
            _ => return,
        };
        for &other in self.network.term(broken).scope() {
            if self.changed.contains(&other) {
                continue;
            }
            // The first value that mends it is the only one where the constraint is a function, and enough elsewhere.
            let mending = self.reach(other).find(|&index| {
                self.indexes[other.index()] = index;
                !self.cost_of(broken).is_forbidden()
            });
            self.indexes[other.index()] = self.solution.indexes()[other.index()];
            mending.into_iter().for_each(|index| self.with(other, index, |trial| trial.judge(mends - 1)));
        }
    }

    /// The cost under the present changes, or some cost that reaches the ceiling, or else a term that forbids them.
    fn total(&mut self) -> Result<Cost, TermId> {
        self.touched.clear();
        // The terms of the changed variables are interleaved, so that the hard ones of all come early.
        let longest = self.changed.iter().map(|variable| self.terms_of[variable.index()].len()).max().unwrap_or(0);
        for rank in 0..longest {
            let terms = self.changed.iter().filter_map(|variable| self.terms_of[variable.index()].get(rank));
            self.touched.extend(terms.filter(|term| !replace(&mut self.is_touched[term.index()], true)));
        }
        self.touched.iter().for_each(|term| self.is_touched[term.index()] = false);
        self.work += EVALUATION_WORK * self.touched.len() as u64 / 2;
        let replaced: u64 = self.touched.iter().map(|term| self.costs[term.index()].get()).sum();
        let mut total = Cost::new(self.solution.cost().get() - replaced);
        for at in 0..self.touched.len() {
            let cost = self.cost_of(self.touched[at]);
            if cost.is_forbidden() {
                return Err(self.touched[at]);
            }
            total += cost;
            if total >= self.ceiling {
                break;
            }
        }
        Ok(total)
    }

    fn reach(&self, variable: VarId) -> Range<usize> {
        let index = self.solution.indexes()[variable.index()];
        index.saturating_sub(LONGEST_MOVE)..self.network.domain(variable).len().min(index + LONGEST_MOVE + 1)
    }

    fn cost_of(&mut self, term: TermId) -> Cost {
        self.tuple.clear();
        self.tuple.extend(self.network.term(term).scope().iter().map(|variable| self.indexes[variable.index()]));
        self.work += EVALUATION_WORK * (1 + self.tuple.len() as u64);
        self.network.term_cost(term, &self.tuple)
    }
}
