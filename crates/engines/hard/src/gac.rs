//! Generalised arc consistency at any arity (Mackworth, 1977).
//!
//! Terms that compile to a matrix or a compact table are propagated together. Each other term, and each pair of variables
//! with several terms, is a *group*: a network of its own, in which a search seeks a support for each value.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use csp_core::{Network, Term, TermId, VarId};
use csp_parallel::{Branch, Decision};
use csp_state::{Meter, bits};

use crate::budget::Allowance;
use crate::compile::{compile, compile_exactly};
use crate::config::Config;
use crate::error::DomainTooLarge;
use crate::halt::{Filtering, Halt};
use crate::search::{Exit, Goal, Search};
use crate::solver::Solver;
use crate::store::{Store, Var};
use crate::tuning;

/// The domains that [`gac`] left.
#[derive(Clone, Debug)]
pub struct Closure {
    /// For each variable, the set of its indexes as words of bits. After a wipe-out all are empty.
    pub domains: Vec<Vec<u64>>,
    /// Whether a domain became empty.
    pub is_wipeout: bool,
    /// Whether the meter stopped the work. The domains then keep every solution, but may not be arc consistent.
    pub is_stopped: bool,
}

/// Finds the largest domains in which every value has a support in every term.
///
/// # Errors
/// If a domain is too large to be kept as bits.
pub fn gac(meter: &Meter<'_>, config: &Config) -> Result<Closure, DomainTooLarge> {
    let network = meter.monitor().network();
    DomainTooLarge::check(network, tuning::BITSET_VALUES)?;
    let mut config = config.clone();
    config.budget.domain_bytes = Allowance(usize::MAX);
    let full = |variable| bits::full(network.domain(variable).len()).collect();
    let mut domains: Vec<Vec<u64>> = network.variables().map(full).collect();
    let halt = filter(meter, &config, &mut domains).err();
    let is_wipeout = halt == Some(Halt::Wipeout);
    if is_wipeout {
        domains.iter_mut().for_each(Vec::clear);
    }
    Ok(Closure { domains, is_wipeout, is_stopped: halt == Some(Halt::Stopped) })
}

fn filter(meter: &Meter<'_>, config: &Config, domains: &mut [Vec<u64>]) -> Filtering {
    let network = meter.monitor().network();
    let (model, others) = compile_exactly(network, meter, &config.budget)?;
    let mut solver = Solver::new(&model, meter.fork(), network.top(), config);
    solver.context.is_thorough = true;
    let mut groups = groups(network, &others);
    let result = solver.impose(&[]).and_then(|()| {
        while let Some(stale) = groups.iter().position(|group| group.is_stale(&solver.store)) {
            for group in &mut groups[stale..] {
                group.revise(&mut solver, meter, config)?;
            }
        }
        Ok(())
    });
    domains.iter_mut().enumerate().for_each(|(var, words)| words.copy_from_slice(solver.store.words(var)));
    result
}

/// The terms left to searches, and all pairs with several terms of which the model may have joined only some.
fn groups(network: &Network, others: &[TermId]) -> Vec<Group> {
    let mut on_pair: BTreeMap<(VarId, VarId), Vec<TermId>> = BTreeMap::new();
    for (id, term) in network.terms() {
        if let [a, b] = *term.scope() {
            on_pair.entry((a.min(b), a.max(b))).or_default().push(id);
        }
    }
    let is_other = |term: &TermId| others.binary_search(term).is_ok();
    let pairs = on_pair.values().filter(|terms| terms.len() > 1 || terms.iter().any(is_other));
    let singles = others.iter().filter(|&&term| network.term(term).arity() != 2).map(std::slice::from_ref);
    pairs.map(Vec::as_slice).chain(singles).map(|terms| Group::new(network, terms)).collect()
}

/// Terms on one scope, as a network of their own.
struct Group {
    network: Network,
    scope: Vec<Var>,
    /// The number of values in the scope when all last had a support.
    supported_values: usize,
}

impl Group {
    fn new(whole: &Network, terms: &[TermId]) -> Self {
        let scope = whole.term(terms[0]).scope();
        let mut network = Network::new();
        let add = |&old: &VarId| (old, network.add_variable(whole.variable_name(old), whole.domain(old).clone()));
        let renamed: BTreeMap<_, _> =
            scope.iter().map(add).map(|(old, new)| (old, new.expect("a valid variable"))).collect();
        for &id in terms {
            let term = whole.term(id);
            let copy = Term::new(term.scope().iter().map(|variable| renamed[variable]), term.body().clone());
            network.add_term(if terms.len() == 1 { copy } else { forbidding(whole, id, copy) }).expect("a valid term");
        }
        network.set_top(whole.top());
        Self { network, scope: scope.iter().map(|variable| variable.index()).collect(), supported_values: usize::MAX }
    }

    fn value_count(&self, store: &Store) -> usize {
        self.scope.iter().map(|&var| store.size(var)).sum()
    }

    fn is_stale(&self, store: &Store) -> bool {
        self.value_count(store) != self.supported_values
    }

    fn revise(&mut self, solver: &mut Solver<'_>, meter: &Meter<'_>, config: &Config) -> Filtering {
        if !self.is_stale(&solver.store) {
            return Ok(());
        }
        let supported = self.supports(&solver.store, meter, config)?;
        self.supported_values = supported.iter().flatten().map(|word| word.count_ones() as usize).sum();
        solver
            .narrow(|store, _| self.scope.iter().zip(&supported).try_for_each(|(&var, words)| keep(var, words, store)))
    }

    /// For each variable of the scope, the values that are in a solution of the group within the domains of `outer`.
    fn supports(&self, outer: &Store, meter: &Meter<'_>, config: &Config) -> Filtering<Vec<Vec<u64>>> {
        let model = compile(&self.network, meter, &config.budget)?;
        let mut search = Search::start(&model, self.network.top(), Goal::Enumerate, meter, config)?;
        let mut live = self.scope.iter().map(|&var| outer.words(var)).enumerate();
        search.solver.narrow(|store, _| live.try_for_each(|(var, words)| keep(var, words, store)))?;
        let mut supported: Vec<Vec<u64>> = self.scope.iter().map(|&var| vec![0; outer.words(var).len()]).collect();
        for (var, &outer_var) in self.scope.iter().enumerate() {
            for index in bits::members(outer.words(outer_var)) {
                if bits::contains(&supported[var], index) || !search.solver.store.contains(var, index) {
                    continue;
                }
                // A solution made of values that still lack a support settles many at once.
                for (other, known) in supported.iter().enumerate() {
                    let lacking = search.solver.store.words(other).iter().zip(known).map(|(live, known)| live & !known);
                    if let Some((at, word)) = lacking.enumerate().find(|&(_, word)| word != 0) {
                        search.prefer(other, at * 64 + word.trailing_zeros() as usize);
                    }
                }
                let exit = search.explore(vec![Decision::new(var, Branch::Eq, index)], None, &mut |solver| {
                    supported.iter_mut().enumerate().for_each(|(var, set)| bits::insert(set, solver.store.first(var)));
                    ControlFlow::Break(())
                });
                if exit == Exit::Stopped {
                    return Err(Halt::Stopped);
                }
            }
        }
        Ok(supported)
    }
}

/// A hard term that forbids what the binary term `id` does. Costs must not add up to the top where none forbids alone.
fn forbidding(whole: &Network, id: TermId, copy: Term) -> Term {
    if whole.is_hard_term(id) {
        return copy;
    }
    let alone = Group::new(whole, &[id]).network;
    let allows = move |integers: &[i64]| {
        let indexes = alone.variables().zip(integers).filter_map(|(var, &integer)| alone.domain(var).index_of(integer));
        !alone.term_cost(TermId::from_index(0), &indexes.collect::<Vec<usize>>()).is_forbidden()
    };
    Term::hard(copy.scope().iter().copied(), csp_core::Relation::predicate(allows))
}

fn keep(var: Var, words: &[u64], store: &mut Store) -> Filtering {
    words.iter().enumerate().try_for_each(|(at, &word)| store.keep_word(var, at, word))
}
