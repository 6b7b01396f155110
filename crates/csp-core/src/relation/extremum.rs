//! The least or greatest of some operands, and where it stands.

use std::sync::Arc;

use super::operands::{Ranges, evaluate_all, validate_all};
use crate::{Expr, ModelError, Target};

/// One end of the order on integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    /// The least.
    Minimum,
    /// The greatest.
    Maximum,
}

impl Extreme {
    pub(super) fn choose<T>(self, minimum: T, maximum: T) -> T {
        if self == Self::Minimum { minimum } else { maximum }
    }

    fn of(self, values: &[i64]) -> Option<i64> {
        self.choose(values.iter().min(), values.iter().max()).copied()
    }
}

/// Which position counts when several operands tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rank {
    /// Any of them.
    Any,
    /// The first.
    First,
    /// The last.
    Last,
}

/// The least or greatest operand meets a target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Extremum {
    extreme: Extreme,
    operands: Arc<[Expr]>,
    target: Arc<Target>,
}

impl Extremum {
    /// The `extreme` of `operands` meets `target`. A network accepts it only with at least one operand.
    pub fn new(extreme: Extreme, operands: impl IntoIterator<Item = Expr>, target: Target) -> Self {
        Self { extreme, operands: operands.into_iter().collect(), target: target.into() }
    }

    /// Whether it is the least operand or the greatest.
    pub fn extreme(&self) -> Extreme {
        self.extreme
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// What the extreme value must meet.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        let best = evaluate_all(&self.operands, arguments).and_then(|values| self.extreme.of(&values));
        best.is_some_and(|best| self.target.is_met(best, arguments))
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate(&self.operands, &self.target, ranges)
    }
}

/// The position of the least or greatest operand, from 0, meets a target.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ArgExtremum {
    extreme: Extreme,
    rank: Rank,
    operands: Arc<[Expr]>,
    target: Arc<Target>,
}

impl ArgExtremum {
    /// Some position at which `operands` take their `extreme` meets `target`. A network accepts it only with at least
    /// one operand.
    pub fn new(extreme: Extreme, operands: impl IntoIterator<Item = Expr>, target: Target) -> Self {
        Self { extreme, rank: Rank::Any, operands: operands.into_iter().collect(), target: target.into() }
    }

    /// Says which position counts when several operands tie.
    #[must_use]
    pub fn ranked(self, rank: Rank) -> Self {
        Self { rank, ..self }
    }

    /// Whether it is the least operand or the greatest.
    pub fn extreme(&self) -> Extreme {
        self.extreme
    }

    /// Which position counts when several operands tie.
    pub fn rank(&self) -> Rank {
        self.rank
    }

    /// The operands.
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    /// What the position must meet.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// Whether it holds when the scope takes the integers of `arguments`.
    pub fn holds(&self, arguments: &[i64]) -> bool {
        evaluate_all(&self.operands, arguments).is_some_and(|values| {
            let best = self.extreme.of(&values);
            let mut positions = (0..values.len()).filter(|&at| Some(values[at]) == best);
            let meets = |at: usize| self.target.is_met(at as i64, arguments);
            match self.rank {
                Rank::Any => positions.any(meets),
                Rank::First => positions.next().is_some_and(meets),
                Rank::Last => positions.next_back().is_some_and(meets),
            }
        })
    }

    pub(super) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        validate(&self.operands, &self.target, ranges)
    }
}

fn validate(operands: &[Expr], target: &Target, ranges: &Ranges) -> Result<(), ModelError> {
    if operands.is_empty() {
        return Err(ModelError::relation("a minimum or maximum needs at least one operand"));
    }
    validate_all(operands.iter().chain(target.operand()), ranges)
}
