//! The total cost as a weighted list, for the objective and for the bound that the top sets.

use std::ops::RangeInclusive;

use csp_core::{Expr, Operator};

use super::formula::text;
use super::plan::spaced;

#[derive(Debug)]
struct Item {
    weight: i128,
    expr: Expr,
    /// The id of each argument.
    ids: Vec<String>,
}

impl Item {
    fn text(&self, expr: &Expr) -> String {
        text(expr, &|position| self.ids[position].clone())
    }
}

/// A constant plus weighted variables and expressions.
#[derive(Debug, Default)]
pub(super) struct Total {
    pub constant: i128,
    items: Vec<Item>,
    /// The most that the items add up to.
    highest: i128,
    /// The sum of their largest absolute values.
    reach: i128,
}

impl Total {
    pub(super) fn add_variable(&mut self, weight: i128, id: String, bounds: RangeInclusive<i64>) {
        self.add(Item { weight, expr: Expr::Argument(0), ids: vec![id] }, bounds);
    }

    /// Adds an expression whose arguments have these ids and stay in these ranges.
    pub(super) fn add_expression(&mut self, weight: i128, expr: &Expr, ids: &[String], ranges: &[RangeInclusive<i64>]) {
        match expr {
            Expr::Constant(constant) => self.constant += weight.saturating_mul((*constant).into()),
            Expr::Apply(Operator::Mul, factors) if let ([Expr::Constant(factor), rest], 1) = (&factors[..], weight) => {
                self.add_expression((*factor).into(), rest, ids, ranges);
            }
            _ => {
                let bounds = expr.bounds(ranges).unwrap_or(i64::MIN..=i64::MAX);
                self.add(Item { weight, expr: expr.clone(), ids: ids.to_vec() }, bounds);
            }
        }
    }

    fn add(&mut self, item: Item, bounds: RangeInclusive<i64>) {
        let [a, b] = [*bounds.start(), *bounds.end()].map(|end| item.weight.saturating_mul(end.into()));
        self.highest = self.highest.saturating_add(a.max(b));
        let largest = a.saturating_abs().max(b.saturating_abs()).max(item.weight.saturating_abs());
        self.reach = self.reach.saturating_add(largest);
        self.items.push(item);
    }

    pub(super) fn is_constant(&self) -> bool {
        self.items.is_empty()
    }

    pub(super) fn highest(&self) -> i128 {
        self.highest.saturating_add(self.constant)
    }

    /// No partial sum of the items is larger than this, in absolute value.
    pub(super) fn reach(&self) -> i128 {
        self.reach
    }

    /// The content of the `<sum>` that keeps the total below `top`.
    pub(super) fn below(&self, top: i128) -> String {
        format!("{} <condition> (le,{}) </condition>", self.list(1), top - 1 - self.constant)
    }

    /// The `<minimize>` or `<maximize>` of the items, without the constant.
    pub(super) fn objective(&self, maximise: bool) -> String {
        let (tag, sign) = if maximise { ("maximize", -1) } else { ("minimize", 1) };
        let item = match self.items.as_slice() {
            [item] if item.weight * sign == 1 => item,
            _ => return format!("<{tag} type=\"sum\"> {} </{tag}>", self.list(sign)),
        };
        let (kind, operands) = match &item.expr {
            Expr::Apply(Operator::Min, operands) => ("minimum", operands),
            Expr::Apply(Operator::Max, operands) => ("maximum", operands),
            Expr::Apply(Operator::NValues, operands) => ("nValues", operands),
            expr => return format!("<{tag}> {} </{tag}>", item.text(expr)),
        };
        format!("<{tag} type=\"{kind}\"> {} </{tag}>", spaced(operands.iter().map(|operand| item.text(operand))))
    }

    fn list(&self, sign: i128) -> String {
        let items = spaced(self.items.iter().map(|item| item.text(&item.expr)));
        format!(
            "<list> {items} </list> <coeffs> {} </coeffs>",
            spaced(self.items.iter().map(|item| item.weight * sign))
        )
    }
}
