//! Rewriting expressions, with no regard to domains.
//!
//! A *local* expression numbers its arguments by a scope. A *global* one has the engine's variables as arguments.

use csp_core::{Expr, Operator, ScopeBuilder, VarId};

use crate::store::Var;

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
