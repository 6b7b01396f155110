//! Small random networks with every kind of relation, hard, soft or reified, that shrink when a property fails.
//!
//! Operands are often expressions or constants, variables repeat, and domains have negative values and gaps.
//!
//! ```
//! use csp_testkit::globals::{Kind, Recipe, for_networks};
//!
//! for_networks(20, &Recipe::hard().only(&[Kind::Circuit]), |network| assert!(network.is_hard()));
//! ```

mod relations;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use csp_core::{Body, Cost, CostExpression, CostFunction, Domain, Expr, Network, Operator, Relation, Term, VarId};
use quickcheck::{Arbitrary, Gen};

pub use self::relations::Kind;
use crate::mixed::Writer;
use crate::{Draw, for_seeds};

/// How many assignments are drawn to tell whether a term leaves a solution.
const WITNESSES: usize = 150;
/// How often a term is drawn again in the hope that it leaves a solution.
const ATTEMPTS: usize = 12;

/// The networks to draw.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// The kinds of relation, each as likely as the others.
    pub kinds: Vec<Kind>,
    /// The most variables.
    pub variables: usize,
    /// The most values of one variable.
    pub values: usize,
    /// The most complete assignments.
    pub assignments: usize,
    /// The most terms.
    pub terms: usize,
    /// How many terms in a hundred are soft relations or cost functions.
    pub soft_percent: usize,
    /// How many terms in a hundred are reified, half-reified or negated.
    pub reified_percent: usize,
}

impl Recipe {
    /// Networks of every kind of term, small enough to enumerate by the thousand.
    pub fn mixed() -> Self {
        let kinds = Kind::ALL.to_vec();
        Self { kinds, variables: 6, values: 5, assignments: 1500, terms: 4, soft_percent: 35, reified_percent: 15 }
    }

    /// The same with no soft term.
    pub fn hard() -> Self {
        Self { soft_percent: 0, ..Self::mixed() }
    }

    /// Draws only these kinds.
    #[must_use]
    pub fn only(self, kinds: &[Kind]) -> Self {
        Self { kinds: kinds.to_vec(), ..self }
    }
}

/// Runs `property` on a network for each seed below `cases`. If it panics, it is run last on the smallest network
/// that was found to make it panic, which is printed.
pub fn for_networks(cases: u64, recipe: &Recipe, mut property: impl FnMut(&Network)) {
    for_seeds(cases, |g| {
        let mut fails = |model: &Model| catch_unwind(AssertUnwindSafe(|| property(model.network()))).is_err();
        let model = Model::draw(g, recipe);
        if fails(&model) {
            let smallest = model.minimise(fails);
            eprintln!("the smallest network that fails:\n{smallest:?}");
            property(smallest.network());
            panic!("the property fails only at times");
        }
    });
}

/// A random network. As an argument of a quickcheck property it follows [`Recipe::mixed`].
#[derive(Clone)]
pub struct Model(Network);

impl Model {
    /// Draws a network. Most have a solution.
    pub fn draw(g: &mut Gen, recipe: &Recipe) -> Self {
        let mut network = variables(g, recipe);
        let witness = |_| network.variables().map(|variable| g.below(network.domain(variable).len())).collect();
        let mut witnesses: Vec<Vec<usize>> = (0..WITNESSES).map(witness).collect();
        let attempts = g.pick(&[ATTEMPTS, ATTEMPTS, ATTEMPTS, ATTEMPTS, 1]);
        for _ in 0..g.within(1..=recipe.terms) {
            let (kind, mut fallback) = (g.pick(&recipe.kinds), None);
            let (is_soft, is_reified) = (g.percent(recipe.soft_percent), g.percent(recipe.reified_percent));
            for _ in 0..attempts {
                let mut longer = network.clone();
                // The network refuses expressions that could overflow.
                let Ok(id) = longer.add_term(term(g, &network, kind, is_soft, is_reified)) else { continue };
                let is_free = |witness: &&Vec<usize>| {
                    let tuple: Vec<usize> = longer.term(id).scope().iter().map(|x| witness[x.index()]).collect();
                    longer.term_cost(id, &tuple) == Cost::ZERO
                };
                let kept: Vec<Vec<usize>> = witnesses.iter().filter(is_free).cloned().collect();
                // The best term holds on some witnesses and fails on others.
                let is_telling = !kept.is_empty() && kept.len() < witnesses.len();
                if !kept.is_empty() || fallback.is_none() {
                    fallback = Some((longer, kept));
                }
                if is_telling {
                    break;
                }
            }
            if let Some((longer, kept)) = fallback {
                network = longer;
                witnesses = if is_soft { witnesses } else { kept };
            }
        }
        if recipe.soft_percent > 0 && g.percent(20) {
            network.set_top(Cost::new(g.below(20) as u64));
        }
        Self(network)
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.0
    }

    /// Shrinks the network for as long as it `fails`.
    #[must_use]
    pub fn minimise(mut self, mut fails: impl FnMut(&Self) -> bool) -> Self {
        while let Some(smaller) = self.shrink().find(&mut fails) {
            self = smaller;
        }
        self
    }

    /// The network of these parts, without the variables that `domains` leaves out, if it is well formed.
    fn assemble(domains: &[Option<Domain>], terms: &[Term], top: Cost) -> Option<Self> {
        let (mut network, mut ids) = (Network::new(), Vec::new());
        for domain in domains {
            let name = format!("x{}", network.variable_count());
            ids.push(domain.clone().and_then(|domain| network.add_variable(name, domain).ok()));
        }
        for term in terms {
            let scope: Vec<VarId> = term.scope().iter().map(|x| ids[x.index()]).collect::<Option<_>>()?;
            network.add_term(Term::new(scope, term.body().clone())).ok()?;
        }
        network.set_top(top);
        Some(Self(network))
    }
}

impl Arbitrary for Model {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::draw(g, &Recipe::mixed())
    }

    /// Drops a term, a variable, a value or the top, or puts one of its parts in the place of a logical term.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (network, top) = (&self.0, self.0.top());
        let domains: Vec<Option<Domain>> = network.variables().map(|x| Some(network.domain(x).clone())).collect();
        let terms: Vec<Term> = network.terms().map(|(_, term)| term.clone()).collect();
        let mut smaller = Vec::new();
        for (at, term) in terms.iter().enumerate() {
            let replaced =
                |new: &[Term]| Self::assemble(&domains, &[&terms[..at], new, &terms[at + 1..]].concat(), top);
            smaller.extend(replaced(&[]));
            if let Body::Relation(Relation::Logic(logic), penalty) = term.body() {
                let parts = logic.parts().iter();
                let parts = parts.map(|part| Term::soft(part.select(term.scope()), part.relation().clone(), *penalty));
                smaller.extend(parts.filter_map(|part| replaced(&[part])));
            }
        }
        for variable in network.variables() {
            let domain = network.domain(variable);
            let without = |gone| Some(Domain::from_integers(domain.integers().filter(|&integer| integer != gone)));
            let narrower = domain.integers().rev().filter(|_| domain.len() > 1).map(without);
            for domain in [None].into_iter().chain(narrower) {
                let mut domains = domains.clone();
                domains[variable.index()] = domain;
                smaller.extend(Self::assemble(&domains, &terms, top));
            }
        }
        if !top.is_forbidden() {
            smaller.extend(Self::assemble(&domains, &terms, Cost::FORBIDDEN));
        }
        Box::new(smaller.into_iter())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = &self.0;
        for variable in network.variables() {
            let integers: Vec<i64> = network.domain(variable).integers().collect();
            writeln!(f, "{} in {integers:?}", network.variable_name(variable))?;
        }
        network.terms().try_for_each(|(id, term)| writeln!(f, "{}: {:?}", network.term_label(id), term.body()))?;
        write!(f, "top: {}", network.top())
    }
}

fn variables(g: &mut Gen, recipe: &Recipe) -> Network {
    let (mut network, mut room) = (Network::new(), recipe.assignments);
    let count = g.within(1..=recipe.variables).max(g.within(1..=recipe.variables));
    // Permutations and circuits need variables whose values are positions.
    let shared_len = g.percent(40).then(|| g.within(2..=count.max(2)).min(recipe.values));
    for variable in 0..count {
        let len = shared_len.unwrap_or_else(|| g.within(1..=recipe.values).max(g.within(1..=2))).min(room);
        let first = if shared_len.is_some() { 0 } else { g.pick(&[0, 0, 0, 1, -1, -2]) };
        let domain = if shared_len.is_some() || g.percent(70) {
            Domain::from(first..first + len as i64)
        } else {
            let stretch = g.pick(&[1, 1, 1, 1, 3, 1000]);
            Domain::from_integers(g.distinct(len, len + 2).into_iter().map(|step| (first + step as i64) * stretch))
        };
        room /= len;
        network.add_variable(format!("x{variable}"), domain).expect("a fresh name");
    }
    network
}

fn term(g: &mut Gen, network: &Network, kind: Kind, is_soft: bool, is_reified: bool) -> Term {
    let count = network.variable_count();
    let arity = g.within(1..=count).max(g.within(1..=count));
    let scope: Vec<VarId> = g.distinct(arity, count).into_iter().map(VarId::from_index).collect();
    let domains: Vec<&Domain> = scope.iter().map(|&variable| network.domain(variable)).collect();
    let mut writer = Writer { g, domains: &domains };
    if is_soft && writer.g.percent(30) {
        return Term::function(scope, CostFunction::Expression(objective(&mut writer)));
    }
    let relation = if is_reified { writer.reified(kind) } else { writer.global(kind) };
    Term::soft(scope, relation, if is_soft { Cost::new(g.within(1..=8) as u64) } else { Cost::FORBIDDEN })
}

/// A term of the form that [`Network::add_goals`] gives.
fn objective(writer: &mut Writer<'_>) -> CostExpression {
    use Operator::{Max, Min, Mul, NValues};
    let amount = match writer.g.pick(&[None, Some(Max), Some(Min), Some(Mul), Some(NValues)]) {
        Some(operator) => Expr::Apply(operator, writer.list(1..=4)),
        None => writer.operand(),
    };
    let expr = match writer.g.pick(&[1, 1, -1, 3]) {
        1 => amount,
        weight => Expr::apply(Mul, [Expr::Constant(weight), amount]),
    };
    let ranges: Vec<_> = writer.domains.iter().map(|domain| domain.bounds()).collect();
    let floor = expr.bounds(&ranges).map_or(0, |bounds| *bounds.start());
    CostExpression::new(expr, floor)
}
