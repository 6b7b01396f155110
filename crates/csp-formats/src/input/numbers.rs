//! Exact decimal numbers, and the precision at which a file's numbers become integer costs.

use csp_core::Units;

use crate::builder::Builder;
use crate::{ReadError, Warning};

/// Leaves room in 128 bits for a sum over as many terms as a network can have.
const LARGEST: i128 = 10i128.pow(28);

/// A number at a given precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    /// The number times ten to the precision, cut toward zero.
    pub(crate) scaled: i128,
    /// Whether a digit other than 0 was cut.
    pub(crate) is_cut: bool,
}

impl Decimal {
    #[inline]
    pub(crate) fn parse(text: &[u8], precision: u32) -> Option<Self> {
        Number::parse(text)?.at(precision)
    }
}

/// `digits` times ten to the `exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    digits: i128,
    exponent: i32,
    /// Whether the text had more significant digits than are kept.
    is_cut: bool,
}

impl Number {
    pub(crate) const fn integer(integer: i64) -> Self {
        Self { digits: integer as i128, exponent: 0, is_cut: false }
    }

    /// Reads a signed decimal. Programs give small and large numbers an exponent, so one is allowed.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let is_negative = text.starts_with(b"-");
        let unsigned = &text[usize::from(is_negative || text.starts_with(b"+"))..];
        let (mut number, mut has_digit, mut has_point) = (Self::integer(0), false, false);
        for (at, &byte) in unsigned.iter().enumerate() {
            match byte {
                b'0'..=b'9' if number.digits < LARGEST / 10 => {
                    number.digits = number.digits * 10 + i128::from(byte - b'0');
                    number.exponent -= i32::from(has_point);
                    has_digit = true;
                }
                b'0'..=b'9' => {
                    number.exponent += i32::from(!has_point);
                    number.is_cut |= byte != b'0';
                }
                b'.' if !has_point => has_point = true,
                b'e' | b'E' => {
                    number.exponent += i32::from(i16::try_from(super::parse_signed(&unsigned[at + 1..])?).ok()?);
                    break;
                }
                _ => return None,
            }
        }
        has_digit.then_some(if is_negative { number.negated() } else { number })
    }

    pub(crate) fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    pub(crate) fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// The fewest decimals that write it exactly.
    pub(crate) fn decimals(self) -> u32 {
        let (mut digits, mut exponent) = (self.digits, self.exponent);
        while exponent < 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, if digits == 0 { 0 } else { exponent + 1 });
        }
        exponent.min(0).unsigned_abs()
    }

    /// The number at `precision`, unless it then has more than 28 digits.
    #[inline]
    pub(crate) fn at(self, precision: u32) -> Option<Decimal> {
        let shift = self.exponent.checked_add_unsigned(precision)?;
        if shift == 0 || self.digits == 0 {
            return Some(Decimal { scaled: self.digits, is_cut: self.is_cut });
        }
        let (scaled, rest) = match 10i128.checked_pow(shift.unsigned_abs()) {
            factor if shift > 0 => (self.digits.checked_mul(factor?)?, 0),
            Some(divisor) => (self.digits / divisor, self.digits % divisor),
            None => (0, self.digits),
        };
        (scaled.abs() < LARGEST).then_some(Decimal { scaled, is_cut: self.is_cut || rest != 0 })
    }

    /// Orders by value, as far as the finest precision tells. Numbers too large for it compare as integers.
    pub(crate) fn reaches(self, other: Self) -> bool {
        let key = |number: Self| match number.at(0) {
            Some(whole) if whole.is_cut => (whole.scaled, number.fraction()),
            Some(whole) => (whole.scaled, 0),
            None => (number.digits.signum() * LARGEST, 0),
        };
        key(self) >= key(other)
    }

    /// What follows the point, at the finest precision.
    fn fraction(self) -> i128 {
        let digits = 10i128.checked_pow(self.exponent.unsigned_abs()).map_or(self.digits, |one| self.digits % one);
        Self { digits, ..self }.at(Units::MAX_DECIMALS).map_or(0, |fraction| fraction.scaled)
    }
}

/// The precision for a format that declares none: just enough decimals to keep every weight exact.
#[derive(Clone, Copy)]
pub(crate) struct ExactCosts {
    decimals: u32,
}

impl ExactCosts {
    /// Finds the precision of `weights`. If their sum then needs more than 62 bits, as the 17 digits of a printed
    /// floating-point number soon do, it takes fewer decimals and warns.
    pub(crate) fn of(weights: impl Iterator<Item = Number> + Clone, builder: &mut Builder) -> Result<Self, ReadError> {
        let total = |decimals: u32| {
            weights.clone().try_fold(0i128, |total, weight| total.checked_add(weight.at(decimals)?.scaled.abs()))
        };
        let needed = weights.clone().map(Number::decimals).max().unwrap_or(0);
        let fits = |&decimals: &u32| {
            total(decimals).is_some_and(|total| total < if decimals == 0 { u64::MAX.into() } else { 1 << 62 })
        };
        let decimals = (0..=needed.min(Units::MAX_DECIMALS)).rev().find(fits);
        let decimals = decimals.ok_or_else(|| ReadError::unsupported("the costs add up to more than 64 bits hold"))?;
        if decimals < needed {
            let message = format!("weights have up to {needed} decimals, and are rounded to {decimals} to fit 64 bits");
            builder.warn(Warning::new(message));
        }
        Ok(Self { decimals })
    }

    /// One of the weights, in units of cost.
    pub(crate) fn scaled(self, weight: Number) -> i128 {
        match weight.at(self.decimals) {
            Some(Decimal { scaled, is_cut: false }) => scaled,
            _ => weight.at(self.decimals + 1).map_or(0, |finer| (finer.scaled + 5 * finer.scaled.signum()) / 10),
        }
    }

    pub(crate) fn units(self) -> Result<Units, ReadError> {
        Ok(Units::default().with_decimals(self.decimals)?)
    }
}
