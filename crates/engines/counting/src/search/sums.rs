//! What search adds up: numbers of solutions, or their weights.

use csp_core::Cost;
use num_bigint::BigUint;

use crate::mass::{Mass, Roles, Share};

/// Sums over sets of assignments. Search branches on the variables that come last in the order first.
pub(crate) trait Sums: Send {
    type Sum: Clone + Send;

    fn zero(&self) -> Self::Sum;
    fn is_zero(&self, sum: &Self::Sum) -> bool;
    /// The sum of one assignment of some variables.
    fn point(&self, cost: Cost, values: impl Iterator<Item = (usize, usize)>) -> Self::Sum;
    /// The sum over the `len` values of a variable that nothing constrains.
    fn free(&self, variable: usize, len: usize, values: impl Iterator<Item = usize>) -> Self::Sum;
    /// Combines independent parts.
    fn multiply(&mut self, sum: &mut Self::Sum, other: &Self::Sum);
    /// Adds the sum under one more value of `variable`, and says whether further values can change the total.
    fn add(&mut self, variable: usize, sum: &mut Self::Sum, other: Self::Sum) -> bool;
    /// The memory that a sum owns.
    fn bytes(&self, sum: &Self::Sum) -> usize;
}

/// Counts the assignments of the variables that are shown which extend to a solution.
pub(crate) struct Counts<'a> {
    pub(crate) is_shown: &'a [bool],
    /// The bits of the largest count so far, which tell how far search is ahead of listing.
    pub(crate) most_bits: u64,
}

impl Sums for Counts<'_> {
    type Sum = BigUint;

    fn zero(&self) -> BigUint {
        BigUint::ZERO
    }

    fn is_zero(&self, sum: &BigUint) -> bool {
        sum.bits() == 0
    }

    fn point(&self, _: Cost, _: impl Iterator<Item = (usize, usize)>) -> BigUint {
        BigUint::from(1u8)
    }

    fn free(&self, variable: usize, len: usize, _: impl Iterator<Item = usize>) -> BigUint {
        BigUint::from(if self.is_shown[variable] { len } else { 1 })
    }

    fn multiply(&mut self, sum: &mut BigUint, other: &BigUint) {
        *sum *= other;
        self.most_bits = self.most_bits.max(sum.bits());
    }

    fn add(&mut self, variable: usize, sum: &mut BigUint, other: BigUint) -> bool {
        *sum += other;
        // Below a variable that is not shown none is, so the sum is now 0 or 1.
        self.is_shown[variable] || self.is_zero(sum)
    }

    fn bytes(&self, sum: &BigUint) -> usize {
        sum.bits() as usize / 8
    }
}

/// Gives a cost c the weight e<sup>-scale × c</sup>.
pub(crate) struct Weights<'a> {
    pub(crate) roles: &'a Roles,
    pub(crate) scale: f64,
}

impl Sums for Weights<'_> {
    type Sum = Mass;

    fn zero(&self) -> Mass {
        Mass::ZERO
    }

    fn is_zero(&self, sum: &Mass) -> bool {
        sum.is_zero()
    }

    fn point(&self, cost: Cost, values: impl Iterator<Item = (usize, usize)>) -> Mass {
        self.roles.point(-self.scale * cost.get() as f64, values)
    }

    fn free(&self, variable: usize, len: usize, values: impl Iterator<Item = usize>) -> Mass {
        if self.roles.is_maximised[variable] {
            return self.roles.point(0.0, values.take(1).map(|value| (variable, value)));
        }
        let told = values.take(if self.roles.wants_marginals { len } else { 0 });
        Mass {
            log: (len as f64).ln(),
            shares: told.map(|value| Share::new(variable, value, 1.0 / len as f64)).collect(),
        }
    }

    fn multiply(&mut self, sum: &mut Mass, other: &Mass) {
        sum.multiply(other);
    }

    fn add(&mut self, variable: usize, sum: &mut Mass, other: Mass) -> bool {
        self.roles.join(variable, sum, other);
        true
    }

    fn bytes(&self, sum: &Mass) -> usize {
        size_of_val(&sum.shares[..])
    }
}
