//! Splits hard global constraints into parts that have the same solutions, and that the sums handle well.
//!
//! An all-different becomes one constraint for each pair of operands. Those fit in tables, and drop out of the search
//! one by one. A cardinality becomes one count for each value, of which search need only remember the subtotal.

use std::borrow::Cow;

use csp_core::{
    AllDifferent, Body, Cardinality, Count, Expr, Network, Relation, ScopeBuilder, Target, Term, TermId, VarId,
};
use csp_state::{Meter, Stopped};

use crate::config::Tuning;

/// The work of building and validating one term, and one operand of it.
const TERM_WORK: u64 = 500;
const OPERAND_WORK: u64 = 50;

enum Global<'a> {
    Different(&'a AllDifferent),
    Cardinality(&'a Cardinality),
}

pub(super) fn split_globals<'a>(
    network: &'a Network,
    tuning: &Tuning,
    meter: &mut Meter<'_>,
) -> Result<Cow<'a, Network>, Stopped> {
    let global = |term: TermId| match network.term(term).body() {
        Body::Relation(_, penalty) if *penalty < network.top() => None,
        Body::Relation(Relation::AllDifferent(relation), _) => {
            (3..=tuning.longest_split).contains(&relation.operands().len()).then_some(Global::Different(relation))
        }
        Body::Relation(Relation::Cardinality(relation), _) => {
            (1..=tuning.longest_split).contains(&relation.occurrences().len()).then_some(Global::Cardinality(relation))
        }
        _ => None,
    };
    let terms = network.terms().map(|(term, _)| term);
    let globals: Vec<(TermId, Global<'a>)> = terms.clone().filter_map(|term| Some((term, global(term)?))).collect();
    if globals.is_empty() {
        return Ok(Cow::Borrowed(network));
    }
    let work: u64 = globals.iter().map(|(_, global)| global.work()).sum();
    meter.spend(work + TERM_WORK * network.term_count() as u64)?;

    let mut split = network.with_terms(terms.filter(|&term| global(term).is_none()));
    for (term, global) in globals {
        let parts = match global {
            Global::Different(relation) => pairs(network.term(term).scope(), relation),
            Global::Cardinality(relation) => counts(network.term(term).scope(), relation),
        };
        for part in parts {
            split.add_term_on_integers(part).expect("operands that the network has accepted");
        }
    }
    Ok(Cow::Owned(split))
}

impl Global<'_> {
    fn work(&self) -> u64 {
        match self {
            Self::Different(relation) => TERM_WORK * relation.operands().len().pow(2) as u64 / 2,
            Self::Cardinality(relation) => {
                (TERM_WORK + OPERAND_WORK * relation.operands().len() as u64) * relation.occurrences().len() as u64
            }
        }
    }
}

fn pairs(scope: &[VarId], relation: &AllDifferent) -> Vec<Term> {
    let pair = |operands: [&Expr; 2]| {
        let mut pair_scope = ScopeBuilder::new();
        let operands = operands.map(|operand| moved(operand, scope, &mut pair_scope));
        let pair = AllDifferent::new(operands).except(relation.exceptions().iter().copied());
        Term::hard(pair_scope.finish(), Relation::AllDifferent(pair))
    };
    let operands = relation.operands();
    (0..operands.len()).flat_map(|at| operands[..at].iter().map(move |other| pair([&operands[at], other]))).collect()
}

fn counts(scope: &[VarId], relation: &Cardinality) -> Vec<Term> {
    let (operands, occurrences) = (relation.operands(), relation.occurrences());
    let each = occurrences.iter().map(|(value, target)| (vec![value.clone()], target.clone()));
    let all = Target::between(operands.len() as i64, operands.len() as i64);
    let closure = relation.is_closed().then(|| (occurrences.iter().map(|(value, _)| value.clone()).collect(), all));
    let count = |(values, target): (Vec<Expr>, Target)| {
        Term::hard(scope.iter().copied(), Relation::Count(Count::new(operands.iter().cloned(), values, target)))
    };
    each.chain(closure).map(count).collect()
}

/// `expr`, whose arguments are those of `from`, written over the scope `to`.
fn moved(expr: &Expr, from: &[VarId], to: &mut ScopeBuilder) -> Expr {
    match expr {
        Expr::Argument(position) => to.argument(from[*position]),
        Expr::Apply(operator, operands) => Expr::apply(*operator, operands.iter().map(|next| moved(next, from, to))),
        _ => expr.clone(),
    }
}
