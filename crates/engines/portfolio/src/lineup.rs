//! The first guess: which engines suit a network, and what share of the work each gets before any has run.
//!
//! The guess reads only the kinds and sizes of the terms, in one pass. A wrong one costs a constant factor, since every
//! engine of the lineup gets turns.

use csp_core::{Body, CostFunction, Network, Relation, Term};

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
    let hard_share = if Profile::of(network).suits_bit_sets() { 0.7 } else { 0.35 };
    let both = [Entrant::new(Hard, hard_share), Entrant::new(Learning, 1.0 - hard_share)];
    let allowed: Vec<Entrant> = both.into_iter().filter(|entrant| config.engines.contains(&entrant.engine)).collect();
    if allowed.is_empty() { vec![both[0]] } else { allowed }
}

/// The kinds of network between which the guess tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    /// Hard, with terms that are tables or could be.
    HardTables,
    /// Hard, with clauses on two-valued variables.
    Clauses,
    /// Hard, with global constraints or arithmetic on wide ranges.
    HardGlobals,
    /// Weighted, with costs on pairs or larger scopes, all of which fit tables.
    CostTables,
    /// Weighted, with hard tables and costs on single variables, as in packing and covering.
    UnaryCosts,
    /// Weighted, with clauses on two-valued variables.
    WeightedClauses,
    /// Weighted, with constraints that have a meaning and fit tables, and costs on single variables.
    SmallConstraints,
    /// Weighted, with a term that does not fit a table.
    WeightedGlobals,
}

impl Class {
    fn of(network: &Network, config: &Config) -> Self {
        let profile = Profile::of(network);
        match network.is_hard() {
            true if profile.is_clausal() => Self::Clauses,
            true if profile.suits_bit_sets() => Self::HardTables,
            true => Self::HardGlobals,
            false if profile.has_large_constraint || !arcwise_weighted::tabulates(network, &config.weighted) => {
                Self::WeightedGlobals
            }
            false if profile.is_clausal() => Self::WeightedClauses,
            false if profile.has_shared_cost => Self::CostTables,
            false if profile.has_constraint => Self::SmallConstraints,
            false => Self::UnaryCosts,
        }
    }

    fn shares(self) -> &'static [(Engine, f64)] {
        match self {
            Self::HardTables => &[(Hard, 0.85), (Learning, 0.15)],
            Self::Clauses => &[(Learning, 0.9), (Hard, 0.1)],
            Self::HardGlobals => &[(Learning, 0.6), (Hard, 0.4)],
            Self::CostTables => &[(Weighted, 0.9), (Learning, 0.1)],
            Self::UnaryCosts => &[(Weighted, 0.65), (Learning, 0.35)],
            Self::WeightedClauses => &[(Weighted, 0.5), (Learning, 0.5)],
            Self::SmallConstraints => &[(Learning, 0.6), (Weighted, 0.2), (Hard, 0.2)],
            Self::WeightedGlobals => &[(Learning, 0.72), (Hard, 0.25), (Weighted, 0.03)],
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
    /// Whether some term that has a meaning is too large to be worth a table.
    has_large_constraint: bool,
    /// Whether some term on two variables or more is soft.
    has_shared_cost: bool,
}

impl Profile {
    fn of(network: &Network) -> Self {
        let largest_domain = network.variables().map(|variable| network.domain(variable).len()).max().unwrap_or(0);
        let mut profile = Self { largest_domain, ..Self::default() };
        for (id, term) in network.terms() {
            let is_large = || network.tuple_count(term.scope()).is_none_or(|tuples| tuples > tuning::TABULATED_TUPLES);
            profile.has_long_clause |= term.arity() > 2 && is_clause(term);
            profile.has_constraint |= term.arity() > 1 && has_meaning(term);
            profile.has_large_constraint |= has_meaning(term) && is_large();
            // Telling a hard table from a soft one reads it, so this stops asking at the first that is soft.
            profile.has_shared_cost = profile.has_shared_cost || (term.arity() > 1 && !network.is_hard_term(id));
        }
        profile
    }

    fn is_clausal(&self) -> bool {
        self.has_long_clause && self.largest_domain <= 2
    }

    fn suits_bit_sets(&self) -> bool {
        !self.is_clausal() && !self.has_large_constraint
    }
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
