//! Splits each hard all-different into one constraint for each pair of operands.
//!
//! The pairs have the same solutions, fit in tables, and drop out of the search one by one.

use std::borrow::Cow;

use csp_core::{AllDifferent, Body, Expr, Network, Relation, ScopeBuilder, Term, VarId};
use csp_state::{Meter, Stopped};

use crate::config::Tuning;

/// The work of building and validating one term.
const TERM_WORK: u64 = 500;

pub(super) fn all_different_into_pairs<'a>(
    network: &'a Network,
    tuning: &Tuning,
    meter: &mut Meter<'_>,
) -> Result<Cow<'a, Network>, Stopped> {
    let to_split = |term: &'a Term| match term.body() {
        Body::Relation(Relation::AllDifferent(relation), penalty) if *penalty >= network.top() => {
            (3..=tuning.longest_split).contains(&relation.operands().len()).then_some((term.scope(), relation))
        }
        _ => None,
    };
    let wide: Vec<_> = network.terms().filter_map(|(_, term)| to_split(term)).collect();
    if wide.is_empty() {
        return Ok(Cow::Borrowed(network));
    }
    let pairs: usize = wide.iter().map(|(_, relation)| relation.operands().len().pow(2) / 2).sum();
    meter.spend(TERM_WORK * (pairs + network.term_count()) as u64)?;

    let mut split = network.with_terms(network.terms().filter(|(_, term)| to_split(term).is_none()).map(|term| term.0));
    for (scope, relation) in wide {
        for (at, first) in relation.operands().iter().enumerate() {
            for second in &relation.operands()[..at] {
                let mut pair_scope = ScopeBuilder::new();
                let operands = [first, second].map(|operand| moved(operand, scope, &mut pair_scope));
                let pair = AllDifferent::new(operands).except(relation.exceptions().iter().copied());
                let term = Term::hard(pair_scope.finish(), Relation::AllDifferent(pair));
                split.add_term_on_integers(term).expect("operands that the network has accepted");
            }
        }
    }
    Ok(Cow::Owned(split))
}

/// `expr`, whose arguments are those of `from`, written over the scope `to`.
fn moved(expr: &Expr, from: &[VarId], to: &mut ScopeBuilder) -> Expr {
    match expr {
        Expr::Argument(position) => to.argument(from[*position]),
        Expr::Apply(operator, operands) => Expr::apply(*operator, operands.iter().map(|next| moved(next, from, to))),
        _ => expr.clone(),
    }
}
