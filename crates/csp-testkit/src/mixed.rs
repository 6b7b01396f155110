//! Random networks with tables, expressions, sums and the like, negative values and repeated variables, and the definition of
//! generalised arc consistency.

use std::ops::RangeInclusive;

use csp_core::{
    AllDifferent, Comparison, Condition, Cost, CostExpression, CostFunction, Domain, Element, Expr, Network, Operator,
    Relation, Sum, Term, TermId, Tuples, VarId,
};
use quickcheck::Gen;

use crate::Draw;
use crate::brute_force::tuples;

/// The networks to draw.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The number of variables.
    pub variables: RangeInclusive<usize>,
    /// The number of values that a variable may have. The last ones get fewer if `assignments` asks for it.
    pub values: RangeInclusive<usize>,
    /// The most complete assignments.
    pub assignments: usize,
    /// The most terms.
    pub terms: usize,
    /// How many terms in a hundred are soft.
    pub soft_percent: usize,
}

/// Draws a network. Most hard terms allow one planted assignment, so that many networks have solutions.
pub fn network(g: &mut Gen, shape: &Shape) -> Network {
    let mut network = Network::new();
    let (mut room, mut shared) = (shape.assignments, None);
    for variable in 0..g.within(shape.variables.clone()) {
        let len = g.within(shape.values.clone()).min(room);
        let reused = shared.take().filter(|known: &Domain| known.len() <= room && g.percent(50));
        let domain = reused.unwrap_or_else(|| domain(g, len));
        room /= domain.len();
        shared = Some(domain.clone());
        network.add_variable(format!("x{variable}"), domain).expect("a fresh name");
    }
    let planted: Vec<usize> = network.variables().map(|variable| g.below(network.domain(variable).len())).collect();
    let (count, faithful_percent) = (g.within(1..=shape.terms), g.pick(&[100, 100, 80, 30]));
    for _ in 0..20 * count {
        let mut longer = network.clone();
        let is_soft = g.percent(shape.soft_percent);
        // The network refuses expressions that could overflow.
        let Ok(id) = longer.add_term(term(g, &network, is_soft)) else { continue };
        if !forbids(&longer, id, &planted) || !g.percent(faithful_percent) {
            network = longer;
        }
        if network.term_count() == count {
            break;
        }
    }
    if shape.soft_percent > 0 && g.percent(40) {
        network.set_top(Cost::new(g.below(30) as u64));
    }
    network
}

fn forbids(network: &Network, term: TermId, assignment: &[usize]) -> bool {
    let tuple: Vec<usize> = network.term(term).scope().iter().map(|variable| assignment[variable.index()]).collect();
    network.term_cost(term, &tuple).is_forbidden()
}

fn domain(g: &mut Gen, len: usize) -> Domain {
    let first = g.pick(&[0, 0, 0, 1, -1, -3, -(len as i64) / 2]);
    if g.percent(70) {
        return Domain::from(first..first + len as i64);
    }
    let stretch = g.pick(&[1, 1, 1, 1, 7, 1 << 40]);
    Domain::from_integers(g.distinct(len, 2 * len).into_iter().map(|step| (first + step as i64) * stretch))
}

fn term(g: &mut Gen, network: &Network, is_soft: bool) -> Term {
    let count = network.variable_count();
    let arity = if g.percent(40) { 2.min(count) } else { g.within(1..=count.min(5)) };
    let scope: Vec<VarId> = g.distinct(arity, count).into_iter().map(VarId::from_index).collect();
    let domains: Vec<&Domain> = scope.iter().map(|&variable| network.domain(variable)).collect();
    let mut writer = Writer { g, domains: &domains };
    if is_soft && writer.g.percent(40) {
        let expr = writer.number(2);
        let ranges: Vec<_> =
            domains.iter().map(|domain| domain.integer(0)..=domain.integer(domain.len() - 1)).collect();
        let floor = expr.bounds(&ranges).map_or(0, |bounds| *bounds.start());
        return Term::function(scope, CostFunction::Expression(CostExpression::new(expr, floor)));
    }
    let relation = writer.relation();
    Term::soft(scope, relation, if is_soft { Cost::new(g.below(9) as u64) } else { Cost::FORBIDDEN })
}

/// Writes relations and expressions on one scope.
pub(crate) struct Writer<'a> {
    pub g: &'a mut Gen,
    pub domains: &'a [&'a Domain],
}

impl Writer<'_> {
    fn relation(&mut self) -> Relation {
        let arity = self.domains.len();
        match self.g.below(13) {
            0 | 1 => Relation::Supports(self.rows()),
            2 | 3 => Relation::Conflicts(self.rows()),
            4 => self.predicate(),
            5 if arity == 2 => Relation::Distance(self.condition()),
            5 | 6 => {
                let plain = (0..arity).map(Expr::Argument).collect();
                let relation = AllDifferent::new(if self.g.percent(50) { plain } else { self.operands(0..=4) });
                Relation::AllDifferent(if self.g.percent(25) { relation.except([self.integer()]) } else { relation })
            }
            7 | 8 => {
                let addends = self.operands(0..=6).into_iter().map(|operand| (self.g.below(7) as i64 - 3, operand));
                Relation::Sum(Sum::new(addends.collect::<Vec<_>>(), self.condition()))
            }
            9 => {
                let lens: Vec<usize> = (0..self.g.within(1..=2)).map(|_| self.g.within(1..=3)).collect();
                let entries = self.operands(lens.iter().product()..=lens.iter().product());
                let indexes = lens.into_iter().map(|len| (self.operand(), len)).collect();
                let element = Element::with_dimensions(entries, indexes, self.operand());
                Relation::Element(if self.g.percent(60) { element } else { element.comparing(self.comparison()) })
            }
            _ if self.g.percent(5) => Relation::expression(self.number(2)),
            _ => Relation::expression(self.test(3)),
        }
    }

    pub(crate) fn predicate(&mut self) -> Relation {
        let (salt, modulus) = (self.g.below(1000) as i64, self.g.within(2..=5) as i64);
        Relation::predicate(move |x| x.iter().fold(salt, |hash, x| (hash * 31 + x % 997) % 1009) % modulus != 0)
    }

    pub(crate) fn rows(&mut self) -> Tuples {
        let all: usize = self.domains.iter().map(|domain| domain.len()).product();
        let (count, wildcard_percent) =
            (self.g.pick(&[0, 1, 3, all / 4, all / 2, all]).min(400), self.g.pick(&[0, 0, 20]));
        let columns = self.domains.iter().cycle().take(count * self.domains.len());
        let cell = |domain: &&Domain| {
            if self.g.percent(wildcard_percent) { Tuples::ANY } else { self.g.below(domain.len()) as u32 }
        };
        Tuples::new(self.domains.len(), columns.map(cell).collect()).expect("whole rows")
    }

    pub(crate) fn integer(&mut self) -> i64 {
        let domain = self.g.pick(self.domains);
        if self.g.percent(50) { domain.integer(self.g.below(domain.len())) } else { self.g.below(7) as i64 - 2 }
    }

    pub(crate) fn comparison(&mut self) -> Comparison {
        self.g.pick(&[Comparison::Lt, Comparison::Le, Comparison::Eq, Comparison::Ne, Comparison::Ge, Comparison::Gt])
    }

    pub(crate) fn condition(&mut self) -> Condition {
        if self.g.percent(70) {
            return Condition::new(self.comparison(), self.integer());
        }
        Condition::within((0..self.g.below(4)).map(|_| self.integer()).map(|low| low..=low + low.rem_euclid(3)))
    }

    pub(crate) fn operand(&mut self) -> Expr {
        let depth = self.g.pick(&[0, 0, 0, 1, 2]);
        self.number(depth)
    }

    pub(crate) fn operands(&mut self, count: RangeInclusive<usize>) -> Vec<Expr> {
        (0..self.g.within(count)).map(|_| self.operand()).collect()
    }

    fn apply(&mut self, operators: &[Operator], mut operand: impl FnMut(&mut Self) -> Expr) -> Expr {
        let operator = self.g.pick(operators);
        let counts = operator.operand_counts();
        let count = self.g.pick(&[1, 2, 2, 2, 2, 3, 4]).clamp(*counts.start(), *counts.end());
        Expr::apply(operator, (0..count).map(|_| operand(self)))
    }

    fn number(&mut self, depth: usize) -> Expr {
        use Operator::{Abs, Add, Dist, Div, If, Max, Min, Mod, Mul, Neg, Pow, Sqr, Sub};
        match self.g.below(10) {
            0 | 1 if depth == 0 => Expr::Constant(self.integer()),
            _ if depth == 0 => Expr::Argument(self.g.below(self.domains.len())),
            0 => self.test(depth),
            1 => Expr::apply(If, [self.test(depth - 1), self.number(depth - 1), self.number(depth - 1)]),
            2 | 3 => self.number(0),
            _ => self.apply(&[Neg, Abs, Sqr, Add, Add, Sub, Mul, Mul, Div, Mod, Pow, Dist, Min, Max], |writer| {
                writer.number(depth - 1)
            }),
        }
    }

    pub(crate) fn test(&mut self, depth: usize) -> Expr {
        use Operator::{And, Div, Eq, Ge, Gt, Iff, Imp, In, Le, Lt, Ne, Not, NotIn, Or, Xor};
        let depth = depth.saturating_sub(1);
        if depth == 0 || self.g.percent(55) {
            return self.apply(&[Lt, Le, Ge, Gt, Eq, Eq, Ne, Ne, In, NotIn], |writer| writer.number(depth));
        }
        self.apply(&[Not, And, Or, Or, Xor, Iff, Imp], |writer| {
            // A quotient of tests is a truth value that may be undefined.
            if writer.g.percent(8) { Expr::apply(Div, [writer.test(1), writer.test(1)]) } else { writer.test(depth) }
        })
    }
}

/// The largest domains, as indexes, in which every value is in a live tuple that no term forbids, or `None` if one is
/// empty. Binary terms on one pair count as one.
pub fn gac_closure(network: &Network) -> Option<Vec<Vec<usize>>> {
    let mut domains: Vec<Vec<usize>> =
        network.variables().map(|var| (0..network.domain(var).len()).collect()).collect();
    let mut assignment = vec![0; domains.len()];
    loop {
        let before = domains.clone();
        for (id, term) in network.terms() {
            let scope = term.scope();
            let is_twin = |other: &Term| other.arity() == 2 && other.scope().iter().all(|var| scope.contains(var));
            let joined =
                network.terms().filter(|&(other_id, other)| other_id == id || (scope.len() == 2 && is_twin(other)));
            let mut allowed = Vec::new();
            for places in tuples(scope.iter().map(|var| domains[var.index()].len()).collect()) {
                scope.iter().zip(places).for_each(|(var, at)| assignment[var.index()] = domains[var.index()][at]);
                if !joined.clone().any(|(other, _)| forbids(network, other, &assignment)) {
                    allowed.push(assignment.clone());
                }
            }
            allowed.first()?;
            for var in scope.iter().map(|var| var.index()) {
                domains[var].retain(|&index| allowed.iter().any(|tuple| tuple[var] == index));
            }
        }
        if domains == before {
            return (network.top() > Cost::ZERO).then_some(domains);
        }
    }
}
