//! The value of an expression.

use super::{Expr, Operator};

impl Expr {
    /// The value when the scope takes `arguments`, or `None` if it is undefined, leaves 64 bits or is malformed.
    #[inline]
    pub fn evaluate(&self, arguments: &[i64]) -> Option<i64> {
        match self {
            Self::Constant(constant) => Some(*constant),
            Self::Argument(position) => arguments.get(*position).copied(),
            Self::Apply(operator, operands) if operator.is_test() => {
                Some(i64::from(test(*operator, operands, arguments).unwrap_or(false)))
            }
            Self::Apply(operator, operands) => arithmetic(*operator, operands, arguments),
        }
    }
}

fn arithmetic(operator: Operator, operands: &[Expr], arguments: &[i64]) -> Option<i64> {
    let operand = |position: usize| operands.get(position)?.evaluate(arguments);
    let first = operand(0)?;
    let fold = |step: fn(i64, i64) -> Option<i64>| {
        operands[1..].iter().try_fold(first, |total, next| step(total, next.evaluate(arguments)?))
    };
    match operator {
        Operator::Neg => first.checked_neg(),
        Operator::Abs => first.checked_abs(),
        Operator::Sqr => first.checked_mul(first),
        Operator::Add => fold(i64::checked_add),
        Operator::Mul => fold(i64::checked_mul),
        Operator::Min => fold(|a, b| Some(a.min(b))),
        Operator::Max => fold(|a, b| Some(a.max(b))),
        Operator::Sub => first.checked_sub(operand(1)?),
        Operator::Dist => i64::try_from(first.abs_diff(operand(1)?)).ok(),
        Operator::Div => first.checked_div(operand(1)?),
        Operator::Mod => operand(1).filter(|&divisor| divisor != 0).map(|divisor| first.wrapping_rem(divisor)),
        Operator::Pow => power(first, operand(1)?),
        Operator::If => operand(if first == 1 { 1 } else { 2 }),
        Operator::NValues => {
            let mut values = operands.iter().map(|next| next.evaluate(arguments)).collect::<Option<Vec<i64>>>()?;
            values.sort_unstable();
            values.dedup();
            Some(values.len() as i64)
        }
        _ => None,
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        0 => (exponent >= 0).then_some(i64::from(exponent == 0)),
        1 => Some(1),
        -1 => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        _ if exponent < 0 => Some(0),
        _ => base.checked_pow(u32::try_from(exponent).ok()?),
    }
}

/// Reads every operand even when the answer is known, because a later undefined one makes the test false.
fn test(operator: Operator, operands: &[Expr], arguments: &[i64]) -> Option<bool> {
    let operand = |position: usize| operands.get(position)?.evaluate(arguments);
    let first = operand(0)?;
    let others = operands.len() - 1;
    let others_equal_to = |target: i64| {
        operands[1..].iter().try_fold(0, |count, next| Some(count + usize::from(next.evaluate(arguments)? == target)))
    };
    let true_operands = || Some(others_equal_to(1)? + usize::from(first == 1));
    Some(match operator {
        Operator::Lt => first < operand(1)?,
        Operator::Le | Operator::Imp => first <= operand(1)?,
        Operator::Ge => first >= operand(1)?,
        Operator::Gt => first > operand(1)?,
        Operator::Eq | Operator::Iff => others_equal_to(first)? == others,
        Operator::Ne if others > 1 => {
            let mut values = operands.iter().map(|next| next.evaluate(arguments)).collect::<Option<Vec<i64>>>()?;
            values.sort_unstable();
            values.windows(2).all(|pair| pair[0] != pair[1])
        }
        Operator::Ne | Operator::NotIn => others_equal_to(first)? == 0,
        Operator::In => others_equal_to(first)? > 0,
        Operator::Not => first == 0,
        Operator::And => true_operands()? == operands.len(),
        Operator::Or => true_operands()? > 0,
        Operator::Xor => true_operands()? % 2 == 1,
        _ => return None,
    })
}
