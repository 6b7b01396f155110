//! Requirements, from the root down. Each also says that its expression is defined.

use csp_core::{Expr, Operator};
use csp_state::Interval;

use super::Intension;
use crate::halt::{Filtering, Halt, ensure};
use crate::store::Store;

/// Stands for an open end: beyond every 64-bit integer, with room for arithmetic.
const FAR: i128 = 1 << 100;

impl Intension {
    /// Requires `expr` to be from `low` to `high`.
    pub(super) fn confine(&self, expr: &Expr, low: i128, high: i128, store: &mut Store) -> Filtering {
        let (operator, operands) = match expr {
            Expr::Argument(position) => return store.keep_integers(self.scope[*position], low, high),
            Expr::Constant(constant) => return ensure((low..=high).contains(&(*constant).into())),
            Expr::Apply(operator, operands) => (*operator, &operands[..]),
            _ => return Ok(()),
        };
        if operator.is_test() {
            return match (low..=high).contains(&0) {
                true if high >= 1 => Ok(()),
                true => self.deny(operator, operands, store),
                false => ensure(low <= 1 && 1 <= high).and_then(|()| self.affirm(operator, operands, store)),
            };
        }
        let range = self.arithmetic(operator, operands, store).values;
        if low <= range.low() && range.high() <= high {
            return Ok(());
        }
        let (low, high) = (low.max(range.low()), high.min(range.high()));
        ensure(low <= high)?;
        self.confine_operands(operator, operands, low, high, store)
    }

    fn confine_operands(
        &self,
        operator: Operator,
        operands: &[Expr],
        low: i128,
        high: i128,
        store: &mut Store,
    ) -> Filtering {
        match (operator, operands) {
            (Operator::Neg, [a]) => self.confine(a, -high, -low, store),
            (Operator::Abs, [a]) => self.confine_distance(a, &Expr::Constant(0), low, high, store),
            (Operator::Sqr, [a]) => {
                let least = if low > 0 { (low - 1).isqrt() + 1 } else { 0 };
                self.confine_distance(a, &Expr::Constant(0), least, high.isqrt(), store)
            }
            (Operator::Sub, [a, b]) => self.confine_difference(a, b, low, high, store),
            (Operator::Dist, [a, b]) => self.confine_distance(a, b, low, high, store),
            (Operator::Add, _) => {
                let ranges: Vec<Interval> = operands.iter().map(|operand| self.range(operand, store).values).collect();
                let (least, most) = ranges.iter().fold((0, 0), |(least, most), r| (least + r.low(), most + r.high()));
                let mut parts = operands.iter().zip(ranges);
                parts.try_for_each(|(part, r)| self.confine(part, low - most + r.high(), high - least + r.low(), store))
            }
            (Operator::Mul, [a, b]) => [(a, b), (b, a)].into_iter().try_for_each(|(factor, other)| {
                let other = self.range(other, store).values;
                if other.contains(0) {
                    return Ok(());
                }
                let factors = Interval::new(low, high).quotient(other).expect("the divisor is not zero");
                self.confine(factor, factors.low(), factors.high(), store)
            }),
            (Operator::Min, _) => operands.iter().try_for_each(|operand| self.confine(operand, low, FAR, store)),
            (Operator::Max, _) => operands.iter().try_for_each(|operand| self.confine(operand, -FAR, high, store)),
            (Operator::If, [condition, then, otherwise]) => {
                for (branch, other) in [(then, 0), (otherwise, 1)] {
                    let range = self.range(branch, store).values;
                    if range.high() < low || high < range.low() {
                        self.confine(condition, other, other, store)?;
                    }
                }
                match self.range(condition, store).values.as_point() {
                    Some(condition) => self.confine(if condition == 1 { then } else { otherwise }, low, high, store),
                    None => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    /// Requires `a - b` to be from `low` to `high`.
    fn confine_difference(&self, a: &Expr, b: &Expr, low: i128, high: i128, store: &mut Store) -> Filtering {
        let range = self.range(b, store).values;
        self.confine(a, range.low() + low, range.high() + high, store)?;
        let range = self.range(a, store).values;
        self.confine(b, range.low() - high, range.high() - low, store)
    }

    /// Requires `|a - b|` to be from `low` to `high`. The lower end helps only once the sign is known.
    fn confine_distance(&self, a: &Expr, b: &Expr, low: i128, high: i128, store: &mut Store) -> Filtering {
        let difference = self.range(a, store).values - self.range(b, store).values;
        let least = if difference.low() > -low { low } else { -high };
        let most = if difference.high() < low { -low } else { high };
        ensure(least <= most)?;
        self.confine_difference(a, b, least, most, store)
    }

    /// Requires `a != b`.
    fn separate(&self, a: &Expr, b: &Expr, store: &mut Store) -> Filtering {
        for (expr, other) in [(a, b), (b, a)] {
            let Some(point) = self.range(other, store).values.as_point() else { continue };
            if let Expr::Argument(position) = expr {
                store.remove_integer(self.scope[*position], point as i64)?;
                continue;
            }
            let range = self.range(expr, store).values;
            let (low, high) =
                (range.low() + i128::from(range.low() == point), range.high() - i128::from(range.high() == point));
            ensure(low <= high)?;
            self.confine(expr, low, high, store)?;
        }
        Ok(())
    }

    /// Some operand must be `wanted`. If only one can be, it is.
    fn need_one(&self, operands: &[Expr], wanted: i128, store: &mut Store) -> Filtering {
        let mut able = operands.iter().filter(|operand| self.range(operand, store).values.contains(wanted));
        match (able.next(), able.next()) {
            (None, _) => Err(Halt::Wipeout),
            (Some(only), None) => self.confine(only, wanted, wanted, store),
            _ => Ok(()),
        }
    }

    /// Requires a test to be true.
    fn affirm(&self, operator: Operator, operands: &[Expr], store: &mut Store) -> Filtering {
        match (operator, operands) {
            (Operator::Not, [a]) => self.confine(a, 0, 0, store),
            (Operator::And, _) => operands.iter().try_for_each(|operand| self.confine(operand, 1, 1, store)),
            (Operator::Or, _) => self.need_one(operands, 1, store),
            (Operator::Lt, [a, b]) | (Operator::Gt, [b, a]) => self.confine_difference(a, b, -FAR, -1, store),
            (Operator::Le | Operator::Imp, [a, b]) | (Operator::Ge, [b, a]) => {
                self.confine_difference(a, b, -FAR, 0, store)
            }
            (Operator::Eq | Operator::Iff, _) => {
                operands.windows(2).try_for_each(|pair| self.confine_difference(&pair[0], &pair[1], 0, 0, store))
            }
            (Operator::Ne | Operator::Xor, [a, b]) => self.separate(a, b, store),
            (Operator::NotIn, [a, others @ ..]) => others.iter().try_for_each(|other| self.separate(a, other, store)),
            _ => ensure(self.outcomes(operator, operands, store).0),
        }
    }

    /// Requires a test to be false.
    fn deny(&self, operator: Operator, operands: &[Expr], store: &mut Store) -> Filtering {
        // An undefined operand makes the test false whatever the others are.
        if !operands.iter().all(|operand| self.range(operand, store).is_total) {
            return Ok(());
        }
        let opposite = match (operator, operands.len()) {
            (Operator::Not, _) => Operator::And,
            (Operator::And, _) => return self.need_one(operands, 0, store),
            (Operator::Or, _) => return operands.iter().try_for_each(|operand| self.confine(operand, 0, 0, store)),
            (Operator::Lt, _) => Operator::Ge,
            (Operator::Le | Operator::Imp, _) => Operator::Gt,
            (Operator::Ge, _) => Operator::Lt,
            (Operator::Gt, _) => Operator::Le,
            (Operator::Eq | Operator::Iff, 2) => Operator::Ne,
            (Operator::Ne | Operator::Xor, 2) => Operator::Eq,
            (Operator::In, _) => Operator::NotIn,
            _ => return ensure(self.outcomes(operator, operands, store).1),
        };
        self.affirm(opposite, operands, store)
    }
}
