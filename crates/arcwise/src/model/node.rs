//! The untyped tree behind every expression and constraint.
//!
//! Nodes are immutable and shared, so an operator takes constant time. A loop that adds to a total therefore builds a
//! chain as long as the loop. Chains of one associative operator are walked and dropped with an explicit stack, and any
//! other nesting is bounded, so no tree can overflow the call stack. Building never fails: a mistake becomes an
//! [`Invalid`](Kind::Invalid) node, which the model reports when it meets it.

use std::fmt;
use std::sync::Arc;

use csp_core::{Expr, Extreme, Operator, Predicate, Relation};

use super::table::Table;
use super::{AnyVar, Error};

/// A node can become two levels of an [`Expr`].
const MOST_DEPTH: u32 = Expr::MAX_DEPTH as u32 / 2;
/// The most nodes in a tree once its shared parts are written out.
const MOST_SIZE: u64 = 1 << 27;
/// How often an operand of a floored division can stand in what that becomes.
const FLOOR_COPIES: u64 = 4;

#[derive(Clone)]
pub(super) enum Node {
    Constant(i64),
    Symbol(Arc<str>),
    Variable(AnyVar),
    Compound(Arc<Compound>),
}

pub(super) struct Compound {
    pub(super) kind: Kind,
    pub(super) operands: Vec<Node>,
    depth: u32,
    size: u64,
}

/// Makes a relation out of its operands, once they are expressions on a scope.
pub(super) type Builder = Box<dyn Fn(Vec<Expr>) -> Result<Relation, Error> + Send + Sync>;

pub(super) enum Kind {
    /// The sum of the operands, times a factor.
    Sum(i64),
    Apply(Operator),
    /// [`Operator::Div`] or [`Operator::Mod`], with the quotient rounded down.
    Floor(Operator),
    Function(Function),
    Global(Builder),
    Table(Table),
    /// A closure on operands that are all variables.
    Predicate(Predicate),
    Invalid(Error),
}

/// An integer that only a global constraint can compute. It is undefined if any operand is.
#[derive(Clone)]
pub(super) enum Function {
    /// The operands are one index for each of these lengths, and then the entries.
    Element(Vec<usize>),
    NValues,
    /// The first position of the least or greatest operand.
    Position(Extreme),
}

impl Kind {
    /// Whether a node of kind `inner` only continues a node of this kind.
    fn absorbs(&self, inner: &Self) -> bool {
        use Operator::{And, Max, Min, Or, Xor};

        match (self, inner) {
            (Self::Sum(_), Self::Sum(_)) => true,
            (Self::Apply(outer @ (And | Or | Xor | Min | Max)), Self::Apply(inner)) => outer == inner,
            _ => false,
        }
    }
}

impl Node {
    pub(super) fn new(kind: Kind, operands: Vec<Self>) -> Self {
        let (mut depth, mut size) = (1, operands.len() as u64);
        for inner in operands.iter().filter_map(Self::compound) {
            depth = depth.max(inner.depth + u32::from(!kind.absorbs(&inner.kind)));
            size += inner.size;
        }
        if matches!(kind, Kind::Floor(_)) {
            size *= FLOOR_COPIES;
        }
        if depth > MOST_DEPTH || size > MOST_SIZE {
            let fault = if depth > MOST_DEPTH { "nests too deep" } else { "is too large" };
            return Self::invalid(format!("the expression {fault}: give its parts variables of their own"));
        }
        Self::Compound(Arc::new(Compound { kind, operands, depth, size }))
    }

    pub(super) fn apply(operator: Operator, operands: impl Into<Vec<Self>>) -> Self {
        Self::new(Kind::Apply(operator), operands.into())
    }

    pub(super) fn invalid(reason: impl Into<String>) -> Self {
        Self::or_invalid(Err(Error::invalid(reason)))
    }

    pub(super) fn or_invalid(node: Result<Self, Error>) -> Self {
        node.unwrap_or_else(|error| Self::new(Kind::Invalid(error), Vec::new()))
    }

    pub(super) fn product(left: Self, right: Self) -> Self {
        match (left, right) {
            (Self::Constant(factor), other) | (other, Self::Constant(factor)) => {
                Self::new(Kind::Sum(factor), vec![other])
            }
            (left, right) => Self::apply(Operator::Mul, [left, right]),
        }
    }

    pub(super) fn compound(&self) -> Option<&Compound> {
        if let Self::Compound(compound) = self { Some(compound) } else { None }
    }

    pub(super) fn variable(&self) -> Option<AnyVar> {
        if let Self::Variable(variable) = self { Some(*variable) } else { None }
    }

    /// The operator at the root, and the node that applies it.
    pub(super) fn applied(&self) -> Option<(Operator, &Compound)> {
        let compound = self.compound()?;
        if let Kind::Apply(operator) = compound.kind { Some((operator, compound)) } else { None }
    }

    pub(super) fn is_symbolic(&self) -> bool {
        matches!(self, Self::Symbol(_)) || self.variable().is_some_and(|variable| variable.is_symbolic)
    }

    /// Fails if some of `nodes` are symbols and some are integers.
    pub(super) fn expect_one_sort<'a>(nodes: impl IntoIterator<Item = &'a Self>) -> Result<(), Error> {
        let mut sorts = nodes.into_iter().map(Self::is_symbolic);
        let first = sorts.next();
        if sorts.all(|sort| Some(sort) == first) {
            return Ok(());
        }
        Err(Error::invalid("a symbol cannot be compared with an integer"))
    }
}

impl Compound {
    /// The operands from left to right, with chains of the same associative operator opened.
    pub(super) fn flat_operands(&self) -> Vec<&Node> {
        let (mut flat, mut stack) = (Vec::new(), self.operands.iter().rev().collect::<Vec<_>>());
        while let Some(node) = stack.pop() {
            match node.compound() {
                Some(inner) if self.kind.absorbs(&inner.kind) => stack.extend(inner.operands.iter().rev()),
                _ => flat.push(node),
            }
        }
        flat
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        let mut stack = std::mem::take(&mut self.operands);
        while let Some(node) = stack.pop() {
            if let Node::Compound(shared) = node
                && let Some(mut inner) = Arc::into_inner(shared)
            {
                stack.append(&mut inner.operands);
            }
        }
    }
}

impl fmt::Debug for Node {
    /// Shows the root alone, since a tree can be huge.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(constant) => constant.fmt(f),
            Self::Symbol(symbol) => symbol.fmt(f),
            Self::Variable(variable) => variable.id().fmt(f),
            Self::Compound(compound) => write!(f, "{} nodes", compound.size + 1),
        }
    }
}

/// A constant plus addends, none of which is a sum or a constant.
#[derive(Default)]
pub(super) struct Linear<'a> {
    pub(super) constant: i64,
    pub(super) addends: Vec<(i64, &'a Node)>,
}

impl<'a> Linear<'a> {
    /// The sum of each factor times its node. A variable stands once, though its coefficient may be 0.
    pub(super) fn of(parts: &[(i64, &'a Node)]) -> Result<Self, Error> {
        let (mut linear, mut stack) = (Self::default(), parts.iter().rev().copied().collect::<Vec<_>>());
        while let Some((factor, node)) = stack.pop() {
            let times = |other: i64| factor.checked_mul(other).ok_or_else(Error::overflow);
            match (node, node.compound()) {
                (Node::Constant(constant), _) => {
                    linear.constant = linear.constant.checked_add(times(*constant)?).ok_or_else(Error::overflow)?;
                }
                (_, Some(Compound { kind: Kind::Sum(inner), operands, .. })) => {
                    let factor = times(*inner)?;
                    stack.extend(operands.iter().rev().map(|operand| (factor, operand)));
                }
                _ => linear.addends.push((factor, node)),
            }
        }
        linear.merge_variables()?;
        Ok(linear)
    }

    fn merge_variables(&mut self) -> Result<(), Error> {
        let key = |node: &Node| node.variable().map(|variable| (variable.id(), variable.owner));
        self.addends.sort_by_key(|(_, node)| key(node));
        let mut overflows = false;
        self.addends.dedup_by(|next, kept| {
            let is_repeat = key(next.1).is_some() && key(next.1) == key(kept.1);
            if is_repeat {
                let (total, wrapped) = kept.0.overflowing_add(next.0);
                (kept.0, overflows) = (total, overflows || wrapped);
            }
            is_repeat
        });
        if overflows { Err(Error::overflow()) } else { Ok(()) }
    }
}
