//! Terms that have no edges. Each is checked forward: once one variable is left, its costs go to that variable.
//!
//! A long clause also draws costs, as the weighted clauses of toulbar2 do. If every literal costs something to satisfy,
//! the least of those costs is taken from them all and goes to the bound. A clause that has *drawn* δ in this way costs
//! δ for each true literal but one, and its own cost less δ if none is true.
//!
//! # Invariant
//! At a fixpoint, each active clause has drawn its whole cost, or watches an open literal that is free to satisfy.

use std::sync::Arc;

use super::layout::{Layout, Occurrence, WideForm, WideTerm};
use super::state::{Culprit, State, Step};
use crate::error::Wipeout;
use crate::kernel::{Block, Kernel, Lane, lanes_mut};

/// The words of a wide term: its open variables, or 0 once it has given up its costs; and those of a clause.
pub(super) const OPEN: usize = 0;
pub(super) const DRAWN: usize = 1;
pub(super) const WATCH: usize = 2;
const WORDS: usize = 3;

/// The words of a wide term at the start.
pub(super) fn initial_words(term: &WideTerm) -> [u64; WORDS] {
    [term.scope.len() as u64, 0, 0]
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    #[inline(always)]
    pub(super) fn wide_word(&self, term: u32, word: usize) -> u64 {
        self.words[self.first_wide_word + WORDS * term as usize + word]
    }

    fn set_wide_word(&mut self, term: u32, word: usize, value: u64) {
        self.words.set(self.first_wide_word + WORDS * term as usize + word, value);
    }

    /// The wide terms on `variable` that still hold costs.
    #[inline(always)]
    pub(super) fn active_wide_terms(&self, variable: usize) -> impl Iterator<Item = u32> {
        let terms = self.layout.occurrences(variable).iter().map(|occurrence| occurrence.term);
        terms.filter(|&term| self.wide_word(term, OPEN) > 0)
    }

    /// Tells the wide terms on `variable` that it has been assigned.
    #[inline(never)]
    pub(super) fn assign_in_wide_terms<K: Kernel<B>>(&mut self, kernel: K, variable: usize) -> Step {
        let layout = Arc::clone(&self.layout);
        for &Occurrence { term, position } in layout.occurrences(variable) {
            self.work += 4;
            let Some(open) = self.wide_word(term, OPEN).checked_sub(1) else { continue };
            self.set_wide_word(term, OPEN, open);
            if let WideForm::Clause(falsifying, _) = &layout.wide_terms[term as usize].form
                && self.unary(variable, falsifying[position as usize] as usize) == B::Lane::DEAD
            {
                self.release_clause(kernel, &layout.wide_terms[term as usize], falsifying, term)?;
            } else if open == 1 {
                self.project_on_last(kernel, &layout, term)?;
            } else if self.wide_word(term, WATCH) == position.into() {
                self.find_watch(&layout, term)?;
            }
        }
        Ok(())
    }

    /// Restores the watches that a rise in the costs of `variable` has broken.
    #[inline(never)]
    pub(super) fn check_watches(&mut self, variable: usize) -> Step {
        let layout = Arc::clone(&self.layout);
        for &Occurrence { term, position } in layout.occurrences(variable) {
            self.work += 3;
            if self.wide_word(term, OPEN) > 0 && self.wide_word(term, WATCH) == position.into() {
                self.find_watch(&layout, term)?;
            }
        }
        Ok(())
    }

    /// The least cost of a value other than `falsifying`.
    pub(super) fn literal_cost(&self, variable: usize, falsifying: u32) -> u64 {
        let satisfying = self.live(variable).filter(|&value| value != falsifying as usize);
        satisfying.map(|value| self.unary(variable, value).get()).min().unwrap_or(u64::MAX)
    }

    /// Watches the next literal of a clause that is free to satisfy. If there is none, the clause draws costs.
    fn find_watch(&mut self, layout: &Layout<'_>, term: u32) -> Step {
        let WideTerm { scope, form: WideForm::Clause(falsifying, cost) } = &layout.wide_terms[term as usize] else {
            return Ok(());
        };
        let (drawn, start) = (self.wide_word(term, DRAWN), self.wide_word(term, WATCH) as usize);
        let (mut least, mut cheapest) = (cost.get() - drawn, start);
        for position in (start..scope.len()).chain(0..start) {
            if least == 0 {
                break;
            }
            self.work += 6;
            if self.is_open(scope[position] as usize) {
                let literal = self.literal_cost(scope[position] as usize, falsifying[position]);
                (least, cheapest) = if literal < least { (literal, position) } else { (least, cheapest) };
            }
        }
        self.set_wide_word(term, WATCH, cheapest as u64);
        if least == 0 {
            return Ok(());
        }
        self.culprit = Some(Culprit::WideTerm(term));
        if least >= self.gap() {
            return Err(Wipeout);
        }
        for (&variable, &falsifying) in scope.iter().zip(falsifying) {
            if self.is_open(variable as usize) {
                self.take_from_literal(variable as usize, falsifying as usize, B::Lane::new(least));
            }
        }
        self.set_wide_word(term, DRAWN, drawn + least);
        self.lower += least;
        Ok(())
    }

    fn take_from_literal(&mut self, variable: usize, falsifying: usize, amount: B::Lane) {
        for value in (0..self.variables[variable].values as usize).filter(|&value| value != falsifying) {
            let cost = self.unary(variable, value);
            if cost != B::Lane::DEAD {
                self.set_cell(self.variables[variable].unary, value, cost.wrapping_sub(amount));
            }
            self.work += 10;
        }
        self.summaries.touch(variable);
    }

    /// A clause with a true literal gives what it drew back to the other literals.
    fn release_clause<K: Kernel<B>>(&mut self, kernel: K, clause: &WideTerm, falsifying: &[u32], term: u32) -> Step {
        let drawn = self.wide_word(term, DRAWN);
        self.set_wide_word(term, OPEN, 0);
        self.work += 4 * clause.scope.len() as u64;
        for (&variable, &falsifying) in clause.scope.iter().zip(falsifying) {
            let variable = variable as usize;
            if !self.is_open(variable) {
                continue;
            }
            self.summaries.touch(variable);
            self.note_degree(variable);
            if drawn > 0 {
                let cost = self.capped(drawn);
                let blocks = self.blocks(variable);
                let costs = lanes_mut(&mut self.minima[..blocks]);
                costs.fill(cost);
                costs[falsifying as usize] = B::Lane::ZERO;
                self.add_minima(kernel, variable)?;
            }
        }
        Ok(())
    }

    /// Moves all the costs of a term to the one variable that it has left.
    fn project_on_last<K: Kernel<B>>(&mut self, kernel: K, layout: &Layout<'_>, term: u32) -> Step {
        let wide = &layout.wide_terms[term as usize];
        let scope = || wide.scope.iter().map(|&variable| variable as usize);
        let position = scope().position(|variable| self.is_open(variable)).expect("its open variables are counted");
        let (last, drawn) = (wide.scope[position] as usize, self.wide_word(term, DRAWN));
        let mut values: Vec<usize> = scope().flat_map(|variable| self.live(variable).next()).collect();
        for value in self.live(last).collect::<Vec<usize>>() {
            values[position] = value;
            let cost = layout.wide_cost(wide, &values).get().saturating_sub(drawn);
            lanes_mut(&mut self.minima)[value] = self.capped(cost);
            self.work += 30 + 4 * values.len() as u64;
        }
        self.set_wide_word(term, OPEN, 0);
        self.note_degree(last);
        self.culprit = Some(Culprit::WideTerm(term));
        self.add_minima(kernel, last)
    }

    fn capped(&self, cost: u64) -> B::Lane {
        if cost < self.gap() { B::Lane::new(cost) } else { B::Lane::FORBIDDEN }
    }
}
