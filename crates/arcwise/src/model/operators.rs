//! Arithmetic, comparisons and logic on variables and expressions.

use std::iter::Sum;
use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Rem, Sub, SubAssign};

use csp_core::Operator;

use super::expr::{integer, operand, operands, truth};
use super::node::{Kind, Node};
use super::{AnyExpr, AnyVar, BoolExpr, BoolVar, IntExpr, IntVar, Operand, SymbolVar};

fn plus(left: Node, right: Node) -> Node {
    Node::new(Kind::Sum(1), vec![left, right])
}

fn negative(node: Node) -> Node {
    Node::new(Kind::Sum(-1), vec![node])
}

/// A test of equality or membership, whose operands may be symbols.
pub(super) fn matching(operator: Operator, operands: Vec<Node>) -> BoolExpr {
    BoolExpr(Node::or_invalid(Node::expect_one_sort(&operands).map(|()| Node::apply(operator, operands))))
}

macro_rules! arithmetic {
    ($($type:ty),*) => {$(
        arithmetic!(@one $type, Add add plus);
        arithmetic!(@one $type, Sub sub |left, right| plus(left, negative(right)));
        arithmetic!(@one $type, Mul mul Node::product);
        arithmetic!(@one $type, Div div |left, right| Node::apply(Operator::Div, [left, right]));
        arithmetic!(@one $type, Rem rem |left, right| Node::apply(Operator::Mod, [left, right]));

        impl Neg for $type {
            type Output = IntExpr;

            fn neg(self) -> IntExpr {
                IntExpr(negative(integer(self)))
            }
        }
    )*};
    // On the left only `i64` will do: with a second integer type, `(2 * x).le(y)` would not know its type.
    (@one $type:ty, $trait:ident $method:ident $combine:expr) => {
        impl<T: Into<IntExpr>> $trait<T> for $type {
            type Output = IntExpr;

            fn $method(self, other: T) -> IntExpr {
                IntExpr($combine(integer(self), integer(other)))
            }
        }

        impl $trait<$type> for i64 {
            type Output = IntExpr;

            fn $method(self, other: $type) -> IntExpr {
                IntExpr::from(self).$method(other)
            }
        }

        impl $trait<$type> for &i64 {
            type Output = IntExpr;

            fn $method(self, other: $type) -> IntExpr {
                IntExpr::from(self).$method(other)
            }
        }
    };
}

arithmetic!(IntVar, &IntVar, IntExpr, &IntExpr, BoolVar, &BoolVar, BoolExpr, &BoolExpr);

impl<T: Into<IntExpr>> AddAssign<T> for IntExpr {
    fn add_assign(&mut self, other: T) {
        *self = &*self + other;
    }
}

impl<T: Into<IntExpr>> SubAssign<T> for IntExpr {
    fn sub_assign(&mut self, other: T) {
        *self = &*self - other;
    }
}

impl<T: Into<IntExpr>> Sum<T> for IntExpr {
    fn sum<I: Iterator<Item = T>>(addends: I) -> Self {
        super::sum(addends)
    }
}

macro_rules! logic {
    ($($type:ty),*) => {$(
        logic!(@one $type, BitAnd bitand And);
        logic!(@one $type, BitOr bitor Or);
        logic!(@one $type, BitXor bitxor Xor);

        impl Not for $type {
            type Output = BoolExpr;

            fn not(self) -> BoolExpr {
                let node = truth(self);
                BoolExpr(match node.applied() {
                    Some((Operator::Not, negation)) => negation.operands[0].clone(),
                    _ => Node::apply(Operator::Not, [node]),
                })
            }
        }
    )*};
    (@one $type:ty, $trait:ident $method:ident $operator:ident) => {
        impl<T: Into<BoolExpr>> $trait<T> for $type {
            type Output = BoolExpr;

            fn $method(self, other: T) -> BoolExpr {
                BoolExpr(Node::apply(Operator::$operator, [truth(self), truth(other)]))
            }
        }
    };
}

logic!(BoolVar, &BoolVar, BoolExpr, &BoolExpr);

macro_rules! equality_methods {
    ($($type:ty: $sort:ty),*) => {$(
        impl $type {
            /// It equals `other`.
            pub fn eq(&self, other: impl Operand<Sort = $sort>) -> BoolExpr {
                matching(Operator::Eq, vec![operand(self.clone()), operand(other)])
            }

            /// It differs from `other`.
            pub fn ne(&self, other: impl Operand<Sort = $sort>) -> BoolExpr {
                matching(Operator::Ne, vec![operand(self.clone()), operand(other)])
            }

            /// It equals one of `values`.
            pub fn is_in(&self, values: impl IntoIterator<Item: Operand<Sort = $sort>>) -> BoolExpr {
                matching(Operator::In, [vec![operand(self.clone())], operands(values)].concat())
            }
        }
    )*};
}

equality_methods!(IntVar: i64, IntExpr: i64, BoolVar: i64, BoolExpr: i64, SymbolVar: str, AnyExpr: AnyExpr);

macro_rules! integer_methods {
    ($($type:ty),*) => {$(
        impl $type {
            integer_methods!(@compare lt Lt "It is less than `other`.");
            integer_methods!(@compare le Le "It is at most `other`.");
            integer_methods!(@compare gt Gt "It is greater than `other`.");
            integer_methods!(@compare ge Ge "It is at least `other`.");

            /// It is at least `low` and at most `high`.
            pub fn between(&self, low: impl Into<IntExpr>, high: impl Into<IntExpr>) -> BoolExpr {
                self.ge(low) & self.le(high)
            }

            /// The absolute value.
            pub fn abs(&self) -> IntExpr {
                IntExpr(Node::apply(Operator::Abs, [integer(self)]))
            }

            /// The power, rounded toward zero for a negative exponent.
            pub fn pow(&self, exponent: impl Into<IntExpr>) -> IntExpr {
                IntExpr(match integer(exponent) {
                    Node::Constant(2) => Node::apply(Operator::Sqr, [integer(self)]),
                    exponent => Node::apply(Operator::Pow, [integer(self), exponent]),
                })
            }

            /// The quotient, rounded down.
            pub fn div_floor(&self, divisor: impl Into<IntExpr>) -> IntExpr {
                IntExpr(Node::new(Kind::Floor(Operator::Div), vec![integer(self), integer(divisor)]))
            }

            /// The remainder of [`div_floor`](Self::div_floor), which has the sign of the divisor.
            pub fn mod_floor(&self, divisor: impl Into<IntExpr>) -> IntExpr {
                IntExpr(Node::new(Kind::Floor(Operator::Mod), vec![integer(self), integer(divisor)]))
            }
        }
    )*};
    (@compare $method:ident $operator:ident $doc:literal) => {
        #[doc = $doc]
        pub fn $method(&self, other: impl Into<IntExpr>) -> BoolExpr {
            BoolExpr(Node::apply(Operator::$operator, [integer(self), integer(other)]))
        }
    };
}

integer_methods!(IntVar, IntExpr, BoolVar, BoolExpr);

macro_rules! boolean_methods {
    ($($type:ty),*) => {$(
        impl $type {
            /// If it is true, so is `consequence`.
            pub fn implies(&self, consequence: impl Into<BoolExpr>) -> BoolExpr {
                BoolExpr(Node::apply(Operator::Imp, [truth(self), truth(consequence)]))
            }

            /// It is true exactly when `other` is.
            pub fn iff(&self, other: impl Into<BoolExpr>) -> BoolExpr {
                BoolExpr(Node::apply(Operator::Iff, [truth(self), truth(other)]))
            }
        }
    )*};
}

boolean_methods!(BoolVar, BoolExpr);

impl SymbolVar {
    /// The integer that stands for its symbol: the position in the list that [`symbol_var`](super::Model::symbol_var)
    /// was given. [`element`](super::element) takes it as an index.
    pub fn position(&self) -> IntExpr {
        let mut variable: AnyVar = self.0;
        variable.is_symbolic = false;
        IntExpr(Node::Variable(variable))
    }
}
