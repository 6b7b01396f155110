//! What the solver reasons about: Boolean literals, integer variables, and the atoms that reasons are made of.

use std::ops::{Neg, Not};

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub(super) u32);

impl Lit {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    pub(crate) fn positive(variable: usize) -> Self {
        Self(u32::try_from(2 * variable).expect("the memory budget limits the number of variables"))
    }

    /// The inverse of [`index`](Self::index).
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// The number of the variable, which the negation shares.
    #[inline(always)]
    pub(crate) fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A number of the literal's own, below twice the number of variables.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal itself if `keep`, and else its negation.
    #[inline(always)]
    pub(crate) fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An integer variable or its opposite. An upper bound on `x` is a lower bound on `-x`, so code needs only one case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IntVar(pub(super) u32);

impl IntVar {
    /// The variable that is always 0.
    pub(crate) const ZERO: Self = Self(0);

    /// No value is further from 0 than this, so a bound can be negated and moved by one.
    pub(crate) const LIMIT: i64 = i64::MAX - 1;

    pub(crate) fn positive(variable: usize) -> Self {
        Self(u32::try_from(2 * variable).expect("the memory budget limits the number of variables"))
    }

    /// The number of the variable, which the opposite shares.
    #[inline(always)]
    pub(crate) fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A number of its own, below twice the number of variables.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Neg for IntVar {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A variable plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct View {
    pub var: IntVar,
    pub offset: i64,
}

impl View {
    pub(crate) fn constant(value: i64) -> Self {
        Self { var: IntVar::ZERO, offset: value }
    }

    pub(crate) fn plus(self, offset: i64) -> Self {
        Self { var: self.var, offset: self.offset + offset }
    }

    #[inline(always)]
    pub(crate) fn at_least(self, bound: i64) -> Atom {
        Atom::AtLeast(self.var, bound.saturating_sub(self.offset))
    }

    #[inline(always)]
    pub(crate) fn at_most(self, bound: i64) -> Atom {
        Atom::AtLeast(-self.var, self.offset.saturating_sub(bound))
    }
}

impl From<IntVar> for View {
    #[inline(always)]
    fn from(var: IntVar) -> Self {
        Self { var, offset: 0 }
    }
}

impl Neg for View {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { var: -self.var, offset: -self.offset }
    }
}

/// A statement that can be true on the trail. A bound needs no Boolean variable until a clause holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    Lit(Lit),
    AtLeast(IntVar, i64),
}

impl From<Lit> for Atom {
    #[inline(always)]
    fn from(lit: Lit) -> Self {
        Self::Lit(lit)
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::AtLeast(var, bound) => Self::AtLeast(-var, 1i64.saturating_sub(bound)),
        }
    }
}

/// What a coefficient multiplies in a sum: a literal, which counts 1 if true and 0 if false, or an integer variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operand {
    Lit(Lit),
    Int(IntVar),
}

impl Operand {
    /// The negation of a literal, which is one less it, or the opposite of a variable.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::Int(var) => Self::Int(-var),
        }
    }

    /// That it is at most `bound`, which is below its greatest value and not below its least.
    pub(crate) fn at_most(self, bound: i64) -> Atom {
        match self {
            Self::Lit(lit) => Atom::Lit(!lit),
            Self::Int(var) => View::from(var).at_most(bound),
        }
    }
}
