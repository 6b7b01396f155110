//! Automata whose paths have costs.

use std::collections::BTreeMap;

use crate::{Cost, Expr};

/// A move of a [`WeightedAutomaton`]: the state it leaves, the integer it reads or `None` for any, the state it enters,
/// and its cost.
pub type WeightedTransition = (u32, Option<i64>, u32, Cost);

/// A finite automaton, not always deterministic, with a cost on each first state, transition and last state.
///
/// The distance from a word to a regular language is of this kind: a transition that reads any integer at a cost stands
/// for a substitution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WeightedAutomaton {
    starts: Vec<(u32, Cost)>,
    /// Sorted.
    transitions: Vec<WeightedTransition>,
    finals: Vec<(u32, Cost)>,
}

impl WeightedAutomaton {
    /// The automaton whose paths lead from one of `starts` to one of `finals`. Of two equal entries the cheaper counts.
    pub fn new(
        starts: impl IntoIterator<Item = (u32, Cost)>,
        transitions: impl IntoIterator<Item = WeightedTransition>,
        finals: impl IntoIterator<Item = (u32, Cost)>,
    ) -> Self {
        let mut transitions: Vec<WeightedTransition> = transitions.into_iter().collect();
        transitions.sort_unstable();
        transitions.dedup_by_key(|&mut (from, label, to, _)| (from, label, to));
        Self {
            starts: cheapest(starts).into_iter().collect(),
            transitions,
            finals: cheapest(finals).into_iter().collect(),
        }
    }

    /// The first states and their costs, sorted and without repeats.
    pub fn starts(&self) -> &[(u32, Cost)] {
        &self.starts
    }

    /// The transitions, sorted and without repeats.
    pub fn transitions(&self) -> &[WeightedTransition] {
        &self.transitions
    }

    /// The transitions that leave `state`, sorted.
    pub fn transitions_from(&self, state: u32) -> &[WeightedTransition] {
        let rest = &self.transitions[self.transitions.partition_point(|&(from, ..)| from < state)..];
        &rest[..rest.partition_point(|&(from, ..)| from == state)]
    }

    /// The last states and their costs, sorted and without repeats.
    pub fn finals(&self) -> &[(u32, Cost)] {
        &self.finals
    }

    /// The cost of the cheapest path that reads `word`, or [`Cost::FORBIDDEN`] if there is none.
    pub fn cost(&self, word: &[i64]) -> Cost {
        let mut reached = cheapest(self.starts.iter().copied());
        for &integer in word {
            reached = cheapest(reached.iter().flat_map(|(&state, &so_far)| {
                let moves = self.transitions_from(state).iter();
                let possible = moves.filter(move |(_, label, ..)| label.is_none_or(|label| label == integer));
                possible.map(move |&(_, _, to, cost)| (to, so_far + cost))
            }));
        }
        let totals = self.finals.iter().filter_map(|&(state, cost)| Some(*reached.get(&state)? + cost));
        totals.min().unwrap_or(Cost::FORBIDDEN)
    }
}

fn cheapest(entries: impl IntoIterator<Item = (u32, Cost)>) -> BTreeMap<u32, Cost> {
    let mut least: BTreeMap<u32, Cost> = BTreeMap::new();
    for (state, cost) in entries {
        least.entry(state).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
    }
    least
}

/// Charges the cheapest path of an automaton that reads the word that the operands spell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SoftRegular {
    operands: Vec<Expr>,
    automaton: WeightedAutomaton,
}

impl SoftRegular {
    /// `automaton` reads the values of `operands`.
    pub fn new(operands: impl IntoIterator<Item = Expr>, automaton: WeightedAutomaton) -> Self {
        Self { operands: operands.into_iter().collect(), automaton }
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// The automaton.
    pub fn automaton(&self) -> &WeightedAutomaton {
        &self.automaton
    }

    pub(super) fn cost(&self, arguments: &[i64]) -> Option<Cost> {
        let word: Option<Vec<i64>> = self.operands.iter().map(|operand| operand.evaluate(arguments)).collect();
        Some(self.automaton.cost(&word?))
    }
}
