//! Files write a hard constraint as a soft keyword whose weight reaches the top. Engines filter the relation better.

use csp_core::{
    AllDifferent, Automaton, Body, Cardinality, Cost, CostFunction, Expr, Growth, Quota, Regular, Relation,
    SoftCardinality, SoftRegular, Target, Term, Violation,
};

/// `term` as a relation with one penalty, if it is a global cost function whose costs under `top` are that simple.
pub(super) fn as_relation(term: &Term, top: Cost) -> Option<Term> {
    let Body::Function(CostFunction::Violation(violation)) = term.body() else { return None };
    let (relation, penalty) = match &**violation {
        Violation::Sum(function) if function.growth() == Growth::Constant || function.weight() >= top => {
            (Relation::Sum(function.sum().clone()), function.weight().under(top))
        }
        Violation::Cardinality(function) => (cardinality(function, top)?, Cost::FORBIDDEN),
        Violation::Regular(function) => (regular(function, top)?, Cost::FORBIDDEN),
        _ => return None,
    };
    Some(Term::soft(term.scope().to_vec(), relation, penalty))
}

fn cardinality(function: &SoftCardinality, top: Cost) -> Option<Relation> {
    let is_hard = |quota: &Quota| quota.shortage().min(quota.excess()) >= top;
    let (operands, others) = (function.operands().to_vec(), function.other_quota());
    if !function.subtracted().is_empty() || !function.quotas().all(|(_, quota)| is_hard(quota)) {
        return None;
    }
    if others.counts() == (0..=1) && function.quotas().len() == 0 {
        return is_hard(others).then(|| Relation::AllDifferent(AllDifferent::new(operands)));
    }
    let occurrences = function
        .quotas()
        .map(|(value, quota)| (Expr::Constant(value), Target::between(*quota.counts().start(), *quota.counts().end())));
    (others.excess() == Cost::ZERO).then(|| Relation::Cardinality(Cardinality::new(operands, occurrences)))
}

fn regular(function: &SoftRegular, top: Cost) -> Option<Relation> {
    let automaton = function.automaton();
    let free = |states: &[(u32, Cost)]| -> Option<Vec<u32>> {
        let allowed = states.iter().filter(|(_, cost)| *cost < top);
        allowed.map(|&(state, cost)| (cost == Cost::ZERO).then_some(state)).collect()
    };
    let (starts, finals) = (free(automaton.starts())?, free(automaton.finals())?);
    let allowed = automaton.transitions().iter().filter(|transition| transition.3 < top);
    let mut transitions: Vec<(u32, i64, u32)> = allowed
        .map(|&(tail, label, head, cost)| Some((tail, label.filter(|_| cost == Cost::ZERO)?, head)))
        .collect::<Option<_>>()?;
    let start = match starts[..] {
        [only] => only,
        _ if function.operands().is_empty() => return None,
        // A new state, which leaves as any first state does.
        _ => {
            let states = transitions.iter().flat_map(|&(tail, _, head)| [tail, head]).chain(finals.iter().copied());
            let fresh = states.max().map_or(0, |last| last + 1);
            let first_moves = transitions.iter().filter(|(tail, ..)| starts.binary_search(tail).is_ok());
            transitions.extend(first_moves.map(|&(_, label, head)| (fresh, label, head)).collect::<Vec<_>>());
            fresh
        }
    };
    Some(Relation::Regular(Regular::new(function.operands().to_vec(), Automaton::new(start, transitions, finals))))
}
