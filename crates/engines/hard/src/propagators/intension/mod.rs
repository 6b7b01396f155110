//! Expressions too large to tabulate, filtered with intervals as in HC4 (Benhamou, Goualard, Granvilliers and Puget, 1999).
//!
//! `ranges` go up the tree, and requirements go down it in `confine`. That is no stronger than bounds consistency, and
//! often weaker. The last open variable is tested value by value, which gives forward checking.

mod confine;
mod ranges;

use csp_core::{Expr, Operator};

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, SpendSteps};
use crate::store::{Store, Var};
use crate::tuning;

/// Holds where the expression gives 1.
pub(crate) struct Intension {
    scope: Vec<Var>,
    expr: Expr,
    node_count: usize,
}

/// Whether a test can only turn false when a variable is fixed, as `x != y || z != 3` can.
fn needs_fixed_values(test: &Expr) -> bool {
    match test {
        Expr::Apply(Operator::Or | Operator::And, operands) => operands.iter().all(needs_fixed_values),
        Expr::Apply(Operator::Ne, operands) => !operands.iter().any(|operand| matches!(operand, Expr::Apply(..))),
        _ => false,
    }
}

fn node_count(expr: &Expr) -> usize {
    if let Expr::Apply(_, operands) = expr { 1 + operands.iter().map(node_count).sum::<usize>() } else { 1 }
}

impl Intension {
    pub(crate) fn new(scope: Vec<Var>, expr: Expr) -> Self {
        Self { scope, node_count: node_count(&expr), expr }
    }
}

impl Propagator for Intension {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn wake(&self) -> Wake {
        if needs_fixed_values(&self.expr) { Wake::OnFix } else { Wake::OnChange }
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        context.meter.spend_steps(4 * self.node_count)?;
        self.confine(&self.expr, 1, 1, store)?;
        let mut open = self.scope.iter().enumerate().filter(|&(_, &var)| !store.is_fixed(var));
        let (position, var) = match (open.next(), open.next()) {
            (None, _) => (0, self.scope[0]),
            (Some((position, &var)), None) if store.size(var) <= tuning::INTENSION_TESTED_VALUES => (position, var),
            _ => return Ok(()),
        };
        let range = self.range(&self.expr, store);
        if range.is_total && range.values.as_point() == Some(1) {
            return Ok(());
        }
        let arguments = &mut context.integers;
        arguments.clear();
        arguments.extend(self.scope.iter().map(|&var| store.integer_bounds(var).0));
        context.meter.spend_steps(store.size(var) * self.node_count)?;
        store.retain(var, |store, index| {
            arguments[position] = store.values(var).integer(index);
            Ok(self.expr.evaluate(arguments) == Some(1))
        })
    }
}
