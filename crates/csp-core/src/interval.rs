//! Interval arithmetic. Each operation gives an interval that holds every result on integers from its operands.

use std::ops::{Add, Mul, Neg, Sub};

/// The integers from one end to the other, of which there is at least one.
///
/// The ends have 128 bits, so no operation overflows on operands that [fit 64 bits](Self::fits_64_bits). Test the result,
/// or [clamp](Self::clamped) it, before using it as an operand.
///
/// ```
/// use csp_core::Interval;
///
/// let (a, b) = (Interval::new(-2, 3), Interval::new(4, 5));
/// assert_eq!((a * b).abs(), Interval::new(0, 15));
/// assert_eq!(b.quotient(Interval::point(0)), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    low: i128,
    high: i128,
}

impl Interval {
    /// Every 64-bit integer.
    pub const ANY: Self = Self { low: i64::MIN as i128, high: i64::MAX as i128 };

    /// The integers from `low` to `high`, which must not be less.
    #[inline]
    pub fn new(low: i128, high: i128) -> Self {
        debug_assert!(low <= high, "{low}..={high} is empty");
        Self { low, high }
    }

    /// One integer.
    #[inline]
    pub fn point(integer: i128) -> Self {
        Self::new(integer, integer)
    }

    /// The least interval that holds all `integers`, unless there is none.
    #[inline]
    pub fn spanning(integers: impl IntoIterator<Item = i128>) -> Option<Self> {
        integers.into_iter().map(Self::point).reduce(Self::hull)
    }

    /// The least integer.
    #[inline]
    pub fn low(self) -> i128 {
        self.low
    }

    /// The greatest integer.
    #[inline]
    pub fn high(self) -> i128 {
        self.high
    }

    /// The integer, if there is only one.
    #[inline]
    pub fn as_point(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether `integer` is between the ends, or one of them.
    #[inline]
    pub fn contains(self, integer: i128) -> bool {
        (self.low..=self.high).contains(&integer)
    }

    /// Whether both ends are 64-bit integers.
    #[inline]
    pub fn fits_64_bits(self) -> bool {
        Self::ANY.low <= self.low && self.high <= Self::ANY.high
    }

    /// The interval with each end moved to the nearest 64-bit integer.
    #[inline]
    pub fn clamped(self) -> Self {
        let clamp = |end: i128| end.clamp(Self::ANY.low, Self::ANY.high);
        Self::new(clamp(self.low), clamp(self.high))
    }

    /// The least interval that holds both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The absolute values.
    #[inline]
    pub fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0), self.high.max(-self.low))
    }

    /// The squares.
    #[inline]
    pub fn square(self) -> Self {
        self.abs() * self.abs()
    }

    /// The values of the lesser of two operands.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.min(other.high))
    }

    /// The values of the greater of two operands.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.max(other.high))
    }

    /// The quotients, rounded toward zero, unless the only divisor is zero.
    pub fn quotient(self, divisor: Self) -> Option<Self> {
        // On each side of zero the quotient is monotonic in both operands.
        let extremes = [divisor.low, divisor.high, -1, 1].into_iter().filter(|&end| end != 0 && divisor.contains(end));
        Self::spanning(extremes.flat_map(|divisor| [self.low / divisor, self.high / divisor]))
    }

    /// The remainders, which have the sign of the dividend, unless the only divisor is zero.
    pub fn remainder(self, divisor: Self) -> Option<Self> {
        match divisor.as_point() {
            Some(0) => None,
            Some(only) if self.low / only == self.high / only => Some(Self::new(self.low % only, self.high % only)),
            _ => {
                let largest = divisor.abs().high - 1;
                Some(Self::new(self.low.clamp(-largest, 0), self.high.clamp(0, largest)))
            }
        }
    }

    /// The powers, rounded toward zero for negative exponents. An end that would pass 128 bits stops there.
    pub fn power(self, exponent: Self) -> Self {
        let raised = |base: i128, exponent: i128| base.saturating_pow(exponent.clamp(0, 128) as u32);
        let largest = raised(self.abs().high.max(1), exponent.high);
        match self.low {
            ..=-1 => Self::new(-largest, largest),
            1.. if exponent.low >= 0 => Self::new(raised(self.low, exponent.low), largest),
            _ => Self::new(0, largest),
        }
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.low - other.high, self.high - other.low)
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let times = |end: i128| Self::point(end * other.low).hull(Self::point(end * other.high));
        times(self.low).hull(times(self.high))
    }
}
