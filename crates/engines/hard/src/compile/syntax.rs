//! Rewriting expressions, with no regard to domains.
//!
//! A *local* expression numbers its arguments by a scope. A *global* one has the engine's variables as arguments.

use csp_core::{Condition, Expr, Operator, Relation, ScopeBuilder, VarId};

use crate::store::Var;
use crate::tuning;

fn renumbered(expr: &Expr, argument: &mut impl FnMut(usize) -> Expr) -> Expr {
    match expr {
        Expr::Argument(position) => argument(*position),
        Expr::Apply(operator, operands) => {
            Expr::apply(*operator, operands.iter().map(|next| renumbered(next, argument)))
        }
        other => other.clone(),
    }
}

pub(super) fn to_global(local: &Expr, scope: &[Var]) -> Expr {
    renumbered(local, &mut |position| Expr::Argument(scope[position]))
}

pub(super) fn to_local(global: &Expr) -> (Expr, Vec<Var>) {
    let mut scope = ScopeBuilder::new();
    let local = renumbered(global, &mut |var| scope.argument(VarId::from_index(var)));
    (local, scope.finish().into_iter().map(VarId::index).collect())
}

/// Whether `expr` is defined everywhere.
pub(super) fn is_total(expr: &Expr) -> bool {
    match expr {
        Expr::Apply(operator, _) if operator.is_test() => true,
        Expr::Apply(Operator::Div | Operator::Mod, operands) => {
            is_total(&operands[0]) && matches!(operands[1], Expr::Constant(divisor) if divisor != 0)
        }
        Expr::Apply(operator, operands) => *operator != Operator::Pow && operands.iter().all(is_total),
        _ => true,
    }
}

/// A local test that is true exactly where `relation` holds, if one can be written.
pub(super) fn as_test(relation: &Relation) -> Option<Expr> {
    match relation {
        Relation::Expression(expr) if matches!(**expr, Expr::Apply(operator, _) if operator.is_test()) => {
            Some(Expr::clone(expr))
        }
        Relation::Expression(expr) => Some(Expr::apply(Operator::Eq, [Expr::clone(expr), Expr::Constant(1)])),
        Relation::Distance(condition) => {
            meets(Expr::apply(Operator::Dist, [Expr::Argument(0), Expr::Argument(1)]), condition)
        }
        Relation::Sum(sum) => {
            let product = |(factor, operand): &(i64, Expr)| {
                Expr::apply(Operator::Mul, [Expr::Constant(*factor), operand.clone()])
            };
            meets(
                Expr::apply(Operator::Add, sum.addends().iter().map(product).chain([Expr::Constant(0)])),
                sum.condition(),
            )
        }
        _ => None,
    }
}

fn meets(expr: Expr, condition: &Condition) -> Option<Expr> {
    let compare = |operator, limit| Expr::apply(operator, [expr.clone(), Expr::Constant(limit)]);
    let within = |range: std::ops::RangeInclusive<i64>| match range.into_inner() {
        (i64::MIN, high) => compare(Operator::Le, high),
        (low, i64::MAX) => compare(Operator::Ge, low),
        (low, high) if low == high => compare(Operator::Eq, low),
        (low, high) => Expr::apply(Operator::And, [compare(Operator::Ge, low), compare(Operator::Le, high)]),
    };
    match condition.ranges().len() {
        1 => condition.ranges().next().map(within),
        2..=tuning::CONDITION_RANGES => Some(Expr::apply(Operator::Or, condition.ranges().map(within))),
        _ => None,
    }
}
