//! Expressions with decimal coefficients, as integer expressions over a power of ten.
//!
//! `2.5 * x + y` is held as `(25 * x + 10 * y) / 10`. A float with too many decimals is rounded, as costs are. That is
//! fine in an objective, but could change the solutions of a constraint, so a rounded expression cannot be compared.

use arcwise::model::IntExpr;
use pyo3::prelude::*;

use crate::error::invalid;

/// The decimals to which a float is rounded.
const FLOAT_DECIMALS: u32 = 7;
/// The most decimals of a product.
const MOST_DECIMALS: u32 = 2 * FLOAT_DECIMALS;
/// From here on, floats skip integers.
const MOST_EXACT: f64 = (1u64 << 53) as f64;

#[derive(Clone)]
pub(crate) struct Decimal {
    pub(crate) numerator: IntExpr,
    pub(crate) decimals: u32,
    is_rounded: bool,
}

impl Decimal {
    pub(crate) fn whole(expr: impl Into<IntExpr>) -> Self {
        Self { numerator: expr.into(), decimals: 0, is_rounded: false }
    }

    pub(crate) fn from_float(float: f64) -> PyResult<Self> {
        let unit = |decimals: u32| 10u64.pow(decimals) as f64;
        let scaled = |decimals: u32| (float * unit(decimals)).round();
        let exact = (0..=FLOAT_DECIMALS).find(|&decimals| scaled(decimals) / unit(decimals) == float);
        let decimals = exact.unwrap_or(FLOAT_DECIMALS);
        if !(-MOST_EXACT..=MOST_EXACT).contains(&scaled(decimals)) {
            return Err(invalid(format!("the float {float:e} cannot stand in an expression: round it to an integer")));
        }
        Ok(Self { numerator: (scaled(decimals) as i64).into(), decimals, is_rounded: exact.is_none() })
    }

    pub(crate) fn into_integer(self) -> PyResult<IntExpr> {
        match self.decimals {
            0 => Ok(self.numerator),
            _ => Err(invalid("only integers will do here: scale the decimals away, for example by counting in cents")),
        }
    }

    /// The numerator over 10<sup>`decimals`</sup>, which is at least as fine as its own denominator.
    fn over(self, decimals: u32) -> IntExpr {
        match decimals - self.decimals {
            0 => self.numerator,
            more => self.numerator * 10i64.pow(more),
        }
    }

    /// Applies a function that commutes with scaling, such as a negation.
    pub(crate) fn map(&self, function: impl FnOnce(&IntExpr) -> IntExpr) -> Self {
        Self { numerator: function(&self.numerator), ..*self }
    }

    /// Applies such a function of two operands, over their common denominator.
    pub(crate) fn zip(self, other: Self, function: impl FnOnce(IntExpr, IntExpr) -> IntExpr) -> Self {
        let (decimals, is_rounded) = (self.decimals.max(other.decimals), self.is_rounded || other.is_rounded);
        Self { numerator: function(self.over(decimals), other.over(decimals)), decimals, is_rounded }
    }

    /// Applies such a function of a list.
    pub(crate) fn reduce(items: Vec<Self>, function: impl FnOnce(Vec<IntExpr>) -> IntExpr) -> Self {
        let decimals = items.iter().map(|item| item.decimals).max().unwrap_or(0);
        let is_rounded = items.iter().any(|item| item.is_rounded);
        Self { numerator: function(items.into_iter().map(|item| item.over(decimals)).collect()), decimals, is_rounded }
    }

    pub(crate) fn times(self, other: Self) -> PyResult<Self> {
        let (decimals, is_rounded) = (self.decimals + other.decimals, self.is_rounded || other.is_rounded);
        if decimals > MOST_DECIMALS {
            return Err(invalid(format!("a product has at most {MOST_DECIMALS} decimals: multiply the floats first")));
        }
        Ok(Self { numerator: self.numerator * other.numerator, decimals, is_rounded })
    }

    /// Two integers that compare exactly as the two do.
    pub(crate) fn comparable(self, other: Self) -> PyResult<(IntExpr, IntExpr)> {
        if self.is_rounded || other.is_rounded {
            return Err(invalid(format!(
                "constraints are exact, and a float here has more than {FLOAT_DECIMALS} decimals: round() it"
            )));
        }
        let decimals = self.decimals.max(other.decimals);
        Ok((self.over(decimals), other.over(decimals)))
    }
}
