//! Automata and decision diagrams.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, validate_all};
use crate::{Expr, ModelError};

/// A move of an [`Automaton`]: the state it leaves, the integer it reads and the state it enters.
pub type Transition = (u32, i64, u32);

/// A finite automaton on integers, which need not be deterministic. States are numbers. Clones share their storage.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    start: u32,
    /// Sorted, without repeats.
    transitions: Arc<[Transition]>,
    /// Sorted, without repeats.
    finals: Arc<[u32]>,
}

impl Automaton {
    /// The automaton that accepts the words that lead from `start` to one of `finals`. Engines take room for every
    /// state up to the greatest, so number them from 0.
    pub fn new(
        start: u32,
        transitions: impl IntoIterator<Item = Transition>,
        finals: impl IntoIterator<Item = u32>,
    ) -> Self {
        let transitions = BTreeSet::from_iter(transitions).into_iter().collect();
        Self { start, transitions, finals: BTreeSet::from_iter(finals).into_iter().collect() }
    }

    /// The automaton that accepts the paths of a multi-valued decision diagram, from its root to its terminal.
    ///
    /// # Errors
    /// Unless exactly one node has no arc into it, and exactly one has no arc out of it.
    pub fn from_diagram(arcs: impl IntoIterator<Item = Transition>) -> Result<Self, ModelError> {
        let arcs: Vec<Transition> = arcs.into_iter().collect();
        let (tails, heads): (BTreeSet<u32>, BTreeSet<u32>) = arcs.iter().map(|&(from, _, to)| (from, to)).unzip();
        let roots: Vec<u32> = tails.difference(&heads).copied().collect();
        let terminals: Vec<u32> = heads.difference(&tails).copied().collect();
        ModelError::expect_count("root in the decision diagram", 1, roots.len())?;
        ModelError::expect_count("terminal in the decision diagram", 1, terminals.len())?;
        Ok(Self::new(roots[0], arcs, terminals))
    }

    /// The state before the first integer.
    pub fn start(&self) -> u32 {
        self.start
    }

    /// The transitions, sorted and without repeats.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The transitions that leave `state`, sorted.
    pub fn transitions_from(&self, state: u32) -> &[Transition] {
        let rest = &self.transitions[self.transitions.partition_point(|&(from, ..)| from < state)..];
        &rest[..rest.partition_point(|&(from, ..)| from == state)]
    }

    /// The accepting states, sorted and without repeats.
    pub fn finals(&self) -> &[u32] {
        &self.finals
    }

    /// One more than the greatest state. Takes time linear in the automaton.
    pub fn state_count(&self) -> usize {
        let states = self.transitions.iter().map(|&(from, _, to)| from.max(to)).chain(self.finals.iter().copied());
        states.fold(self.start, u32::max) as usize + 1
    }

    /// Whether no two transitions leave one state on one integer. Takes time linear in the automaton.
    pub fn is_deterministic(&self) -> bool {
        self.transitions.windows(2).all(|pair| (pair[0].0, pair[0].1) != (pair[1].0, pair[1].1))
    }

    /// Whether some path that reads `word` leads from the start to an accepting state.
    pub fn accepts(&self, word: &[i64]) -> bool {
        let mut states = vec![self.start];
        for &integer in word {
            let moves = states.iter().flat_map(|&state| self.transitions_from(state));
            states = moves.filter(|&&(_, label, _)| label == integer).map(|&(.., to)| to).collect();
            states.sort_unstable();
            states.dedup();
        }
        states.iter().any(|state| self.finals.binary_search(state).is_ok())
    }
}

/// An automaton accepts the word that the operands spell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Regular {
    operands: Arc<[Expr]>,
    automaton: Arc<Automaton>,
}

impl Regular {
    /// `automaton` accepts the values of `operands`.
    pub fn new(operands: impl IntoIterator<Item = Expr>, automaton: Automaton) -> Self {
        Self { operands: operands.into_iter().collect(), automaton: automaton.into() }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The automaton.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_all(&self.operands, arguments).is_some_and(|word| self.automaton.accepts(&word))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate_all(self.operands(), ranges)
    }
}
