//! A term: one addend of a network's total cost.

use crate::{Connective, Cost, CostFunction, Expr, Logic, Operator, Relation, ScopeBuilder, VarId};

/// What a [`Term`] charges.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Body {
    /// Nothing where the relation holds, and the cost where it does not.
    Relation(Relation, Cost),
    /// What the function gives.
    Function(CostFunction),
}

/// A constraint or cost function on a scope of distinct variables, of any arity.
#[derive(Clone, Debug)]
pub struct Term {
    name: Option<Box<str>>,
    scope: Box<[VarId]>,
    body: Body,
}

impl Term {
    /// A relation that must hold.
    pub fn hard(scope: impl IntoIterator<Item = VarId>, relation: Relation) -> Self {
        Self::soft(scope, relation, Cost::FORBIDDEN)
    }

    /// A relation whose violation costs `penalty`.
    pub fn soft(scope: impl IntoIterator<Item = VarId>, relation: Relation, penalty: Cost) -> Self {
        Self::new(scope, Body::Relation(relation, penalty))
    }

    /// Requires `control` to be 1 exactly when `relation` holds on `scope`.
    pub fn reified(control: VarId, scope: impl IntoIterator<Item = VarId>, relation: Relation) -> Self {
        Self::controlled(Connective::Iff, control, scope, relation)
    }

    /// Requires `relation` to hold on `scope` if `control` is 1. This is half-reification.
    pub fn implied(control: VarId, scope: impl IntoIterator<Item = VarId>, relation: Relation) -> Self {
        Self::controlled(Connective::Imp, control, scope, relation)
    }

    fn controlled(
        connective: Connective,
        control: VarId,
        scope: impl IntoIterator<Item = VarId>,
        relation: Relation,
    ) -> Self {
        let is_set = Relation::expression(Expr::apply(Operator::Eq, [Expr::Argument(0), Expr::Constant(1)]));
        let mut whole = ScopeBuilder::new();
        let parts = [whole.part([control], is_set), whole.part(scope, relation)];
        Self::hard(whole.finish(), Relation::Logic(Logic::new(connective, parts)))
    }

    /// A cost function.
    pub fn function(scope: impl IntoIterator<Item = VarId>, function: CostFunction) -> Self {
        Self::new(scope, Body::Function(function))
    }

    /// A term with any body.
    pub fn new(scope: impl IntoIterator<Item = VarId>, body: Body) -> Self {
        Self { name: None, scope: scope.into_iter().collect(), body }
    }

    /// Gives it the name by which answers and errors call it. Names need not be unique.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.set_name(name.into());
        self
    }

    /// The name it was given. [`Network::term_label`](crate::Network::term_label) describes any term.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The variables, in the order of the body's arguments and columns.
    #[inline]
    pub fn scope(&self) -> &[VarId] {
        &self.scope
    }

    /// The number of variables.
    #[inline]
    pub fn arity(&self) -> usize {
        self.scope.len()
    }

    /// What it charges.
    #[inline]
    pub fn body(&self) -> &Body {
        &self.body
    }

    pub(crate) fn set_name(&mut self, name: String) {
        self.name = Some(name.into());
    }

    /// Makes the handles of its scope plain positions, so that the term can be copied to a network of other names.
    pub(crate) fn forget_names(&mut self) {
        self.scope.iter_mut().for_each(|variable| *variable = VarId::from_index(variable.index()));
    }

    pub(crate) fn set_body(&mut self, body: Body) {
        self.body = body;
    }
}
