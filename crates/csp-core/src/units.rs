//! From integer costs back to the user's units.

use std::fmt;
use std::str::FromStr;

use crate::{Cost, ModelError};

/// How a total cost reads as an objective: `(cost + offset) / 10^decimals`, negated when maximising.
///
/// The default is the cost itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Units {
    decimals: u32,
    offset: i128,
    maximise: bool,
    energy: bool,
}

impl Units {
    /// The finest precision.
    pub const MAX_DECIMALS: u32 = 18;

    /// The cost itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes one unit of cost worth 10<sup>-decimals</sup>.
    ///
    /// # Errors
    /// If `decimals` is above [`Units::MAX_DECIMALS`].
    pub fn with_decimals(self, decimals: u32) -> Result<Self, ModelError> {
        if decimals > Self::MAX_DECIMALS {
            return Err(ModelError::Precision { decimals });
        }
        Ok(Self { decimals, ..self })
    }

    /// Sets what was taken out of the costs to make them non-negative, in units of cost.
    #[must_use]
    pub fn with_offset(self, offset: i128) -> Self {
        Self { offset, ..self }
    }

    /// Says that the costs are the negation of a quantity to maximise.
    #[must_use]
    pub fn maximising(self) -> Self {
        Self { maximise: true, ..self }
    }

    /// Says that the objective is an energy: minus the natural logarithm of a probability.
    #[must_use]
    pub fn as_energy(self) -> Self {
        Self { energy: true, ..self }
    }

    /// The number of decimals of an objective.
    pub fn decimals(&self) -> u32 {
        self.decimals
    }

    /// What is added to a cost before it is scaled.
    pub fn offset(&self) -> i128 {
        self.offset
    }

    /// Whether a lower cost is a higher objective.
    pub fn is_maximising(&self) -> bool {
        self.maximise
    }

    /// Whether the objective is an energy.
    pub fn is_energy(&self) -> bool {
        self.energy
    }

    /// A total cost in these units, or `None` for [`Cost::FORBIDDEN`].
    pub fn objective(&self, cost: Cost) -> Option<Objective> {
        let shifted = self.offset.saturating_add(cost.get().into());
        let scaled = if self.maximise { shifted.saturating_neg() } else { shifted };
        (!cost.is_forbidden()).then_some(Objective { scaled, decimals: self.decimals })
    }

    /// The least total cost that is no better than `objective`. As a [top](crate::Network::set_top), it leaves the
    /// solutions that are strictly better.
    pub fn top_for(&self, objective: Objective) -> Cost {
        let minimised = if self.maximise { objective.scaled.saturating_neg() } else { objective.scaled };
        let factor = 10i128.pow(self.decimals.abs_diff(objective.decimals));
        let in_units = match objective.decimals <= self.decimals {
            true => minimised.saturating_mul(factor),
            false => minimised.div_euclid(factor) + i128::from(minimised.rem_euclid(factor) > 0),
        };
        Cost::new(in_units.saturating_sub(self.offset).clamp(0, u64::MAX.into()) as u64)
    }
}

/// An exact decimal number. It prints with all its decimals, and equals only one that prints the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    scaled: i128,
    decimals: u32,
}

impl Objective {
    /// The number in floating point.
    pub fn to_f64(self) -> f64 {
        self.scaled as f64 / 10u64.pow(self.decimals) as f64
    }
}

impl From<i64> for Objective {
    fn from(integer: i64) -> Self {
        Self { scaled: integer.into(), decimals: 0 }
    }
}

/// Reads `12`, `-0.25` or `1e6`.
impl FromStr for Objective {
    type Err = ModelError;

    fn from_str(text: &str) -> Result<Self, ModelError> {
        let read = || {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
            let decimals = i32::try_from(fraction.len()).ok()?.checked_sub(exponent.parse().ok()?)?;
            let scaled = digits.checked_mul(10i128.checked_pow(decimals.min(0).unsigned_abs())?)?;
            let is_plain = fraction.bytes().all(|byte| byte.is_ascii_digit());
            is_plain.then_some(Self { scaled, decimals: decimals.max(0).unsigned_abs() })
        };
        let objective = read().ok_or_else(|| ModelError::expression("expected a number such as 12, -0.25 or 1e6"))?;
        Units::new().with_decimals(objective.decimals).map(|_| objective)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.decimals as usize;
        let mut digits = format!("{:01$}", self.scaled.unsigned_abs(), width + 1);
        if width > 0 {
            digits.insert(digits.len() - width, '.');
        }
        f.pad_integral(self.scaled >= 0, "", &digits)
    }
}
