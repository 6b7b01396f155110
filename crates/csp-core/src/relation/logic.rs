//! Relations made of other relations, and so reification.

use std::sync::Arc;

use crate::{Operator, Relation};

/// How a [`Logic`] combines its parts. Each means what the [`Operator`] of that name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    /// The one part fails.
    Not,
    /// Every part holds.
    And,
    /// Some part holds.
    Or,
    /// An odd number of parts hold.
    Xor,
    /// All parts hold, or none does.
    Iff,
    /// Of two parts, the first fails or the second holds.
    Imp,
}

impl From<Connective> for Operator {
    fn from(connective: Connective) -> Self {
        match connective {
            Connective::Not => Self::Not,
            Connective::And => Self::And,
            Connective::Or => Self::Or,
            Connective::Xor => Self::Xor,
            Connective::Iff => Self::Iff,
            Connective::Imp => Self::Imp,
        }
    }
}

/// A relation of any kind on some of the variables of a scope. [`ScopeBuilder::part`](crate::ScopeBuilder::part) makes one.
#[derive(Clone, Debug)]
pub struct Part {
    positions: Box<[usize]>,
    relation: Relation,
}

impl Part {
    /// `relation`, whose own scope is the variables at these distinct `positions` of the enclosing scope.
    pub fn new(positions: impl IntoIterator<Item = usize>, relation: Relation) -> Self {
        Self { positions: positions.into_iter().collect(), relation }
    }

    /// Where each variable of its own scope stands in the enclosing one.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// The relation, whose arguments and columns follow its own scope.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// Its own scope out of the enclosing one, or its own tuple out of a tuple of that.
    ///
    /// # Panics
    /// If a position is out of range.
    pub fn select<T: Clone>(&self, enclosing: &[T]) -> Vec<T> {
        self.positions.iter().map(|&position| enclosing[position].clone()).collect()
    }
}

/// Relations of any kinds, joined by a connective.
///
/// [`Term::reified`](crate::Term::reified) and [`Term::implied`](crate::Term::implied) make the common cases.
///
/// ```
/// use csp_core::{AllDifferent, Connective, Expr, Logic, Network, Relation, ScopeBuilder, Term};
///
/// let mut network = Network::new();
/// let [a, b, c] = network.add_variables(["A", "B", "C"], 0..=2)?;
/// let differ = Relation::AllDifferent(AllDifferent::new([0, 1].map(Expr::Argument)));
/// let mut scope = ScopeBuilder::new();
/// let parts = [scope.part([a, b], differ.clone()), scope.part([b, c], differ)];
/// network.add_term(Term::hard(scope.finish(), Relation::Logic(Logic::new(Connective::Xor, parts))))?;
///
/// assert!(!network.cost(&[0, 1, 1])?.is_forbidden());
/// assert!(network.cost(&[0, 1, 2])?.is_forbidden());
/// # Ok::<(), csp_core::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Logic {
    connective: Connective,
    parts: Arc<[Part]>,
}

impl Logic {
    /// `parts` joined by `connective`. A network accepts as many parts as the operator of that name takes operands.
    pub fn new(connective: Connective, parts: impl IntoIterator<Item = Part>) -> Self {
        Self { connective, parts: parts.into_iter().collect() }
    }

    /// The connective.
    pub fn connective(&self) -> Connective {
        self.connective
    }

    /// The parts.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Whether it holds, given whether each part does.
    pub(crate) fn combine(&self, holds: impl Fn(&Part) -> bool) -> bool {
        let count = || self.parts.iter().filter(|part| holds(part)).count();
        match self.connective {
            Connective::Not => !holds(&self.parts[0]),
            Connective::And => self.parts.iter().all(&holds),
            Connective::Or => self.parts.iter().any(&holds),
            Connective::Xor => count() % 2 == 1,
            Connective::Iff => [0, self.parts.len()].contains(&count()),
            Connective::Imp => !holds(&self.parts[0]) || holds(&self.parts[1]),
        }
    }

    /// Clones share it, and have the same connective.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.parts).addr()
    }
}
