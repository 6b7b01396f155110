//! Costs as the user writes them.

use super::Error;

/// The decimals to which a cost is rounded. Readers keep as many for an energy.
pub(super) const MOST_DECIMALS: u32 = 7;

/// A cost in the user's units: an integer, or a float that is rounded to seven decimals. Infinity forbids.
#[derive(Clone, Copy, Debug)]
pub struct Weight(Number);

#[derive(Clone, Copy, Debug)]
enum Number {
    Integer(i128),
    Real(f64),
}

impl Weight {
    /// The cost of what no solution may contain.
    pub const FORBIDDEN: Self = Self(Number::Real(f64::INFINITY));

    /// The fewest decimals, from `least` on, that lose nothing of it, or else [`MOST_DECIMALS`].
    pub(super) fn decimals(self, least: u32) -> u32 {
        let Number::Real(real) = self.0 else { return least };
        let is_exact = |decimals: &u32| {
            let unit = 10u64.pow(*decimals) as f64;
            (real * unit).round() / unit == real
        };
        (least..MOST_DECIMALS).find(is_exact).unwrap_or(MOST_DECIMALS.max(least))
    }

    /// It times `unit`, as an integer, or `None` if it forbids.
    pub(super) fn scaled(self, unit: u64) -> Result<Option<i64>, Error> {
        let scaled = match self.0 {
            Number::Integer(integer) => integer * i128::from(unit),
            Number::Real(f64::INFINITY) => return Ok(None),
            Number::Real(real) if real.is_nan() => return Err(Error::invalid("a cost is not a number")),
            Number::Real(real) => (real * unit as f64).round() as i128,
        };
        i64::try_from(scaled).map(Some).map_err(|_| too_large())
    }
}

pub(super) fn too_large() -> Error {
    Error::invalid("the costs overflow 64 bits: scale them down, and use infinity for what is forbidden")
}

macro_rules! conversions {
    ($($type:ty => $variant:ident as $wide:ty),*) => {$(
        impl From<$type> for Weight {
            fn from(number: $type) -> Self {
                Self(Number::$variant(number as $wide))
            }
        }

        impl From<&$type> for Weight {
            fn from(number: &$type) -> Self {
                (*number).into()
            }
        }
    )*};
}

conversions!(
    i32 => Integer as i128,
    i64 => Integer as i128,
    u32 => Integer as i128,
    u64 => Integer as i128,
    usize => Integer as i128,
    f64 => Real as f64
);
