//! From expressions over the network's variables to terms over a scope, with equal relations shared.

use std::sync::Arc;

use csp_core::{Expr, Relation, VarId};
use rustc_hash::FxHashSet;

const ABSENT: u32 = u32::MAX;

/// Collects one scope after another. Unlike `csp_core::ScopeBuilder` it hashes nothing.
#[derive(Debug)]
pub(super) struct Localiser {
    positions: Vec<u32>,
    scope: Vec<VarId>,
    shared: FxHashSet<Arc<Expr>>,
    /// The operands of the current term that no earlier term holds.
    fresh_operands: usize,
}

impl Localiser {
    pub(super) fn new(variable_count: usize) -> Self {
        let positions = vec![ABSENT; variable_count];
        Self { positions, scope: Vec::new(), shared: FxHashSet::default(), fresh_operands: 0 }
    }

    /// The position of `variable`, which joins the scope if it is new.
    pub(super) fn position(&mut self, variable: VarId) -> usize {
        let position = &mut self.positions[variable.index()];
        if *position == ABSENT {
            *position = self.scope.len() as u32;
            self.scope.push(variable);
        }
        *position as usize
    }

    /// `expr` with each variable replaced by its position, and each symbol by its integer.
    pub(super) fn localise(&mut self, mut expr: Expr) -> Expr {
        self.renumber(&mut expr);
        expr
    }

    pub(super) fn localise_all(&mut self, mut list: Vec<Expr>) -> Vec<Expr> {
        list.iter_mut().for_each(|item| self.renumber(item));
        list
    }

    /// The relation that holds where `test` gives 1.
    pub(super) fn relation(&mut self, test: Expr) -> Relation {
        let test = self.localise(test);
        let relation = match self.shared.get(&test) {
            Some(known) => Relation::Expression(Arc::clone(known)),
            None => Relation::from_test(test),
        };
        match &relation {
            Relation::Expression(test) if Arc::strong_count(test) == 1 => drop(self.shared.insert(Arc::clone(test))),
            _ => self.fresh_operands = 0,
        }
        relation
    }

    /// The scope so far.
    pub(super) fn variables(&self) -> &[VarId] {
        &self.scope
    }

    pub(super) fn take_fresh_operands(&mut self) -> usize {
        std::mem::take(&mut self.fresh_operands)
    }

    /// The variables met since the last call.
    pub(super) fn take_scope(&mut self) -> impl Iterator<Item = VarId> {
        self.scope.iter().for_each(|variable| self.positions[variable.index()] = ABSENT);
        self.scope.drain(..)
    }

    fn renumber(&mut self, expr: &mut Expr) {
        self.fresh_operands += 1;
        match expr {
            Expr::Argument(index) if *index >= self.positions.len() => {
                *expr = Expr::Constant((*index - self.positions.len()) as i64);
            }
            Expr::Argument(index) => *index = self.position(VarId::from_index(*index)),
            Expr::Apply(_, operands) => operands.iter_mut().for_each(|operand| self.renumber(operand)),
            _ => {}
        }
    }
}
