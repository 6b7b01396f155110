//! Upkeep at the root: when it is due, and the deletion of learnt clauses.
//!
//! Clauses fall into three tiers by their LBD (Oh, 2015). The best are kept for ever, the next while they are used, and
//! of the rest the worse part goes each time. A bound literal goes with the last clause that holds it, since every
//! change of a bound has to pass all the literals on its way.

use csp_state::Stopped;

use super::{Lit, Solver};
use crate::tuning;

#[derive(Debug)]
pub(super) struct Upkeep {
    /// The number of conflicts at which it is due.
    due: u64,
    rounds: u64,
    /// The work at the end of the last round.
    work: u64,
    is_forced: bool,
    /// The Boolean variable at which probing goes on.
    pub next_probe: usize,
}

impl Upkeep {
    /// With `is_forced` it runs after every conflict, and deletes all that it can while still making progress.
    pub(super) fn new(is_forced: bool) -> Self {
        let due = if is_forced { 1 } else { tuning::CONFLICTS_BEFORE_UPKEEP };
        Self { due, rounds: 0, work: 0, is_forced, next_probe: 0 }
    }
}

impl Solver<'_> {
    pub(super) fn is_upkeep_due(&self) -> bool {
        self.conflicts >= self.upkeep.due
    }

    pub(super) fn do_upkeep(&mut self) -> Result<(), Stopped> {
        let searched = self.work() - self.upkeep.work;
        self.import_clauses();
        let phases = self.branching.phases().clone();
        let is_consistent = self.probe(searched / tuning::SEARCH_PER_PROBING)?;
        let shortened = if is_consistent { self.vivify(searched / tuning::SEARCH_PER_VIVIFYING)? } else { Vec::new() };
        self.branching.phases()[..phases.len()].copy_from_slice(&phases);
        if self.propagate()? {
            self.reduce(&shortened);
            self.release_literals();
        }
        self.upkeep.rounds += 1;
        self.upkeep.work = self.work();
        let interval = tuning::CONFLICTS_BEFORE_UPKEEP as f64 * (self.upkeep.rounds as f64 + 1.0).sqrt();
        self.upkeep.due =
            self.conflicts + if self.upkeep.is_forced { 1 + self.upkeep.rounds / 64 } else { interval as u64 };
        Ok(())
    }

    /// Deletes the clauses of `replaced`, which are in the order of the arena, and the least promising learnt ones.
    fn reduce(&mut self, replaced: &[super::clauses::ClauseRef]) {
        let is_short_of_memory = self.upkeep.is_forced || self.bytes() > self.memory_budget / 2;
        let rank = |clause| (self.clauses.quality(clause).lbd, self.clauses.literals(clause).len());
        let is_candidate = |&clause: &_| {
            let quality = self.clauses.quality(clause);
            quality.lbd > tuning::LBD_KEPT_FOR_EVER && (quality.grace < 2 || is_short_of_memory)
        };
        let mut doomed: Vec<_> = self.clauses.long().filter(is_candidate).collect();
        // Among equals the older clause goes first.
        doomed.sort_by_key(|&clause| std::cmp::Reverse(rank(clause)));
        if !is_short_of_memory {
            doomed.truncate(doomed.len() * tuning::PERCENT_DELETED / 100);
        }
        doomed.extend(replaced);
        doomed.sort_unstable();
        doomed.dedup();
        let mut doomed = doomed.into_iter().peekable();
        self.clauses.collect(&mut self.trail, |clause, quality| {
            quality.grace = quality.grace.saturating_sub(1);
            doomed.next_if_eq(&clause).is_none()
        });
    }

    fn release_literals(&mut self) {
        let mut is_unused = self.is_transient.clone();
        for lit in self.clauses.long().flat_map(|clause| self.clauses.literals(clause)) {
            is_unused[lit.variable()] = false;
        }
        for (variable, is_unused) in is_unused.iter_mut().enumerate().filter(|(_, is_unused)| **is_unused) {
            let lit = Lit::positive(variable);
            *is_unused = !self.clauses.is_watched(lit) && self.trail.meaning(lit).is_some();
            if *is_unused {
                self.branching.release(lit);
                self.spare.push(lit);
            }
        }
        self.trail.unbind(|lit| is_unused[lit.variable()]);
    }
}
