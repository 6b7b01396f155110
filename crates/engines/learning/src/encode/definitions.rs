//! Variables that a hard term makes a function of others, as compilers of models write for each subexpression.
//!
//! If nothing has needed such a variable yet, it is not made. It is the encoding of its definition, and shares that one's
//! literals. Each function here says whether it has used up the term.

use csp_core::{Body, Comparison, Condition, Element, Expr, Operator, Relation, TermId, Tuples, VarId};

use super::expressions::is_linear;
use super::variables::{Variable, mentions};
use super::{Abort, Encoded, Encoder, Linear, Polarity, Posting};
use crate::solver::Lit;

impl Encoder<'_> {
    pub(super) fn define_variable(&mut self, id: TermId) -> Encoded<bool> {
        let term = self.network.term(id);
        let posting = Posting { condition: Lit::TRUE, scope: term.scope() };
        self.solver.spend()?;
        let result = match term.body() {
            Body::Relation(Relation::Expression(expr), _) => self.define_by_equation(posting, expr),
            Body::Relation(Relation::Element(element), _) => self.define_by_element(posting, element),
            Body::Relation(Relation::Supports(tuples), _) => self.define_by_table(posting.scope, tuples),
            _ => Ok(false),
        };
        if result == Err(Abort::Unsuitable) { Ok(false) } else { result }
    }

    fn unmade_values(&self, variable: VarId) -> Option<Condition> {
        let Variable::Unmade(runs) = &self.variables[variable.index()] else { return None };
        Some(Condition::within(runs.iter().map(|run| run.0..=run.1)))
    }

    /// Makes `variable`, which may take only the values `allowed`, stand for `value`.
    fn define(&mut self, variable: VarId, allowed: &Condition, value: Linear) -> Encoded<bool> {
        debug_assert!(value.terms().len() <= 1 && matches!(self.variables[variable.index()], Variable::Unmade(_)));
        self.imply_within(Lit::TRUE, &value, allowed)?;
        self.variables[variable.index()] = Variable::Made(value);
        Ok(true)
    }

    /// `x = expression`, or `x = a ⇔ test` where `x` has one other value.
    fn define_by_equation(&mut self, posting: Posting<'_>, expr: &Expr) -> Encoded<bool> {
        let Expr::Apply(operator @ (Operator::Eq | Operator::Iff), sides) = expr else { return Ok(false) };
        let [left, right] = &sides[..] else { return Ok(false) };
        for (defined, definition) in [(right, left), (left, right)] {
            let is_test = matches!(definition, Expr::Apply(inner, _) if inner.is_test());
            let (position, tested) = match defined {
                &Expr::Argument(position) if *operator == Operator::Eq => (position, None),
                &Expr::Argument(position) if is_test => (position, Some(1)),
                Expr::Apply(Operator::Eq, pair)
                    if is_test && let [Expr::Argument(position), Expr::Constant(value)] = pair[..] =>
                {
                    (position, Some(value))
                }
                _ => continue,
            };
            let variable = posting.scope[position];
            let Some(allowed) = self.unmade_values(variable).filter(|_| !mentions(definition, position)) else {
                continue;
            };
            let mut values = allowed.ranges().flatten();
            let pair = values.next().zip(values.next()).filter(|_| values.next().is_none());
            let value = match (tested, pair) {
                (Some(tested), Some((low, high))) if tested == low || tested == high => {
                    let holds = self.test(definition, posting.scope, Polarity::Both)?;
                    Linear::choice(holds.signed(tested == high), high, low)
                }
                (Some(_), _) => continue,
                // A sum needs a variable anyway, and the gaps of a domain are better kept than made constraints.
                _ if posting.scope.len() > 2
                    && (is_linear(definition) || (allowed.ranges().len() > 1 && pair.is_none())) =>
                {
                    continue;
                }
                _ => self.operand(posting, definition)?,
            };
            return if value.terms().len() <= 1 { self.define(variable, &allowed, value) } else { Ok(false) };
        }
        Ok(false)
    }

    /// `x` is the entry of a list of constants.
    fn define_by_element(&mut self, posting: Posting<'_>, element: &Element) -> Encoded<bool> {
        let &Expr::Argument(position) = element.value() else { return Ok(false) };
        let is_function = element.comparison() == Comparison::Eq
            && element.entries().iter().all(|entry| matches!(entry, Expr::Constant(_)))
            && !element.indexes().iter().any(|(index, _)| mentions(index, position));
        let Some(allowed) = self.unmade_values(posting.scope[position]).filter(|_| is_function) else {
            return Ok(false);
        };
        let cases = self.required_cases(posting, element)?;
        let entry = self.select(cases)?;
        self.define(posting.scope[position], &allowed, entry)
    }

    /// A table with a key, a column whose values all differ, makes every other column a function of that one.
    fn define_by_table(&mut self, scope: &[VarId], tuples: &Tuples) -> Encoded<bool> {
        if tuples.has_wildcards() {
            return Ok(false);
        }
        self.solver.trail.charge(tuples.len() * scope.len() * crate::tuning::WORK_PER_SORTED_ITEM);
        let is_key = |&column: &usize| {
            let mut indexes: Vec<u32> = tuples.rows().map(|row| row[column]).collect();
            indexes.sort_unstable();
            indexes.is_sorted_by(|a, b| a < b)
        };
        let may_be_key = |&column: &usize| self.network.domain(scope[column]).len() >= tuples.len();
        let is_made = |&column: &usize| matches!(self.variables[scope[column].index()], Variable::Made(_));
        let keys = (0..scope.len()).rev().filter(may_be_key).filter(is_key);
        let Some(key) = keys.max_by_key(is_made) else { return Ok(false) };
        if (0..scope.len()).any(|column| column != key && is_made(&column)) {
            return Ok(false);
        }

        let (network, key_variable) = (self.network, self.variable(scope[key]));
        let integer = |row: &[u32], column: usize| network.domain(scope[column]).integer(row[column] as usize);
        let listed = Condition::within(tuples.rows().map(|row| integer(row, key)..=integer(row, key)));
        self.list_values_for(&key_variable, tuples.len());
        self.values(&key_variable)?;
        self.imply_within(Lit::TRUE, &key_variable, &listed)?;
        let selectors: Vec<Lit> =
            tuples.rows().map(|row| self.single_equals(&key_variable, integer(row, key))).collect();
        for column in (0..scope.len()).filter(|&column| column != key) {
            let allowed = self.unmade_values(scope[column]).expect("a scope has each variable once");
            let value = self
                .integer_of(tuples.rows().map(|row| integer(row, column)).zip(selectors.iter().copied()).collect())?;
            self.define(scope[column], &allowed, value)?;
        }
        Ok(true)
    }
}
