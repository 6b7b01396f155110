//! Global cost functions: a constraint together with a measure of how far a tuple is from satisfying it.

mod cardinality;
mod regular;
mod sum;

use std::ops::RangeInclusive;

pub use cardinality::{Quota, SoftCardinality};
pub use regular::{SoftRegular, WeightedAutomaton, WeightedTransition};
pub use sum::SoftSum;

use crate::{Cost, Expr, ModelError};

/// A global constraint that costs more the further it is from holding. An undefined operand forbids the tuple.
///
/// ```
/// use csp_core::{Cost, CostFunction, Expr, Growth, Network, SoftCardinality, Term, Violation};
///
/// let mut network = Network::new();
/// let rooms = network.add_variables(["A", "B", "C"], 0..3)?;
/// // Each meeting that must move to another room costs 5.
/// let differ = SoftCardinality::all_different((0..3).map(Expr::Argument), Growth::Linear, Cost::new(5));
/// network.add_term(Term::function(rooms, CostFunction::violation(Violation::Cardinality(differ))))?;
///
/// assert_eq!(network.cost(&[1, 1, 1])?, Cost::new(10));
/// # Ok::<(), csp_core::ModelError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Violation {
    /// How far a sum is from its condition.
    Sum(SoftSum),
    /// How far the number of occurrences of each value is from its quota.
    Cardinality(SoftCardinality),
    /// The cheapest way for an automaton to accept the operands.
    Regular(SoftRegular),
}

impl Violation {
    /// The cost when the scope takes the integers of `arguments`.
    pub fn cost(&self, arguments: &[i64]) -> Cost {
        let cost = match self {
            Self::Sum(function) => function.cost(arguments),
            Self::Cardinality(function) => function.cost(arguments),
            Self::Regular(function) => function.cost(arguments),
        };
        cost.unwrap_or(Cost::FORBIDDEN)
    }

    pub(crate) fn validate(&self, ranges: &[RangeInclusive<i64>]) -> Result<(), ModelError> {
        let validate = |operands: &[Expr]| operands.iter().try_for_each(|operand| operand.bounds(ranges).map(drop));
        match self {
            Self::Sum(function) => crate::Relation::Sum(function.sum().clone()).validate(ranges),
            Self::Cardinality(function) => validate(function.operands()).and(validate(function.subtracted())),
            Self::Regular(function) => validate(function.operands()),
        }
    }
}

/// How a cost grows with the distance from a constraint. No distance costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Growth {
    /// The weight, whatever the distance.
    Constant,
    /// The weight times the distance.
    Linear,
    /// The weight times the square of the distance.
    Quadratic,
    /// The weight times 1 + 2 + ... up to the distance. On the excess over one occurrence, this counts equal pairs.
    Triangular,
}

impl Growth {
    /// The cost of `distance`, which stops at [`Cost::FORBIDDEN`].
    pub fn cost(self, weight: Cost, distance: u64) -> Cost {
        let distance = u128::from(distance);
        let factor = match self {
            Self::Constant => distance.min(1),
            Self::Linear => distance,
            Self::Quadratic => distance * distance,
            Self::Triangular => distance * (distance + 1) / 2,
        };
        u64::try_from(factor.saturating_mul(weight.get().into())).map_or(Cost::FORBIDDEN, Cost::new)
    }
}
