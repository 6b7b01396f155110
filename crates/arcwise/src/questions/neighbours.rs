//! The solutions next to a known one, which are where most of the next best lie.
//!
//! A move changes one variable. If that breaks a narrow constraint, it changes a second variable of that constraint
//! too, so that variables which determine each other move together.

use std::ops::Range;

use csp_core::{Cost, Network, Solution, TermId, VarId};

use super::tuning::{EVALUATION_WORK, LONGEST_MOVE, WIDEST_MENDED};

/// New indexes for one or two variables, and the total cost after the change.
pub(super) struct Move {
    pub(super) cost: Cost,
    pub(super) changes: Vec<(VarId, usize)>,
}

pub(super) struct Neighbourhood<'a> {
    network: &'a Network,
    terms_of: Vec<Vec<TermId>>,
    /// The solution, with the move that is being tried.
    indexes: Vec<usize>,
    /// What each term costs in the solution.
    costs: Vec<Cost>,
    tuple: Vec<usize>,
    /// The work that it may still do.
    credit: u64,
}

impl<'a> Neighbourhood<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let mut terms_of = vec![Vec::new(); network.variable_count()];
        for (id, term) in network.terms() {
            term.scope().iter().for_each(|variable| terms_of[variable.index()].push(id));
        }
        // The hard terms come first, since they end most trials.
        let is_hard: Vec<bool> = network.terms().map(|(id, _)| network.is_hard_term(id)).collect();
        terms_of.iter_mut().for_each(|terms| terms.sort_by_key(|term| !is_hard[term.index()]));
        Self { network, terms_of, indexes: Vec::new(), costs: Vec::new(), tuple: Vec::new(), credit: 0 }
    }

    pub(super) fn allow(&mut self, work: u64) {
        self.credit = self.credit.saturating_add(work);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.credit == 0
    }

    /// The moves of `variables` from `solution` that end below `ceiling`, cheapest first, as far as the credit goes.
    pub(super) fn moves(&mut self, solution: &Solution, variables: &[VarId], ceiling: Cost) -> Vec<Move> {
        let network = self.network;
        self.indexes = solution.indexes().to_vec();
        self.costs = network.terms().map(|(term, _)| self.cost_of(term)).collect();
        let mut moves = Vec::new();
        for &variable in variables {
            let old = self.indexes[variable.index()];
            for index in self.reach(variable).filter(|&index| index != old) {
                if self.is_spent() {
                    break;
                }
                self.indexes[variable.index()] = index;
                match self.try_move(&[variable], solution.cost(), ceiling) {
                    Ok(found) => moves.extend(found),
                    Err(broken) => self.mend(variable, broken, solution.cost(), ceiling, &mut moves),
                }
            }
            self.indexes[variable.index()] = old;
        }
        moves.sort_by_key(|found| found.cost);
        moves
    }

    /// Adds the moves that also change another variable of `broken`.
    fn mend(&mut self, moved: VarId, broken: TermId, before: Cost, ceiling: Cost, moves: &mut Vec<Move>) {
        let scope = self.network.term(broken).scope();
        for &other in scope.iter().filter(|&&other| other != moved && scope.len() <= WIDEST_MENDED) {
            let old = self.indexes[other.index()];
            for index in self.reach(other) {
                self.indexes[other.index()] = index;
                if !self.cost_of(broken).is_forbidden() {
                    moves.extend(self.try_move(&[moved, other], before, ceiling).ok().flatten());
                }
            }
            self.indexes[other.index()] = old;
        }
    }

    /// The move that has changed `changed`, if it ends below `ceiling`. An error is a term that forbids it.
    fn try_move(&mut self, changed: &[VarId], before: Cost, ceiling: Cost) -> Result<Option<Move>, TermId> {
        let network = self.network;
        let terms_of = std::mem::take(&mut self.terms_of);
        let is_counted = |at: usize, term: TermId| changed[..at].iter().any(|x| network.term(term).scope().contains(x));
        let terms = changed.iter().enumerate().flat_map(|(at, variable)| {
            terms_of[variable.index()].iter().copied().filter(move |&term| !is_counted(at, term))
        });
        let untouched = before.get() - terms.clone().map(|term| self.costs[term.index()].get()).sum::<u64>();
        let (mut total, mut broken) = (Cost::new(untouched), None);
        for term in terms {
            let cost = self.cost_of(term);
            total += cost;
            if total >= ceiling {
                broken = cost.is_forbidden().then_some(term);
                break;
            }
        }
        self.terms_of = terms_of;
        let changes = || changed.iter().map(|&variable| (variable, self.indexes[variable.index()])).collect();
        broken.map_or_else(|| Ok((total < ceiling).then(|| Move { cost: total, changes: changes() })), Err)
    }

    fn reach(&self, variable: VarId) -> Range<usize> {
        let index = self.indexes[variable.index()];
        index.saturating_sub(LONGEST_MOVE)..self.network.domain(variable).len().min(index + LONGEST_MOVE + 1)
    }

    fn cost_of(&mut self, term: TermId) -> Cost {
        self.tuple.clear();
        self.tuple.extend(self.network.term(term).scope().iter().map(|variable| self.indexes[variable.index()]));
        self.credit = self.credit.saturating_sub(EVALUATION_WORK * (1 + self.tuple.len() as u64));
        self.network.term_cost(term, &self.tuple)
    }
}
