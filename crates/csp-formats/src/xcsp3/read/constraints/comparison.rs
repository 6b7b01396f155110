//! Constraints that compare items or lists: `allDifferent`, `allEqual`, `ordered`, `lex` and `precedence`.

use csp_core::Operator::{Add, And, Eq, Or};
use csp_core::{AllDifferent, Comparison, DifferentLists, Domain, Expr, Lex, NValues, Precedence, Relation, Target};

use super::Constraints;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::read::operands::{Operands, comparison};
use crate::xcsp3::xml::Node;

impl Constraints<'_> {
    pub(super) fn all_different(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        if node.children_named("list").count() > 1 {
            return self.different_lists(node, operands);
        }
        node.allow_children(&[if node.child("matrix").is_some() { "matrix" } else { "list" }, "except"])?;
        let excepted = operands.values(node.child("except"))?;
        let exceptions = operands.integers(&excepted)?;
        let mut differ = |list: Vec<Expr>, part: &str| {
            operands.budget.store(exceptions.len())?;
            let relation = AllDifferent::new(self.terms.alike(list, &excepted)?);
            self.terms.require(Relation::AllDifferent(relation.except(exceptions.iter().copied())), part)
        };
        let Some(matrix) = node.child("matrix") else {
            return differ(operands.list(node.child_or_self("list")?)?, "");
        };
        let matrix = operands.matrix(matrix)?;
        matrix.rows().enumerate().try_for_each(|(at, row)| differ(row, &format!("row {at}")))?;
        matrix.columns().enumerate().try_for_each(|(at, column)| differ(column, &format!("column {at}")))
    }

    fn different_lists(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_repeated_children("list", &["except"])?;
        let lists = lists(node, operands)?;
        let excepted = node.child("except").map(|part| operands.tuples(part, lists[0].len())).transpose()?;
        let excepted = excepted.unwrap_or_default();
        for column in 0..lists[0].len() {
            self.terms.kinds().expect_alike(lists.iter().chain(&excepted).map(|list| &list[column]))?;
        }
        let exceptions = excepted.iter().map(|tuple| operands.integers(tuple)).collect::<Parsed<Vec<_>>>()?;
        operands.budget.store(exceptions.len() * (lists[0].len() + 3))?;
        let relation = DifferentLists::new(lists.into_iter().map(|list| self.terms.scope.localise_all(list)));
        self.terms.require(Relation::DifferentLists(relation.except(exceptions)), "")
    }

    /// Without exceptions this is a chain of equalities, which loses nothing.
    pub(super) fn all_equal(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        if node.children_named("list").count() > 1 {
            return self.equal_lists(node, operands);
        }
        node.allow_children(&["list", "except"])?;
        let list = operands.list(node.child_or_self("list")?)?;
        let excepted = operands.values(node.child("except"))?;
        if excepted.is_empty() {
            return list.windows(2).enumerate().try_for_each(|(at, pair)| {
                self.terms.require_test(operands.binary(Eq, &pair[0], &pair[1])?, &format!("items {at} and {}", at + 1))
            });
        }
        operands.budget.store(excepted.len())?;
        let at_most_one = Target::compare(Comparison::Le, Expr::Constant(1));
        let relation = NValues::new(self.terms.alike(list, &excepted)?, at_most_one);
        self.terms.require(Relation::NValues(relation.except(operands.integers(&excepted)?)), "")
    }

    fn equal_lists(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_repeated_children("list", &["except"])?;
        let lists = lists(node, operands)?;
        let excepted = node.child("except").map(|part| operands.tuples(part, lists[0].len())).transpose()?;
        let equalities = |a: &[Expr], b: &[Expr]| -> Parsed<Vec<Expr>> {
            a.iter().zip(b).map(|(a, b)| operands.binary(Eq, a, b)).collect()
        };
        let Some(excepted) = excepted else {
            for (at, pair) in lists.windows(2).enumerate() {
                for (column, test) in equalities(&pair[0], &pair[1])?.into_iter().enumerate() {
                    self.terms.require_test(test, &format!("lists {at} and {}, item {column}", at + 1))?;
                }
            }
            return Ok(());
        };
        // An excepted list would break a chain, so every pair is compared.
        for (second, first) in (0..lists.len()).flat_map(|second| (0..second).map(move |first| (second, first))) {
            let (a, b) = (&lists[first], &lists[second]);
            let ways = [(a, b)].into_iter().chain(excepted.iter().flat_map(|tuple| [(a, tuple), (b, tuple)]));
            let ways = ways.map(|(a, b)| Ok(Expr::Apply(And, equalities(a, b)?))).collect::<Parsed<_>>()?;
            self.terms.require_test(Expr::Apply(Or, ways), &format!("lists {first} and {second}"))?;
        }
        Ok(())
    }

    pub(super) fn ordered(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        if node.children_named("list").count() > 1 || node.child("matrix").is_some() {
            return self.lex(node, operands);
        }
        node.allow_children(&["list", "lengths", "operator"])?;
        let list = operands.list(node.child_or_self("list")?)?;
        let steps = list.len().saturating_sub(1);
        let lengths = node.child("lengths").map(|lengths| operands.list_of(lengths, steps)).transpose()?;
        let operator = order(node, operands)?.into();
        for step in 0..steps {
            let start = match &lengths {
                Some(lengths) => operands.binary(Add, &list[step], &lengths[step])?,
                None => list[step].clone(),
            };
            let test = operands.binary(operator, &start, &list[step + 1])?;
            self.terms.require_test(test, &format!("items {step} and {}", step + 1))?;
        }
        Ok(())
    }

    pub(super) fn lex(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        let order = order(node, operands)?;
        let mut chain = |mut lists: Vec<Vec<Expr>>, part: &str| {
            if matches!(order, Comparison::Ge | Comparison::Gt) {
                lists.reverse();
            }
            let lex = Lex::new(lists.into_iter().map(|list| self.terms.numbers(list)).collect::<Parsed<Vec<_>>>()?);
            let is_strict = matches!(order, Comparison::Lt | Comparison::Gt);
            self.terms.require(Relation::Lex(if is_strict { lex.strict() } else { lex }), part)
        };
        let Some(matrix) = node.child("matrix") else {
            node.allow_repeated_children("list", &["operator"])?;
            return chain(lists(node, operands)?, "");
        };
        node.allow_children(&["matrix", "operator"])?;
        let matrix = operands.matrix(matrix)?;
        chain(matrix.rows().collect(), "rows")?;
        chain(matrix.columns().collect(), "columns")
    }

    pub(super) fn precedence(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "values"])?;
        let list = node.child_or_self("list")?;
        let given = operands.values(node.child("values"))?;
        let (values, is_covered) = match node.child("values") {
            Some(values) => (operands.integers(&given)?, values.flag("covered", false)?),
            None => (values_of_domains(list, operands)?, false),
        };
        operands.budget.store(values.len())?;
        let relation = Precedence::new(self.terms.alike(operands.list(list)?, &given)?, values);
        self.terms.require(Relation::Precedence(if is_covered { relation.covered() } else { relation }), "")
    }
}

/// Every integer that some variable of `list` can take, in increasing order.
fn values_of_domains(list: &Node<'_>, operands: Operands<'_>) -> Parsed<Vec<i64>> {
    let mut variables = operands.variables(list)?;
    variables.sort_unstable_by_key(|&variable| operands.variables.domain_id(variable));
    variables.dedup_by_key(|variable| operands.variables.domain_id(*variable));
    let domains = variables.iter().map(|&variable| operands.variables.domain(variable));
    if domains.clone().any(Domain::is_symbolic) {
        return Err(Fault::invalid("expected <values> inside <precedence>, since symbols have no order"));
    }
    domains.clone().try_for_each(|domain| operands.budget.work(domain.len()))?;
    Ok(Domain::from_ranges(domains.flat_map(Domain::runs)).integers().collect())
}

/// The lists of `node`: at least one, not empty, and all of one length.
fn lists(node: &Node<'_>, operands: Operands<'_>) -> Parsed<Vec<Vec<Expr>>> {
    let first = operands.list(node.required("list")?)?;
    let len = first.len();
    if len == 0 {
        return Err(node.invalid(format!("expected lists that are not empty inside <{}>", node.name)));
    }
    [Ok(first)].into_iter().chain(node.children_named("list").skip(1).map(|list| operands.list_of(list, len))).collect()
}

/// The comparison of `<ordered>` or `<lex>`, from `<operator>` or the older attribute `case`.
fn order(node: &Node<'_>, operands: Operands<'_>) -> Parsed<Comparison> {
    Ok(match (node.attribute("case"), node.child("operator")) {
        (None, Some(operator)) => {
            let word = operands.word(operator)?;
            let order = comparison(word).ok().filter(|order| !matches!(order, Comparison::Eq | Comparison::Ne));
            order.ok_or_else(|| Fault::expected("one of `lt le ge gt`", word).within(operator))?
        }
        (Some("increasing"), None) => Comparison::Le,
        (Some("strictlyIncreasing"), None) => Comparison::Lt,
        (Some("decreasing"), None) => Comparison::Ge,
        (Some("strictlyDecreasing"), None) => Comparison::Gt,
        _ => return Err(node.invalid(format!("expected either <operator> or a known `case` in <{}>", node.name))),
    })
}
