//! The values that each subexpression may take, from the leaves up.

use csp_core::{Expr, Operator};
use csp_state::Interval;

use super::Intension;
use crate::store::Store;

#[derive(Clone, Copy)]
pub(super) struct Range {
    /// Holds every value that the expression may take. It stays within 64 bits, as the values do.
    pub(super) values: Interval,
    /// Whether the expression is sure to be defined.
    pub(super) is_total: bool,
}

impl Range {
    const UNKNOWN: Self = Self { values: Interval::ANY, is_total: false };

    fn total(values: Interval) -> Self {
        Self { values, is_total: true }
    }

    fn map(self, operation: impl Fn(Interval) -> Interval) -> Self {
        Self { values: operation(self.values).clamped(), ..self }
    }

    fn join(self, other: Self, operation: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self { values: operation(self.values, other.values).clamped(), is_total: self.is_total && other.is_total }
    }
}

impl Intension {
    #[inline]
    pub(super) fn range(&self, expr: &Expr, store: &Store) -> Range {
        match expr {
            Expr::Constant(constant) => Range::total(Interval::point((*constant).into())),
            Expr::Argument(position) => {
                let (low, high) = store.integer_bounds(self.scope[*position]);
                Range::total(Interval::new(low.into(), high.into()))
            }
            Expr::Apply(operator, operands) if operator.is_test() => {
                let (may_hold, may_fail) = self.outcomes(*operator, operands, store);
                Range::total(Interval::new((!may_fail).into(), (may_hold || !may_fail).into()))
            }
            Expr::Apply(operator, operands) => self.arithmetic(*operator, operands, store),
            _ => Range::UNKNOWN,
        }
    }

    pub(super) fn arithmetic(&self, operator: Operator, operands: &[Expr], store: &Store) -> Range {
        let operand = |position: usize| self.range(&operands[position], store);
        let first = operand(0);
        let fold = |step: fn(Interval, Interval) -> Interval| {
            (1..operands.len()).map(operand).fold(first, |total, next| total.join(next, step))
        };
        match operator {
            Operator::Neg => first.map(|a| -a),
            Operator::Abs => first.map(Interval::abs),
            Operator::Sqr => first.map(Interval::square),
            Operator::Add => fold(|a, b| a + b),
            Operator::Mul => fold(|a, b| a * b),
            Operator::Min => fold(Interval::min),
            Operator::Max => fold(Interval::max),
            Operator::Sub => first.join(operand(1), |a, b| a - b),
            Operator::Dist => first.join(operand(1), |a, b| (a - b).abs()),
            Operator::If => {
                let taken = match first.values.as_point() {
                    Some(condition) => operand(if condition == 1 { 1 } else { 2 }),
                    None => operand(1).join(operand(2), Interval::hull),
                };
                Range { is_total: taken.is_total && first.is_total, ..taken }
            }
            Operator::Div => divided(first, operand(1), Interval::quotient),
            Operator::Mod => divided(first, operand(1), Interval::remainder),
            Operator::NValues => Range { values: Interval::new(1, operands.len() as i128), ..fold(Interval::hull) },
            Operator::Pow => raised(first, operand(1)),
            _ => Range::UNKNOWN,
        }
    }

    /// Whether a test may be true, and whether it may be false.
    pub(super) fn outcomes(&self, operator: Operator, operands: &[Expr], store: &Store) -> (bool, bool) {
        let Range { values: first, mut is_total } = self.range(&operands[0], store);
        let rest = operands[1..].iter().map(|operand| self.range(operand, store));
        let mut rest = rest.inspect(|range| is_total &= range.is_total).map(|range| range.values);
        let (may_hold, may_fail) = match (operator, operands.len()) {
            (Operator::Not, _) => (first.low() == 0, first.high() != 0),
            (Operator::And, _) => {
                let least = rest.fold(first, Interval::min);
                (least.high() > 0, least.low() <= 0)
            }
            (Operator::Or, _) => {
                let most = rest.fold(first, Interval::max);
                (most.high() > 0, most.low() <= 0)
            }
            (Operator::In | Operator::NotIn, _) => {
                let (some, sure) = rest.fold((false, false), |(some, sure), other| {
                    let (may_equal, may_differ) = compare(Operator::Eq, first, other);
                    (some || may_equal, sure || !may_differ)
                });
                if operator == Operator::In { (some, !sure) } else { (!sure, some) }
            }
            (_, 2) => {
                let second = rest.next().expect("two operands");
                let lacks = |expr: &Expr, other: Interval| match (expr, other.as_point()) {
                    (Expr::Argument(position), Some(point)) => {
                        !store.contains_integer(self.scope[*position], point as i64)
                    }
                    _ => false,
                };
                let differ = || lacks(&operands[0], second) || lacks(&operands[1], first);
                match operator {
                    Operator::Eq if differ() => (false, true),
                    Operator::Ne if differ() => (true, false),
                    _ => compare(operator, first, second),
                }
            }
            _ => match [first]
                .into_iter()
                .chain(rest)
                .map(|range| range.as_point().map(|point| Expr::Constant(point as i64)))
                .collect()
            {
                Some(points) => {
                    let holds = Expr::Apply(operator, points).evaluate(&[]) == Some(1);
                    (holds, !holds)
                }
                None => (true, true),
            },
        };
        (may_hold, may_fail || !is_total)
    }
}

/// Whether a test on two defined operands may be true, and whether it may be false.
fn compare(operator: Operator, a: Interval, b: Interval) -> (bool, bool) {
    let (may_equal, may_differ) =
        (a.low() <= b.high() && b.low() <= a.high(), a.low() < b.high() || b.low() < a.high());
    match operator {
        Operator::Lt => (a.low() < b.high(), a.high() >= b.low()),
        Operator::Le | Operator::Imp => (a.low() <= b.high(), a.high() > b.low()),
        Operator::Gt => compare(Operator::Lt, b, a),
        Operator::Ge => compare(Operator::Le, b, a),
        Operator::Eq | Operator::Iff => (may_equal, may_differ),
        Operator::Ne | Operator::Xor => (may_differ, may_equal),
        _ => (true, true),
    }
}

/// A quotient or a remainder, which is undefined where the divisor is zero.
fn divided(dividend: Range, divisor: Range, operation: fn(Interval, Interval) -> Option<Interval>) -> Range {
    let range = dividend.join(divisor, |a, b| operation(a, b).unwrap_or(Interval::point(0)));
    Range { is_total: range.is_total && !divisor.values.contains(0), ..range }
}

/// A power, which is undefined for zero to a negative exponent.
fn raised(base: Range, exponent: Range) -> Range {
    let exactly = |a: Interval, b: Interval| {
        let operands = [a.as_point()?, b.as_point()?].map(|point| Expr::Constant(point as i64));
        Expr::apply(Operator::Pow, operands).evaluate(&[]).map(|power| Interval::point(power.into()))
    };
    let range = base.join(exponent, |a, b| exactly(a, b).unwrap_or_else(|| a.power(b)));
    Range { is_total: range.is_total && !(base.values.contains(0) && exponent.values.low() < 0), ..range }
}
