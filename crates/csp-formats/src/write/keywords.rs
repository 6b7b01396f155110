//! Global constraints and cost functions as the keywords of `.wcsp` and `.cfn`, for scopes too long for a table.

use std::collections::BTreeMap;

use csp_core::{
    Body, Cardinality, Cost, CostFunction, Domain, Expr, Growth, Network, Quota, Relation, SoftCardinality, Sum,
    Target, Term, VarId, Violation, WeightedAutomaton,
};

use Parameter::{Integer, List, Row, Variable, Weight, Word};

/// The most values of one scope that are listed.
const MOST_VALUES: usize = 1 << 20;

/// A keyword, and its parameters under the names that `.cfn` gives them.
pub(crate) struct Keyword {
    pub(crate) name: &'static str,
    pub(crate) fields: Vec<(&'static str, Parameter)>,
}

pub(crate) enum Parameter {
    Word(&'static str),
    Integer(i64),
    Weight(Cost),
    Variable(VarId),
    /// `.wcsp` gives its length first.
    List(Vec<Parameter>),
    Row(Vec<Parameter>),
}

/// Keywords on the scope of `term` that add up to it, if there are any.
pub(super) fn of(network: &Network, term: &Term) -> Option<Vec<Keyword>> {
    let scope = Scope { variables: term.scope(), domains: term.scope().iter().map(|&x| network.domain(x)).collect() };
    (scope.domains.iter().map(|domain| domain.len()).sum::<usize>() <= MOST_VALUES).then_some(())?;
    let one = match term.body() {
        Body::Relation(Relation::Sum(sum), penalty) if *penalty >= network.top() => return scope.knapsacks(sum),
        Body::Relation(Relation::Sum(sum), penalty) => scope.soft_sum(sum, Growth::Constant, *penalty),
        Body::Relation(Relation::Cardinality(relation), penalty) if *penalty >= network.top() => {
            scope.cardinality(&hard_cardinality(relation)?)
        }
        Body::Relation(Relation::Regular(relation), penalty) if *penalty >= network.top() => {
            let (automaton, free) = (relation.automaton(), |&state: &u32| (state, Cost::ZERO));
            let moves = automaton.transitions().iter().map(|&(from, value, to)| (from, Some(value), to, Cost::ZERO));
            let weighted =
                WeightedAutomaton::new([free(&automaton.start())], moves, automaton.finals().iter().map(free));
            scope.regular(relation.operands(), &weighted)
        }
        Body::Function(CostFunction::Violation(violation)) => match &**violation {
            Violation::Sum(function) => scope.soft_sum(function.sum(), function.growth(), function.weight()),
            Violation::Cardinality(function) => scope.cardinality(function),
            Violation::Regular(function) => scope.regular(function.operands(), function.automaton()),
            _ => None,
        },
        _ => None,
    };
    Some(vec![one?])
}

fn hard_cardinality(relation: &Cardinality) -> Option<SoftCardinality> {
    let quota = |occurrence: &(Expr, Target)| match occurrence {
        (Expr::Constant(value), Target::Within(counts)) if counts.ranges().len() == 1 => {
            Some((*value, Quota::new(counts.ranges().next()?, Cost::FORBIDDEN, Cost::FORBIDDEN)))
        }
        _ => None,
    };
    let quotas: BTreeMap<i64, Quota> = relation.occurrences().iter().map(quota).collect::<Option<_>>()?;
    let is_plain = !relation.is_closed() && quotas.len() == relation.occurrences().len();
    is_plain.then(|| SoftCardinality::new(relation.operands().to_vec(), quotas, Growth::Linear))
}

/// The keyword `name` with the metric for `growth`, a weight, and further fields.
fn growing(
    name: &'static str,
    growth: Growth,
    weight: Cost,
    rest: impl IntoIterator<Item = (&'static str, Parameter)>,
) -> Option<Keyword> {
    let metric = match growth {
        Growth::Constant => "hard",
        Growth::Linear => "lin",
        Growth::Quadratic => "quad",
        _ => return None,
    };
    Some(measured(name, metric, weight, rest))
}

fn measured(
    name: &'static str,
    metric: &'static str,
    weight: Cost,
    rest: impl IntoIterator<Item = (&'static str, Parameter)>,
) -> Keyword {
    Keyword { name, fields: [("metric", Word(metric)), ("cost", Weight(weight))].into_iter().chain(rest).collect() }
}

struct Scope<'a> {
    variables: &'a [VarId],
    domains: Vec<&'a Domain>,
}

impl Scope<'_> {
    /// The domain that gives each integer its position, if `operands` are just the scope and all agree on that.
    fn common_domain<'e>(&self, operands: impl IntoIterator<Item = &'e Expr>) -> Option<&Domain> {
        let is_whole = operands.into_iter().cloned().eq((0..self.variables.len()).map(Expr::Argument));
        let widest = *self.domains.iter().max_by_key(|domain| domain.len())?;
        let agrees = |domain: &&Domain| domain.integers().eq(widest.integers().take(domain.len()));
        (is_whole && self.domains.iter().all(agrees)).then_some(widest)
    }

    fn cardinality(&self, function: &SoftCardinality) -> Option<Keyword> {
        let domain = self.common_domain(function.operands().iter().chain(function.subtracted()))?;
        let (growth, others, is_summed) = (function.growth(), function.other_quota(), !function.takes_larger_side());
        match others.counts().into_inner() {
            (0, 1) if growth == Growth::Triangular => return Some(measured("salldiff", "dec", others.excess(), [])),
            (0, 1) if growth == Growth::Linear => return Some(measured("salldiff", "var", others.excess(), [])),
            (0, 1) => return growing("walldiff", growth, others.excess(), []),
            (0, 0) if is_summed && function.operands().len() == function.subtracted().len() => {
                return growing("wsame", growth, others.excess(), []);
            }
            (0, 0) => return None,
            _ => {}
        }
        let (arity, has_own_weights) = (self.variables.len() as i64, is_summed && growth == Growth::Linear);
        let weight = function.quotas().next()?.1.excess();
        let (mut rows, mut fewest, mut most) =
            (Vec::new(), 0i64, (domain.len() - function.quotas().len().min(domain.len())) as i64 * arity);
        for (value, quota) in function.quotas() {
            let (low, high) =
                (*quota.counts().start().max(&0), *quota.counts().end().min(&arity.max(*quota.counts().start())));
            (low <= high && (has_own_weights || [quota.shortage(), quota.excess()] == [weight; 2])).then_some(())?;
            let weights = [quota.shortage(), quota.excess()].map(Weight).into_iter().filter(|_| has_own_weights);
            rows.push(Row([domain.index_of(value)? as i64, low, high]
                .map(Integer)
                .into_iter()
                .chain(weights)
                .collect()));
            (fewest, most) = (fewest.saturating_add(low), most.saturating_add(high));
        }
        let bounds = [("bounds", List(rows))];
        match growth {
            _ if has_own_weights => Some(measured("sgcc", "wdec", weight, bounds)),
            _ if is_summed => growing("wgcc", growth, weight, bounds),
            // Under `var`, bounds that cannot be met forbid everything.
            Growth::Linear if (fewest..=most).contains(&arity) => Some(measured("sgcc", "var", weight, bounds)),
            _ => None,
        }
    }

    fn regular(&self, operands: &[Expr], automaton: &WeightedAutomaton) -> Option<Keyword> {
        let domain = self.common_domain(operands)?;
        // With no first state, the keyword would start anywhere.
        (!automaton.starts().is_empty() && automaton.transitions().len() * domain.len() <= 16 * MOST_VALUES)
            .then_some(())?;
        let mut arcs: BTreeMap<[i64; 3], Cost> = BTreeMap::new();
        for &(from, label, to, cost) in automaton.transitions() {
            let positions = label.map_or(0..domain.len(), |label| domain.index_of(label).map_or(0..0, |at| at..at + 1));
            for at in positions {
                let known = arcs.entry([from.into(), at as i64, to.into()]).or_insert(cost);
                *known = cost.min(*known);
            }
        }
        let ends = automaton.starts().iter().chain(automaton.finals()).map(|&(state, _)| i64::from(state));
        let last = ends.chain(arcs.keys().map(|arc| arc[0].max(arc[2]))).max()?;
        let costed = |states: &[(u32, Cost)]| {
            List(states.iter().map(|&(state, cost)| Row(vec![Integer(state.into()), Weight(cost)])).collect())
        };
        let row = |(arc, cost): ([i64; 3], Cost)| Row(arc.map(Integer).into_iter().chain([Weight(cost)]).collect());
        let fields = vec![
            ("nb_states", Integer(last + 1)),
            ("starts", costed(automaton.starts())),
            ("ends", costed(automaton.finals())),
            ("transitions", List(arcs.into_iter().map(row).collect())),
        ];
        Some(Keyword { name: "wregular", fields })
    }

    /// What each value of each variable adds to `sum` and what is left over, if no addend has two variables.
    fn weights(&self, sum: &Sum) -> Option<(Vec<Vec<i64>>, i64)> {
        let mut weights: Vec<Vec<i64>> = self.domains.iter().map(|domain| vec![0; domain.len()]).collect();
        let (mut constant, mut arguments) = (0, vec![0; self.variables.len()]);
        for (coefficient, operand) in sum.addends() {
            let Some(at) = only_argument(operand, None)? else {
                constant += coefficient * operand.evaluate(&arguments)?;
                continue;
            };
            for (weight, integer) in weights[at].iter_mut().zip(self.domains[at].integers()) {
                arguments[at] = integer;
                *weight += coefficient * operand.evaluate(&arguments)?;
            }
        }
        Some((weights, constant))
    }

    /// The ends of the one range that the weights must add up to, each unless it is open.
    fn range(sum: &Sum, constant: i64) -> Option<[Option<i64>; 2]> {
        let (low, high) = sum.condition().ranges().next().filter(|_| sum.condition().ranges().len() == 1)?.into_inner();
        let shifted = |end: i64, open: i64| if end == open { Some(None) } else { end.checked_sub(constant).map(Some) };
        Some([shifted(low, i64::MIN)?, shifted(high, i64::MAX)?])
    }

    fn knapsacks(&self, sum: &Sum) -> Option<Vec<Keyword>> {
        let (weights, constant) = self.weights(sum)?;
        let knapsack = |(end, sign): (i64, i64)| {
            let all =
                self.variables.iter().zip(&weights).flat_map(|(&x, own)| (0..).zip(own).map(move |value| (x, value)));
            let rows = all.filter(|(_, (_, weight))| **weight != 0);
            let rows = rows.map(|(x, (at, weight))| Row(vec![Variable(x), Integer(at), Integer(sign * weight)]));
            let fields = vec![("capacity", Integer(end.checked_mul(sign)?)), ("weightedvalues", List(rows.collect()))];
            Some(Keyword { name: "knapsackv", fields })
        };
        Self::range(sum, constant)?
            .into_iter()
            .zip([1, -1])
            .filter_map(|(end, sign)| Some((end?, sign)))
            .map(knapsack)
            .collect()
    }

    /// A sum of positions, or a count of the variables that take one of some values.
    fn soft_sum(&self, sum: &Sum, growth: Growth, weight: Cost) -> Option<Keyword> {
        let (mut weights, mut constant) = self.weights(sum)?;
        for own in &mut weights {
            let least = *own.iter().min()?;
            own.iter_mut().try_for_each(|weight| weight.checked_sub(least).map(|rest| *weight = rest))?;
            constant = constant.checked_add(least)?;
        }
        let (ends, widest) = (Self::range(sum, constant)?, weights.iter().max_by_key(|own| own.len())?);
        weights.iter().all(|own| widest.starts_with(own)).then_some(())?;
        if let [Some(low @ 0..), Some(high)] = ends
            && widest.iter().all(|&weight| weight <= 1)
        {
            let values = (0..).zip(widest).filter(|&(_, &weight)| weight == 1).map(|(at, _)| Integer(at));
            let rest = [("values", List(values.collect())), ("min", Integer(low)), ("max", Integer(high))];
            return growing("wamong", growth, weight, rest);
        }
        let (comparator, limit) = match ends {
            [Some(low), None] => (">=", low),
            [None, Some(high)] => ("<=", high),
            [Some(low), Some(high)] if low == high => ("==", low),
            _ => return None,
        };
        (0..).zip(widest).all(|(at, &weight)| weight == at).then_some(())?;
        growing("wsum", growth, weight, [("comparator", Word(comparator)), ("to", Integer(limit))])
    }
}

/// The one argument of `expr` and `found` together, `Some(None)` if they have none, and `None` if they have two.
fn only_argument(expr: &Expr, found: Option<usize>) -> Option<Option<usize>> {
    match expr {
        Expr::Constant(_) => Some(found),
        Expr::Argument(at) => found.is_none_or(|other| other == *at).then_some(Some(*at)),
        Expr::Apply(_, operands) => operands.iter().try_fold(found, |found, operand| only_argument(operand, found)),
        _ => None,
    }
}
