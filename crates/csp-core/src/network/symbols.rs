//! Comparing symbols by name.
//!
//! Relations see integers, and two domains may number their symbols differently: `tue` is 1 in `[mon, tue]` and 0 in
//! `[tue, wed]`. So where a term tests such variables for equality, each is replaced by an expression that gives its
//! symbol's number in one common list. The stored term then means the same to every engine, and to any network that it
//! is copied to.

use std::collections::{BTreeMap, BTreeSet};

use super::Network;
use crate::Operator::{Add, Eq, Ge, If, In, Mul, NValues, Ne, NotIn};
use crate::{
    AllDifferent, Body, Cardinality, Comparison, CostExpression, CostFunction, Count, DifferentLists, Domain, Element,
    Expr, HybridTable, Logic, Part, Relation, Sum, Target, Term, Value,
};

/// When two symbolic variables are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Equality {
    SameSymbol,
    SameInteger,
}

impl Network {
    /// The body that makes `equality` explicit in `term`, which is valid, unless its symbols need no such care.
    pub(super) fn with_equality(&self, term: &Term, equality: Equality) -> Option<Body> {
        let is_relation_or_expression =
            matches!(term.body(), Body::Relation(..) | Body::Function(CostFunction::Expression(_)));
        let domains = term.scope().iter().map(|&variable| self.domain(variable));
        if !is_relation_or_expression || domains.clone().filter(|domain| domain.is_symbolic()).count() < 2 {
            return None;
        }
        let rewriter = Rewriter { domains: domains.collect(), equality };
        if number_alike(rewriter.domains.iter().copied().filter(|domain| domain.is_symbolic())) {
            return None;
        }
        match term.body() {
            Body::Relation(relation, penalty) => Some(Body::Relation(rewriter.relation(relation), *penalty)),
            Body::Function(CostFunction::Expression(function)) => {
                let mut expr = function.expr().clone();
                rewriter.expression(&mut expr);
                Some(Body::Function(CostFunction::Expression(CostExpression::new(expr, function.floor()))))
            }
            Body::Function(_) => None,
        }
    }
}

struct Rewriter<'a> {
    /// The domain of each argument.
    domains: Vec<&'a Domain>,
    equality: Equality,
}

impl Rewriter<'_> {
    fn relation(&self, relation: &Relation) -> Relation {
        match relation {
            Relation::Expression(expr) => Relation::expression(self.copy(expr)),
            Relation::Sum(sum) => {
                let addends = sum.addends().iter().map(|(weight, operand)| (*weight, self.copy(operand)));
                Relation::Sum(Sum::new(addends, sum.condition().clone()))
            }
            Relation::AllDifferent(old) => {
                let new = AllDifferent::new(self.compared(old.operands()));
                Relation::AllDifferent(new.except(old.exceptions().iter().copied()))
            }
            Relation::NValues(old) => {
                let new = crate::NValues::new(self.compared(old.operands()), old.target().clone());
                Relation::NValues(new.except(old.exceptions().iter().copied()))
            }
            Relation::Count(old) => {
                let (operands, values) = self.compared_with(old.operands(), old.values());
                Relation::Count(Count::new(operands, values, old.target().clone()))
            }
            Relation::Cardinality(old) => {
                let (values, targets): (Vec<Expr>, Vec<Target>) = old.occurrences().iter().cloned().unzip();
                let (operands, values) = self.compared_with(old.operands(), &values);
                let new = Cardinality::new(operands, values.into_iter().zip(targets));
                Relation::Cardinality(if old.is_closed() { new.closed() } else { new })
            }
            Relation::Element(old) if is_equality(old.comparison()) => {
                let (entries, mut value) = self.compared_with(old.entries(), std::slice::from_ref(old.value()));
                let new = Element::with_dimensions(entries, old.indexes().to_vec(), value.swap_remove(0));
                Relation::Element(new.comparing(old.comparison()))
            }
            Relation::DifferentLists(old) => {
                let mut lists: Vec<Vec<Expr>> = old.lists().iter().map(|list| self.copies(list)).collect();
                for column in 0..lists.first().map_or(0, Vec::len) {
                    self.align(lists.iter_mut().map(|list| &mut list[column]));
                }
                Relation::DifferentLists(DifferentLists::new(lists).except(old.exceptions().iter().cloned()))
            }
            Relation::Hybrid(old) => Relation::Hybrid(self.hybrid(old)),
            Relation::Logic(old) => {
                let part = |part: &Part| {
                    let inner = Rewriter { domains: part.select(&self.domains), equality: self.equality };
                    Part::new(part.positions().iter().copied(), inner.relation(part.relation()))
                };
                Relation::Logic(Logic::new(old.connective(), old.parts().iter().map(part)))
            }
            _ => relation.clone(),
        }
    }

    /// A test that compares a column with another gets a column of its own, so that other tests keep their integers.
    fn hybrid(&self, table: &HybridTable) -> HybridTable {
        let (mut columns, mut rows) = (table.operands().to_vec(), table.rows().to_vec());
        for (column, target) in rows.iter_mut().flatten() {
            if let Target::Compare(comparison, other) = target
                && is_equality(*comparison)
            {
                let mut own = columns[*column].clone();
                self.align([&mut own, other]);
                if own != columns[*column] {
                    *column = columns.len();
                    columns.push(own);
                }
            }
        }
        HybridTable::new(columns, rows)
    }

    fn expression(&self, expr: &mut Expr) {
        let Expr::Apply(operator, operands) = expr else { return };
        operands.iter_mut().for_each(|operand| self.expression(operand));
        if matches!(operator, Eq | Ne | In | NotIn | NValues) {
            self.align(operands);
        }
    }

    fn copy(&self, expr: &Expr) -> Expr {
        let mut copy = expr.clone();
        self.expression(&mut copy);
        copy
    }

    fn copies(&self, operands: &[Expr]) -> Vec<Expr> {
        operands.iter().map(|operand| self.copy(operand)).collect()
    }

    /// Operands that are compared with each other.
    fn compared(&self, operands: &[Expr]) -> Vec<Expr> {
        let mut operands = self.copies(operands);
        self.align(&mut operands);
        operands
    }

    /// Operands that are compared with `values`. If those are all constants, no variable meets another.
    fn compared_with(&self, operands: &[Expr], values: &[Expr]) -> (Vec<Expr>, Vec<Expr>) {
        let (mut operands, mut values) = (self.copies(operands), self.copies(values));
        if values.iter().any(|value| !matches!(value, Expr::Constant(_))) {
            self.align(operands.iter_mut().chain(&mut values));
        }
        (operands, values)
    }

    /// Gives one numbering to a `group` of symbolic variables and constants. A group with anything else in it is on
    /// integers, and so is every group that this has changed.
    fn align<'e>(&self, group: impl IntoIterator<Item = &'e mut Expr>) {
        let mut variables = Vec::new();
        if !group.into_iter().all(|operand| self.collect_symbolic(operand, &mut variables))
            || number_alike(variables.iter().map(|&(_, domain)| domain))
        {
            return;
        }
        let mut numbering = Numbering::default();
        for (operand, domain) in variables {
            *operand = match self.equality {
                Equality::SameSymbol => numbering.translate(operand, domain),
                Equality::SameInteger => Expr::apply(Add, [operand.clone(), Expr::Constant(0)]),
            };
        }
    }

    /// Adds the symbolic variables whose value `operand` can take, and tells whether it takes only those or constants.
    fn collect_symbolic<'s, 'e>(&'s self, operand: &'e mut Expr, into: &mut Vec<(&'e mut Expr, &'s Domain)>) -> bool {
        match operand {
            Expr::Constant(_) => true,
            Expr::Argument(position) => {
                let domain = self.domains[*position];
                into.push((operand, domain));
                domain.is_symbolic()
            }
            Expr::Apply(If, operands) => operands[1..].iter_mut().all(|branch| self.collect_symbolic(branch, into)),
            Expr::Apply(..) => false,
        }
    }
}

/// A number for each symbol met so far. A symbol keeps its integer in the first domain that has it, if that is free.
#[derive(Default)]
struct Numbering<'a> {
    numbers: BTreeMap<&'a str, i64>,
    taken: BTreeSet<i64>,
}

impl<'a> Numbering<'a> {
    fn number(&mut self, symbol: &'a str, integer: i64) -> i64 {
        *self.numbers.entry(symbol).or_insert_with(|| {
            let next = self.taken.last().map_or(0, |last| last.saturating_add(1));
            let number = if self.taken.contains(&integer) { next } else { integer };
            self.taken.insert(number);
            number
        })
    }

    /// The number of the symbol that `variable` takes: its integer, plus a shift that changes from some integers on.
    fn translate(&mut self, variable: &Expr, domain: &'a Domain) -> Expr {
        let (mut addends, mut shift) = (vec![variable.clone()], 0);
        for (index, (symbol, integer)) in labels(domain).enumerate() {
            let needed = self.number(symbol, integer).saturating_sub(integer);
            let step = Expr::Constant(needed.saturating_sub(shift));
            if needed != shift && index == 0 {
                addends.push(step);
            } else if needed != shift {
                let is_reached = Expr::apply(Ge, [variable.clone(), Expr::Constant(integer)]);
                addends.push(Expr::apply(Mul, [step, is_reached]));
            }
            shift = needed;
        }
        if addends.len() == 1 { variable.clone() } else { Expr::Apply(Add, addends) }
    }
}

/// Whether equal integers of these domains stand for equal symbols, and only those do.
fn number_alike<'a>(domains: impl Iterator<Item = &'a Domain>) -> bool {
    // A network stores each domain once, so most scopes come down to one address.
    let distinct: BTreeMap<usize, &Domain> =
        domains.map(|domain| (std::ptr::from_ref(domain).addr(), domain)).collect();
    let mut numbering = Numbering::default();
    distinct.len() < 2
        || distinct.into_values().flat_map(labels).all(|(symbol, integer)| numbering.number(symbol, integer) == integer)
}

fn labels(domain: &Domain) -> impl Iterator<Item = (&str, i64)> {
    domain.integers().enumerate().filter_map(|(index, integer)| match domain.value(index) {
        Value::Symbol(symbol) => Some((symbol, integer)),
        Value::Integer(_) => None,
    })
}

fn is_equality(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::Eq | Comparison::Ne)
}
