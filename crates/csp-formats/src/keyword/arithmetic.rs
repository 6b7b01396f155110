//! The keywords that compare the positions of two variables, as in a schedule.

use csp_core::Operator::{Add, And, Dist, Eq, Ge, Le, Max, Ne, Or, Sub};
use csp_core::{Comparison, CostExpression, CostFunction, Expr, Operator, Relation, Term, VarId};

use super::Parameters;
use super::operands::{position, positions};
use crate::ReadError;

const PARAMETER: &str = "an integer parameter";

/// `x` compares with `y + gap`. Missing by up to a tolerance costs the distance, and by more is forbidden.
pub(super) fn compare(
    scope: &[VarId],
    comparison: Comparison,
    from: &mut impl Parameters,
) -> Result<Vec<Term>, ReadError> {
    let [x, y] = pair(scope, from)?;
    let (target, tolerance) = (plus(y, from.integer(PARAMETER)?), from.cost()?);
    let miss = match comparison {
        Comparison::Ge => Expr::apply(Sub, [target, x]),
        Comparison::Gt => Expr::apply(Sub, [plus(target, 1), x]),
        Comparison::Le => Expr::apply(Sub, [x, target]),
        Comparison::Lt => Expr::apply(Sub, [plus(x, 1), target]),
        Comparison::Eq | Comparison::Ne => Expr::apply(Dist, [x, target]),
    };
    let mut terms = Vec::new();
    if let Ok(tolerance) = i64::try_from(tolerance.get()) {
        terms.push(Term::hard(scope.to_vec(), Relation::expression(test(miss.clone(), Le, tolerance))));
    }
    if tolerance.get() > 0 {
        let cost = CostExpression::new(Expr::apply(Max, [miss, Expr::Constant(0)]), 0);
        terms.push(Term::function(scope.to_vec(), CostFunction::Expression(cost)));
    }
    Ok(terms)
}

/// `disj`: two tasks should not overlap.
pub(super) fn disjunction(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let apart = apart(pair(scope, from)?, from)?;
    Ok(vec![Term::soft(scope.to_vec(), Relation::expression(apart), from.cost()?)])
}

/// `sdisj`: two tasks do not overlap, but each may be dropped at a cost by taking its last start.
pub(super) fn special_disjunction(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let starts = pair(scope, from)?;
    let apart = apart(starts.clone(), from)?;
    let lasts = [from.integer(PARAMETER)?, from.integer(PARAMETER)?];
    let each = |operator| starts.iter().zip(lasts).map(move |(start, last)| test(start.clone(), operator, last));
    let rule = Expr::apply(And, [Expr::apply(And, each(Le)), Expr::apply(Or, each(Eq).chain([apart]))]);
    let mut terms = vec![Term::hard(scope.to_vec(), Relation::expression(rule))];
    for (&variable, last) in scope.iter().zip(lasts) {
        let is_kept = test(position(0, variable, from.builder())?, Ne, last);
        terms.push(Term::soft([variable], Relation::expression(is_kept), from.cost()?));
    }
    Ok(terms)
}

fn pair(scope: &[VarId], from: &mut impl Parameters) -> Result<[Expr; 2], ReadError> {
    let wrong = |_| ReadError::malformed(format!("this keyword needs 2 variables, not {}", scope.len()));
    positions(scope, from.builder())?.try_into().map_err(wrong)
}

/// Reads the lengths of two tasks, and gives the test that one ends before the other starts.
fn apart([x, y]: [Expr; 2], from: &mut impl Parameters) -> Result<Expr, ReadError> {
    let (x_end, y_end) = (plus(x.clone(), from.integer(PARAMETER)?), plus(y.clone(), from.integer(PARAMETER)?));
    Ok(Expr::apply(Or, [Expr::apply(Ge, [x, y_end]), Expr::apply(Ge, [y, x_end])]))
}

fn plus(operand: Expr, constant: i64) -> Expr {
    test(operand, Add, constant)
}

fn test(operand: Expr, operator: Operator, constant: i64) -> Expr {
    Expr::apply(operator, [operand, Expr::Constant(constant)])
}
