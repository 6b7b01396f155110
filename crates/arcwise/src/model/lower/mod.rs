//! From a model's trees to the terms of its network.
//!
//! A statement becomes the kind of relation that engines reason on best: a conjunction one term for each part, a
//! disjunction of Boolean variables a clause, a long linear comparison a sum, and logic on global constraints a
//! [`Logic`]. Anything else becomes one expression. What no expression can say gets a variable of its own.

mod definitions;
mod expressions;
mod symbols;

use csp_core::{
    Condition, Connective, Cost, Expr, Logic, Network, Operator, Predicate, Relation, ScopeBuilder, Sum, Term, Tuples,
    VarId,
};

pub(super) use self::definitions::Definitions;
pub(super) use self::symbols::Symbols;
use super::allowed::Test;
use super::node::{Compound, Kind, Linear, Node};
use super::variables::Owners;
use super::{AnyVar, Error};

/// A relation with its scope.
type Scoped = (Vec<VarId>, Relation);

/// A model's parts, while a statement or an objective is added to its network.
pub(super) struct Lowering<'a> {
    pub(super) network: &'a mut Network,
    pub(super) owners: &'a Owners,
    pub(super) symbols: &'a Symbols,
    pub(super) definitions: &'a mut Definitions,
}

impl Lowering<'_> {
    /// Adds the terms that make `statement` hold.
    pub(super) fn require(&mut self, statement: &Node, name: Option<String>) -> Result<(), Error> {
        let Some((Operator::And, conjunction)) = statement.applied() else { return self.require_one(statement, name) };
        conjunction.flat_operands().into_iter().enumerate().try_for_each(|(position, part)| {
            self.require_one(part, name.as_ref().map(|name| format!("{name}, part {position}")))
        })
    }

    /// Adds the one term that costs `penalty` where `statement` fails.
    pub(super) fn prefer(&mut self, statement: &Node, penalty: Cost, name: Option<String>) -> Result<(), Error> {
        let relation = self.relation(statement)?;
        self.add(relation, penalty, name)
    }

    fn require_one(&mut self, statement: &Node, name: Option<String>) -> Result<(), Error> {
        if matches!(statement, Node::Constant(1)) {
            return Ok(());
        }
        let relation = match self.compared_function(statement)? {
            Some(relation) => relation,
            None => self.relation(statement)?,
        };
        self.add(relation, Cost::FORBIDDEN, name)
    }

    fn add(&mut self, (scope, relation): Scoped, penalty: Cost, name: Option<String>) -> Result<(), Error> {
        let term = Term::soft(scope, relation, penalty);
        // Symbols have one numbering among the operands already.
        self.network.add_term_on_integers(if let Some(name) = name { term.named(name) } else { term })?;
        Ok(())
    }

    fn id(&self, variable: AnyVar) -> Result<VarId, Error> {
        self.owners.id(self.network, variable)
    }

    fn relation(&mut self, statement: &Node) -> Result<Scoped, Error> {
        if let Some(relation) = self.clause(statement)? {
            return Ok(relation);
        }
        if let Some(relation) = self.plain_table(statement)? {
            return Ok(relation);
        }
        let mut scope = ScopeBuilder::new();
        let relation = match statement.compound().map(|compound| (&compound.kind, compound)) {
            Some((Kind::Global(build), compound)) => build(self.operands(&compound.operands, &mut scope)?)?,
            Some((Kind::Table(table), compound)) => table.to_hybrid(self.operands(&compound.operands, &mut scope)?),
            Some((Kind::Predicate(test), compound)) => self.predicate(test, compound, &mut scope)?,
            Some((&Kind::Apply(operator), compound)) if has_relation(statement) => {
                self.logic(operator, compound, &mut scope)?
            }
            _ => self.test(statement, &mut scope)?,
        };
        Ok((scope.finish(), relation))
    }

    /// The clause that `statement` is, if it is a disjunction of Boolean variables and their negations.
    fn clause(&self, statement: &Node) -> Result<Option<Scoped>, Error> {
        // Each literal as its variable, and the value that makes it false.
        let literal = |node: &Node| match node.applied() {
            Some((Operator::Not, negation)) => Some((negation.operands[0].variable()?, 1)),
            _ => Some((node.variable()?, 0)),
        };
        let literals: Option<Vec<(AnyVar, u32)>> = match statement.applied() {
            Some((Operator::Or, disjunction)) => disjunction.flat_operands().into_iter().map(literal).collect(),
            Some((Operator::Imp, implication)) => literal(&implication.operands[0])
                .zip(literal(&implication.operands[1]))
                .map(|((variable, value), consequence)| vec![(variable, 1 - value), consequence]),
            _ => literal(statement).map(|only| vec![only]),
        };
        let Some(literals) = literals else { return Ok(None) };
        let Some(scope) = self.distinct(literals.iter().map(|literal| literal.0))? else { return Ok(None) };
        let row = Tuples::new(scope.len(), literals.iter().map(|literal| literal.1).collect())?;
        Ok(Some((scope, Relation::Conflicts(row))))
    }

    /// The ids of `variables`, unless one stands twice.
    fn distinct(&self, variables: impl Iterator<Item = AnyVar>) -> Result<Option<Vec<VarId>>, Error> {
        let ids = variables.map(|variable| self.id(variable)).collect::<Result<Vec<_>, _>>()?;
        let mut sorted = ids.clone();
        sorted.sort_unstable();
        Ok(sorted.is_sorted_by(|a, b| a < b).then_some(ids))
    }

    /// The supports or conflicts that `statement` is, if it is a table of values and wildcards on distinct variables.
    fn plain_table(&self, statement: &Node) -> Result<Option<Scoped>, Error> {
        let (node, relation): (_, fn(Tuples) -> Relation) = match statement.applied() {
            Some((Operator::Not, negation)) => (&negation.operands[0], Relation::Conflicts),
            _ => (statement, Relation::Supports),
        };
        let Some(Compound { kind: Kind::Table(table), operands, .. }) = node.compound() else { return Ok(None) };
        let (columns, values) = operands.split_at(table.arity);
        let is_plain = table.is_plain()
            && columns.iter().all(|column| column.variable().is_some())
            && values.iter().all(|value| matches!(value, Node::Constant(_) | Node::Symbol(_)));
        let scope = if is_plain { self.distinct(columns.iter().filter_map(Node::variable))? } else { None };
        // The last index of the widest domain would read as the wildcard.
        let is_narrow = |&variable: &VarId| self.network.domain(variable).len() <= Tuples::ANY as usize;
        let Some(scope) = scope.filter(|scope| scope.iter().all(is_narrow)) else { return Ok(None) };

        let (mut cells, mut values) = (Vec::new(), values.iter());
        for row in table.cells.chunks(table.arity) {
            let first = cells.len();
            for (&test, &variable) in row.iter().zip(&scope) {
                let domain = self.network.domain(variable);
                let index = match (test != Test::Any).then(|| values.next()).flatten() {
                    Some(Node::Constant(integer)) => domain.index_of(*integer),
                    Some(Node::Symbol(symbol)) => domain.index_of_symbol(self.symbols.known(symbol)?),
                    _ => Some(Tuples::ANY as usize),
                };
                cells.extend(index.map(|index| index as u32));
            }
            if cells.len() < first + table.arity {
                cells.truncate(first);
            }
        }
        Ok(Some((scope, relation(Tuples::new(table.arity, cells)?))))
    }

    fn predicate(&self, test: &Predicate, compound: &Compound, scope: &mut ScopeBuilder) -> Result<Relation, Error> {
        let variables = compound.operands.iter().filter_map(Node::variable);
        let arguments = variables.map(|variable| Ok(scope.argument(self.id(variable)?)));
        let arguments: Vec<Expr> = arguments.collect::<Result<_, Error>>()?;
        if arguments.iter().enumerate().all(|(position, argument)| *argument == Expr::Argument(position)) {
            return Ok(Relation::Predicate(test.clone()));
        }
        // A variable stands twice among the closure's arguments, and once in the scope.
        let test = test.clone();
        Ok(Relation::predicate(move |integers| {
            test.holds(&arguments.iter().filter_map(|argument| argument.evaluate(integers)).collect::<Vec<i64>>())
        }))
    }

    fn logic(&mut self, operator: Operator, compound: &Compound, scope: &mut ScopeBuilder) -> Result<Relation, Error> {
        let mut parts = Vec::new();
        for operand in compound.flat_operands() {
            let (own_scope, relation) = self.relation(operand)?;
            parts.push(scope.part(own_scope, relation));
        }
        Ok(Relation::Logic(Logic::new(connective(operator).expect("only logic joins relations"), parts)))
    }

    /// A statement with no global constraint at its top, as a sum or else as an expression.
    fn test(&mut self, statement: &Node, scope: &mut ScopeBuilder) -> Result<Relation, Error> {
        let Some((comparison, difference)) = expressions::as_difference(statement)? else {
            return Ok(Relation::from_test(self.expr(statement, scope)?));
        };
        let Linear { constant, addends } = difference;
        let addends = self.addends(&addends, scope)?;
        let is_difference = addends.len() == 2 && addends.iter().all(|(factor, _)| factor.unsigned_abs() == 1);
        if addends.len() < 2 || is_difference {
            return Ok(Relation::from_test(expressions::compare(comparison, addends, constant)?));
        }
        let limit = constant.checked_neg().ok_or_else(Error::overflow)?;
        Ok(Relation::Sum(Sum::new(addends, Condition::new(comparison, limit))))
    }
}

fn connective(operator: Operator) -> Option<Connective> {
    use Connective::{And, Iff, Imp, Not, Or, Xor};

    [Not, And, Or, Xor, Iff, Imp].into_iter().find(|&connective| Operator::from(connective) == operator)
}

/// Whether `statement` is, or joins by logic, a relation that no expression can say.
fn has_relation(statement: &Node) -> bool {
    statement.compound().is_some_and(|compound| match compound.kind {
        Kind::Global(_) | Kind::Table(_) | Kind::Predicate(_) => true,
        Kind::Apply(operator) => {
            connective(operator).is_some() && compound.flat_operands().into_iter().any(has_relation)
        }
        _ => false,
    })
}
