//! Tables whose cells are tests: `*`, `3`, `1..4`, `{1,3}`, `∁{1,3}`, `≠2`, `≤c0+1`.

use csp_core::{Comparison, Condition, Domain, Expr, HybridTable, Operator, Target};

use super::variables::Variables;
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::{Fault, Parsed};

/// The signs that XCSP3 uses, and then their spellings in ASCII. A sign comes before any other that it starts with.
const SIGNS: [(&str, Comparison); 11] = [
    ("≠", Comparison::Ne),
    ("≤", Comparison::Le),
    ("≥", Comparison::Ge),
    ("﹤", Comparison::Lt),
    ("﹥", Comparison::Gt),
    ("=", Comparison::Eq),
    ("!=", Comparison::Ne),
    ("<=", Comparison::Le),
    (">=", Comparison::Ge),
    ("<", Comparison::Lt),
    (">", Comparison::Gt),
];

/// The columns of one table.
pub(super) struct Columns<'a> {
    pub domains: &'a [&'a Domain],
    /// Where the variable of each column stands in the scope.
    pub positions: &'a [usize],
    pub variables: &'a Variables,
}

impl Columns<'_> {
    pub(super) fn read(&self, text: &str) -> Parsed<HybridTable> {
        let (mut cursor, mut rows) = (Cursor::new(text), Vec::new());
        let is_bare = self.domains.len() == 1 && cursor.peek() != Some(b'(');
        while !cursor.at_end() {
            if is_bare {
                rows.push(Vec::from_iter(self.cell(&mut cursor, 0)?.map(|target| (0, target))));
                cursor.expect_gap()?;
            } else {
                rows.push(self.row(&mut cursor)?);
            }
        }
        Ok(HybridTable::new(self.positions.iter().copied().map(Expr::Argument), rows))
    }

    fn row(&self, cursor: &mut Cursor<'_>) -> Parsed<Vec<(usize, Target)>> {
        let (start, mut tests) = (cursor.rest(), Vec::new());
        cursor.expect("(")?;
        for column in 0..self.domains.len() {
            tests.extend(self.cell(cursor, column)?.map(|target| (column, target)));
            cursor.expect_after_cell(column, self.domains.len(), start)?;
        }
        Ok(tests)
    }

    /// The test of one cell, unless it is `*`.
    fn cell(&self, cursor: &mut Cursor<'_>, column: usize) -> Parsed<Option<Target>> {
        if cursor.eat("*") {
            return Ok(None);
        }
        if cursor.eat("∁") || cursor.eat("¬") {
            return Ok(Some(Target::Within(self.set(cursor, column)?.negated())));
        }
        let sign = SIGNS.iter().find(|(sign, _)| cursor.eat(sign)).map(|&(_, comparison)| comparison);
        if sign.is_none() && cursor.at_set() {
            return Ok(Some(Target::Within(self.set(cursor, column)?)));
        }
        let comparison = sign.unwrap_or(Comparison::Eq);
        if !self.domains[column].is_symbolic() {
            return Ok(Some(Target::compare(comparison, self.sum(cursor)?)));
        }
        if !matches!(comparison, Comparison::Eq | Comparison::Ne) {
            return Err(Fault::invalid("expected a number, found a symbol; symbols can only be equal or differ"));
        }
        Ok(Some(Target::compare(comparison, Expr::Constant(self.value(cursor, column)?))))
    }

    fn set(&self, cursor: &mut Cursor<'_>, column: usize) -> Parsed<Condition> {
        if !cursor.eat("{") {
            return match self.domains[column].is_symbolic() {
                true => Err(cursor.expected("a symbol")),
                false => Ok(Condition::within([cursor.range()?])),
            };
        }
        let mut members = Vec::new();
        while !cursor.eat("}") {
            if !members.is_empty() {
                cursor.expect(",")?;
            }
            members.push(self.value(cursor, column)?);
        }
        Ok(Condition::within(members.into_iter().map(|member| member..=member)))
    }

    /// A symbol that no variable has gives an integer that no symbol has.
    fn value(&self, cursor: &mut Cursor<'_>, column: usize) -> Parsed<i64> {
        match self.domains[column].is_symbolic() {
            false => cursor.integer(),
            true if cursor.at_integer() => Err(cursor.expected("a symbol")),
            true => Ok(self.variables.symbol(cursor.word()?).unwrap_or(-1)),
        }
    }

    /// An integer or a column, plus or minus another.
    fn sum(&self, cursor: &mut Cursor<'_>) -> Parsed<Expr> {
        let first = self.leaf(cursor)?;
        Ok(match () {
            () if cursor.eat_adjacent("+") => Expr::apply(Operator::Add, [first, self.leaf(cursor)?]),
            () if cursor.eat_adjacent("-") => Expr::apply(Operator::Sub, [first, self.leaf(cursor)?]),
            () => first,
        })
    }

    fn leaf(&self, cursor: &mut Cursor<'_>) -> Parsed<Expr> {
        let start = cursor.rest();
        if !cursor.eat("c") {
            return cursor.integer().map(Expr::Constant);
        }
        let column = cursor.count()?;
        match self.domains.get(column) {
            Some(domain) if !domain.is_symbolic() => Ok(Expr::Argument(self.positions[column])),
            _ => Err(Fault::expected("a column of integers that the table has", start)),
        }
    }
}
