//! A number of solutions, which may have thousands of digits.

use std::fmt;

/// A natural number of any size. It prints in full.
///
/// ```
/// use csp_core::SolutionCount;
///
/// let count = SolutionCount::from_digits("590295810358705651712").unwrap();
/// assert_eq!((count.to_u64(), count.to_u128()), (None, Some(1 << 69)));
/// assert_eq!(SolutionCount::from(92).to_string(), "92");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SolutionCount {
    /// In base ten, with no leading zero.
    digits: Box<str>,
}

impl SolutionCount {
    /// The number with these decimal digits, or `None` if there is none or something else is among them.
    pub fn from_digits(digits: &str) -> Option<Self> {
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let first = digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1);
        Some(Self { digits: digits[first..].into() })
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.digits.parse().ok()
    }

    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        self.digits.parse().ok()
    }

    /// The nearest floating-point number, which is infinite from about 10<sup>308</sup> on.
    pub fn to_f64(&self) -> f64 {
        self.digits.parse().expect("decimal digits")
    }
}

impl From<u64> for SolutionCount {
    fn from(count: u64) -> Self {
        Self { digits: count.to_string().into() }
    }
}

impl fmt::Display for SolutionCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(true, "", &self.digits)
    }
}
