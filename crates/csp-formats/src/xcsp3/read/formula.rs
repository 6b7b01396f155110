//! Expressions that the reader makes out of a constraint's operands, paid for from the budget.

use csp_core::Operator::{And, Eq, Ge, Le, Mul, Or, Sub};
use csp_core::{Expr, Operator};

use super::operands::{Operands, Test};
use crate::xcsp3::fault::Parsed;
use crate::xcsp3::xml::Node;

impl Operands<'_> {
    pub(super) fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Parsed<Expr> {
        self.budget.make_operands(1)?;
        Ok(Expr::apply(operator, [self.copy(left)?, self.copy(right)?]))
    }

    /// The expression that gives 1 where `item` passes `test`.
    pub(super) fn passes(&self, item: &Expr, test: &Test) -> Parsed<Expr> {
        match test {
            Test::Compare(comparison, value) => self.binary((*comparison).into(), item, value),
            Test::Among(operator, members) => {
                self.copy(&Expr::apply(*operator, [item].into_iter().chain(members).cloned()))
            }
            Test::Within(condition) => {
                let inside = |range| {
                    let compare = |operator, limit| self.binary(operator, item, &Expr::Constant(limit));
                    match range {
                        (i64::MIN, high) => compare(Le, high),
                        (low, i64::MAX) => compare(Ge, low),
                        (low, high) if low == high => compare(Eq, low),
                        (low, high) => Ok(Expr::apply(And, [compare(Ge, low)?, compare(Le, high)?])),
                    }
                };
                Ok(any_of(condition.ranges().map(|range| inside(range.into_inner())).collect::<Parsed<_>>()?))
            }
        }
    }

    /// The items of `list`, each with its integer coefficient. One that is not an integer multiplies its item instead.
    pub(super) fn weighted_list(&self, list: &Node<'_>, coefficients: Option<&Node<'_>>) -> Parsed<Vec<(i64, Expr)>> {
        let items = self.list(list)?;
        let Some(coefficients) = coefficients else { return Ok(items.into_iter().map(|item| (1, item)).collect()) };
        let weigh = |(coefficient, item)| match coefficient {
            Expr::Constant(weight) => (weight, item),
            factor => (1, Expr::apply(Mul, [factor, item])),
        };
        Ok(self.list_of(coefficients, items.len())?.into_iter().zip(items).map(weigh).collect())
    }
}

pub(super) fn any_of(ways: Vec<Expr>) -> Expr {
    if ways.is_empty() { Expr::Constant(0) } else { Expr::Apply(Or, ways) }
}

/// The position from 0 that `index` stands for, in a list that counts from `start`.
pub(super) fn from_zero(index: Expr, start: i64) -> Expr {
    if start == 0 { index } else { Expr::apply(Sub, [index, Expr::Constant(start)]) }
}
