//! The keywords that count how often each value occurs: all-different, global cardinality and same.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use csp_core::{
    AllDifferent, Body, Cardinality, Cost, CostFunction, Expr, Growth, Operator, Quota, Relation, SoftCardinality,
    Target, Term, VarId, Violation,
};

use super::operands::{Comparable, Places, all_names, is_unnamed, misaligned_name, positions};
use super::parameters::GROWTHS;
use super::{Global, Parameters};
use crate::ReadError;
use crate::builder::Builder;
use crate::error::quoted;

/// The set of metrics that a spelling of a keyword takes.
#[derive(Clone, Copy)]
pub(crate) enum Measures {
    /// `salldiff` and `sgcc`.
    Flow,
    /// The spellings that end in `dp` or `kp`, which charge each value for the distance from its quota.
    Linear,
    /// The spellings that start with `w`, which charge each value as one of the [`GROWTHS`] says.
    Growing,
}

const LINEAR: &[(&str, Growth)] =
    &[("var", Growth::Linear), ("hard", Growth::Linear), ("hardeq", Growth::Linear), ("hardge", Growth::Linear)];

/// `alldiff`: names differ, but for some values. Further costs are due for each use of a value that is left over.
pub(super) fn all_different(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let exceptions = if from.optional_field("exceptedvalues")? { from.list(Parameters::value)? } else { Vec::new() };
    let prices = if from.optional_field("deltacosts")? { prices(from)? } else { Vec::new() };
    if let Some(&value) = exceptions.first()
        && let Some(position) = dumped_positions(scope, from.builder())?.filter(|all| all.get(&value) != Some(&value))
    {
        let hint =
            position.get(&value).map_or(String::new(), |position| format!(", so write {position} for `v{value}`"));
        from.warn(format!("excepted values are positions, though pytoulbar2 saves the values themselves{hint}"));
    }
    let names = Comparable::by_name(scope, from.builder())?;
    let relation = AllDifferent::new(names.operands.clone()).except(exceptions.iter().map(|&at| names.integer(at)));
    let quota = |&(value, price): &(i64, Cost)| {
        let uses = if exceptions.contains(&value) { scope.len() as i64 } else { 1 };
        (names.integer(value), Quota::new(uses..=uses, price, Cost::ZERO))
    };
    let mut terms = vec![Term::hard(scope.to_vec(), Relation::AllDifferent(relation))];
    if !prices.is_empty() {
        terms.push(term(scope, SoftCardinality::new(names.operands.clone(), prices.iter().map(quota), Growth::Linear)));
    }
    Ok(terms)
}

/// `gcc`: some names occur within their bounds.
pub(super) fn cardinality(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let bounds = bounds(from, |_| Ok(()))?;
    // Only pytoulbar2 spells the field with a capital. It saves the values themselves, where positions are due.
    let is_dumped = from.named_field("deltaCosts")?;
    // Depending on the domains, toulbar2 charges them for each use of a value, for each use left over, or not at all.
    if (is_dumped || from.optional_field("deltacosts")?) && !prices(from)?.is_empty() {
        return Err(ReadError::unsupported(
            "the `deltacosts` of `gcc` are not supported; save the model before solving it",
        ));
    }
    let dumped = if is_dumped { dumped_positions(scope, from.builder())? } else { None };
    let names = Comparable::by_name(scope, from.builder())?;
    let integer = |value: i64| names.integer(dumped.as_ref().map_or(value, |all| all.get(&value).map_or(-1, |&at| at)));
    let occurrences = bounds
        .into_iter()
        .map(|(value, (counts, ()))| (Expr::Constant(integer(value)), Target::between(*counts.start(), *counts.end())));
    Ok(vec![Term::hard(scope.to_vec(), Relation::Cardinality(Cardinality::new(names.operands.clone(), occurrences)))])
}

fn prices(from: &mut impl Parameters) -> Result<Vec<(i64, Cost)>, ReadError> {
    from.rows(|from| Ok((from.value()?, from.cost()?)))
}

/// The position of each integer, if all values have names such as `v3`, which is what pytoulbar2 calls the integer 3.
fn dumped_positions(scope: &[VarId], builder: &mut Builder) -> Result<Option<BTreeMap<i64, i64>>, ReadError> {
    if scope.iter().all(|&variable| is_unnamed(builder.network.domain(variable))) {
        return Ok(None);
    }
    let integer = |(name, at): (String, i64)| Some((name.strip_prefix('v')?.parse().ok()?, at));
    Ok(all_names(scope, builder)?.into_iter().zip(0..).map(integer).collect())
}

/// `salldiff` in all its spellings.
pub(super) fn soft_all_different(
    scope: &[VarId],
    measures: Measures,
    from: &mut impl Parameters,
) -> Result<Global, ReadError> {
    let (pairs, changes) = (Growth::Triangular, Growth::Linear);
    let flow =
        [("var", (changes, false)), ("hard", (changes, false)), ("dec", (pairs, false)), ("decbi", (pairs, true))];
    let ((growth, is_decomposed), weight) = match measures {
        Measures::Flow => from.measure(&flow)?,
        Measures::Linear => from.measure(LINEAR).map(|(growth, weight)| ((growth, false), weight))?,
        Measures::Growing => from.measure(GROWTHS).map(|(growth, weight)| ((growth, false), weight))?,
    };
    if let Some(name) = misaligned_name(scope, from.builder())? {
        let name = quoted(name.as_bytes());
        from.warn(format!(
            "this all-different compares positions, so two variables may both take {name}; `alldiff` compares names"
        ));
    }
    let operands = Comparable::by_position(scope, from.builder())?.operands;
    let terms = vec![term(scope, SoftCardinality::all_different(operands, growth, weight))];
    Ok(Global { terms, is_decomposed, offset: 0 })
}

/// Adds a soft all-different that counts equal pairs, as a term for each pair.
pub(super) fn add_pairs(whole: &Term, builder: &mut Builder) -> Result<(), ReadError> {
    let Body::Function(CostFunction::Violation(violation)) = whole.body() else { return Ok(()) };
    let Violation::Cardinality(function) = &**violation else { return Ok(()) };
    let plain = Relation::expression(Expr::apply(Operator::Ne, [0, 1].map(Expr::Argument)));
    for (at, &first) in whole.scope().iter().enumerate() {
        for &second in &whole.scope()[at + 1..] {
            let differ = if builder.network.domain(first) == builder.network.domain(second) {
                plain.clone()
            } else {
                Relation::expression(Expr::Apply(Operator::Ne, positions(&[first, second], builder)?))
            };
            builder.add_term(Term::soft([first, second], differ, function.other_quota().excess()))?;
        }
    }
    Ok(())
}

/// `sgcc` in all its spellings.
pub(super) fn soft_cardinality(
    scope: &[VarId],
    measures: Measures,
    from: &mut impl Parameters,
) -> Result<Vec<Term>, ReadError> {
    #[derive(Clone, Copy, PartialEq)]
    enum Metric {
        /// The number of variables that must change.
        Changes,
        EachValue(Growth),
        /// Each value has its own two weights.
        OwnWeights,
    }
    let flow = [("var", Metric::Changes), ("dec", Metric::EachValue(Growth::Linear)), ("wdec", Metric::OwnWeights)];
    let (metric, weight) = match measures {
        Measures::Flow => from.measure(&flow)?,
        Measures::Linear => from.measure(LINEAR).map(|(growth, weight)| (Metric::EachValue(growth), weight))?,
        Measures::Growing => from.measure(GROWTHS).map(|(growth, weight)| (Metric::EachValue(growth), weight))?,
    };
    let has_own = metric == Metric::OwnWeights;
    let bounds = bounds(from, |from| Ok(if has_own { (from.cost()?, from.cost()?) } else { (weight, weight) }))?;
    if metric == Metric::Changes && !can_be_met(&bounds, &from.builder().sizes(scope)) {
        from.warn("no assignment meets these bounds, so no number of changes mends one: there is no solution".into());
        return Ok(vec![Term::hard([], Relation::expression(Expr::Constant(0)))]);
    }
    let values = Comparable::by_position(scope, from.builder())?;
    let growth = if let Metric::EachValue(growth) = metric { growth } else { Growth::Linear };
    let function = SoftCardinality::new(values.operands.clone(), quotas(&bounds, &values), growth);
    Ok(vec![term(scope, if metric == Metric::Changes { function.taking_larger_side() } else { function })])
}

/// For each listed value, its fewest and most occurrences, and whatever follows them.
type Bounds<T> = BTreeMap<i64, (RangeInclusive<i64>, T)>;

fn bounds<P: Parameters, T>(
    from: &mut P,
    mut rest: impl FnMut(&mut P) -> Result<T, ReadError>,
) -> Result<Bounds<T>, ReadError> {
    let mut bounds = Bounds::new();
    from.field("bounds")?.rows(|from| {
        let value = from.value()?;
        let counts = counts(from.integer("the fewest occurrences")?, from.integer("the most occurrences")?)?;
        match bounds.insert(value, (counts, rest(from)?)) {
            Some(_) => Err(ReadError::malformed(format!("the value {value} has bounds twice"))),
            None => Ok(()),
        }
    })?;
    Ok(bounds)
}

pub(super) fn counts(fewest: i64, most: i64) -> Result<RangeInclusive<i64>, ReadError> {
    if fewest > most {
        return Err(ReadError::malformed(format!("the lower bound {fewest} is above the upper bound {most}")));
    }
    Ok(fewest..=most)
}

fn quotas(bounds: &Bounds<(Cost, Cost)>, values: &Comparable) -> impl Iterator<Item = (i64, Quota)> {
    bounds
        .iter()
        .map(|(&value, (counts, weights))| (values.integer(value), Quota::new(counts.clone(), weights.0, weights.1)))
}

/// Whether the bounds admit as many occurrences as there are variables, which have domains of these `sizes`.
fn can_be_met<T>(bounds: &Bounds<T>, sizes: &[usize]) -> bool {
    let (variables, widest) = (sizes.len() as i128, sizes.iter().copied().max().unwrap_or(0));
    let has_free_value = bounds.range(0..widest as i64).count() < widest;
    let total = |end: fn(&RangeInclusive<i64>) -> &i64| -> i128 {
        bounds.values().map(|(counts, _)| i128::from(*end(counts))).sum()
    };
    total(RangeInclusive::start) <= variables && (has_free_value || variables <= total(RangeInclusive::end))
}

/// `ssame`: the number of variables that must change for one list to be a permutation of another.
pub(super) fn same(scope: &[VarId], from: &mut impl Parameters) -> Result<Vec<Term>, ReadError> {
    let (weight, places) = (from.field("cost")?.cost()?, Places::new(scope));
    let lengths = (from.length()?, from.length()?);
    let first = from.field("vars1")?.items(lengths.0, |from| places.read(from))?;
    let second = from.field("vars2")?.items(lengths.1, |from| places.read(from))?;
    if first.len() != second.len() {
        return Err(ReadError::malformed(format!("the lists have {} and {} variables", first.len(), second.len())));
    }
    let operands = Comparable::by_position(scope, from.builder())?.operands;
    let select = |list: Vec<usize>| list.into_iter().map(|at| operands[at].clone());
    let function = SoftCardinality::same(select(first), select(second), Growth::Linear, weight);
    Ok(vec![term(scope, function.taking_larger_side())])
}

/// `wsame`: each value occurs as often in both halves of the scope. `wsamegcc` also bounds it in each half.
pub(super) fn weighted_same(
    scope: &[VarId],
    has_bounds: bool,
    from: &mut impl Parameters,
) -> Result<Vec<Term>, ReadError> {
    // toulbar2 has a second name for `lin`, which differs between the two keywords.
    let metrics =
        GROWTHS.iter().map(|&(name, growth)| (if has_bounds && name == "var" { "dec" } else { name }, growth));
    let (growth, weight) = from.measure(&metrics.collect::<Vec<_>>())?;
    let values = Comparable::by_position(scope, from.builder())?;
    let (first, second) = values.operands.split_at(half(scope)?);
    let mut terms = vec![term(scope, SoftCardinality::same(first.to_vec(), second.to_vec(), growth, weight))];
    if has_bounds {
        let widest = from.builder().sizes(scope).into_iter().max().unwrap_or(0) as i64;
        let mut bounds = bounds(from, |_| Ok((weight, weight)))?;
        bounds.retain(|value, _| (0..widest).contains(value));
        for half in [&scope[..first.len()], &scope[first.len()..]] {
            let values = Comparable::by_position(half, from.builder())?;
            terms.push(term(half, SoftCardinality::new(values.operands.clone(), quotas(&bounds, &values), growth)));
        }
    }
    Ok(terms)
}

/// The length of each of the two lists that make up `scope`.
pub(super) fn half(scope: &[VarId]) -> Result<usize, ReadError> {
    let odd = || ReadError::malformed(format!("this keyword needs an even number of variables, not {}", scope.len()));
    scope.len().is_multiple_of(2).then_some(scope.len() / 2).ok_or_else(odd)
}

fn term(scope: &[VarId], function: SoftCardinality) -> Term {
    Term::function(scope.to_vec(), CostFunction::violation(Violation::Cardinality(function)))
}
