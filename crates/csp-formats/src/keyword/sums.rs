//! The keywords that add up a weight of each variable's value, or take the largest.

use std::collections::BTreeMap;

use csp_core::{
    Comparison, Condition, Cost, CostExpression, CostFunction, Domain, Expr, Growth, Operator, Relation, SoftSum, Sum,
    Term, VarId, Violation,
};

use super::Parameters;
use super::cardinality::{counts, half};
use super::operands::{Comparable, Places, is_at, position, positions};
use super::parameters::GROWTHS;
use crate::ReadError;
use crate::builder::Builder;

/// The weights of some values of one variable, by position. Any other value weighs nothing.
type Weights = BTreeMap<i64, i64>;
type Addends = Vec<(i64, Expr)>;

const WEIGHT: &str = "an integer weight";

/// `clique`: at most so many variables take one of their listed values.
pub(super) fn clique(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let most = from.field("rhs")?.integer("the most variables that may take a listed value")?;
    let weights = from.field("values")?.items(Some(scope.len()), |from| from.list(Parameters::value).map(counted))?;
    Ok(vec![hard(scope, &weights, Condition::new(Comparison::Le, most), from.builder())?])
}

/// `knapsack`: the weights of the variables that take their second value reach a capacity.
pub(super) fn knapsack(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let reached = capacity(from)?;
    let weights = from.field("weights")?.items(Some(scope.len()), |from| Ok([(1, from.integer(WEIGHT)?)].into()))?;
    if from.builder().sizes(scope).iter().any(|&size| size > 2) {
        return Err(ReadError::malformed("`knapsack` needs variables of two values"));
    }
    Ok(vec![hard(scope, &weights, reached, from.builder())?])
}

/// `knapsackc`: a knapsack, and lists of assignments of which at most one may hold.
pub(super) fn knapsack_with_cliques(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (mut terms, places) = (knapsack(scope, from)?, Places::new(scope));
    for clique in from.field("cliques")?.list(|from| from.rows(|from| Ok((places.read(from)?, from.value()?))))? {
        let mut members: BTreeMap<VarId, Weights> = BTreeMap::new();
        for (at, value) in clique {
            members.entry(scope[at]).or_default().insert(value, 1);
        }
        let (variables, weights): (Vec<VarId>, Vec<Weights>) = members.into_iter().unzip();
        terms.push(hard(&variables, &weights, Condition::new(Comparison::Le, 1), from.builder())?);
    }
    Ok(terms)
}

/// `knapsackp`: the weights of the values taken, which are listed for each variable, reach a capacity.
pub(super) fn knapsack_of_values(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let reached = capacity(from)?;
    let weights = from.field("weights")?.items(Some(scope.len()), |from| {
        let mut weights = Weights::new();
        from.rows(|from| add_weight(&mut weights, from))?;
        Ok(weights)
    })?;
    Ok(vec![hard(scope, &weights, reached, from.builder())?])
}

/// `knapsackv`: the same with one list, whose rows name the variable.
pub(super) fn knapsack_of_triples(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (reached, places, mut weights) = (capacity(from)?, Places::new(scope), vec![Weights::new(); scope.len()]);
    from.field("weightedvalues")?.rows(|from| add_weight(&mut weights[places.read(from)?], from))?;
    Ok(vec![hard(scope, &weights, reached, from.builder())?])
}

fn capacity(from: &mut impl Parameters) -> Result<Condition, ReadError> {
    Ok(Condition::new(Comparison::Ge, from.field("capacity")?.integer("an integer capacity")?))
}

/// Reads a value and its weight. The weights of a value that is listed twice add up.
fn add_weight(weights: &mut Weights, from: &mut impl Parameters) -> Result<(), ReadError> {
    let total = weights.entry(from.value()?).or_default();
    let overflow = || ReadError::unsupported("the weights add up to more than 64 bits hold");
    *total = total.checked_add(from.integer(WEIGHT)?).ok_or_else(overflow)?;
    Ok(())
}

/// `samong`: the number of variables that take a listed value should lie within bounds.
pub(super) fn among(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (measure, within) = (from.measure(&[("var", Growth::Linear)])?, within(from)?);
    Ok(vec![soft(scope, among_addends(scope, from)?, within, measure)])
}

/// `wamong`: the same with other metrics, and its parameters in another order.
pub(super) fn weighted_among(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (measure, addends) = (from.measure(GROWTHS)?, among_addends(scope, from)?);
    Ok(vec![soft(scope, addends, within(from)?, measure)])
}

/// `wvaramong`: the last variable should count the others that take a listed value. Any miss costs the same.
pub(super) fn variable_among(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let ((_, weight), (counted, last)) = (from.measure(GROWTHS)?, split_last(scope, from.builder())?);
    let addends = among_addends(counted, from)?.into_iter().chain([last]).collect();
    Ok(vec![soft(scope, addends, Condition::new(Comparison::Eq, 0), (Growth::Constant, weight))])
}

fn within(from: &mut impl Parameters) -> Result<Condition, ReadError> {
    let fewest = from.field("min")?.integer("the fewest occurrences")?;
    Ok(Condition::within([counts(fewest, from.field("max")?.integer("the most occurrences")?)?]))
}

fn among_addends(scope: &[VarId], from: &mut impl Parameters) -> Result<Addends, ReadError> {
    let weights = counted(from.field("values")?.list(Parameters::value)?);
    addends(scope, std::iter::repeat(&weights), from.builder())
}

fn counted(values: Vec<i64>) -> Weights {
    values.into_iter().map(|value| (value, 1)).collect()
}

/// `wsum`: the sum of the positions should compare with an integer.
pub(super) fn sum(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (measure, condition) = (from.measure(GROWTHS)?, condition(from)?);
    Ok(vec![soft(scope, positions(scope, from.builder())?.into_iter().map(|x| (1, x)).collect(), condition, measure)])
}

/// `wvarsum`: the sum of the positions should compare with that of the last variable.
pub(super) fn variable_sum(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (measure, condition) = (from.measure(GROWTHS)?, Condition::new(from.comparator()?, 0));
    let (summed, last) = split_last(scope, from.builder())?;
    let addends = positions(summed, from.builder())?.into_iter().map(|x| (1, x)).chain([last]);
    Ok(vec![soft(scope, addends.collect(), condition, measure)])
}

/// `woverlap`: the number of places at which both halves of the scope agree, on a value other than the first, should
/// compare with an integer.
pub(super) fn overlap(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (measure, condition) = (from.measure(GROWTHS)?, condition(from)?);
    let values = Comparable::by_position(scope, from.builder())?;
    let (first, second) = values.operands.split_at(half(scope)?);
    let agree = |(x, y): (&Expr, &Expr)| {
        let is_used = Expr::apply(Operator::Ne, [x.clone(), Expr::Constant(values.integer(0))]);
        (1, Expr::apply(Operator::And, [Expr::apply(Operator::Eq, [x.clone(), y.clone()]), is_used]))
    };
    Ok(vec![soft(scope, first.iter().zip(second).map(agree).collect(), condition, measure)])
}

fn condition(from: &mut impl Parameters) -> Result<Condition, ReadError> {
    Ok(Condition::new(from.comparator()?, from.field("to")?.integer("an integer to compare with")?))
}

/// The variables before the last, and the addend that subtracts the last.
fn split_last<'s>(scope: &'s [VarId], builder: &mut Builder) -> Result<(&'s [VarId], (i64, Expr)), ReadError> {
    let (&last, others) = scope.split_last().ok_or_else(|| ReadError::malformed("this keyword needs a variable"))?;
    Ok((others, (-1, position(others.len(), last, builder)?)))
}

/// `max`: the largest of the costs of the values taken.
pub(super) fn maximum(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (default, places) = (from.field("defaultcost")?.cost()?, Places::new(scope));
    let mut listed: Vec<BTreeMap<i64, Cost>> = vec![BTreeMap::new(); scope.len()];
    from.field("tuples")?.rows(|from| Ok(listed[places.read(from)?].insert(from.value()?, from.cost()?)))?;
    let (mut terms, mut charges) = (Vec::new(), vec![Expr::Constant(0)]);
    for (at, (&variable, costs)) in scope.iter().zip(listed).enumerate() {
        let domain = from.builder().network.domain(variable);
        let is_unlisted = |at| Expr::apply(Operator::Not, [is_at(at, domain, costs.keys().copied())]);
        let groups = grouped(costs.iter().map(|(&value, &cost)| (value, cost)));
        let tests = |at| groups.iter().map(move |(&cost, values)| (cost, is_at(at, domain, values.iter().copied())));
        // Each test is needed once on the whole scope, and once on its variable alone.
        let both = tests(at).zip(tests(0)).map(|((cost, whole), (_, alone))| (cost, whole, alone));
        for (cost, whole, alone) in both.chain([(default, is_unlisted(at), is_unlisted(0))]) {
            match i64::try_from(cost.get()) {
                Ok(0) => {}
                Ok(cost) => charges.push(Expr::apply(Operator::Mul, [Expr::Constant(cost), whole])),
                Err(_) if cost.is_forbidden() => {
                    terms.push(Term::hard([variable], Relation::expression(Expr::apply(Operator::Not, [alone]))));
                }
                Err(_) => return Err(ReadError::unsupported("a cost of `max` needs more than 63 bits")),
            }
        }
    }
    let largest = CostExpression::new(Expr::Apply(Operator::Max, charges), 0);
    terms.push(Term::function(scope.to_vec(), CostFunction::Expression(largest)));
    Ok(terms)
}

/// The values that have each weight.
fn grouped<W: Ord>(weights: impl Iterator<Item = (i64, W)>) -> BTreeMap<W, Vec<i64>> {
    let mut groups: BTreeMap<W, Vec<i64>> = BTreeMap::new();
    weights.for_each(|(value, weight)| groups.entry(weight).or_default().push(value));
    groups
}

fn hard(scope: &[VarId], weights: &[Weights], condition: Condition, builder: &mut Builder) -> Result<Term, ReadError> {
    Ok(Term::hard(scope.to_vec(), Relation::Sum(Sum::new(addends(scope, weights.iter(), builder)?, condition))))
}

fn soft(scope: &[VarId], addends: Addends, condition: Condition, (growth, weight): (Growth, Cost)) -> Term {
    let function = SoftSum::new(Sum::new(addends, condition), growth, weight);
    Term::function(scope.to_vec(), CostFunction::violation(Violation::Sum(function)))
}

/// The total weight of the values that `scope` takes. toulbar2 saves a linear constraint as a weight for each value,
/// and engines reason better on the coefficients, so those are recovered.
fn addends<'w>(
    scope: &[VarId],
    weights: impl Iterator<Item = &'w Weights>,
    builder: &mut Builder,
) -> Result<Addends, ReadError> {
    /// A listed value takes as much memory as this many costs.
    const ENTRIES_PER_VALUE: usize = 4;
    let (mut addends, mut constant) = (Vec::new(), 0i64);
    for (at, (&variable, weights)) in scope.iter().zip(weights).enumerate() {
        builder.store(ENTRIES_PER_VALUE * weights.len())?;
        let domain = builder.network.domain(variable);
        let line = as_line(domain, weights).and_then(|(slope, base)| Some((slope, constant.checked_add(base)?)));
        if let Some((slope, total)) = line {
            addends.push((slope, Expr::Argument(at)));
            constant = total;
        } else {
            let groups =
                grouped(weights.iter().map(|(&value, &weight)| (value, weight)).filter(|&(_, weight)| weight != 0));
            addends.extend(groups.into_iter().map(|(weight, values)| (weight, is_at(at, domain, values))));
        }
    }
    addends.extend((constant != 0).then_some((constant, Expr::Constant(1))));
    Ok(addends)
}

/// The slope and the intercept, if the weights are a linear function of the integers of `domain`.
fn as_line(domain: &Domain, weights: &Weights) -> Option<(i64, i64)> {
    // A line that is not flat is 0 at one value at most.
    (domain.len() <= weights.len() + 1).then_some(())?;
    let point = |at: usize| (domain.integer(at), weights.get(&(at as i64)).copied().unwrap_or(0));
    let (first, last) = (point(0), point(domain.len() - 1));
    let slope = last.1.checked_sub(first.1)?.checked_div(last.0.checked_sub(first.0)?).unwrap_or(0);
    let base = first.1.checked_sub(slope.checked_mul(first.0)?)?;
    let is_on_line =
        |(integer, weight): (i64, i64)| slope.checked_mul(integer).and_then(|y| y.checked_add(base)) == Some(weight);
    (0..domain.len()).map(point).all(is_on_line).then_some((slope, base))
}
