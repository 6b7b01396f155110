//! The form in which the encoder holds every integer: a weighted sum of the solver's operands, plus a constant.

use super::{Abort, Encoded};
use crate::solver::{IntVar, Lit, Operand, View};

/// Terms are sorted, with positive operands that differ and coefficients that are not 0. So equal sums are equal keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    terms: Vec<(i64, Operand)>,
    constant: i64,
}

impl Linear {
    pub(crate) fn constant(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    /// One term of another sum.
    pub(super) fn term(term: (i64, Operand)) -> Self {
        Self { terms: vec![term], constant: 0 }
    }

    /// `when_true` if `lit` is true, and else `when_false`. Their difference must fit.
    pub(crate) fn choice(lit: Lit, when_true: i64, when_false: i64) -> Self {
        match lit {
            _ if when_true == when_false => Self::constant(when_true),
            Lit::TRUE => Self::constant(when_true),
            _ if !lit.is_positive() => Self::choice(!lit, when_false, when_true),
            _ => Self { terms: vec![(when_true - when_false, Operand::Lit(lit))], constant: when_false },
        }
    }

    /// The sum of each factor times its addend.
    pub(crate) fn combine<'a>(addends: impl IntoIterator<Item = (i64, &'a Self)>) -> Encoded<Self> {
        let mut sum = Self::default();
        for (factor, addend) in addends {
            let scaled = |number: i64| number.checked_mul(factor).ok_or(Abort::Unsuitable);
            sum.constant = sum.constant.checked_add(scaled(addend.constant)?).ok_or(Abort::Unsuitable)?;
            for &(coefficient, operand) in &addend.terms {
                sum.terms.push((scaled(coefficient)?, operand));
            }
        }
        sum.terms.sort_unstable_by_key(|term| term.1);
        let mut fits = true;
        sum.terms.dedup_by(|next, kept| {
            if next.1 == kept.1 {
                fits &= kept.0.checked_add(next.0).is_some();
                kept.0 = kept.0.wrapping_add(next.0);
            }
            next.1 == kept.1
        });
        sum.terms.retain(|term| term.0 != 0);
        let is_small = |number: i64| number.unsigned_abs() <= super::LARGEST as u64 * 4;
        if fits && is_small(sum.constant) && sum.terms.iter().all(|term| is_small(term.0)) {
            Ok(sum)
        } else {
            Err(Abort::Unsuitable)
        }
    }

    pub(crate) fn sum<'a>(addends: impl IntoIterator<Item = &'a Self>) -> Encoded<Self> {
        Self::combine(addends.into_iter().map(|addend| (1, addend)))
    }

    /// How many of `lits` are true.
    pub(crate) fn count(lits: impl IntoIterator<Item = Lit>) -> Self {
        let addends: Vec<Self> = lits.into_iter().filter(|&lit| lit != Lit::FALSE).map(Self::from).collect();
        Self::sum(&addends).expect("a count is small")
    }

    pub(crate) fn plus(&self, other: &Self) -> Encoded<Self> {
        Self::combine([(1, self), (1, other)])
    }

    pub(crate) fn minus(&self, other: &Self) -> Encoded<Self> {
        Self::combine([(1, self), (-1, other)])
    }

    pub(crate) fn times(&self, factor: i64) -> Encoded<Self> {
        Self::combine([(factor, self)])
    }

    pub(crate) fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|&(coefficient, operand)| (-coefficient, operand)).collect();
        Self { terms, constant: -self.constant }
    }

    pub(crate) fn terms(&self) -> &[(i64, Operand)] {
        &self.terms
    }

    pub(crate) fn offset(&self) -> i64 {
        self.constant
    }

    /// The terms alone.
    pub(crate) fn without_offset(&self) -> Self {
        Self { terms: self.terms.clone(), constant: 0 }
    }

    /// The same as a view, if it is one.
    pub(crate) fn as_view(&self) -> Option<View> {
        match self.terms[..] {
            [] => Some(View::constant(self.constant)),
            [(1, Operand::Int(var))] => Some(View { var, offset: self.constant }),
            [(-1, Operand::Int(var))] => Some(View { var: -var, offset: self.constant }),
            _ => None,
        }
    }
}

impl From<Lit> for Linear {
    fn from(lit: Lit) -> Self {
        Self::choice(lit, 1, 0)
    }
}

impl From<View> for Linear {
    fn from(View { var, offset }: View) -> Self {
        let term = if var.is_positive() { (1, Operand::Int(var)) } else { (-1, Operand::Int(-var)) };
        Self {
            terms: if var.variable() == IntVar::ZERO.variable() { Vec::new() } else { vec![term] },
            constant: offset,
        }
    }
}

impl From<IntVar> for Linear {
    fn from(var: IntVar) -> Self {
        View::from(var).into()
    }
}
