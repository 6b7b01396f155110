//! Constraints between values and positions: `element`, `minimum`, `maximum`, their `Arg` forms, `channel` and `circuit`.

use csp_core::Operator::{Eq, Gt, Iff, Imp, Lt, Not};
use csp_core::{
    ArgExtremum, Channel, Circuit, Comparison, Condition, Element, Expr, Extreme, Extremum, Rank, Relation, Target,
};

use super::Constraints;
use crate::xcsp3::fault::Parsed;
use crate::xcsp3::read::formula::{any_of, from_zero};
use crate::xcsp3::read::operands::{Operands, Test};
use crate::xcsp3::xml::Node;

impl Constraints<'_> {
    pub(super) fn element(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        let has = |name| node.child(name).is_some();
        let parts =
            [if has("matrix") { "matrix" } else { "list" }, if has("condition") { "condition" } else { "value" }];
        node.allow_children(&[parts[0], parts[1], "index"])?;
        let (table, target) = (node.required(parts[0])?, node.required(parts[1])?);
        let test = match target.name {
            "value" => Test::Compare(Comparison::Eq, operands.single(target)?),
            _ => operands.condition(target)?,
        };
        let (entries, dimensions) = if table.name == "list" {
            let entries = operands.list(table)?;
            let dimensions = vec![("startIndex", entries.len())];
            (entries, dimensions)
        } else {
            let matrix = operands.matrix(table)?;
            let rows = matrix.cells.len() / matrix.row_length;
            (matrix.cells, vec![("startRowIndex", rows), ("startColIndex", matrix.row_length)])
        };
        let verdicts = || entries.iter().map(|entry| operands.passes(entry, &test)).collect::<Parsed<Vec<Expr>>>();
        let Some(index) = node.child("index") else {
            return self.terms.require_test(any_of(verdicts()?), "");
        };
        let mut indexes = Vec::new();
        for (index, (start, len)) in operands.list_of(index, dimensions.len())?.into_iter().zip(dimensions) {
            indexes.push((from_zero(index, table.number(start, 0)?), len));
        }
        match (rank(index)?, indexes.as_slice()) {
            (Rank::Any, _) => {}
            (rank, [(index, _)]) => self.require_rank(rank, index, verdicts()?, operands)?,
            _ => return Err(index.unsupported("a `rank` in a matrix")),
        }
        let (entries, comparison, value) = match &test {
            Test::Compare(comparison, value) => (entries, *comparison, value.clone()),
            Test::Within(_) | Test::Among(..) => (verdicts()?, Comparison::Eq, Expr::Constant(1)),
        };
        match comparison {
            Comparison::Eq | Comparison::Ne => self.terms.kinds().expect_alike(entries.iter().chain([&value]))?,
            _ => self.terms.kinds().expect_numbers(entries.iter().chain([&value]))?,
        }
        let indexes =
            indexes.into_iter().map(|(index, len)| Ok((self.terms.number(index)?, len))).collect::<Parsed<_>>()?;
        let entries = self.terms.scope.localise_all(entries);
        let element = Element::with_dimensions(entries, indexes, self.terms.scope.localise(value));
        self.terms.require(Relation::Element(element.comparing(comparison)), "")
    }

    /// No entry before the chosen one passes, or for the last rank none after it.
    fn require_rank(&mut self, rank: Rank, index: &Expr, verdicts: Vec<Expr>, operands: Operands<'_>) -> Parsed<()> {
        (0..).zip(verdicts).try_for_each(|(at, passes)| {
            let is_skipped = operands.binary(if rank == Rank::First { Gt } else { Lt }, index, &Expr::Constant(at))?;
            self.terms.require_test(Expr::apply(Imp, [is_skipped, Expr::apply(Not, [passes])]), &format!("item {at}"))
        })
    }

    /// `<minimum>` or `<maximum>`, which in older files may also give the `<index>`.
    pub(super) fn extremum(&mut self, extreme: Extreme, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "index", "condition"])?;
        let list = node.required("list")?;
        if let Some(index) = node.child("index") {
            let test = Test::Compare(Comparison::Eq, operands.single(index)?);
            self.require_position(extreme, rank(index)?, list, test, operands)?;
            if node.child("condition").is_none() {
                return Ok(());
            }
        }
        let list = self.terms.numbers(operands.list(list)?)?;
        let target = self.terms.target(operands.condition(node.required("condition")?)?)?;
        self.terms.require(Relation::Extremum(Extremum::new(extreme, list, target)), "")
    }

    pub(super) fn arg_extremum(&mut self, extreme: Extreme, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "condition"])?;
        let test = operands.condition(node.required("condition")?)?;
        self.require_position(extreme, rank(node)?, node.required("list")?, test, operands)
    }

    fn require_position(
        &mut self,
        extreme: Extreme,
        rank: Rank,
        list: &Node<'_>,
        test: Test,
        operands: Operands<'_>,
    ) -> Parsed<()> {
        let start: i64 = list.number("startIndex", 0)?;
        let items = self.terms.numbers(operands.list(list)?)?;
        let target = match self.terms.target(test)? {
            Target::Compare(comparison, limit) => Target::Compare(comparison, from_zero(limit, start)),
            Target::Within(set) if start == 0 => Target::Within(set),
            Target::Within(set) => {
                let admitted =
                    (0..items.len() as i64).filter(|at| at.checked_add(start).is_some_and(|at| set.holds(at)));
                Target::Within(Condition::within(admitted.map(|at| at..=at)))
            }
        };
        self.terms.require(Relation::ArgExtremum(ArgExtremum::new(extreme, items, target).ranked(rank)), "")
    }

    pub(super) fn channel(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        if let Some(value) = node.child("value") {
            node.allow_children(&["list", "value"])?;
            return self.channel_to_value(node.required("list")?, &operands.single(value)?, operands);
        }
        node.allow_repeated_children("list", &[])?;
        let (forward, inverse) = match node.children.as_slice() {
            [] => (node, node),
            [list] => (list, list),
            [forward, inverse] => (forward, inverse),
            [_, _, third, ..] => return Err(third.invalid("expected at most two lists inside <channel>")),
        };
        let forward_items = self.positions(forward, inverse.number("startIndex", 0)?, operands)?;
        let inverse_items = self.positions(inverse, forward.number("startIndex", 0)?, operands)?;
        self.terms.require(Relation::Channel(Channel::new(forward_items, inverse_items)), "")
    }

    /// Each item is 1 exactly when `value` is its position, and one of them is.
    fn channel_to_value(&mut self, list: &Node<'_>, value: &Expr, operands: Operands<'_>) -> Parsed<()> {
        let (items, start): (_, i32) = (operands.list(list)?, list.number("startIndex", 0)?);
        let positions = i64::from(start)..=i64::from(start) + items.len() as i64 - 1;
        let is_position = operands.passes(value, &Test::Within(Condition::within([positions.clone()])))?;
        self.terms.require_test(is_position, "value")?;
        positions.zip(&items).try_for_each(|(at, item)| {
            let sides =
                [operands.binary(Eq, item, &Expr::Constant(1))?, operands.binary(Eq, value, &Expr::Constant(at))?];
            self.terms.require_test(Expr::apply(Iff, sides), &format!("item {at}"))
        })
    }

    pub(super) fn circuit(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "size"])?;
        let list = node.child_or_self("list")?;
        let start = list.number("startIndex", node.number("startIndex", 0)?)?;
        let mut circuit = Circuit::new(self.positions(list, start, operands)?);
        if let Some(size) = node.child("size") {
            let test =
                operands.arguments_of(size, 1)?.swap_remove(0).into_test().map_err(|fault| fault.within(size))?;
            circuit = circuit.with_size(self.terms.target(test)?);
        }
        self.terms.require(Relation::Circuit(circuit), "")
    }

    /// The items of `list`, which are positions that count from `start`, as operands that count from 0.
    pub(super) fn positions(&mut self, list: &Node<'_>, start: i64, operands: Operands<'_>) -> Parsed<Vec<Expr>> {
        self.terms.numbers(operands.list(list)?.into_iter().map(|item| from_zero(item, start)).collect())
    }
}

fn rank(node: &Node<'_>) -> Parsed<Rank> {
    match node.attribute("rank") {
        None | Some("any") => Ok(Rank::Any),
        Some("first") => Ok(Rank::First),
        Some("last") => Ok(Rank::Last),
        Some(other) => Err(node.invalid(format!("expected `any`, `first` or `last` for `rank`, found `{other}`"))),
    }
}
