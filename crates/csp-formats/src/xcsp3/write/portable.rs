//! Which global constraints other solvers read.

use csp_core::{Expr, Relation, Span, Target};

/// Whether other solvers take the constraint that stands for `relation`: it has variables wherever they expect them.
pub(super) fn is_widely_read(relation: &Relation) -> bool {
    let is_leaf = |item: &Expr| !matches!(item, Expr::Apply(..));
    let is_plain = |target: &Target| target.operand().is_none_or(is_leaf);
    match relation {
        Relation::DifferentLists(relation) => {
            relation.lists().len() > 1 && are_variables(relation.lists().iter().flatten())
        }
        Relation::Count(count) => {
            are_variables(count.operands())
                && !count.values().is_empty()
                && count.values().iter().all(is_leaf)
                && is_plain(count.target())
        }
        Relation::NValues(relation) => are_variables(relation.operands()) && is_plain(relation.target()),
        Relation::Cardinality(relation) => {
            let occurrences = relation.occurrences();
            are_variables(relation.operands())
                && !occurrences.is_empty()
                && occurrences.iter().all(|(value, target)| is_leaf(value) && is_plain(target))
        }
        Relation::Lex(lex) => lex.lists().len() > 1 && lex.lists().iter().all(are_variables),
        Relation::Precedence(relation) => are_variables(relation.operands()) && relation.values().len() > 1,
        Relation::Regular(regular) => are_variables(regular.operands()) && !regular.automaton().finals().is_empty(),
        Relation::Extremum(relation) => are_variables(relation.operands()) && is_plain(relation.target()),
        Relation::ArgExtremum(relation) => are_variables(relation.operands()) && is_plain(relation.target()),
        Relation::Channel(channel) => are_variables(channel.forward()) && are_variables(channel.inverse()),
        Relation::Circuit(circuit) => are_variables(circuit.successors()) && circuit.size().is_none_or(is_plain),
        Relation::NoOverlap(relation) => {
            let spans = relation.boxes().iter().flatten();
            are_variables(spans.clone().map(Span::origin)) && spans.map(Span::length).all(is_leaf)
        }
        Relation::Cumulative(relation) => {
            are_variables(relation.tasks().iter().map(|(span, _)| span.origin()))
                && relation.tasks().iter().all(|(span, height)| is_leaf(span.length()) && is_leaf(height))
                && is_plain(relation.target())
        }
        Relation::BinPacking(relation) => are_variables(relation.items().iter().map(|(_, bin)| bin)),
        _ => false,
    }
}

/// Whether the items are two variables or more, all distinct.
fn are_variables<'e>(items: impl IntoIterator<Item = &'e Expr>) -> bool {
    let position = |item: &Expr| if let Expr::Argument(position) = item { Some(*position) } else { None };
    items.into_iter().map(position).collect::<Option<Vec<usize>>>().is_some_and(|mut positions| {
        positions.sort_unstable();
        positions.len() > 1 && positions.is_sorted_by(|a, b| a < b)
    })
}
