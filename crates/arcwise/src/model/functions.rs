//! Integers and truths computed from lists.

use csp_core::{Extreme, Operator};

use super::expr::{integer, integers, operand, operands, truth};
use super::node::{Function, Kind, Node};
use super::operators::matching;
use super::{BoolExpr, Error, IntExpr, Operand};

/// The sum of `addends`. A true Boolean counts as 1.
pub fn sum(addends: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    IntExpr(Node::new(Kind::Sum(1), integers(addends)))
}

/// The sum of each of `weights` times the item at its position. The lists must be equally long.
pub fn dot(weights: impl IntoIterator<Item: Into<IntExpr>>, items: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    let (weights, items) = (integers(weights), integers(items));
    let fits = Error::expect_pairs((weights.len(), "weights"), (items.len(), "items"));
    let products = weights.into_iter().zip(items).map(|(weight, item)| Node::product(weight, item));
    IntExpr(Node::or_invalid(fits.map(|()| Node::new(Kind::Sum(1), products.collect()))))
}

/// The least of `items`, of which there must be one.
pub fn min(items: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    of_some("minimum", Kind::Apply(Operator::Min), integers(items))
}

/// The greatest of `items`, of which there must be one.
pub fn max(items: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    of_some("maximum", Kind::Apply(Operator::Max), integers(items))
}

/// The first position, from 0, of the least of `items`.
pub fn arg_min(items: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    of_some("minimum", Kind::Function(Function::Position(Extreme::Minimum)), integers(items))
}

/// The first position, from 0, of the greatest of `items`.
pub fn arg_max(items: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
    of_some("maximum", Kind::Function(Function::Position(Extreme::Maximum)), integers(items))
}

fn of_some(what: &str, kind: Kind, items: Vec<Node>) -> IntExpr {
    IntExpr(if items.is_empty() {
        Node::invalid(format!("an empty list has no {what}"))
    } else {
        Node::new(kind, items)
    })
}

/// How many of `items` equal `value`.
///
/// ```
/// use arcwise::model::{Model, count};
///
/// let mut model = Model::new();
/// let shifts = model.symbol_vars("shift", 4, ["day", "night"])?;
/// model.add(count(&shifts, "night").eq(2))?;
/// assert_eq!(model.count()?.count(), Some(6));
/// # Ok::<(), arcwise::model::Error>(())
/// ```
pub fn count<T: Operand>(items: impl IntoIterator<Item = T>, value: impl Operand<Sort = T::Sort>) -> IntExpr {
    let value = operand(value);
    sum(items.into_iter().map(|item| matching(Operator::Eq, vec![operand(item), value.clone()])))
}

/// How many distinct values `items` take.
pub fn n_values(items: impl IntoIterator<Item: Operand>) -> IntExpr {
    let items = operands(items);
    if items.is_empty() {
        return 0.into();
    }
    IntExpr(Node::or_invalid(
        Node::expect_one_sort(&items).map(|()| Node::new(Kind::Function(Function::NValues), items)),
    ))
}

/// The one of `entries` at position `index`, from 0. It is undefined if `index` is out of range.
pub fn element(entries: impl IntoIterator<Item: Into<IntExpr>>, index: impl Into<IntExpr>) -> IntExpr {
    let entries = integers(entries);
    lookup(vec![entries.len()], vec![integer(index)], entries)
}

/// The entry of `rows` at `row` and `column`, from 0. It is undefined if either is out of range.
pub fn element_2d(
    rows: impl IntoIterator<Item: IntoIterator<Item: Into<IntExpr>>>,
    row: impl Into<IntExpr>,
    column: impl Into<IntExpr>,
) -> IntExpr {
    let rows: Vec<Vec<Node>> = rows.into_iter().map(integers).collect();
    let width = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != width) {
        return IntExpr(Node::invalid("the rows of a matrix differ in length"));
    }
    lookup(vec![rows.len(), width], vec![integer(row), integer(column)], rows.concat())
}

fn lookup(shape: Vec<usize>, indexes: Vec<Node>, entries: Vec<Node>) -> IntExpr {
    if entries.is_empty() {
        return IntExpr(Node::invalid("an empty list has no element"));
    }
    IntExpr(Node::new(Kind::Function(Function::Element(shape)), [indexes, entries].concat()))
}

/// `then` where `condition` is true, and `otherwise` where it is false.
pub fn if_then_else(
    condition: impl Into<BoolExpr>,
    then: impl Into<IntExpr>,
    otherwise: impl Into<IntExpr>,
) -> IntExpr {
    IntExpr(Node::apply(Operator::If, [truth(condition), integer(then), integer(otherwise)]))
}

/// Every one of `statements` is true. To add this is to add each of them.
pub fn all(statements: impl IntoIterator<Item: Into<BoolExpr>>) -> BoolExpr {
    joined(Operator::And, statements.into_iter().map(truth).collect())
}

/// At least one of `statements` is true. On Boolean variables and their negations, this is a clause.
pub fn any(statements: impl IntoIterator<Item: Into<BoolExpr>>) -> BoolExpr {
    joined(Operator::Or, statements.into_iter().map(truth).collect())
}

fn joined(operator: Operator, mut statements: Vec<Node>) -> BoolExpr {
    match statements.len() {
        0 => (operator == Operator::And).into(),
        1 => BoolExpr(statements.remove(0)),
        _ => BoolExpr(Node::apply(operator, statements)),
    }
}
