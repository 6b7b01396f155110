//! Relations: what holds or does not on the values of a scope.

mod counting;
mod different;
mod element;
mod extremum;
mod graph;
mod hybrid;
mod logic;
mod operands;
mod order;
mod packing;
mod regular;
mod scheduling;
mod sum;
mod target;

use std::fmt;
use std::sync::Arc;

pub use counting::{Cardinality, Count, NValues};
pub use different::{AllDifferent, DifferentLists};
pub use element::Element;
pub use extremum::{ArgExtremum, Extreme, Extremum, Rank};
pub use graph::{Channel, Circuit};
pub use hybrid::HybridTable;
pub use logic::{Connective, Logic, Part};
pub use order::{Lex, Precedence};
pub use packing::{BinPacking, Bins};
pub use regular::{Automaton, Regular, Transition};
pub use scheduling::{Cumulative, NoOverlap, Span};
pub use sum::Sum;
pub use target::Target;

use self::operands::{Ranges, validate_all};
use crate::{Condition, Expr, ModelError, Operator, Tuples};

/// A test on the values of a scope. Cloning is cheap.
///
/// Operands are [`Expr`]s, positions count from 0, and an operand that is undefined violates the relation. An engine
/// that does not know a kind evaluates it through [`Network::holds`](crate::Network::holds) or
/// [`Network::term_cost`](crate::Network::term_cost).
///
/// Some constraints of XCSP3 are written with the kinds here:
///
/// | XCSP3 | Relation |
/// | --- | --- |
/// | `clause` | [`Conflicts`](Self::Conflicts) with one row: see [`as_clause`](Self::as_clause) |
/// | `mdd` | [`Regular`] on [`Automaton::from_diagram`] |
/// | `allEqual` | [`NValues`] at most 1 |
/// | `knapsack`, `flow` | A [`Sum`] for each capacity, profit or node |
/// | `lex` or `allDifferent` on a matrix | The relation on the rows, and again on the columns |
/// | `reifiedBy`, `and`, `or`, `not` | [`Logic`] |
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Relation {
    /// Holds on the listed tuples of value indexes.
    Supports(Tuples),
    /// Holds on all but the listed tuples of value indexes.
    Conflicts(Tuples),
    /// Holds where a closure says so.
    Predicate(Predicate),
    /// On two variables: holds when the absolute difference of their integers meets the condition.
    Distance(Condition),
    /// Holds where the expression gives 1.
    Expression(Arc<Expr>),
    /// Holds when no two operands are equal.
    AllDifferent(AllDifferent),
    /// Holds when a weighted sum meets a condition.
    Sum(Sum),
    /// Holds when the chosen entry of a list compares as asked with a value.
    Element(Element),
    /// Holds when no two lists are equal.
    DifferentLists(DifferentLists),
    /// Holds when the number of operands that take one of some values meets a target.
    Count(Count),
    /// Holds when the number of distinct values meets a target.
    NValues(NValues),
    /// Holds when each of some values is taken as often as asked.
    Cardinality(Cardinality),
    /// Holds when lists are in lexicographic order.
    Lex(Lex),
    /// Holds when some values first occur in a given order.
    Precedence(Precedence),
    /// Holds when an automaton accepts the operands.
    Regular(Regular),
    /// Holds when the least or greatest operand meets a target.
    Extremum(Extremum),
    /// Holds when the position of the least or greatest operand meets a target.
    ArgExtremum(ArgExtremum),
    /// Holds when one list is the inverse of another.
    Channel(Channel),
    /// Holds when successors form one cycle.
    Circuit(Circuit),
    /// Holds when no two tasks or boxes overlap.
    NoOverlap(NoOverlap),
    /// Holds when the load of the running tasks meets a target at all times.
    Cumulative(Cumulative),
    /// Holds when the load of each bin meets its target.
    BinPacking(BinPacking),
    /// Holds when the operands pass every test of some row.
    Hybrid(HybridTable),
    /// Holds when other relations hold or fail as a connective asks. Reified relations are of this kind.
    Logic(Logic),
}

impl Relation {
    /// Holds where `expr` gives 1.
    pub fn expression(expr: Expr) -> Self {
        Self::Expression(Arc::new(expr))
    }

    /// Holds where `test` gives 1, on a scope of just the arguments that it uses. A test such as `gt(dist(x,y),3)`
    /// gives a [`Distance`](Self::Distance), which engines tabulate faster, and any other an expression.
    pub fn from_test(test: Expr) -> Self {
        as_distance(&test).map_or_else(|| Self::expression(test), Self::Distance)
    }

    /// Holds where `test` says so. See [`Predicate::new`].
    pub fn predicate(test: impl Fn(&[i64]) -> bool + Send + Sync + 'static) -> Self {
        Self::Predicate(Predicate::new(test))
    }

    /// The one tuple of value indexes that the relation forbids, if it is a table of one conflict with no wildcard.
    ///
    /// Readers give clauses this form: some variable of the scope must differ from its entry. On variables of domain
    /// `0..=1`, an entry of 0 is a positive literal and an entry of 1 a negative one.
    pub fn as_clause(&self) -> Option<&[u32]> {
        match self {
            Self::Conflicts(tuples) if tuples.len() == 1 && !tuples.has_wildcards() => tuples.rows().next(),
            _ => None,
        }
    }

    /// What the kind is called in messages. Where XCSP3 has a name for it, this is that name.
    pub fn kind_name(&self) -> &'static str {
        match self {
            Self::Supports(_) | Self::Conflicts(_) => "extension",
            Self::Predicate(_) => "closure",
            Self::Distance(_) | Self::Expression(_) => "intension",
            Self::AllDifferent(_) => "allDifferent",
            Self::Sum(_) => "sum",
            Self::Element(_) => "element",
            Self::DifferentLists(_) => "allDifferent on lists",
            Self::Count(_) => "count",
            Self::NValues(_) => "nValues",
            Self::Cardinality(_) => "cardinality",
            Self::Lex(_) => "lex",
            Self::Precedence(_) => "precedence",
            Self::Regular(_) => "regular",
            Self::Channel(_) => "channel",
            Self::Circuit(_) => "circuit",
            Self::NoOverlap(_) => "noOverlap",
            Self::Cumulative(_) => "cumulative",
            Self::BinPacking(_) => "binPacking",
            Self::Hybrid(_) => "hybrid table",
            Self::Extremum(relation) => relation.extreme().choose("minimum", "maximum"),
            Self::ArgExtremum(relation) => relation.extreme().choose("minimumArg", "maximumArg"),
            Self::Logic(logic) => Operator::from(logic.connective()).name(),
        }
    }

    /// Whether it holds on these integers, or `None` for the kinds that may need the domains to tell.
    pub(crate) fn holds_on_integers(&self, arguments: &[i64]) -> Option<bool> {
        Some(match self {
            Self::Supports(_) | Self::Conflicts(_) | Self::Logic(_) => return None,
            Self::Predicate(predicate) => predicate.holds(arguments),
            Self::Distance(condition) => {
                i64::try_from(arguments[0].abs_diff(arguments[1])).is_ok_and(|distance| condition.holds(distance))
            }
            Self::Expression(expr) => expr.evaluate(arguments) == Some(1),
            Self::AllDifferent(relation) => relation.holds(arguments),
            Self::Sum(relation) => relation.holds(arguments),
            Self::Element(relation) => relation.holds(arguments),
            Self::DifferentLists(relation) => relation.holds(arguments),
            Self::Count(relation) => relation.holds(arguments),
            Self::NValues(relation) => relation.holds(arguments),
            Self::Cardinality(relation) => relation.holds(arguments),
            Self::Lex(relation) => relation.holds(arguments),
            Self::Precedence(relation) => relation.holds(arguments),
            Self::Regular(relation) => relation.holds(arguments),
            Self::Extremum(relation) => relation.holds(arguments),
            Self::ArgExtremum(relation) => relation.holds(arguments),
            Self::Channel(relation) => relation.holds(arguments),
            Self::Circuit(relation) => relation.holds(arguments),
            Self::NoOverlap(relation) => relation.holds(arguments),
            Self::Cumulative(relation) => relation.holds(arguments),
            Self::BinPacking(relation) => relation.holds(arguments),
            Self::Hybrid(relation) => relation.holds(arguments),
        })
    }

    /// Checks what depends only on the ranges of the arguments. The network checks tables and parts.
    pub(crate) fn validate(&self, ranges: &Ranges) -> Result<(), ModelError> {
        match self {
            Self::Supports(_) | Self::Conflicts(_) | Self::Logic(_) | Self::Predicate(_) => Ok(()),
            Self::Distance(_) => {
                ModelError::expect_count("variables in a distance", 2, ranges.len())?;
                validate_all([&Expr::apply(Operator::Dist, [0, 1].map(Expr::Argument))], ranges)
            }
            Self::Expression(expr) => validate_all([&**expr], ranges),
            Self::AllDifferent(relation) => validate_all(relation.operands(), ranges),
            Self::Sum(relation) => relation.validate(ranges),
            Self::Element(relation) => relation.validate(ranges),
            Self::DifferentLists(relation) => relation.validate(ranges),
            Self::Count(relation) => relation.validate(ranges),
            Self::NValues(relation) => relation.validate(ranges),
            Self::Cardinality(relation) => relation.validate(ranges),
            Self::Lex(relation) => relation.validate(ranges),
            Self::Precedence(relation) => relation.validate(ranges),
            Self::Regular(relation) => relation.validate(ranges),
            Self::Extremum(relation) => relation.validate(ranges),
            Self::ArgExtremum(relation) => relation.validate(ranges),
            Self::Channel(relation) => relation.validate(ranges),
            Self::Circuit(relation) => relation.validate(ranges),
            Self::NoOverlap(relation) => relation.validate(ranges),
            Self::Cumulative(relation) => relation.validate(ranges),
            Self::BinPacking(relation) => relation.validate(ranges),
            Self::Hybrid(relation) => relation.validate(ranges),
        }
    }
}

fn as_distance(test: &Expr) -> Option<Condition> {
    let Expr::Apply(operator, operands) = test else { return None };
    match operands.as_slice() {
        [negated] if *operator == Operator::Not => Some(as_distance(negated)?.negated()),
        [Expr::Apply(Operator::Dist, pair), Expr::Constant(limit)] if *pair == [0, 1].map(Expr::Argument) => {
            Some(Condition::new(operator.comparison()?, *limit))
        }
        _ => None,
    }
}

type Test = dyn Fn(&[i64]) -> bool + Send + Sync;

/// A relation given as a closure on the integers of a scope.
#[derive(Clone)]
pub struct Predicate(Arc<Test>);

impl Predicate {
    /// Wraps `test`, which must always give the same answer for the same integers.
    pub fn new(test: impl Fn(&[i64]) -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(test))
    }

    /// Calls the closure.
    #[inline]
    pub fn holds(&self, arguments: &[i64]) -> bool {
        (self.0)(arguments)
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl fmt::Debug for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Predicate")
    }
}
