//! Integer expressions over the variables of a scope.

mod bounds;
mod evaluate;

use std::ops::RangeInclusive;

use indexmap::IndexSet;

use crate::{Comparison, Part, Relation, VarId};

/// An integer expression whose arguments are the variables of a term's scope, by position.
///
/// Tests give 1 or 0. Division by zero and zero to a negative power are *undefined*, which makes the nearest enclosing
/// test false. A network refuses an expression that could leave 64 bits on its variables' domains.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr {
    /// An integer.
    Constant(i64),
    /// The integer taken by the variable at this position of the scope.
    Argument(usize),
    /// An operator and its operands.
    Apply(Operator, Vec<Expr>),
}

impl Expr {
    /// The deepest nesting that a network accepts.
    pub const MAX_DEPTH: usize = 256;

    /// `operator` applied to `operands`.
    pub fn apply(operator: Operator, operands: impl IntoIterator<Item = Expr>) -> Self {
        Self::Apply(operator, operands.into_iter().collect())
    }
}

macro_rules! operators {
    ($($(#[$doc:meta])* $variant:ident $name:literal $operands:expr;)*) => {
        /// An operator of an [`Expr`]. Names and meanings are those of XCSP3.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Operator {
            $($(#[$doc])* $variant,)*
        }

        impl Operator {
            /// The name in XCSP3.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The operator with this name in XCSP3.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// How many operands it takes.
            pub fn operand_counts(self) -> RangeInclusive<usize> {
                match self {
                    $(Self::$variant => $operands,)*
                }
            }
        }
    };
}

const MANY: usize = usize::MAX;

operators! {
    /// The opposite.
    Neg "neg" 1..=1;
    /// The absolute value.
    Abs "abs" 1..=1;
    /// The square.
    Sqr "sqr" 1..=1;
    /// The sum.
    Add "add" 1..=MANY;
    /// The difference.
    Sub "sub" 2..=2;
    /// The product.
    Mul "mul" 1..=MANY;
    /// The quotient, rounded toward zero.
    Div "div" 2..=2;
    /// The remainder, with the sign of the first operand.
    Mod "mod" 2..=2;
    /// The power, rounded toward zero for a negative exponent.
    Pow "pow" 2..=2;
    /// The absolute difference.
    Dist "dist" 2..=2;
    /// The least operand.
    Min "min" 1..=MANY;
    /// The greatest operand.
    Max "max" 1..=MANY;
    /// `<`
    Lt "lt" 2..=2;
    /// `<=`
    Le "le" 2..=2;
    /// `>=`
    Ge "ge" 2..=2;
    /// `>`
    Gt "gt" 2..=2;
    /// All operands are equal.
    Eq "eq" 2..=MANY;
    /// No two operands are equal.
    Ne "ne" 2..=MANY;
    /// The operand is false.
    Not "not" 1..=1;
    /// All operands are true.
    And "and" 1..=MANY;
    /// Some operand is true.
    Or "or" 1..=MANY;
    /// An odd number of operands are true.
    Xor "xor" 1..=MANY;
    /// All operands are true, or all are false.
    Iff "iff" 2..=MANY;
    /// The first operand is false or the second is true.
    Imp "imp" 2..=2;
    /// The second operand if the first is true, else the third. The other one is not evaluated.
    If "if" 3..=3;
    /// The first operand equals one of the others.
    In "in" 1..=MANY;
    /// The first operand equals none of the others.
    NotIn "notin" 1..=MANY;
    /// The number of distinct values among the operands. XCSP3 has it only as a type of objective.
    NValues "nValues" 1..=MANY;
}

impl Operator {
    /// Whether the result is 1 or 0, and never undefined.
    pub fn is_test(self) -> bool {
        use Operator::{Eq, Ge, Gt, In, Le, Lt, Ne, NotIn};
        self.is_logical() || matches!(self, Lt | Le | Ge | Gt | Eq | Ne | In | NotIn)
    }

    /// The comparison that it makes on two operands, if it is one of the six.
    pub fn comparison(self) -> Option<Comparison> {
        use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
        [Lt, Le, Eq, Ne, Ge, Gt].into_iter().find(|&comparison| Self::from(comparison) == self)
    }

    fn is_logical(self) -> bool {
        matches!(self, Self::Not | Self::And | Self::Or | Self::Xor | Self::Iff | Self::Imp)
    }
}

impl From<Comparison> for Operator {
    fn from(comparison: Comparison) -> Self {
        match comparison {
            Comparison::Lt => Self::Lt,
            Comparison::Le => Self::Le,
            Comparison::Eq => Self::Eq,
            Comparison::Ne => Self::Ne,
            Comparison::Ge => Self::Ge,
            Comparison::Gt => Self::Gt,
        }
    }
}

/// Collects a scope while you write expressions over it, so that a variable may be used many times.
#[derive(Clone, Debug, Default)]
pub struct ScopeBuilder {
    variables: IndexSet<VarId>,
    strangers: Vec<VarId>,
}

impl ScopeBuilder {
    /// An empty scope.
    pub fn new() -> Self {
        Self::default()
    }

    /// The argument that stands for `variable`, which joins the scope if it is new.
    pub fn argument(&mut self, variable: VarId) -> Expr {
        Expr::Argument(self.position(variable))
    }

    fn position(&mut self, variable: VarId) -> usize {
        let position = self.variables.insert_full(variable).0;
        // Handles of two networks can be equal. One that is foreign must reach the network, which refuses it.
        if self.variables[position].contradicts(variable) {
            self.strangers.push(variable);
        }
        position
    }

    /// The part of a [`Logic`](crate::Logic) that stands for `relation` on `scope`, whose new variables join this scope.
    pub fn part(&mut self, scope: impl IntoIterator<Item = VarId>, relation: Relation) -> Part {
        Part::new(scope.into_iter().map(|variable| self.position(variable)), relation)
    }

    /// The variables, in order of first use.
    pub fn finish(self) -> Vec<VarId> {
        self.variables.into_iter().chain(self.strangers).collect()
    }
}
