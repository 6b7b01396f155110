//! Comparisons with a side that can leave 64 bits, such as `eq(pow(2,y),z)` with `y` up to 70.
//!
//! If the other side stays within some limit, the large side matters only up to that limit. So it is replaced by an
//! expression that has the same value where that is within the limit, and elsewhere is beyond it with the same sign. The
//! comparison then holds on the same tuples, and no engine has to know about overflow.

use std::ops::RangeInclusive;

use csp_core::Operator::{Abs, Add, Dist, If, In, Le, Max, Min, Mod, Mul, Neg, NotIn, Pow, Sqr, Sub};
use csp_core::{Expr, Operator, Relation, Sum};

use super::operands::size;

/// The rewriting copies operands, so it gives up on an expression that has, or grows to, more than this many.
const MOST_OPERANDS: usize = 20_000;

/// A relation that holds on the same tuples and may fit 64 bits, for a scope with these `ranges`, and its size.
pub(super) fn relation(relation: &Relation, ranges: &[RangeInclusive<i64>]) -> Option<(Relation, usize)> {
    let saturator = Saturator { ranges };
    match relation {
        Relation::Expression(expr) if size(expr) <= MOST_OPERANDS => {
            let test = saturator.exact(expr)?;
            let operands = size(&test);
            Some((Relation::expression(test), operands))
        }
        Relation::Sum(sum) => {
            let ends = sum.condition().ranges().flat_map(|range| [*range.start(), *range.end()]);
            let limit = ends.filter(|end| ![i64::MIN, i64::MAX].contains(end)).map(i64::abs).max()?;
            let product = |(weight, item): &(i64, Expr)| Expr::apply(Mul, [Expr::Constant(*weight), item.clone()]);
            let total = Expr::apply(Add, sum.addends().iter().map(product));
            let total = saturator.saturated(Some(&total).filter(|total| size(total) <= MOST_OPERANDS)?, limit)?;
            let operands = size(&total);
            Some((Relation::Sum(Sum::new([(1, total)], sum.condition().clone())), operands))
        }
        _ => None,
    }
}

struct Saturator<'a> {
    ranges: &'a [RangeInclusive<i64>],
}

impl Saturator<'_> {
    /// The greatest absolute value of `expr`, if it cannot overflow.
    fn reach(&self, expr: &Expr) -> Option<i64> {
        let bounds = expr.bounds(self.ranges).ok()?;
        Some(bounds.start().checked_abs()?.max(bounds.end().checked_abs()?))
    }

    /// An expression of the same value, in which the large sides of comparisons are saturated.
    fn exact(&self, expr: &Expr) -> Option<Expr> {
        let Expr::Apply(operator, operands) = expr else { return Some(expr.clone()) };
        let mut operands: Vec<Expr> = operands.iter().map(|operand| self.exact(operand)).collect::<Option<_>>()?;
        if operator.comparison().is_some() || matches!(operator, In | NotIn) {
            let reaches: Vec<Option<i64>> = operands.iter().map(|operand| self.reach(operand)).collect();
            if let Some(large) = reaches.iter().position(Option::is_none) {
                let others = reaches.iter().enumerate().filter(|&(at, _)| at != large);
                let limit = others.map(|(_, reach)| *reach).try_fold(0, |limit, reach| Some(reach?.max(limit)))?;
                operands[large] = self.saturated(&operands[large], limit)?;
            }
        }
        Some(Expr::Apply(*operator, operands))
    }

    /// An expression whose value is that of `expr`, brought within `limit + 1` of zero.
    fn saturated(&self, expr: &Expr, limit: i64) -> Option<Expr> {
        let beyond = limit.checked_add(1)?;
        let (operator, operands) = match (self.reach(expr), expr) {
            (Some(reach), _) if reach <= beyond => return Some(expr.clone()),
            (None, Expr::Apply(operator, operands)) => (*operator, operands.as_slice()),
            _ => return Some(clamp(expr.clone(), beyond)),
        };
        let each = |operands: &[Expr]| -> Option<Vec<Expr>> {
            operands.iter().map(|operand| self.saturated(operand, limit)).collect()
        };
        let negated = |operand: &Expr| Expr::apply(Neg, [operand.clone()]);
        let saturated = match (operator, operands) {
            (Neg | Abs | Sqr | Min | Max, _) => Expr::Apply(operator, each(operands)?),
            (Mul, _) => each(operands)?.into_iter().reduce(|a, b| clamp(Expr::apply(Mul, [a, b]), beyond))?,
            (If, [test, branches @ ..]) => Expr::apply(If, [self.exact(test)?].into_iter().chain(each(branches)?)),
            (Add, _) => self.sum(operands, limit)?,
            (Sub, [left, right]) => self.sum(&[left.clone(), negated(right)], limit)?,
            (Dist, [left, right]) => Expr::apply(Abs, [self.sum(&[left.clone(), negated(right)], limit)?]),
            (Pow, [base, exponent]) => self.power(base, exponent, beyond)?,
            _ => return None,
        };
        (size(&saturated) <= MOST_OPERANDS).then(|| clamp(saturated, beyond))
    }

    /// Large addends must all have one sign, since two of opposite signs could cancel.
    fn sum(&self, addends: &[Expr], limit: i64) -> Option<Expr> {
        let (small, large): (Vec<&Expr>, Vec<&Expr>) = addends.iter().partition(|addend| self.reach(addend).is_some());
        let limit = small.iter().try_fold(limit, |limit, addend| limit.checked_add(self.reach(addend)?))?;
        let large: Vec<Expr> = large.iter().map(|addend| self.saturated(addend, limit)).collect::<Option<_>>()?;
        let bounds: Vec<_> = large.iter().map(|addend| addend.bounds(self.ranges).ok()).collect::<Option<_>>()?;
        let has_one_sign = bounds.iter().all(|b| *b.start() >= 0) || bounds.iter().all(|b| *b.end() <= 0);
        (large.len() == 1 || has_one_sign)
            .then(|| Expr::apply(Add, large.into_iter().chain(small.into_iter().cloned())))
    }

    /// Splits the exponents into bands. In each, the base is cut to the least one whose power is already `beyond`.
    fn power(&self, base: &Expr, exponent: &Expr, beyond: i64) -> Option<Expr> {
        let beyond = beyond.max(2);
        let base = self.saturated(base, beyond - 1)?;
        let greatest = self.reach(&base)?.max(2);
        let reaches = |base: i64, exponent: u32| base.checked_pow(exponent).is_none_or(|power| power >= beyond);
        let power = |cut: i64, most: Expr| {
            let base = if cut < greatest { clamp(base.clone(), cut) } else { base.clone() };
            Expr::apply(Pow, [base, Expr::apply(Min, [exponent.clone(), most])])
        };
        let (mut bands, mut first) = (Vec::new(), 1);
        let last_band = loop {
            let cut = least(2..=greatest, |base| reaches(base, first));
            let last = i64::MAX.ilog(cut);
            if last < first {
                return None;
            }
            // From here on every base but -1, 0 and 1 is beyond the limit, so only the exponent's parity matters.
            let even = (last - 1) & !1;
            if reaches(2, even) {
                let parity = Expr::apply(Mod, [exponent.clone(), Expr::Constant(2)]);
                break power(cut, Expr::apply(Add, [Expr::Constant(even.into()), parity]));
            }
            bands.push((Expr::Constant(last.into()), cut));
            first = last + 1;
        };
        Some(bands.into_iter().rfold(last_band, |higher, (last, cut)| {
            Expr::apply(If, [Expr::apply(Le, [exponent.clone(), last.clone()]), power(cut, last), higher])
        }))
    }
}

fn clamp(expr: Expr, reach: i64) -> Expr {
    let cut = |operator: Operator, expr: Expr, end: i64| Expr::apply(operator, [expr, Expr::Constant(end)]);
    cut(Max, cut(Min, expr, reach), -reach)
}

/// The least integer of `range` that passes a monotone `test`, or else the greatest.
fn least(range: RangeInclusive<i64>, test: impl Fn(i64) -> bool) -> i64 {
    let (mut low, mut high) = range.into_inner();
    while low < high {
        let middle = low + (high - low) / 2;
        if test(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
