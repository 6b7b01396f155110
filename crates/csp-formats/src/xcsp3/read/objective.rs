//! `<objectives>`, as the goals of a network.

use csp_core::Operator::{Add, Max, Min, Mul, NValues, Sub};
use csp_core::{Expr, Goal};

use super::operands::Operands;
use super::terms::Terms;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::xml::Node;

/// Adds the terms of the objectives in `section`, and sets the network's units.
pub(super) fn read(section: &Node<'_>, operands: Operands<'_>, terms: &mut Terms<'_>) -> Parsed<()> {
    section.allow_attributes(&["combination"])?;
    let whole = match section.children.as_slice() {
        [] => return Err(section.invalid("expected <minimize> or <maximize> inside <objectives>")),
        [node] => node,
        [_, second, ..] if section.attribute("combination") != Some("lexico") => {
            return Err(second.unsupported("more than one objective without combination=\"lexico\""));
        }
        _ => section,
    };
    let mut ranked = Vec::new();
    for node in &section.children {
        let exprs = expressions(node, operands).map_err(|fault| fault.within(node))?;
        ranked.extend(exprs.into_iter().map(|expr| (node, expr)));
    }
    let (is_ranked, mut goals) = (ranked.len() > 1, Vec::new());
    for (rank, (node, expr)) in ranked.into_iter().enumerate() {
        terms.name_after(node, "objective");
        if is_ranked {
            terms.name_part(&format!("rank {rank}"));
        }
        let expr = terms.number(expr).map_err(|fault| fault.within(node))?;
        let scope: Vec<_> = terms.scope.take_scope().collect();
        let goal = if node.name == "minimize" { Goal::minimise(scope, expr) } else { Goal::maximise(scope, expr) };
        goals.push(goal.named(terms.name()));
    }
    terms.add_goals(goals).map_err(|fault| fault.within(whole))
}

/// What to optimise, the most important first. Only the type `lex` gives more than one expression.
fn expressions(node: &Node<'_>, operands: Operands<'_>) -> Parsed<Vec<Expr>> {
    if !matches!(node.name, "minimize" | "maximize") {
        return Err(node.unsupported(format!("<{}> inside <objectives>", node.name)));
    }
    node.allow_attributes(&["type"])?;
    let operator = match node.attribute("type").unwrap_or("expression") {
        "expression" => return node.allow_children(&[]).and_then(|()| operands.list_of(node, 1)),
        "lex" => None,
        "sum" => Some(Add),
        "product" => Some(Mul),
        "minimum" => Some(Min),
        "maximum" => Some(Max),
        "nValues" => Some(NValues),
        kind => return Err(Fault::unsupported(format!("an objective of type `{kind}`"))),
    };
    node.allow_children(if operator == Some(NValues) { &["list", "coeffs", "except"] } else { &["list", "coeffs"] })?;
    node.children.iter().try_for_each(|part| part.allow_attributes(&[]))?;
    let list = operands.weighted_list(node.child_or_self("list")?, node.child("coeffs"))?;
    let product = |(weight, item)| if weight == 1 { item } else { Expr::apply(Mul, [Expr::Constant(weight), item]) };
    let items: Vec<Expr> = list.into_iter().map(product).collect();
    let mut excepted = operands.constants(operands.values(node.child("except"))?)?;
    excepted.sort_unstable();
    excepted.dedup();
    Ok(match operator {
        // With the excepted values among the operands, each counts once whether or not a variable takes it.
        Some(NValues) if !excepted.is_empty() => {
            let count = Expr::apply(NValues, items.into_iter().chain(excepted.iter().copied().map(Expr::Constant)));
            vec![Expr::apply(Sub, [count, Expr::Constant(excepted.len() as i64)])]
        }
        Some(Add | NValues) | None if items.is_empty() => vec![Expr::Constant(0)],
        Some(operator) => vec![Expr::Apply(operator, items)],
        None => items,
    })
}
