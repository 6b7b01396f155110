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
    let allowed = shares(&Profile::of(network)).iter().filter(|(engine, _)| config.engines.contains(engine));
    let entrants: Vec<Entrant> = allowed.map(|&(engine, share)| Entrant::new(engine, share)).collect();
    if entrants.is_empty() { all() } else { entrants }
}

/// The engines of `config` that list and explain, with the hard one first, or alone if `config` has neither.
///
/// The weighted engine does neither, and nothing shows progress in these jobs, so the shares are nearer to even.
pub(crate) fn searchers(network: &Network, config: &Config) -> Vec<Entrant> {
    let profile = Profile::of(network);
    let hard_share = if profile.needs_propagators() || profile.is_clausal() { 0.35 } else { 0.7 };
    let both = [Entrant::new(Hard, hard_share), Entrant::new(Learning, 1.0 - hard_share)];
    let allowed: Vec<Entrant> = both.into_iter().filter(|entrant| config.engines.contains(&entrant.engine)).collect();
    if allowed.is_empty() { vec![both[0]] } else { allowed }
}

fn shares(profile: &Profile) -> &'static [(Engine, f64)] {
    match (profile.is_hard, profile.needs_propagators(), profile.is_clausal()) {
        (true, _, true) => &[(Learning, 0.9), (Hard, 0.1)],
        (true, true, _) => &[(Learning, 0.65), (Hard, 0.35)],
        (true, false, _) => &[(Hard, 0.85), (Learning, 0.15)],
        (false, true, _) => &[(Learning, 0.8), (Hard, 0.1), (Weighted, 0.1)],
        (false, false, true) => &[(Weighted, 0.5), (Learning, 0.5)],
        (false, false, false) => &[(Weighted, 0.8), (Learning, 0.17), (Hard, 0.03)],
    }
}

/// What the guess goes by.
#[derive(Debug)]
struct Profile {
    is_hard: bool,
    largest_domain: usize,
    /// The terms on three variables or more that are clauses.
    long_clauses: usize,
    /// The terms that have a meaning to reason on, and too many tuples for a table.
    untabulated: usize,
}

impl Profile {
    fn of(network: &Network) -> Self {
        let largest_domain = network.variables().map(|variable| network.domain(variable).len()).max().unwrap_or(0);
        let mut profile = Self { is_hard: network.is_hard(), largest_domain, long_clauses: 0, untabulated: 0 };
        for (_, term) in network.terms().filter(|(_, term)| term.arity() > 2) {
            let is_large = || network.tuple_count(term.scope()).is_none_or(|tuples| tuples > tuning::TABULATED_TUPLES);
            profile.long_clauses += usize::from(is_clause(term));
            profile.untabulated += usize::from(has_meaning(term) && is_large());
        }
        profile
    }

    fn needs_propagators(&self) -> bool {
        self.untabulated > 0 || self.largest_domain > tuning::ENUMERATED_VALUES
    }

    fn is_clausal(&self) -> bool {
        self.long_clauses > 0 && self.largest_domain <= 2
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
