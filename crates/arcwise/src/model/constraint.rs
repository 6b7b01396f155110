//! A statement with its name and its weight.

use super::{BoolExpr, BoolVar, Weight};

/// What [`Model::add`](super::Model::add) takes: a statement that must hold, unless it is [soft](Self::soft).
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is added to a model"]
pub struct Constraint {
    pub(super) statement: BoolExpr,
    pub(super) weight: Weight,
    pub(super) name: Option<String>,
}

impl Constraint {
    /// Lets it be broken, at a cost of `weight`, which must not be negative.
    pub fn soft(self, weight: impl Into<Weight>) -> Self {
        Self { weight: weight.into(), ..self }
    }

    /// Gives it the name by which violations and explanations call it. Names need not be unique.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }
}

impl<T: Into<BoolExpr>> From<T> for Constraint {
    fn from(statement: T) -> Self {
        Self { statement: statement.into(), weight: Weight::FORBIDDEN, name: None }
    }
}

macro_rules! shorthands {
    ($($type:ty),*) => {$(
        impl $type {
            /// The constraint that it is true, or else costs `weight`.
            pub fn soft(&self, weight: impl Into<Weight>) -> Constraint {
                Constraint::from(self).soft(weight)
            }

            /// The constraint that it is true, which violations and explanations call `name`.
            pub fn named(&self, name: impl Into<String>) -> Constraint {
                Constraint::from(self).named(name)
            }
        }
    )*};
}

shorthands!(BoolVar, BoolExpr);
