//! An automaton that reads one variable at each step.
//!
//! All that the open variables need to know of a run of assigned ones is which states it leads from and to. With that
//! as its state, search with a cache becomes the dynamic programme that counts the words of a regular language.

use csp_core::{Automaton, Body, Expr, Relation, Term, VarId};

use super::cache::Key;
use super::domains::Domains;
use crate::model::Model;

pub(super) struct Word<'a> {
    model: &'a Model<'a>,
    automaton: &'a Automaton,
    /// In the order in which they are read.
    variables: Vec<usize>,
}

impl<'a> Word<'a> {
    /// `None` unless the term is an automaton whose operands are plain variables.
    pub(super) fn new(model: &'a Model<'a>, term: &'a Term) -> Option<Self> {
        let Body::Relation(Relation::Regular(regular), _) = term.body() else { return None };
        let variable = |operand: &Expr| match operand {
            Expr::Argument(position) => Some(term.scope()[*position].index()),
            _ => None,
        };
        let variables = regular.operands().iter().map(variable).collect::<Option<_>>()?;
        Some(Self { model, automaton: regular.automaton(), variables })
    }

    /// The work of one pass over the word, at most.
    pub(super) fn work(&self) -> u64 {
        (self.variables.len() * 100 + self.automaton.transitions().len() * 10) as u64
    }

    /// False only if no word of the present domains is accepted.
    pub(super) fn may_be_accepted(&self, domains: &Domains) -> bool {
        let start = vec![self.automaton.start()];
        let last = self.variables.iter().fold(start, |states, &variable| self.step(&states, variable, domains));
        last.iter().any(|&state| self.is_final(state))
    }

    /// For each run of assigned variables, writes where it leads from each state that can come before it.
    pub(super) fn write_state(&self, domains: &Domains, key: &mut Key) {
        let (mut states, mut left) = (vec![self.automaton.start()], self.variables.len());
        for run in self.variables.chunk_by(|&a, &b| !domains.is_open(a) && !domains.is_open(b)) {
            left -= run.len();
            let through = |from: Vec<u32>| run.iter().fold(from, |from, &variable| self.step(&from, variable, domains));
            for &state in states.iter().filter(|_| !domains.is_open(run[0])) {
                let ends = through(vec![state]);
                if left == 0 {
                    key.push(ends.iter().any(|&end| self.is_final(end)).into());
                } else {
                    key.push(ends.len() as u64);
                    ends.into_iter().for_each(|end| key.push(end.into()));
                }
            }
            states = through(states);
        }
    }

    /// The states that a value of `variable` leads to from `states`, in increasing order.
    fn step(&self, states: &[u32], variable: usize, domains: &Domains) -> Vec<u32> {
        let domain = self.model.network.domain(VarId::from_index(variable));
        let is_left = |integer: i64| {
            let value = domain.index_of(integer).and_then(|index| self.model.value(variable, index));
            value.is_some_and(|value| domains.contains(variable, value))
        };
        let moves = states.iter().flat_map(|&state| self.automaton.transitions_from(state));
        let mut next: Vec<u32> = moves.filter(|&&(_, integer, _)| is_left(integer)).map(|&(.., to)| to).collect();
        next.sort_unstable();
        next.dedup();
        next
    }

    fn is_final(&self, state: u32) -> bool {
        self.automaton.finals().binary_search(&state).is_ok()
    }
}
