//! Lists, matrices, conditions and expressions, read with the arguments of a template in place.
//!
//! In the expressions made here, `Expr::Argument` holds the index of a variable of the network, or past those a symbol.
//! `scope::Localiser` turns it into a position in a scope, or an integer.

use csp_core::{Comparison, Condition, Expr, Operator, VarId};

use super::arguments::{Argument, Arguments};
use super::variables::{Declared, Variables};
use crate::xcsp3::array::Selection;
use crate::xcsp3::budget::Budget;
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::xml::Node;

/// The test of a `<condition>`.
#[derive(Clone, Debug)]
pub(super) enum Test {
    Compare(Comparison, Expr),
    Within(Condition),
    /// `in` or `notin`, on a set that holds a symbol.
    Among(Operator, Vec<Expr>),
}

impl Test {
    /// The integers that pass, unless that depends on a variable or involves a symbol.
    pub(super) fn into_condition(self) -> Option<Condition> {
        match self {
            Self::Within(condition) => Some(condition),
            Self::Compare(comparison, Expr::Constant(limit)) => Some(Condition::new(comparison, limit)),
            _ => None,
        }
    }

    /// The number of operators, leaves and ranges.
    pub(super) fn size(&self) -> usize {
        1 + match self {
            Self::Compare(_, operand) => size(operand),
            Self::Within(condition) => condition.ranges().len(),
            Self::Among(_, members) => members.len(),
        }
    }
}

/// Rows of equal length.
#[derive(Debug)]
pub(super) struct Matrix {
    pub cells: Vec<Expr>,
    pub row_length: usize,
}

impl Matrix {
    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Expr>> {
        self.cells.chunks(self.row_length).map(<[Expr]>::to_vec)
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Vec<Expr>> {
        (0..self.row_length).map(|column| self.cells.iter().skip(column).step_by(self.row_length).cloned().collect())
    }
}

/// Reads the operands of one constraint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operands<'a> {
    pub variables: &'a Variables,
    pub budget: &'a Budget,
    pub arguments: Arguments<'a>,
    /// Whether a cell without a domain gives a placeholder, which is no variable, and not an error.
    pub keeps_holes: bool,
}

impl Operands<'_> {
    /// Variables, integers and expressions, with compact forms expanded.
    pub(super) fn list(&self, node: &Node<'_>) -> Parsed<Vec<Expr>> {
        let (mut cursor, mut list) = (Cursor::new(&node.text), Vec::new());
        while !cursor.at_end() {
            self.item(&mut cursor, &mut list, 0)
                .and_then(|()| cursor.expect_gap())
                .map_err(|fault| fault.within(node))?;
        }
        Ok(list)
    }

    /// A list of exactly `count` items.
    pub(super) fn list_of(&self, node: &Node<'_>, count: usize) -> Parsed<Vec<Expr>> {
        let list = self.list(node)?;
        node.expect_items(count, list.len()).map(|()| list)
    }

    pub(super) fn single(&self, node: &Node<'_>) -> Parsed<Expr> {
        Ok(self.list_of(node, 1)?.swap_remove(0))
    }

    pub(super) fn variables(&self, node: &Node<'_>) -> Parsed<Vec<VarId>> {
        let variables: Option<_> = self.list(node)?.iter().map(|item| self.variable(item)).collect();
        variables.ok_or_else(|| node.invalid(format!("expected only variables in <{}>", node.name)))
    }

    /// The variable that `item` is, if it is one.
    pub(super) fn variable(&self, item: &Expr) -> Option<VarId> {
        match item {
            Expr::Argument(index) if self.variables.value(item).is_none() => Some(VarId::from_index(*index)),
            _ => None,
        }
    }

    /// The integers and symbols of a list that may be absent.
    pub(super) fn values(&self, node: Option<&Node<'_>>) -> Parsed<Vec<Expr>> {
        let Some(node) = node else { return Ok(Vec::new()) };
        let values = self.list_with_ranges(node)?;
        self.integers(&values).map_err(|fault| fault.within(node))?;
        Ok(values)
    }

    pub(super) fn integers(&self, values: &[Expr]) -> Parsed<Vec<i64>> {
        let integers: Option<_> = values.iter().map(|value| self.variables.value(value)).collect();
        integers.ok_or_else(|| Fault::invalid("expected values, found a variable or an expression"))
    }

    /// Unlike [`integers`](Self::integers), this takes no symbol.
    pub(super) fn constants(&self, items: Vec<Expr>) -> Parsed<Vec<i64>> {
        let constant = |item| if let Expr::Constant(integer) = item { Some(integer) } else { None };
        items.into_iter().map(constant).collect::<Option<_>>().ok_or_else(|| Fault::invalid("expected only integers"))
    }

    /// The rows of a matrix, which must have `len` items each. There may be none.
    pub(super) fn tuples(&self, node: &Node<'_>, len: usize) -> Parsed<Vec<Vec<Expr>>> {
        if node.text.trim_ascii().is_empty() {
            return Ok(Vec::new());
        }
        let matrix = self.matrix(node)?;
        if matrix.row_length != len {
            return Err(node.invalid(format!("expected tuples of {len} values in <{}>", node.name)));
        }
        Ok(matrix.rows().collect())
    }

    /// `(a,b)(c,d)`, or a compact form with two spans.
    pub(super) fn matrix(&self, node: &Node<'_>) -> Parsed<Matrix> {
        self.matrix_at(&mut Cursor::new(&node.text)).map_err(|fault| fault.within(node))
    }

    pub(super) fn condition(&self, node: &Node<'_>) -> Parsed<Test> {
        let mut cursor = Cursor::new(&node.text);
        let test = self.condition_at(&mut cursor).and_then(|test| cursor.expect_end().map(|()| test));
        test.map_err(|fault| fault.within(node))
    }

    /// A copy of `expr`, paid for.
    pub(super) fn copy(&self, expr: &Expr) -> Parsed<Expr> {
        self.budget.make_operands(size(expr))?;
        Ok(expr.clone())
    }

    fn matrix_at(&self, cursor: &mut Cursor<'_>) -> Parsed<Matrix> {
        let mut cells = Vec::new();
        let start = cursor.rest();
        if !start.starts_with('(') {
            let word = cursor.word()?;
            let row_length = self.named(word, cursor, &mut cells)?.and_then(|selection| selection.row_length());
            cursor.expect_end()?;
            let row_length = row_length.ok_or_else(|| Fault::expected("a matrix of two dimensions", start))?;
            return Ok(Matrix { cells, row_length });
        }
        let mut first_length = None;
        while !cursor.at_end() {
            let (row, before) = (cursor.rest(), cells.len());
            cursor.expect("(")?;
            self.enclosed(cursor, ")", &mut cells, 0)?;
            let expected = *first_length.get_or_insert(cells.len() - before);
            if cells.len() - before != expected || expected == 0 {
                return Err(Fault::expected(&format!("a row of {} items", expected.max(1)), row));
            }
        }
        Ok(Matrix { cells, row_length: first_length.unwrap_or(1) })
    }

    pub(super) fn condition_at(&self, cursor: &mut Cursor<'_>) -> Parsed<Test> {
        let start = cursor.rest();
        match self.arguments.single(cursor)? {
            Some(Argument::Condition(test)) => return self.budget.make_operands(test.size()).map(|()| test.clone()),
            Some(_) => return Err(Fault::expected("a parameter that stands for a condition", start)),
            None => cursor.expect("(")?,
        }
        let operator = match self.arguments.single(cursor)? {
            Some(Argument::Word(word)) => word,
            Some(_) => return Err(Fault::expected("a parameter that stands for an operator", start)),
            None => cursor.word()?,
        };
        cursor.expect(",")?;
        let test = match operator {
            "in" => self.membership(Operator::In, cursor, 0)?,
            "notin" => self.membership(Operator::NotIn, cursor, 0)?,
            _ => {
                let (start, mut operand) = (cursor.rest(), Vec::new());
                self.item(cursor, &mut operand, 0)?;
                let [operand] = operand.try_into().map_err(|_| Fault::expected("one operand", start))?;
                Test::Compare(comparison(operator)?, operand)
            }
        };
        cursor.expect(")")?;
        Ok(test)
    }

    /// Items between commas, up to and including `closing`.
    pub(super) fn enclosed(
        &self,
        cursor: &mut Cursor<'_>,
        closing: &str,
        into: &mut Vec<Expr>,
        depth: usize,
    ) -> Parsed<()> {
        if cursor.eat(closing) {
            return Ok(());
        }
        loop {
            self.item(cursor, into, depth)?;
            if cursor.eat(closing) {
                return Ok(());
            }
            if !cursor.eat(",") {
                return Err(cursor.expected(&format!("`,` or `{closing}`")));
            }
        }
    }

    /// Reads one token or call, which may stand for any number of operands.
    pub(super) fn item(&self, cursor: &mut Cursor<'_>, into: &mut Vec<Expr>, depth: usize) -> Parsed<()> {
        if cursor.at_integer() {
            let integer = cursor.integer()?;
            let times = cursor.repetition()?;
            self.budget.make_operands(times)?;
            into.extend(std::iter::repeat_n(Expr::Constant(integer), times));
            return Ok(());
        }
        if cursor.peek() == Some(b'%') {
            for argument in self.arguments.parameter(cursor)? {
                into.push(self.copy(argument.operand()?)?);
            }
            return Ok(());
        }
        let word = cursor.word()?;
        let mut ahead = *cursor;
        if !ahead.eat("(") {
            return self.named(word, cursor, into).map(drop);
        }
        *cursor = ahead;
        into.push(self.call(word, cursor, depth)?);
        Ok(())
    }

    /// Reads the operands of the operator `name`, whose opening bracket is behind the cursor.
    fn call(&self, name: &str, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Expr> {
        if depth >= Expr::MAX_DEPTH {
            return Err(Fault::too_deep(Expr::MAX_DEPTH).at(name));
        }
        let unknown = || Fault::unsupported(format!("the operator `{name}`")).at(name);
        let operator = Operator::from_name(name).filter(|&known| known != Operator::NValues).ok_or_else(unknown)?;
        self.budget.make_operands(1)?;
        let mut operands = Vec::with_capacity(2);
        if matches!(operator, Operator::In | Operator::NotIn) {
            self.item(cursor, &mut operands, depth + 1)?;
            if operands.len() != 1 {
                return Err(Fault::invalid(format!("expected one operand before the set of `{name}`")).at(name));
            }
            cursor.expect(",")?;
            if !cursor.eat("set") {
                let test = self.membership(operator, cursor, depth + 1)?;
                return cursor.expect(")").and_then(|()| self.passes(&operands[0], &test));
            }
            cursor.expect("(")?;
            self.enclosed(cursor, ")", &mut operands, depth + 1)?;
            cursor.expect(")")?;
        } else {
            self.enclosed(cursor, ")", &mut operands, depth + 1)?;
        }
        if !operator.operand_counts().contains(&operands.len()) {
            return Err(Fault::invalid(format!("`{name}` cannot take {} operands", operands.len())).at(name));
        }
        Ok(Expr::Apply(operator, operands))
    }

    /// Reads a symbol, a variable, or cells of an array, which it also returns.
    fn named(&self, word: &str, cursor: &mut Cursor<'_>, into: &mut Vec<Expr>) -> Parsed<Option<Selection>> {
        let operand = match self.variables.find(word) {
            Some(Declared::Array(shape, cells)) => {
                let selection = shape.select(word, cursor)?;
                self.budget.make_operands(selection.len().saturating_mul(1 + selection.span_count() / 16))?;
                for cell in selection.cells() {
                    let hole = || Fault::invalid(format!("`{}` has no domain", shape.cell_name(word, cell))).at(word);
                    let operand = cells[cell].map(|variable| Expr::Argument(variable.index()));
                    into.push(operand.or(self.keeps_holes.then_some(Expr::Constant(0))).ok_or_else(hole)?);
                }
                return Ok(Some(selection));
            }
            Some(Declared::Variable(variable)) => Expr::Argument(variable.index()),
            None => {
                let unknown = || Fault::expected("a declared variable or symbol", word);
                self.variables.symbol_operand(word).ok_or_else(unknown)?
            }
        };
        self.budget.make_operands(1)?;
        into.push(operand);
        Ok(None)
    }
}

pub(super) fn comparison(name: &str) -> Parsed<Comparison> {
    let comparison = Operator::from_name(name).and_then(Operator::comparison);
    comparison.ok_or_else(|| Fault::expected("one of `lt le eq ne ge gt`", name))
}

/// The number of operators and leaves.
pub(super) fn size(expr: &Expr) -> usize {
    match expr {
        Expr::Apply(_, operands) => 1 + operands.iter().map(size).sum::<usize>(),
        _ => 1,
    }
}
