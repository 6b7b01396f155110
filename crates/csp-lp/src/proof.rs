//! Bounds that are proved in integers.
//!
//! For any multipliers `y`, the objective `c·x` equals `(c − yA)·x + y·Ax`, and each `yᵢ·Aᵢx` is at least `yᵢ` times a
//! side of its row. So the duals of the simplex are scaled by a power of two and rounded, and the sum is taken exactly.
//! Bad duals give a weak inequality and never a false one (Neumaier and Shcherbina's safe bounds, in integers).

use csp_state::Meter;

use crate::program::Lp;
use crate::row::{Bounds, Column};
use crate::simplex::Status;

/// Every sum stays below 2 to this power, which leaves a user of the proof room to add a few of them.
const MAGNITUDE_BITS: i32 = 120;
/// Duals keep at most so many bits after the point, so that the scale times any 64-bit objective fits too.
const FRACTION_BITS: i32 = 52;

/// The inequality `scale · objective ≥ constant + Σ coefficient · column`, which every point satisfies that satisfies
/// the rows. The coefficients are the reduced costs. With a scale of 0 it does not involve the objective, and serves
/// to refute bounds.
///
/// Within the root bounds, the sizes of all its terms add up to less than 2¹²².
#[derive(Clone, Debug, Default)]
pub struct Proof {
    scale: i128,
    constant: i128,
    terms: Vec<(Column, i128)>,
}

impl Proof {
    /// The factor of the objective, which is never negative.
    pub fn scale(&self) -> i128 {
        self.scale
    }

    /// The constant of the right side.
    pub fn constant(&self) -> i128 {
        self.constant
    }

    /// The terms of the right side.
    pub fn terms(&self) -> &[(Column, i128)] {
        &self.terms
    }

    /// The least value of the right side within `bounds`.
    pub fn least(&self, bounds: impl Fn(Column) -> Bounds) -> i128 {
        self.constant + self.terms.iter().map(|&(column, coefficient)| bounds(column).least(coefficient)).sum::<i128>()
    }

    /// The least objective within `bounds`. It is `i128::MAX` if they are refuted, and `i128::MIN` if nothing follows.
    pub fn bound(&self, bounds: impl Fn(Column) -> Bounds) -> i128 {
        match (self.scale, self.least(bounds)) {
            (0, 1..) => i128::MAX,
            (0, _) => i128::MIN,
            (scale, least) => -(-least).div_euclid(scale),
        }
    }
}

impl Lp {
    /// What the last solve proves, however it ended.
    pub fn prove(&self, meter: &mut Meter) -> Proof {
        self.prove_distorted(|dual| dual, meter)
    }

    /// The same after each dual has gone through `distort`. Tests use it to show that no dual makes a proof false.
    pub fn prove_distorted(&self, mut distort: impl FnMut(f64) -> f64, meter: &mut Meter) -> Proof {
        let refutes = self.status == Status::Infeasible;
        let duals: Vec<(usize, f64)> =
            if refutes { self.simplex.ray().collect() } else { self.simplex.duals().collect() };
        let unscaled = duals.into_iter().map(|(row, dual)| (&self.pool.active[row], dual));
        let duals: Vec<_> = unscaled
            .map(|(pooled, dual)| (pooled, distort(dual * pooled.scale)))
            .filter(|(_, dual)| dual.is_finite())
            .collect();

        // Choose the scale from a bound on every sum, so that none below can overflow. Multipliers are rounded towards
        // zero, which keeps that bound.
        let of_rows: f64 = duals.iter().map(|(pooled, dual)| dual.abs() * pooled.magnitude).sum();
        let magnitude = 1.0 + of_rows + if refutes { 0.0 } else { self.magnitude };
        let bits = (f64::from(MAGNITUDE_BITS) - magnitude.log2().ceil()).min(f64::from(FRACTION_BITS));
        if bits < 0.0 {
            return Proof::default();
        }
        let (scale, factor) = (if refutes { 0 } else { 1i128 << bits as u32 }, bits.exp2());

        let mut coefficients: Vec<i128> = self.costs.iter().map(|&cost| scale * i128::from(cost)).collect();
        let mut constant = 0;
        for (pooled, dual) in duals {
            let multiplier = (dual * factor) as i128;
            // A multiplier that needs a side that the row lacks is left out.
            let Some(side) = (if multiplier > 0 { pooled.row.lower() } else { pooled.row.upper() }) else { continue };
            constant += multiplier * i128::from(side);
            for &(column, coefficient) in pooled.row.terms() {
                coefficients[column.index()] -= multiplier * i128::from(coefficient);
            }
            meter.charge(30 + 3 * pooled.row.terms().len() as u64);
        }
        meter.charge(5 * self.columns() as u64 + 2 * self.active_rows() as u64);
        let terms = coefficients.into_iter().enumerate().filter(|term| term.1 != 0);
        Proof {
            scale,
            constant,
            terms: terms.map(|(column, coefficient)| (Column::new(column), coefficient)).collect(),
        }
    }
}
