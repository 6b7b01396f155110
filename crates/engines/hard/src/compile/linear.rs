//! Reading an expression as a sum of weighted parts.

use csp_core::{Comparison, Condition, Expr, Operator};

use super::syntax::to_local;
use crate::propagators::Bounds;
use crate::store::Var;

/// No addend goes beyond this, so that totals of 2^32 of them fit 128 bits.
const LARGEST_ADDEND: i128 = 1 << 92;

/// A constant, plus global expressions that are no sums, each times a factor. It is defined where they all are.
#[derive(Debug, Default)]
pub(super) struct Linear<'e> {
    pub(super) constant: i128,
    pub(super) parts: Vec<(i128, &'e Expr)>,
}

pub(super) fn ranges_of(condition: &Condition) -> Vec<Bounds> {
    // The difference of two 64-bit sides may pass 64 bits, so open ends stay open.
    let widen = |end: i64| match end {
        i64::MIN => -i128::MAX / 2,
        i64::MAX => i128::MAX / 2,
        _ => end.into(),
    };
    let ends = |(low, high): (i64, i64)| (widen(low).min(low.into()), widen(high).max(high.into()));
    condition.ranges().map(|range| ends(range.into_inner())).collect()
}

impl<'e> Linear<'e> {
    pub(super) fn of(expr: &'e Expr) -> Option<Self> {
        Self::of_addends([(1, expr)])
    }

    pub(super) fn of_addends(addends: impl IntoIterator<Item = (i128, &'e Expr)>) -> Option<Self> {
        let mut linear = Self::default();
        addends.into_iter().try_for_each(|(factor, expr)| linear.add(factor, expr))?;
        Some(linear)
    }

    /// The left side of a comparison less the right, and what that must meet.
    pub(super) fn of_comparison(expr: &'e Expr) -> Option<(Self, Condition)> {
        use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
        let Expr::Apply(operator, operands) = expr else { return None };
        let comparison = [Lt, Le, Eq, Ne, Ge, Gt].into_iter().find(|&known| Operator::from(known) == *operator)?;
        let [left, right] = &operands[..] else { return None };
        Some((Self::of_addends([(1, left), (-1, right)])?, Condition::new(comparison, 0)))
    }

    fn add(&mut self, factor: i128, expr: &'e Expr) -> Option<()> {
        let times = |constant: &i64| scaled(factor, *constant);
        match expr {
            Expr::Constant(constant) => self.constant += times(constant)?,
            Expr::Apply(operator, operands) => match (operator, &operands[..]) {
                (Operator::Add, _) => operands.iter().try_for_each(|operand| self.add(factor, operand))?,
                (Operator::Neg, [operand]) => self.add(-factor, operand)?,
                (Operator::Sub, [left, right]) => self.add(factor, left).and_then(|()| self.add(-factor, right))?,
                (Operator::Mul, [Expr::Constant(constant), operand] | [operand, Expr::Constant(constant)]) => {
                    self.add(times(constant)?, operand)?;
                }
                _ => self.parts.push((factor, expr)),
            },
            _ => self.parts.push((factor, expr)),
        }
        Some(())
    }

    pub(super) fn has_unary_parts_only(&self) -> bool {
        self.parts.iter().all(|(_, part)| matches!(part, Expr::Argument(_)) || to_local(part).1.len() <= 1)
    }

    /// The variable and the constant, if it is only their sum.
    pub(super) fn as_shifted(&self) -> Option<(Var, i64)> {
        let [(1, &Expr::Argument(var))] = self.parts[..] else { return None };
        Some((var, self.constant.try_into().ok()?))
    }

    pub(super) fn has_part(&self, expr: &Expr) -> bool {
        self.parts.iter().any(|(_, part)| *part == expr)
    }
}

/// The product, unless it is too large for an addend.
pub(super) fn scaled(factor: i128, integer: i64) -> Option<i128> {
    factor.checked_mul(integer.into()).filter(|product| (-LARGEST_ADDEND..=LARGEST_ADDEND).contains(product))
}
