//! The loop to the fixpoint, and its undoing.
//!
//! Cheap work comes first: clauses, then edges, then rows, then the propagators by priority. After any inference the
//! loop starts again from the clauses.

use csp_state::Stopped;

use super::{Atom, Propagation, Reason, Solver, Subscriber};
use crate::tuning;

impl Solver<'_> {
    /// Propagates to the fixpoint, and says whether it got there without a conflict. One at the root refutes the solver.
    pub(crate) fn propagate(&mut self) -> Result<bool, Stopped> {
        if self.is_refuted {
            return Ok(false);
        }
        let mut result = self.differences.propagate_fresh(&mut self.trail).map(|()| true);
        while result == Ok(true) {
            result = self.step();
            if self.trail.work > tuning::WORK_BETWEEN_LOOKS {
                self.spend()?;
            }
        }
        #[cfg(test)]
        self.audit_events(result.is_err());
        if self.trail.level() == 0 {
            self.is_refuted = result.is_err();
            if !self.is_refuted {
                self.trail.forget_root();
                self.changes_propagated = 1;
            }
        }
        Ok(result.is_ok())
    }

    /// Hands the counted work to the meter. Fails at a limit, and when the solver has outgrown its memory.
    pub(crate) fn spend(&mut self) -> Result<(), Stopped> {
        self.meter.spend(std::mem::take(&mut self.trail.work))?;
        // Among several workers, another may have finished the proof.
        let monitor = self.meter.monitor();
        let is_needless = self.membership.is_some() && monitor.lower_bound() >= monitor.upper_bound();
        if is_needless || self.bytes() > self.memory_budget { Err(Stopped) } else { Ok(()) }
    }

    /// The work done so far.
    pub(crate) fn work(&self) -> u64 {
        self.meter.work() + self.trail.work
    }

    /// Does the cheapest work that is waiting, and says whether there was any.
    #[inline]
    fn step(&mut self) -> Propagation<bool> {
        while let Some(&lit) = self.trail.pending.get(self.literals_propagated) {
            self.literals_propagated += 1;
            self.trail.charge(tuning::WORK_PER_EVENT);
            self.domains.on_literal(lit, &mut self.trail)?;
            self.clauses.propagate(lit, &mut self.trail)?;
            let subscribers = &self.literal_subscribers[lit.index()];
            self.trail.charge(subscribers.len() * tuning::WORK_PER_SUBSCRIBER);
            for &subscriber in subscribers {
                match subscriber {
                    Subscriber::AtMostOne(group) => {
                        let group = &self.at_most_ones[group as usize];
                        self.trail.charge(group.len() * tuning::WORK_PER_TERM);
                        for &other in group.iter().filter(|&&other| other != lit) {
                            self.trail.assign(!other, Reason::Implied(lit))?;
                        }
                    }
                    Subscriber::ValueTaken(var, value) => self.domains.on_taken(var, value, lit, &mut self.trail)?,
                    Subscriber::ValueRemoved(var, value) => self.domains.on_removed(var, value, &mut self.trail)?,
                    Subscriber::Domain => unreachable!("it listens to bounds"),
                    Subscriber::EdgeCondition(edge) => self.differences.activate(edge, &mut self.trail)?,
                    Subscriber::RowCondition(row) => self.rows.wake(row, &self.trail),
                    Subscriber::RowTerm(row, coefficient) => self.rows.consume(row, coefficient.into(), &self.trail),
                    Subscriber::Propagator(id, trigger) => self.agenda.notify(id, trigger, &self.trail),
                }
            }
        }
        self.trail.pending.clear();
        self.literals_propagated = 0;

        if let Some(&change) = self.trail.changes.get(self.changes_propagated) {
            self.changes_propagated += 1;
            let subscribers = &self.bound_subscribers[change.var.index()];
            self.trail.charge(tuning::WORK_PER_EVENT + subscribers.len() * tuning::WORK_PER_SUBSCRIBER);
            let rise = i128::from(change.new.abs_diff(change.old));
            // If the bound has risen again, that later change will wake the same propagators and follow the same edges.
            let is_latest = change.new == self.trail.lower(change.var);
            for &subscriber in subscribers {
                match subscriber {
                    Subscriber::RowTerm(row, coefficient) => {
                        self.rows.consume(row, rise * i128::from(coefficient), &self.trail);
                    }
                    Subscriber::Domain => self.domains.on_rise(change.var, change.old, &mut self.trail)?,
                    Subscriber::Propagator(id, trigger) if is_latest => self.agenda.notify(id, trigger, &self.trail),
                    _ => {}
                }
            }
            if change.repeats >= tuning::REPEATS_BEFORE_CYCLE_SEARCH && change.repeats.is_power_of_two() {
                self.break_cycle(change)?;
            }
            if is_latest {
                self.differences.propagate_from(change.var, &mut self.trail)?;
            }
            return Ok(true);
        }
        Ok(self.rows.propagate_next(&mut self.trail)? || self.agenda.run_next(&mut self.trail)?)
    }

    /// At a fixpoint, opens a level on which `atom`, which is neither true nor false, holds.
    pub(crate) fn decide(&mut self, atom: Atom) {
        self.open_level();
        debug_assert!(!self.trail.holds(atom));
        self.trail.set(atom, Reason::Decision).expect("a decision is open");
    }

    pub(super) fn open_level(&mut self) {
        self.trail.open_level();
        self.rows.open_level();
    }

    /// Undoes all levels above `level`.
    pub(crate) fn backtrack(&mut self, level: usize) {
        if level >= self.trail.level() {
            return;
        }
        self.trail.backtrack(level, |lit| self.branching.reopen(lit));
        self.branching.backtrack(level);
        self.rows.backtrack(level);
        self.agenda.clear();
        self.literals_propagated = 0;
        self.changes_propagated = self.trail.changes.len();
    }
}
