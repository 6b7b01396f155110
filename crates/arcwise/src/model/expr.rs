//! The types of expressions, and what converts into each.

use super::node::Node;
use super::{AnyVar, BoolVar, IntVar, SymbolVar};

/// An integer computed from variables. Cloning is cheap.
///
/// Integers, integer variables and Booleans convert into it, and it has the operators `+`, `-`, `*`, `/` and `%`. As in
/// Rust, `/` rounds toward zero. A division by zero or an index out of range is *undefined*, which makes the nearest
/// comparison around it false.
#[derive(Clone, Debug)]
#[must_use]
pub struct IntExpr(pub(super) Node);

/// A statement about variables, which is true or false. Cloning is cheap.
///
/// Comparisons and global constraints have this type. It has the operators `&`, `|`, `^` and `!`, and in arithmetic it
/// counts as 1 or 0.
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is added to a model"]
pub struct BoolExpr(pub(super) Node);

/// An integer expression, a symbolic variable or a symbol, for a program that learns which at run time.
///
/// Where the typed operands would not compile, these give an error when the constraint is added.
#[derive(Clone, Debug)]
pub struct AnyExpr(pub(super) Node);

/// What can be tested for equality: an integer expression, or a symbol or symbolic variable.
///
/// Operands that are compared with each other must have the same [`Sort`](Self::Sort).
pub trait Operand: Into<AnyExpr> {
    /// `i64` for integers, `str` for symbols, and [`AnyExpr`] for itself.
    type Sort: ?Sized;
}

impl Operand for AnyExpr {
    type Sort = Self;
}

/// Converts a type, and references to it, into each of some expression types.
macro_rules! conversions {
    ($($source:ty: $sort:ty => $($target:ident)* = |$value:ident| $node:expr;)*) => {$(
        conversions!(@each $source, $value, $node, AnyExpr $($target)*);

        impl Operand for $source {
            type Sort = $sort;
        }

        impl Operand for &$source {
            type Sort = $sort;
        }
    )*};
    (@each $source:ty, $value:ident, $node:expr, $($target:ident)*) => {$(
        impl From<$source> for $target {
            fn from($value: $source) -> Self {
                Self($node)
            }
        }

        impl From<&$source> for $target {
            fn from(value: &$source) -> Self {
                <$source as Clone>::clone(value).into()
            }
        }
    )*};
}

conversions! {
    i64: i64 => IntExpr = |integer| Node::Constant(integer);
    i32: i64 => IntExpr = |integer| Node::Constant(integer.into());
    u32: i64 => IntExpr = |integer| Node::Constant(integer.into());
    usize: i64 => IntExpr = |integer| {
        Node::or_invalid(i64::try_from(integer).map(Node::Constant).map_err(|_| super::Error::overflow()))
    };
    bool: i64 => IntExpr BoolExpr = |truth| Node::Constant(truth.into());
    IntVar: i64 => IntExpr = |variable| Node::Variable(variable.0);
    BoolVar: i64 => IntExpr BoolExpr = |variable| Node::Variable(variable.0);
    IntExpr: i64 => = |expr| expr.0;
    BoolExpr: i64 => IntExpr = |expr| expr.0;
    SymbolVar: str => = |variable| Node::Variable(variable.0);
    &str: str => = |symbol| Node::Symbol(symbol.into());
    String: str => = |symbol| Node::Symbol(symbol.into());
    AnyVar: AnyExpr => = |variable| Node::Variable(variable);
}

impl From<&IntExpr> for IntExpr {
    fn from(expr: &IntExpr) -> Self {
        expr.clone()
    }
}

impl From<&BoolExpr> for BoolExpr {
    fn from(expr: &BoolExpr) -> Self {
        expr.clone()
    }
}

pub(super) fn integer(operand: impl Into<IntExpr>) -> Node {
    operand.into().0
}

pub(super) fn integers(operands: impl IntoIterator<Item: Into<IntExpr>>) -> Vec<Node> {
    operands.into_iter().map(integer).collect()
}

pub(super) fn truth(operand: impl Into<BoolExpr>) -> Node {
    operand.into().0
}

pub(super) fn operand(operand: impl Into<AnyExpr>) -> Node {
    operand.into().0
}

pub(super) fn operands(operands: impl IntoIterator<Item: Into<AnyExpr>>) -> Vec<Node> {
    operands.into_iter().map(operand).collect()
}
