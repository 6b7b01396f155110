//! The definitions, checked pair by pair at every fixpoint that the tests reach on a small network.

use super::layout::WideForm;
use super::state::State;
use super::wide_terms::{DRAWN, OPEN, WATCH};
use crate::consistency::Consistency;
use crate::kernel::{Block, Lane};

/// A larger network is not audited, since each node would take as long as reading it.
const MOST_AUDITED_CELLS: usize = 256;

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    /// Panics unless the state has the consistency that its settings ask for.
    pub(super) fn audit(&self) {
        if self.cells.len() > MOST_AUDITED_CELLS {
            return;
        }
        let consistency = self.settings.consistency;
        for variable in (0..self.variables.len()).filter(|&variable| self.is_open(variable)) {
            self.audit_node(variable);
            for (id, arc) in self.adjacency.leaving(variable) {
                assert!(self.is_open(arc.to as usize), "an edge leads to a closed variable");
                let is_directed = consistency.has_full_supports() && arc.from < arc.to;
                for value in self.live(variable) {
                    assert!(!consistency.has_supports() || self.has_support(id, value, false), "AC* is broken");
                    assert!(!is_directed || self.has_support(id, value, true), "DAC* is broken");
                }
            }
            if consistency.has_existential_supports() && self.settings.tiny_rises == u64::MAX {
                assert!(self.has_existential_support(variable), "EAC* is broken");
            }
        }
        if consistency != Consistency::Node {
            (0..self.layout.wide_terms.len() as u32).for_each(|term| self.audit_wide_term(term));
        }
    }

    fn audit_node(&self, variable: usize) {
        let values = 0..self.variables[variable].values as usize;
        let live = values.filter(|&value| self.unary(variable, value) != B::Lane::DEAD);
        assert!(live.eq(self.live(variable)) && self.live(variable).count() == self.size(variable));
        let costs = || self.live(variable).map(|value| self.unary(variable, value).get());
        assert!(costs().min() == Some(0) && costs().all(|cost| cost < self.gap()), "NC* is broken");
    }

    fn has_support(&self, id: usize, value: usize, is_full: bool) -> bool {
        let arc = self.adjacency.arc(id);
        let is_free = |other| !is_full || self.unary(arc.to as usize, other) == B::Lane::ZERO;
        self.live(arc.to as usize).any(|other| is_free(other) && self.pair(arc, value, other) == B::Lane::ZERO)
    }

    fn has_existential_support(&self, variable: usize) -> bool {
        let mut free = self.live(variable).filter(|&value| self.unary(variable, value) == B::Lane::ZERO);
        free.any(|value| self.adjacency.leaving(variable).all(|(id, _)| self.has_support(id, value, true)))
    }

    fn audit_wide_term(&self, term: u32) {
        let (wide, open) = (&self.layout.wide_terms[term as usize], self.wide_word(term, OPEN) as usize);
        if open == 0 {
            return;
        }
        assert_eq!(open, wide.scope.iter().filter(|&&variable| self.is_open(variable as usize)).count());
        assert!(open > 1, "a term with one variable left is not projected");
        if let WideForm::Clause(falsifying, cost) = &wide.form {
            let watch = self.wide_word(term, WATCH) as usize;
            let watched = wide.scope[watch] as usize;
            let is_free = self.is_open(watched) && self.literal_cost(watched, falsifying[watch]) == 0;
            assert!(is_free || self.wide_word(term, DRAWN) == cost.get(), "a clause could draw more");
        }
    }
}
