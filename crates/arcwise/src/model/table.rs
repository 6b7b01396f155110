//! Constraints given by their rows, or by a closure.

use csp_core::{Comparison, Expr, HybridTable, Predicate, Relation};

use super::allowed::{Test, targets};
use super::expr::operands;
use super::node::{Kind, Node};
use super::{Allowed, AnyExpr, AnyVar, BoolExpr, Error};

/// The shape of a table. Its node's operands are the columns, and then the operands of the cells that have one.
pub(super) struct Table {
    pub(super) arity: usize,
    pub(super) cells: Vec<Test>,
}

impl Table {
    /// Whether each cell is a wildcard or tests equality.
    pub(super) fn is_plain(&self) -> bool {
        self.cells.iter().all(|cell| matches!(cell, Test::Any | Test::Compare(Comparison::Eq)))
    }

    /// The table in the form that takes any columns and cells.
    pub(super) fn to_hybrid(&self, mut columns: Vec<Expr>) -> Relation {
        let mut cells = self.cells.iter().zip(targets(&self.cells, columns.split_off(self.arity)));
        let rows = (0..self.cells.len() / self.arity).map(|_| {
            let row = cells.by_ref().take(self.arity).enumerate();
            row.filter(|(_, (test, _))| **test != Test::Any).map(|(column, (_, target))| (column, target)).collect()
        });
        Relation::Hybrid(HybridTable::new(columns, rows))
    }
}

/// `columns` match one of `rows`. For a table of conflicts, negate it with `!`.
///
/// A cell is a value, or anything else that is [`Allowed`]. A row with a value that its column cannot take matches nothing.
///
/// ```
/// use arcwise::model::{Allowed, Model, table};
///
/// let mut model = Model::new();
/// let x = model.int_vars("x", 2, 0..=3)?;
/// model.add(table(&x, [[Allowed::from(0), Allowed::from(..)], [Allowed::from(2..), Allowed::from(1)]]))?;
/// model.add(!table(&x, [[0, 0], [0, 1]]))?;
/// assert_eq!(model.count()?.count(), Some(4));
/// # Ok::<(), arcwise::model::Error>(())
/// ```
pub fn table(
    columns: impl IntoIterator<Item: Into<AnyExpr>>,
    rows: impl IntoIterator<Item: IntoIterator<Item: Into<Allowed>>>,
) -> BoolExpr {
    let build = || {
        let mut nodes = operands(columns);
        let (arity, mut cells) = (nodes.len(), Vec::new());
        for row in rows {
            let row: Vec<Allowed> = row.into_iter().map(Into::into).collect();
            Error::expect_pairs((arity, "columns"), (row.len(), "cells in a row"))?;
            if arity == 0 {
                return Ok(Node::Constant(1));
            }
            for (column, cell) in row.into_iter().enumerate().inspect(|(_, cell)| cells.push(cell.test)) {
                if cell.test != Test::Any {
                    Node::expect_one_sort([&nodes[column], cell.operand.as_ref().unwrap_or(&Node::Constant(0))])?;
                }
                nodes.extend(cell.operand);
            }
        }
        Ok(if cells.is_empty() { Node::Constant(0) } else { Node::new(Kind::Table(Table { arity, cells }), nodes) })
    };
    BoolExpr(Node::or_invalid(build()))
}

/// `test` holds on the integers of `scope`. It must always give the same answer for the same integers.
///
/// A symbolic variable gives its [position](super::SymbolVar::position). Engines can only try values on a closure, so
/// on more than a few variables an expression or a global constraint is far faster.
///
/// ```
/// use arcwise::model::{Model, predicate};
///
/// let mut model = Model::new();
/// let digits = model.int_vars("digit", 3, 0..=9)?;
/// model.add(predicate(&digits, |digits| digits.iter().product::<i64>() == 343))?;
/// assert_eq!(model.solve()?.best()?[digits[0]], 7);
/// # Ok::<(), arcwise::model::Error>(())
/// ```
pub fn predicate(
    scope: impl IntoIterator<Item: Into<AnyVar>>,
    test: impl Fn(&[i64]) -> bool + Send + Sync + 'static,
) -> BoolExpr {
    let scope = scope.into_iter().map(|variable| Node::Variable(variable.into())).collect();
    BoolExpr(Node::new(Kind::Predicate(Predicate::new(test)), scope))
}
