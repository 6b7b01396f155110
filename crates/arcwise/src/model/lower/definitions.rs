//! Variables that stand for what no expression can say: an element, a number of values, the truth of a global constraint.
//!
//! A definition must hold whatever the other variables take, and for exactly one value, or it would lose or multiply
//! solutions. So an operand that is undefined, or an index out of range, is replaced by 0 in the definition, and the
//! variable is then divided by the truth of all being well, which is undefined exactly when the function is.

use std::collections::HashMap;
use std::sync::Arc;

use csp_core::{
    ArgExtremum, Comparison, Domain, Element, Expr, NValues, Operator, Rank, Relation, ScopeBuilder, Target, Term,
    TermId, VarId,
};

use super::{Lowering, Scoped};
use crate::model::Error;
use crate::model::node::{Compound, Function, Kind, Node};

#[derive(Clone, Debug)]
pub(in crate::model) struct Definition {
    pub(in crate::model) variable: VarId,
    pub(in crate::model) term: TermId,
    /// What the variable equals, which is never undefined.
    pub(in crate::model) value: Node,
    /// The user's node, kept so that no other gets its address.
    _source: Node,
    /// What replaces the user's node in expressions.
    stand_in: Node,
}

/// The definitions in the order of their variables. A node that is used twice is defined once.
#[derive(Clone, Debug, Default)]
pub(in crate::model) struct Definitions {
    list: Vec<Definition>,
    by_address: HashMap<usize, usize>,
}

impl Definitions {
    pub(in crate::model) fn len(&self) -> usize {
        self.list.len()
    }

    pub(in crate::model) fn truncate(&mut self, len: usize) {
        self.list.truncate(len);
        self.by_address.retain(|_, position| *position < len);
    }

    pub(in crate::model) fn iter(&self) -> impl Iterator<Item = &Definition> {
        self.list.iter()
    }

    pub(in crate::model) fn of_variable(&self, variable: VarId) -> Option<&Definition> {
        self.list.binary_search_by_key(&variable, |definition| definition.variable).ok().map(|at| &self.list[at])
    }
}

/// What is known of a node's value before search.
pub(super) struct Range {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) may_be_undefined: bool,
}

impl Lowering<'_> {
    pub(super) fn range(&mut self, node: &Node) -> Result<Range, Error> {
        let (scope, expr) = self.on_own_scope(node)?;
        let ranges: Vec<_> = scope.iter().map(|&variable| self.network.domain(variable).bounds()).collect();
        let (low, high) = expr.bounds(&ranges)?.into_inner();
        Ok(Range { low, high, may_be_undefined: expr.may_be_undefined(&ranges) })
    }

    /// The one global constraint that `statement` is, if it compares a function of defined operands with something.
    pub(super) fn compared_function(&mut self, statement: &Node) -> Result<Option<Scoped>, Error> {
        let Some((operator, Compound { operands: sides, .. })) = statement.applied() else { return Ok(None) };
        let Some(comparison) = operator.comparison() else { return Ok(None) };
        for (side, comparison, other) in [(0, comparison, 1), (1, comparison.flipped(), 0)] {
            let Some(Compound { kind: Kind::Function(function), operands, .. }) = sides[side].compound() else {
                continue;
            };
            for operand in operands.iter().filter(|operand| operand.compound().is_some()) {
                if self.range(operand)?.may_be_undefined {
                    return Ok(None);
                }
            }
            return self.function_relation(function, operands, comparison, &sides[other]).map(Some);
        }
        Ok(None)
    }

    /// What replaces `compound` in an expression.
    pub(super) fn stand_in(&mut self, compound: &Arc<Compound>) -> Result<Node, Error> {
        let address = Arc::as_ptr(compound).addr();
        if let Some(&position) = self.definitions.by_address.get(&address) {
            return Ok(self.definitions.list[position].stand_in.clone());
        }
        let source = Node::Compound(Arc::clone(compound));
        let definition = match &compound.kind {
            Kind::Function(function) => self.define_function(function, &compound.operands, source)?,
            _ => self.define_truth(source)?,
        };
        let stand_in = definition.stand_in.clone();
        self.definitions.by_address.insert(address, self.definitions.list.len());
        self.definitions.list.push(definition);
        Ok(stand_in)
    }

    fn define_truth(&mut self, source: Node) -> Result<Definition, Error> {
        let (scope, relation) = self.relation(&source)?;
        let (variable, stand_in) = self.fresh_variable(Domain::indexes(2))?;
        let term = self.network.add_term_on_integers(Term::reified(variable, scope, relation))?;
        Ok(Definition { variable, term, value: source.clone(), _source: source, stand_in })
    }

    /// Every operand is lowered before the new variable is made, so that definitions depend only on earlier ones.
    fn define_function(&mut self, function: &Function, operands: &[Node], source: Node) -> Result<Definition, Error> {
        let shape: &[usize] = if let Function::Element(shape) = function { shape } else { &[] };
        let (mut safe, mut guards, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for (position, operand) in operands.iter().enumerate() {
            if operand.is_symbolic() {
                safe.push(operand.clone());
                continue;
            }
            let Range { low, high, may_be_undefined } = self.range(operand)?;
            let against = |operator: Operator, other: Node| Node::apply(operator, [operand.clone(), other]);
            let guard = match shape.get(position).map(|&len| len as i64) {
                Some(len) if may_be_undefined || low < 0 || high >= len => Some(Node::apply(
                    Operator::And,
                    [against(Operator::Ge, Node::Constant(0)), against(Operator::Lt, Node::Constant(len))],
                )),
                Some(_) => None,
                None => {
                    entries.push(low..=high);
                    entries.extend(may_be_undefined.then_some(0..=0));
                    may_be_undefined.then(|| against(Operator::Eq, operand.clone()))
                }
            };
            let or_zero = |guard: &Node| Node::apply(Operator::If, [guard.clone(), operand.clone(), Node::Constant(0)]);
            safe.push(guard.as_ref().map_or_else(|| operand.clone(), or_zero));
            guards.extend(guard);
        }
        let (variable, mut stand_in) = self.fresh_variable(match function {
            Function::Element(_) => Domain::from_ranges(entries),
            Function::NValues => (1..=operands.len() as i64).into(),
            Function::Position(_) => Domain::indexes(operands.len()),
        })?;
        let (scope, relation) = self.function_relation(function, &safe, Comparison::Eq, &stand_in)?;
        let term = self.network.add_term_on_integers(Term::hard(scope, relation))?;
        if !guards.is_empty() {
            guards.push(Node::Constant(1));
            stand_in = Node::apply(Operator::Div, [stand_in, Node::apply(Operator::And, guards)]);
        }
        let value = Node::new(Kind::Function(function.clone()), safe);
        Ok(Definition { variable, term, value, _source: source, stand_in })
    }

    /// The relation by which `function` of `operands` compares so with `other`.
    fn function_relation(
        &mut self,
        function: &Function,
        nodes: &[Node],
        comparison: Comparison,
        other: &Node,
    ) -> Result<Scoped, Error> {
        let mut scope = ScopeBuilder::new();
        let (mut operands, other) = (self.operands(nodes, &mut scope)?, self.expr(other, &mut scope)?);
        let relation = match function {
            Function::Element(shape) => {
                let entries: Vec<Expr> = operands.split_off(shape.len());
                // A symbolic variable is best left bare as an index, where nothing compares it.
                for (index, node) in operands.iter_mut().zip(nodes) {
                    if let Some(variable) = node.variable() {
                        *index = scope.argument(self.id(variable)?);
                    }
                }
                let indexes = operands.into_iter().zip(shape.iter().copied()).collect();
                Relation::Element(Element::with_dimensions(entries, indexes, other).comparing(comparison))
            }
            Function::NValues => Relation::NValues(NValues::new(operands, Target::compare(comparison, other))),
            Function::Position(extreme) => {
                let target = Target::compare(comparison, other);
                Relation::ArgExtremum(ArgExtremum::new(*extreme, operands, target).ranked(Rank::First))
            }
        };
        Ok((scope.finish(), relation))
    }

    fn fresh_variable(&mut self, domain: Domain) -> Result<(VarId, Node), Error> {
        if domain.len() as u64 > Domain::MAX_WIDE_LEN {
            return Err(Error::invalid("the entries of an element take more than 2^32 values"));
        }
        let mut name = format!("aux_{}", self.definitions.len());
        while self.network.find_variable(&name).is_some() {
            name.push('_');
        }
        let variable = self.network.add_variable(name, domain)?;
        Ok((variable, Node::Variable(self.owners.handle(self.network, variable))))
    }
}
