//! The keywords that hold an automaton.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use csp_core::{
    Cost, CostFunction, Growth, SoftRegular, Term, VarId, Violation, WeightedAutomaton, WeightedTransition,
};

use super::operands::Comparable;
use super::{Global, INFINITE, Parameters};
use crate::ReadError;
use crate::builder::Builder;
use crate::input::parse_unsigned;

/// A transition takes as much memory as this many costs.
const ENTRIES_PER_TRANSITION: usize = 4;

/// `sregular`: the number of edits that turn the scope's word into one that an automaton accepts.
pub(super) fn regular(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (allows_all_edits, weight) = from.measure(&[("var", false), ("edit", true)])?;
    let (states, values) = (States::read(from)?, Comparable::by_position(scope, from.builder())?);
    let starts = from.field("starts")?.list(|from| Ok((states.one(from)?, Cost::ZERO)))?;
    let finals = from.field("ends")?.list(|from| Ok((states.one(from)?, Cost::ZERO)))?;
    let arcs = from.field("transitions")?.rows(|from| Ok((states.one(from)?, from.value()?, states.one(from)?)))?;
    // Any transition can be taken on a wrong letter, by substituting it.
    let both =
        |&(tail, value, head)| [(tail, Some(values.integer(value)), head, Cost::ZERO), (tail, None, head, weight)];
    let mut transitions: Vec<WeightedTransition> = arcs.iter().flat_map(both).collect();
    if allows_all_edits {
        transitions = with_insertions(&WeightedAutomaton::new([], transitions, []), weight, from.builder())?;
        // Staying in a state deletes the letter.
        let reached = starts.iter().map(|start| start.0).chain(arcs.iter().map(|arc| arc.2));
        transitions.extend(reached.map(|state| (state, None, state, weight)));
    }
    from.builder().store(ENTRIES_PER_TRANSITION * transitions.len())?;
    Ok(vec![term(scope, values, WeightedAutomaton::new(starts, transitions, finals))])
}

/// Lets each transition follow a path of inserted letters, at `weight` for each. As in toulbar2, no letter is inserted
/// after the last.
fn with_insertions(
    automaton: &WeightedAutomaton,
    weight: Cost,
    builder: &Builder,
) -> Result<Vec<WeightedTransition>, ReadError> {
    let mut transitions = Vec::new();
    for origin in automaton.transitions().chunk_by(|a, b| a.0 == b.0).map(|leaving| leaving[0].0) {
        // Breadth first, so that each state is reached by the fewest insertions.
        let (mut seen, mut queue) = (BTreeSet::from([origin]), VecDeque::from([(origin, 0)]));
        while let Some((state, inserted)) = queue.pop_front() {
            for &(_, label, head, cost) in automaton.transitions_from(state) {
                transitions.push((origin, label, head, cost + Growth::Linear.cost(weight, inserted)));
                queue.extend(seen.insert(head).then_some((head, inserted + 1)));
            }
            builder.check_room(ENTRIES_PER_TRANSITION * transitions.len())?;
        }
    }
    Ok(transitions)
}

/// `wregular`: the cheapest path of a weighted automaton. Of two costs for one state or transition, the last counts.
pub(super) fn weighted_regular(scope: &[VarId], from: &mut impl Parameters) -> Result<Global, ReadError> {
    let (states, values) = (States::read(from)?, Comparable::by_position(scope, from.builder())?);
    let mut starts = from.field("starts")?.rows(|from| Ok((states.one(from)?, from.signed_cost()?)))?;
    let finals = from.field("ends")?.rows(|from| Ok((states.one(from)?, from.signed_cost()?)))?;
    let arcs = from.field("transitions")?.rows(|from| {
        let arc = (states.one(from)?, from.value()?, states.one(from)?);
        Ok((arc, from.signed_cost()?))
    })?;
    if starts.is_empty() {
        // toulbar2 then starts anywhere.
        starts = arcs.iter().map(|((tail, ..), _)| (*tail, 0)).collect();
    }
    from.builder().store(ENTRIES_PER_TRANSITION * arcs.len())?;
    let ((starts, start), (arcs, step), (finals, end)) = (shifted(starts), shifted(arcs), shifted(finals));
    let transitions =
        arcs.into_iter().map(|((tail, value, head), cost)| (tail, Some(values.integer(value)), head, cost));
    let automaton = WeightedAutomaton::new(starts, transitions, finals);
    let offset = start + step * scope.len() as i128 + end;
    Ok(Global { terms: vec![term(scope, values, automaton)], offset, is_decomposed: false })
}

/// Raises the costs so that none is negative, and gives what was the least. Every path pays it alike.
fn shifted<K: Ord>(costs: Vec<(K, i128)>) -> (Vec<(K, Cost)>, i128) {
    let finite: Vec<(K, i128)> = BTreeMap::from_iter(costs).into_iter().filter(|entry| entry.1 != INFINITE).collect();
    let least = finite.iter().map(|entry| entry.1).fold(0, i128::min);
    let raise = |(key, cost): (K, i128)| (key, u64::try_from(cost - least).map_or(Cost::FORBIDDEN, Cost::new));
    (finite.into_iter().map(raise).collect(), least)
}

/// The number of states.
#[derive(Clone, Copy)]
struct States(u64);

impl States {
    fn read(from: &mut impl Parameters) -> Result<Self, ReadError> {
        let count = from.field("nb_states")?.word("the number of states", parse_unsigned)?;
        // Engines take room for every state.
        from.builder().store(count.min(u32::MAX.into()) as usize)?;
        Ok(Self(count))
    }

    fn one(self, from: &mut impl Parameters) -> Result<u32, ReadError> {
        let parse = |word: &[u8]| u32::try_from(parse_unsigned(word).filter(|&state| state < self.0)?).ok();
        from.word("a state below the number of states", |word| parse(word).filter(|&state| state < u32::MAX))
    }
}

fn term(scope: &[VarId], values: Comparable, automaton: WeightedAutomaton) -> Term {
    let function = SoftRegular::new(values.operands, automaton);
    Term::function(scope.to_vec(), CostFunction::violation(Violation::Regular(function)))
}
