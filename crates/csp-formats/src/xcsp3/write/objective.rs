//! The total cost as a weighted list, for the objective and for the bound that the top sets.

use std::ops::RangeInclusive;

use csp_core::{Expr, Goal, Network, Operator};

use super::formula::text;
use super::plan::spaced;
use crate::xcsp3::names::Names;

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

    /// The element `tag` that optimises the expression, without its weight.
    fn objective(&self, tag: &str) -> String {
        let (kind, operands) = match &self.expr {
            Expr::Apply(Operator::Add, operands) => ("sum", operands),
            Expr::Apply(Operator::Min, operands) => ("minimum", operands),
            Expr::Apply(Operator::Max, operands) => ("maximum", operands),
            Expr::Apply(Operator::NValues, operands) => ("nValues", operands),
            expr => return format!("<{tag}> {} </{tag}>", self.text(expr)),
        };
        format!("<{tag} type=\"{kind}\"> {} </{tag}>", spaced(operands.iter().map(|operand| self.text(operand))))
    }
}

/// Whether the network has ranked goals, and nothing else costs or bounds the cost.
pub(super) fn is_only_ranked(network: &Network) -> bool {
    if network.ranked_goals().is_empty() || !network.top().is_forbidden() {
        return false;
    }
    // Terms may have been added or dropped since, so the goals are added again to the bare variables.
    let mut alone = Network::new();
    let is_rebuilt =
        network.variables().all(|x| alone.add_variable(network.variable_name(x), network.domain(x).clone()).is_ok())
            && alone.add_goals(network.ranked_goals().iter().cloned()).is_ok();
    let soft_scopes = |network: &Network| -> Vec<_> {
        network.terms().filter(|&(id, _)| !network.is_hard_term(id)).map(|(_, term)| term.scope().to_vec()).collect()
    };
    is_rebuilt && alone.units() == network.units() && soft_scopes(&alone) == soft_scopes(network)
}

/// The `<minimize>` or `<maximize>` of one goal.
pub(super) fn of_goal(goal: &Goal, names: &Names) -> String {
    let ids = goal.scope().iter().map(|&variable| names.id(variable).to_owned()).collect();
    Item { weight: 1, expr: goal.expr().clone(), ids }.objective(if goal.is_maximised() {
        "maximize"
    } else {
        "minimize"
    })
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
        match self.items.as_slice() {
            [item] if item.weight * sign == 1 => item.objective(tag),
            _ => format!("<{tag} type=\"sum\"> {} </{tag}>", self.list(sign)),
        }
    }

    fn list(&self, sign: i128) -> String {
        let items = spaced(self.items.iter().map(|item| item.text(&item.expr)));
        format!(
            "<list> {items} </list> <coeffs> {} </coeffs>",
            spaced(self.items.iter().map(|item| item.weight * sign))
        )
    }
}
