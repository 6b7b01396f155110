//! The bounds of an expression, which prove before search that it cannot overflow.

use std::ops::RangeInclusive;

use super::{Expr, Operator};
use crate::{Interval, ModelError};

impl Expr {
    /// A range that holds every defined value of the expression when each argument stays in its range.
    ///
    /// # Errors
    /// If an operator has the wrong number of operands, an argument is missing, a logical operand could be neither 0
    /// nor 1, a step could leave 64 bits, or the nesting passes [`Expr::MAX_DEPTH`].
    pub fn bounds(&self, arguments: &[RangeInclusive<i64>]) -> Result<RangeInclusive<i64>, ModelError> {
        let interval = interval(self, arguments, 0)?;
        Ok(interval.low() as i64..=interval.high() as i64)
    }

    /// False only if the expression, which has [bounds](Self::bounds), is defined wherever its arguments are in range.
    pub fn may_be_undefined(&self, arguments: &[RangeInclusive<i64>]) -> bool {
        let Self::Apply(operator, operands) = self else { return false };
        let range = |position: usize| operands[position].bounds(arguments).unwrap_or(i64::MIN..=i64::MAX);
        match operator {
            _ if operator.is_test() => false,
            Operator::Div | Operator::Mod if range(1).contains(&0) => true,
            Operator::Pow if range(0).contains(&0) && *range(1).start() < 0 => true,
            _ => operands.iter().any(|operand| operand.may_be_undefined(arguments)),
        }
    }
}

fn interval(expr: &Expr, arguments: &[RangeInclusive<i64>], depth: usize) -> Result<Interval, ModelError> {
    let (operator, operands) = match expr {
        Expr::Constant(constant) => return Ok(Interval::point((*constant).into())),
        Expr::Argument(position) => {
            let missing = || ModelError::expression(format!("the scope has no variable at position {position}"));
            let range = arguments.get(*position).ok_or_else(missing)?;
            return Ok(Interval::point((*range.start()).into()).hull(Interval::point((*range.end()).into())));
        }
        Expr::Apply(operator, operands) => (*operator, operands),
    };
    let name = operator.name();
    if depth >= Expr::MAX_DEPTH {
        return Err(ModelError::expression(format!("the expression nests more than {} deep", Expr::MAX_DEPTH)));
    }
    if !operator.operand_counts().contains(&operands.len()) {
        return Err(ModelError::expression(format!("`{name}` cannot take {} operands", operands.len())));
    }
    let parts = operands.iter().map(|next| interval(next, arguments, depth + 1)).collect::<Result<Vec<_>, _>>()?;
    let logical = if operator.is_logical() { parts.len() } else { usize::from(operator == Operator::If) };
    if parts[..logical].iter().any(|part| part.low() < 0 || part.high() > 1) {
        return Err(ModelError::expression(format!("an operand of `{name}` can be neither 0 nor 1")));
    }
    combine(operator, &parts).ok_or_else(|| ModelError::expression(format!("`{name}` can overflow 64 bits")))
}

/// The interval of `operator` on operands within `parts`, unless a step could leave 64 bits.
fn combine(operator: Operator, parts: &[Interval]) -> Option<Interval> {
    let fitting = |interval: Interval| interval.fits_64_bits().then_some(interval);
    let (first, undefined) = (parts[0], Interval::point(0));
    let fold = |step: fn(Interval, Interval) -> Interval| {
        parts[1..].iter().try_fold(first, |total, &next| fitting(step(total, next)))
    };
    fitting(match operator {
        Operator::Neg => -first,
        Operator::Abs => first.abs(),
        Operator::Sqr => first.square(),
        Operator::Add => fold(|a, b| a + b)?,
        Operator::Mul => fold(|a, b| a * b)?,
        Operator::Min => fold(Interval::min)?,
        Operator::Max => fold(Interval::max)?,
        Operator::Sub => first - parts[1],
        Operator::Dist => (first - parts[1]).abs(),
        Operator::Div => first.quotient(parts[1]).unwrap_or(undefined),
        Operator::Mod => first.remainder(parts[1]).unwrap_or(undefined),
        Operator::Pow => first.power(parts[1]),
        Operator::If => parts[1].hull(parts[2]),
        Operator::NValues => Interval::new(1, parts.len() as i128),
        _ => Interval::new(0, 1),
    })
}
