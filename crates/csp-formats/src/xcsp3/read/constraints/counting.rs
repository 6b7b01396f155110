//! Constraints that add or count: `sum`, `count`, `nValues`, `cardinality`, `knapsack` and `flow`.

use csp_core::{Cardinality, Comparison, Condition, Count, Expr, NValues, Relation, Sum, Target};

use super::Constraints;
use crate::xcsp3::fault::Parsed;
use crate::xcsp3::read::arguments::Argument;
use crate::xcsp3::read::operands::{Operands, Test};
use crate::xcsp3::xml::Node;

impl Constraints<'_> {
    pub(super) fn sum(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "coeffs", "condition"])?;
        let addends = operands.weighted_list(node.required("list")?, node.child("coeffs"))?;
        self.require_sum(addends, operands.condition(node.required("condition")?)?, "")
    }

    fn require_sum(&mut self, addends: Vec<(i64, Expr)>, test: Test, part: &str) -> Parsed<()> {
        self.terms.kinds().expect_numbers(addends.iter().map(|(_, item)| item))?;
        let localise = |(weight, item)| (weight, self.terms.scope.localise(item));
        let mut addends: Vec<(i64, Expr)> = addends.into_iter().map(localise).collect();
        let condition = match self.terms.target(test)? {
            Target::Within(condition) => condition,
            Target::Compare(comparison, limit) => {
                addends.push((-1, limit));
                Condition::new(comparison, 0)
            }
        };
        self.terms.require(Relation::Sum(Sum::new(addends, condition)), part)
    }

    pub(super) fn count(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "values", "condition"])?;
        let values = operands.list_with_ranges(node.required("values")?)?;
        let list = self.terms.alike(operands.list(node.required("list")?)?, &values)?;
        let values = self.terms.scope.localise_all(values);
        let target = self.terms.target(operands.condition(node.required("condition")?)?)?;
        self.terms.require(Relation::Count(Count::new(list, values, target)), "")
    }

    pub(super) fn n_values(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        if let Some(second) = node.children_named("list").nth(1) {
            return Err(second.unsupported("<nValues> on several lists"));
        }
        node.allow_children(&["list", "except", "condition"])?;
        let excepted = operands.values(node.child("except"))?;
        operands.budget.store(excepted.len())?;
        let list = self.terms.alike(operands.list(node.required("list")?)?, &excepted)?;
        let relation = NValues::new(list, self.terms.target(operands.condition(node.required("condition")?)?)?);
        self.terms.require(Relation::NValues(relation.except(operands.integers(&excepted)?)), "")
    }

    pub(super) fn cardinality(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        let values = node.required("values")?;
        let (is_closed, values) = (values.flag("closed", false)?, operands.list_with_ranges(values)?);
        let mut require = |list: Vec<Expr>, tests: Vec<Test>, part: &str| {
            let list = self.terms.alike(list, &values)?;
            let occurrence =
                |(value, test)| Ok((self.terms.scope.localise(operands.copy(value)?), self.terms.target(test)?));
            let relation =
                Cardinality::new(list, values.iter().zip(tests).map(occurrence).collect::<Parsed<Vec<_>>>()?);
            self.terms.require(Relation::Cardinality(if is_closed { relation.closed() } else { relation }), part)
        };
        let Some(matrix) = node.child("matrix") else {
            node.allow_children(&["list", "values", "occurs"])?;
            let occurs = node.required("occurs")?;
            let tests = operands.arguments_of(occurs, values.len())?.into_iter().map(Argument::into_test);
            let tests = tests.collect::<Parsed<_>>().map_err(|fault| fault.within(occurs))?;
            return require(operands.list(node.required("list")?)?, tests, "");
        };
        node.allow_children(&["matrix", "values", "rowOccurs", "colOccurs"])?;
        let matrix = operands.matrix(matrix)?;
        let sides: [(&str, &str, Vec<Vec<Expr>>); 2] =
            [("row", "rowOccurs", matrix.rows().collect()), ("column", "colOccurs", matrix.columns().collect())];
        for (side, occurs, lines) in sides {
            let occurs = node.required(occurs)?;
            let counts = operands.tuples(occurs, values.len())?;
            occurs.expect_items(lines.len(), counts.len())?;
            for (at, (line, counts)) in lines.into_iter().zip(counts).enumerate() {
                let tests = counts.into_iter().map(|count| Test::Compare(Comparison::Eq, count));
                require(line, tests.collect(), &format!("{side} {at}"))?;
            }
        }
        Ok(())
    }

    /// Two sums. The limit on the weights is the first `<condition>`, or in older files `<limit>`.
    pub(super) fn knapsack(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_repeated_children("condition", &["list", "weights", "profits", "limit"])?;
        let conditions: Vec<&Node<'_>> =
            node.child("limit").into_iter().chain(node.children_named("condition")).collect();
        let [limit, profit] = conditions[..] else {
            return Err(node.invalid("expected one <condition> for the weights and one for the profits"));
        };
        let limit = match operands.arguments_of(limit, 1)?.swap_remove(0) {
            Argument::Operand(most) if limit.name == "limit" => Test::Compare(Comparison::Le, most),
            _ => operands.condition(limit)?,
        };
        for (part, test) in [("weights", limit), ("profits", operands.condition(profit)?)] {
            let addends = operands.weighted_list(node.required("list")?, Some(node.required(part)?))?;
            self.require_sum(addends, test, part)?;
        }
        Ok(())
    }

    /// A sum for each node, whose balance is what leaves it less what enters it, and one for the cost.
    pub(super) fn flow(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "balance", "arcs", "weights", "condition"])?;
        let (list, arcs) = (node.required("list")?, node.required("arcs")?);
        let balances = operands.list(node.required("balance")?)?;
        let ends = operands.constants(operands.tuples(arcs, 2)?.concat()).map_err(|fault| fault.within(arcs))?;
        let flows = operands.list_of(list, ends.len() / 2)?;
        // Nodes count from 0, or else from the least that an arc names.
        let is_from_zero = ends.iter().all(|end| (0..balances.len() as i64).contains(end));
        let first = if is_from_zero { 0 } else { ends.iter().copied().min().unwrap_or(0) };
        let mut sums = vec![Vec::new(); balances.len()];
        for (flow, ends) in flows.iter().zip(ends.chunks(2)) {
            for (sign, end) in [1, -1].into_iter().zip(ends) {
                let sum = usize::try_from(end.abs_diff(first)).ok().and_then(|at| sums.get_mut(at));
                let sum = sum.ok_or_else(|| arcs.invalid(format!("expected a balance for the node {end}")))?;
                sum.push((sign, operands.copy(flow)?));
            }
        }
        for (at, (addends, balance)) in sums.into_iter().zip(balances).enumerate() {
            let part = format!("node {}", i128::from(first) + at as i128);
            self.require_sum(addends, Test::Compare(Comparison::Eq, balance), &part)?;
        }
        if node.child("weights").is_none() && node.child("condition").is_none() {
            return Ok(());
        }
        let addends = operands.weighted_list(list, Some(node.required("weights")?))?;
        self.require_sum(addends, operands.condition(node.required("condition")?)?, "cost")
    }
}
