//! Networks made from another. Variables keep their ids.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Network;
use crate::{Body, Cost, CostFunction, DenseTable, Expr, Operator, Relation, TermId};

impl Network {
    /// The same network, except that whatever a term forbade now costs 1 in the user's units, and there is no top.
    pub fn to_max_csp(&self) -> Self {
        let (top, one) = (self.top.max(Cost::ONE), Cost::new(10u64.pow(self.units().decimals())));
        let relax = move |cost| if cost >= top { one } else { cost };
        let mut relaxed = self.with_costs(relax);
        // An expression that forbids nothing stays one, since engines can reason on it.
        for term in &mut relaxed.terms {
            if let Body::Function(CostFunction::Expression(function)) = term.body()
                && function.may_reach(top, &self.ranges(term.scope()))
            {
                let function = function.clone();
                term.set_body(Body::Function(CostFunction::closure(move |arguments| relax(function.cost(arguments)))));
            }
        }
        relaxed.top = Cost::FORBIDDEN;
        relaxed.units = Some(self.units());
        relaxed
    }

    /// The hard network that forbids whatever costs something here. Constant costs are dropped.
    pub fn to_hard(&self) -> Self {
        let mut hard = self.with_costs(|cost| if cost > Cost::ZERO { Cost::FORBIDDEN } else { cost });
        for ((id, _), term) in self.terms().zip(&mut hard.terms) {
            let relation = match term.body() {
                _ if term.arity() == 0 => {
                    Relation::expression(Expr::Constant((!self.term_cost(id, &[]).is_forbidden()).into()))
                }
                Body::Function(CostFunction::Closure(closure)) => {
                    let closure = closure.clone();
                    Relation::predicate(move |arguments| closure.cost(arguments) == Cost::ZERO)
                }
                Body::Function(CostFunction::Expression(function)) => {
                    let operands = [function.expr().clone(), Expr::Constant(function.floor())];
                    Relation::expression(Expr::apply(Operator::Eq, operands))
                }
                _ => continue,
            };
            term.set_body(Body::Relation(relation, Cost::FORBIDDEN));
        }
        hard.top = self.top.min(Cost::ONE);
        hard.units = None;
        hard.ranked_goals.clear();
        hard
    }

    /// The same variables, top and units with only these terms, numbered in the order given.
    ///
    /// # Panics
    /// If a term is out of range.
    pub fn with_terms(&self, terms: impl IntoIterator<Item = TermId>) -> Self {
        Self {
            name: self.name.clone(),
            variables: self.variables.clone(),
            domains: self.domains.clone(),
            terms: terms.into_iter().map(|term| self.term(term).clone()).collect(),
            top: self.top,
            units: self.units,
            ranked_goals: self.ranked_goals.clone(),
        }
    }

    /// Changes every cost but those of expressions, and keeps shared tables shared.
    fn with_costs(&self, change: impl Fn(Cost) -> Cost + Copy + Send + Sync + 'static) -> Self {
        let mut network = self.clone();
        let mut changed: BTreeMap<usize, CostFunction> = BTreeMap::new();
        for term in &mut network.terms {
            let mut once = |address: usize, make: &dyn Fn() -> CostFunction| {
                Body::Function(changed.entry(address).or_insert_with(make).clone())
            };
            let body = match term.body() {
                Body::Relation(relation, penalty) => Body::Relation(relation.clone(), change(*penalty)),
                Body::Function(CostFunction::Dense(table)) => {
                    once(table.address(), &|| CostFunction::Dense(DenseTable::new(table.costs().map(change).collect())))
                }
                Body::Function(CostFunction::Sparse(table)) => {
                    once(table.address(), &|| CostFunction::Sparse(table.map(change)))
                }
                Body::Function(CostFunction::Closure(closure)) => once(closure.address(), &|| {
                    let closure = closure.clone();
                    CostFunction::closure(move |arguments| change(closure.cost(arguments)))
                }),
                Body::Function(CostFunction::Violation(function)) => once(Arc::as_ptr(function).addr(), &|| {
                    let function = Arc::clone(function);
                    CostFunction::closure(move |arguments| change(function.cost(arguments)))
                }),
                Body::Function(CostFunction::Expression(_)) => continue,
            };
            term.set_body(body);
        }
        network
    }
}
