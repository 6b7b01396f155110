//! From a network to a model: each term becomes a matrix, a table or a propagator.
//!
//! | Module | Compiles |
//! | --- | --- |
//! | `tables`, `tabulate` | Relations given as rows, and those small enough to be turned into rows |
//! | `expressions`, `sums` | Expressions and sums, with the help of `syntax` and `linear`, which only rewrite |
//! | `globals` | All-different, element, channel and circuit |
//! | `counts`, `sequences` | Cardinality and nValues; lex, precedence and regular |
//! | `formulas` | The relations that can be written as expressions |
//! | `costs` | Soft terms, as addends of the objective |
//! | `cliques`, `bijections`, `arcs` | What the binary relations imply together, and their layout |
//!
//! Any other kind of relation is tabulated if that is affordable, and else forward checked.
//!
//! # Invariants
//!
//! - Every variable that is added here is a function of the network's variables, so solutions correspond one to one.
//! - The model depends only on the network and the budget, so a path of decisions means the same to every worker.

mod arcs;
mod bijections;
mod cliques;
mod costs;
mod counts;
mod expressions;
mod formulas;
mod globals;
mod linear;
mod sequences;
mod sums;
mod syntax;
mod tables;
mod tabulate;

use std::sync::Arc;

use csp_core::{Body, Cost, Domain, Expr, Network, Relation, TableKey, TermId};
use csp_state::Meter;
use rustc_hash::FxHashMap;

use crate::binary::{Matrix, Promise};
use crate::budget::Budget;
use crate::error::accepts;
use crate::halt::{Filtering, Halt, SpendSteps, ensure};
use crate::model::{Model, Watches};
use crate::propagators::{Addend, ForwardCheck, Propagator, Sum, Target};
use crate::store::{Store, Values, Var};
use crate::tuning;
use costs::CostTable;
use formulas::formula;
use tables::Table;

/// What a table was made from. Constraints with equal keys share it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Key<'a> {
    Term(TableKey<'a>),
    /// An expression on its own scope, and the numbers of that scope's domains.
    Expression(Expr, Vec<usize>),
}

/// A relation in the form that the engine filters it in. Cloning is cheap.
#[derive(Clone, Debug)]
enum Tabulated {
    Matrix(Matrix),
    Table(Table),
}

struct Compiler<'a, 'm> {
    network: &'a Network,
    meter: Meter<'m>,
    budget: Budget,
    store: Store,
    /// For each variable, a number that those with equal values share.
    domain_numbers: Vec<usize>,
    known_domains: FxHashMap<Values, usize>,
    /// The binary relations, one for each pair, with the lower variable first.
    pairs: Vec<(Var, Var, Matrix)>,
    pair_numbers: FxHashMap<(Var, Var), usize>,
    propagators: Vec<Box<dyn Propagator + 'a>>,
    cost_addends: Vec<Addend>,
    constant_cost: i128,
    /// Variables on which branching would filter nothing.
    never_branched: Vec<Var>,
    /// See [`Model::merged`].
    merged: Vec<(Var, Var)>,
    relations: FxHashMap<Key<'a>, Tabulated>,
    /// The values of an expression, and its relation to the variable that takes them.
    functions: FxHashMap<Key<'a>, (Values, Tabulated)>,
    cost_tables: FxHashMap<TableKey<'a>, CostTable>,
    /// The variable that stands for an expression on the engine's variables.
    definitions: FxHashMap<Expr, Var>,
}

/// Fails with a wipe-out if that shows already. `network` need not be that of the meter's monitor.
pub(crate) fn compile<'a>(network: &'a Network, meter: &Meter<'_>, budget: &Budget) -> Filtering<Model<'a>> {
    let mut compiler = Compiler::new(network, meter, budget)?;
    // Terms on one variable go first, for smaller domains make later choices better.
    for is_narrow in [true, false] {
        for (term, _) in network.terms().filter(|(_, term)| (term.arity() < 2) == is_narrow) {
            compiler.post(term)?;
        }
    }
    compiler.simplify_pairs()?;
    compiler.finish()
}

/// A model of the terms on which propagation is known to reach exactly arc consistency, and the other terms.
pub(crate) fn compile_exactly<'a>(
    network: &'a Network,
    meter: &Meter<'_>,
    budget: &Budget,
) -> Filtering<(Model<'a>, Vec<TermId>)> {
    let mut compiler = Compiler::new(network, meter, budget)?;
    let mut others = Vec::new();
    for (term, _) in network.terms() {
        if !compiler.post_exactly(term)? {
            others.push(term);
        }
    }
    Ok((compiler.finish()?, others))
}

impl<'a, 'm> Compiler<'a, 'm> {
    fn new(network: &'a Network, meter: &Meter<'m>, budget: &Budget) -> Filtering<Self> {
        accepts(network).map_err(|_| Halt::Stopped)?;
        ensure(network.top() > Cost::ZERO)?;
        let mut compiler = Self {
            network,
            meter: meter.fork(),
            budget: budget.clone(),
            store: Store::new(),
            domain_numbers: Vec::new(),
            known_domains: FxHashMap::default(),
            pairs: Vec::new(),
            pair_numbers: FxHashMap::default(),
            propagators: Vec::new(),
            cost_addends: Vec::new(),
            constant_cost: 0,
            never_branched: Vec::new(),
            merged: Vec::new(),
            relations: FxHashMap::default(),
            functions: FxHashMap::default(),
            cost_tables: FxHashMap::default(),
            definitions: FxHashMap::default(),
        };
        // The network keeps each distinct domain once, so its address identifies it.
        let mut converted: FxHashMap<*const Domain, (Values, usize)> = FxHashMap::default();
        for domain in network.variables().map(|variable| network.domain(variable)) {
            compiler.meter.spend_steps(tuning::COMPILE_STEPS)?;
            let (values, number) = converted.entry(domain).or_insert_with(|| compiler.intern(Values::of(domain)));
            compiler.add_interned(values.clone(), *number);
        }
        Ok(compiler)
    }

    fn intern(&mut self, values: Values) -> (Values, usize) {
        let next = self.known_domains.len();
        (values.clone(), *self.known_domains.entry(values).or_insert(next))
    }

    fn add_interned(&mut self, values: Values, number: usize) -> Var {
        let len = values.len();
        let with_bits =
            values.fit_one_word() || (len <= tuning::BITSET_VALUES && self.budget.domain_bytes.take(len / 8));
        self.domain_numbers.push(number);
        self.store.add_variable(values, with_bits)
    }

    fn add_variable(&mut self, values: Values) -> Var {
        let (values, number) = self.intern(values);
        self.add_interned(values, number)
    }

    /// Adds a variable for a table's column, whose bits the table has paid for.
    fn add_with_bits(&mut self, values: Values) -> Var {
        let (values, number) = self.intern(values);
        self.domain_numbers.push(number);
        self.store.add_variable(values, true)
    }

    fn add_propagator(&mut self, propagator: impl Propagator + 'a) {
        self.propagators.push(Box::new(propagator));
    }

    fn scope_of(&self, term: TermId) -> Vec<Var> {
        self.network.term(term).scope().iter().map(|variable| variable.index()).collect()
    }

    fn lens(&self, scope: &[Var]) -> Vec<usize> {
        scope.iter().map(|&var| self.store.values(var).len()).collect()
    }

    /// The number of tuples on `scope`, or `usize::MAX` if some domain has no bits, and so cannot be in a table.
    fn tuple_count(&self, scope: &[Var]) -> usize {
        let len = |var| if self.store.has_bits(var) { self.store.values(var).len() } else { usize::MAX };
        scope.iter().fold(1, |count, &var| count.saturating_mul(len(var)))
    }

    fn post(&mut self, term: TermId) -> Filtering {
        let scope = self.scope_of(term);
        self.meter.spend_steps(tuning::COMPILE_STEPS + scope.len())?;
        match self.network.term(term).body() {
            Body::Relation(_, Cost::ZERO) => Ok(()),
            Body::Relation(relation, penalty) if *penalty >= self.network.top() && !scope.is_empty() => {
                self.post_relation(term, relation, scope)
            }
            _ => self.post_cost(term, scope),
        }
    }

    /// Takes the first means that applies. A method that gives `false` has posted nothing that could mislead the next.
    fn post_relation(&mut self, term: TermId, relation: &Relation, scope: Vec<Var>) -> Filtering {
        let is_binary = scope.len() == 2;
        match relation {
            Relation::Supports(tuples) | Relation::Conflicts(tuples) => {
                self.post_tuples(term, tuples, matches!(relation, Relation::Supports(_)), &scope)
            }
            Relation::Expression(expr) => self.require_on(expr, &scope),
            Relation::AllDifferent(relation) if self.post_all_different(relation, &scope)? => Ok(()),
            Relation::Element(element) if !is_binary && self.post_element(element, &scope)? => Ok(()),
            Relation::Sum(sum) if self.post_sum(sum, &scope)? => Ok(()),
            Relation::Cardinality(relation) if self.post_cardinality(relation, &scope)? => Ok(()),
            Relation::Channel(channel) if self.post_channel(channel, &scope)? => Ok(()),
            Relation::Circuit(circuit) if self.post_circuit(circuit, &scope)? => Ok(()),
            Relation::Lex(lex) if self.post_lex(lex, &scope)? => Ok(()),
            Relation::Precedence(precedence) if self.post_precedence(precedence, &scope)? => Ok(()),
            Relation::Regular(regular) if self.post_regular(regular, &scope)? => Ok(()),
            Relation::Count(_) | Relation::NoOverlap(_) | Relation::BinPacking(_) | Relation::DifferentLists(_)
                if let Some(test) = formula(relation) =>
            {
                self.require_on(&test, &scope)
            }
            // For the others a table is stronger, where it is affordable.
            _ if self.post_tabulated(term, &scope)? => Ok(()),
            Relation::Element(element) if self.post_element(element, &scope)? => Ok(()),
            Relation::NValues(relation) if self.post_value_count(relation, &scope)? => Ok(()),
            _ if let Some(test) = formula(relation) => self.require_on(&test, &scope),
            _ => {
                let network = self.network;
                self.add_propagator(ForwardCheck::new(scope, move |tuple| {
                    !network.term_cost(term, tuple).is_forbidden()
                }));
                Ok(())
            }
        }
    }

    /// Posts what `term` forbids, if that can be done with exactly arc consistency.
    fn post_exactly(&mut self, term: TermId) -> Filtering<bool> {
        let scope = self.scope_of(term);
        self.meter.spend_steps(tuning::COMPILE_STEPS + scope.len())?;
        match self.network.term(term).body() {
            Body::Relation(_, penalty) if *penalty < self.network.top() => Ok(true),
            Body::Relation(Relation::Supports(tuples), _) if scope.len() > 2 => {
                self.post_tuples(term, tuples, true, &scope).map(|()| true)
            }
            _ => self.post_tabulated(term, &scope),
        }
    }

    fn finish(mut self) -> Filtering<Model<'a>> {
        let mut objective = None;
        let addends = std::mem::take(&mut self.cost_addends);
        if !addends.is_empty() || self.constant_cost != 0 {
            let addends = self.merge_addends(addends);
            let sum = Arc::new(Sum::new(addends, self.constant_cost, Target::BelowUpperBound, &mut self.store));
            objective = Some((self.propagators.len(), Arc::clone(&sum)));
            self.add_propagator(sum);
        }
        let mut degrees = vec![0; self.store.variable_count()];
        self.propagators.iter().flat_map(|propagator| propagator.branching_scope()).for_each(|&var| degrees[var] += 1);
        let outgoing = self.outgoing_arcs()?;
        degrees.iter_mut().zip(&outgoing).for_each(|(degree, arcs)| *degree += arcs.len() as u32);
        let promise = Promise::new(&outgoing, &self.store, &mut self.meter)?;
        let arcs = self.lay_out_arcs(outgoing)?;
        Ok(Model {
            network_variables: self.network.variable_count(),
            watches: Watches::new(self.store.variable_count(), &self.propagators),
            store: self.store,
            propagators: self.propagators,
            arcs,
            promise,
            objective,
            degrees,
            never_branched: self.never_branched,
            merged: self.merged,
        })
    }
}
