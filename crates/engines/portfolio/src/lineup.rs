//! The first guess: which engines suit a network, and what share of the work each gets before any has run.
//!
//! The guess reads only the kinds and sizes of the terms, and the costs that they list. A wrong one costs a constant factor, since every
//! engine of the lineup gets turns.

use csp_core::{Body, Cost, CostFunction, Network, Relation, Term};

use crate::Engine::{self, Hard, Learning, Weighted};
use crate::{Config, tuning};

/// An engine, with its share of the work before any has run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entrant {
    pub(crate) engine: Engine,
    pub(crate) share: f64,
    /// Whether it can be stopped and started afresh.
    pub(crate) may_be_evicted: bool,
}

impl Entrant {
    pub(crate) fn new(engine: Engine, share: f64) -> Self {
        Self { engine, share, may_be_evicted: true }
    }
}

/// The engines that would take turns on `network`, the favourite first.
pub fn lineup(network: &Network, config: &Config) -> Vec<Engine> {
    entrants(network, config).iter().map(|entrant| entrant.engine).collect()
}

/// The engines of `config` that suit `network`, the favourite first. If none does, they all enter.
pub(crate) fn entrants(network: &Network, config: &Config) -> Vec<Entrant> {
    let all = || config.engines.iter().map(|&engine| Entrant::new(engine, 1.0)).collect();
    if config.stress || config.engines.len() == 1 {
        return all();
    }
    let allowed = Class::of(network, config).shares().iter().filter(|(engine, _)| config.engines.contains(engine));
    let entrants: Vec<Entrant> = allowed.map(|&(engine, share)| Entrant::new(engine, share)).collect();
    if entrants.is_empty() { all() } else { entrants }
}

/// The engines of `config` that list and explain, with the hard one first, or alone if `config` has neither.
///
/// The weighted engine does neither, and nothing shows progress in these jobs, so the shares are nearer to even.
pub(crate) fn searchers(network: &Network, config: &Config) -> Vec<Entrant> {
    let hard_share = if Profile::of(network).suits_bit_sets() {
        tuning::HARD_SHARE_ON_BIT_SETS
    } else {
        tuning::HARD_SHARE_ELSEWHERE
    };
    let both = [Entrant::new(Hard, hard_share), Entrant::new(Learning, 1.0 - hard_share)];
    let allowed: Vec<Entrant> = both.into_iter().filter(|entrant| config.engines.contains(&entrant.engine)).collect();
    if allowed.is_empty() { vec![both[0]] } else { allowed }
}

/// The kinds of network between which the guess tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    /// Hard, with terms that are tables or could be.
    HardTables,
    /// The same, with large all-differents, which both engines filter well.
    AllDifferents,
    /// Hard, with clauses on two-valued variables.
    Clauses,
    /// Hard, with global constraints or arithmetic on wide ranges.
    HardGlobals,
    /// Weighted, with costs on pairs or larger scopes, all of which fit tables.
    CostTables,
    /// Weighted, with hard tables and costs on single variables, as in packing and covering.
    UnaryCosts,
    /// The same with two values and equal costs, as in maximum clique. Its relaxation is weak and full of ties.
    UnitCosts,
    /// Weighted, with clauses on two-valued variables.
    WeightedClauses,
    /// Weighted, with constraints that have a meaning and fit tables, and costs on single variables.
    SmallConstraints,
    /// Weighted, with a term that does not fit a table, and with costs on pairs or larger scopes that can be moved.
    WeightedGlobals,
    /// The same with no such costs, where the weighted engine would only fill memory with tables.
    ObjectiveAndGlobals,
}

impl Class {
    fn of(network: &Network, config: &Config) -> Self {
        let profile = Profile::of(network);
        match network.is_hard() {
            true if profile.is_clausal() => Self::Clauses,
            true if profile.suits_bit_sets() => Self::HardTables,
            true if !profile.has_large_constraint && profile.largest_domain <= tuning::MATCHED_VALUES => {
                Self::AllDifferents
            }
            true => Self::HardGlobals,
            false if profile.has_large_term() || !arcwise_weighted::tabulates(network, &config.weighted) => {
                if has_movable_cost(network) {
                    Self::WeightedGlobals
                } else {
                    Self::ObjectiveAndGlobals
                }
            }
            false if profile.is_clausal() => Self::WeightedClauses,
            false if has_shared_cost(network) => Self::CostTables,
            false if profile.has_constraint => Self::SmallConstraints,
            false if profile.largest_domain <= 2 && unary_costs(network).min() == unary_costs(network).max() => {
                Self::UnitCosts
            }
            false => Self::UnaryCosts,
        }
    }

    fn shares(self) -> &'static [(Engine, f64)] {
        match self {
            Self::HardTables => &[(Hard, 0.92), (Learning, 0.08)],
            Self::AllDifferents => &[(Hard, 0.7), (Learning, 0.3)],
            Self::Clauses => &[(Learning, 0.92), (Hard, 0.08)],
            Self::HardGlobals => &[(Learning, 0.72), (Hard, 0.28)],
            Self::CostTables => &[(Weighted, 0.94), (Learning, 0.06)],
            Self::UnaryCosts => &[(Learning, 0.6), (Weighted, 0.4)],
            Self::UnitCosts => &[(Weighted, 0.8), (Learning, 0.2)],
            Self::WeightedClauses => &[(Learning, 0.88), (Weighted, 0.12)],
            Self::SmallConstraints => &[(Learning, 0.8), (Hard, 0.12), (Weighted, 0.08)],
            Self::WeightedGlobals => &[(Learning, 0.84), (Hard, 0.1), (Weighted, 0.06)],
            Self::ObjectiveAndGlobals => &[(Learning, 0.85), (Hard, 0.15)],
        }
    }
}

/// What the guess goes by.
#[derive(Debug, Default)]
struct Profile {
    largest_domain: usize,
    /// Whether some term on three variables or more is a clause.
    has_long_clause: bool,
    /// Whether some term on two variables or more has a meaning to reason on.
    has_constraint: bool,
    /// Whether some all-different is too large to be worth a table, and whether any other term with a meaning is.
    has_large_all_different: bool,
    has_large_constraint: bool,
}

impl Profile {
    fn of(network: &Network) -> Self {
        let largest_domain = network.variables().map(|variable| network.domain(variable).len()).max().unwrap_or(0);
        let mut profile = Self { largest_domain, ..Self::default() };
        for (_, term) in network.terms() {
            let is_large = || network.tuple_count(term.scope()).is_none_or(|tuples| tuples > tuning::TABULATED_TUPLES);
            profile.has_long_clause |= term.arity() > 2 && is_clause(term);
            profile.has_constraint |= term.arity() > 1 && has_meaning(term);
            match term.body() {
                Body::Relation(Relation::AllDifferent(_) | Relation::DifferentLists(_), _) => {
                    profile.has_large_all_different |= is_large();
                }
                _ => profile.has_large_constraint |= has_meaning(term) && is_large(),
            }
        }
        profile
    }

    fn is_clausal(&self) -> bool {
        self.has_long_clause && self.largest_domain <= 2
    }

    fn suits_bit_sets(&self) -> bool {
        !self.is_clausal() && !self.has_large_term()
    }

    fn has_large_term(&self) -> bool {
        self.has_large_all_different || self.has_large_constraint
    }
}

/// Whether some term on two variables or more is soft. A cost that outweighs all unary costs together does not count, since
/// that is how a format with no hard constraints writes one.
fn has_shared_cost(network: &Network) -> bool {
    let unary = unary_costs(network).fold(0, u64::saturating_add);
    let is_shared_cost = |term: &Term| match term.body() {
        Body::Relation(..) | Body::Function(CostFunction::Dense(_) | CostFunction::Sparse(_)) => {
            soft_costs(term, network).any(|cost| unary == 0 || cost.get() < unary - unary / tuning::ROUNDING_OF_PENALTY)
        }
        _ => true,
    };
    network.terms().map(|(_, term)| term).filter(|term| term.arity() > 1).any(is_shared_cost)
}

/// Whether some term on two variables or more is a soft constraint, or a table or closure of costs.
fn has_movable_cost(network: &Network) -> bool {
    let is_closure = |term: &Term| matches!(term.body(), Body::Function(CostFunction::Closure(_)));
    network
        .terms()
        .any(|(_, term)| term.arity() > 1 && (is_closure(term) || soft_costs(term, network).next().is_some()))
}

/// The greatest cost of each soft term on one variable.
fn unary_costs(network: &Network) -> impl Iterator<Item = u64> {
    let unary = network.terms().filter(|(_, term)| term.arity() == 1);
    unary.filter_map(|(_, term)| soft_costs(term, network).max()).map(Cost::get)
}

/// The penalty of a relation or the costs of a table, apart from those that are free or forbid.
fn soft_costs<'a>(term: &'a Term, network: &'a Network) -> impl Iterator<Item = Cost> {
    let costs: Box<dyn Iterator<Item = Cost>> = match term.body() {
        Body::Relation(_, penalty) => Box::new([*penalty].into_iter()),
        Body::Function(CostFunction::Dense(table)) => Box::new(table.costs()),
        Body::Function(CostFunction::Sparse(table)) => {
            Box::new(table.rows().map(|(_, cost)| cost).chain([table.default_cost()]))
        }
        _ => Box::new(std::iter::empty()),
    };
    costs.filter(|&cost| Cost::ZERO < cost && cost < network.top())
}

fn is_clause(term: &Term) -> bool {
    matches!(term.body(), Body::Relation(relation, _) if relation.as_clause().is_some())
}

/// Whether the term is neither a table nor a closure.
fn has_meaning(term: &Term) -> bool {
    !matches!(
        term.body(),
        Body::Relation(Relation::Supports(_) | Relation::Conflicts(_) | Relation::Predicate(_), _)
            | Body::Function(CostFunction::Dense(_) | CostFunction::Sparse(_) | CostFunction::Closure(_))
    )
}
