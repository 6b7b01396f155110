//! Checks, in tests, that every reason and every learnt clause follows from the model.
//!
//! The test finds the model's solutions by brute force. A reason is wrong if one of them makes its atoms true and what it
//! explains false, and a clause is wrong if one of them violates it.

use csp_state::Random;

use super::trail::Subject;
use super::{Atom, IntVar, Lit, Position, Reason, Solver, Trail};

/// The value of every variable in one solution.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    booleans: Vec<bool>,
    integers: Vec<i64>,
}

impl Witness {
    /// The assignment on `trail`, in which every variable is fixed.
    pub(crate) fn of(trail: &Trail) -> Self {
        Self {
            booleans: (0..trail.boolean_count()).map(|variable| trail.is_true(Lit::positive(variable))).collect(),
            integers: (0..trail.integer_count()).map(|variable| trail.lower(IntVar::positive(variable))).collect(),
        }
    }

    /// The values of a solver's own variables, without its two constants.
    pub(crate) fn new(booleans: &[bool], integers: &[i64]) -> Self {
        Self { booleans: [&[true], booleans].concat(), integers: [&[0], integers].concat() }
    }

    fn satisfies(&self, atom: Atom, trail: &Trail) -> bool {
        match atom {
            Atom::Lit(lit) => match trail.meaning(lit) {
                Some((var, bound)) => self.satisfies(Atom::AtLeast(var, bound), trail),
                None => self.booleans[lit.variable()] == lit.is_positive(),
            },
            Atom::AtLeast(var, bound) => {
                self.integers[var.variable()] * if var.is_positive() { 1 } else { -1 } >= bound
            }
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Audit {
    pub witnesses: Vec<Witness>,
    /// How many reasons have been checked.
    pub reasons: usize,
}

impl Solver<'_> {
    /// Checks the reasons of the events of the current level, and of the conflict if there is one.
    pub(crate) fn audit_events(&mut self, has_conflict: bool) {
        if self.audit.is_none() {
            return;
        }
        for index in (1..self.trail.events.len()).rev() {
            let (event, position) = (self.trail.events[index], Position::from_index(index));
            if (event.level as usize) < self.trail.level() {
                break;
            }
            if event.reason != Reason::Decision {
                self.audit_reason(self.trail.atom_at(position, i64::MAX), event.reason, position);
                // Analysis may ask for any bound that the event made true, and the weakest is the other extreme.
                if let Subject::Bound(change) = event.subject {
                    let weakest = self.trail.atom_at(position, self.trail.changes[change as usize].old + 1);
                    self.audit_reason(weakest, event.reason, position);
                }
            }
        }
        if has_conflict {
            self.audit_reason(self.trail.conflict.0, self.trail.conflict.1, self.trail.now());
        }
    }

    fn audit_reason(&mut self, atom: Atom, reason: Reason, position: Position) {
        let mut atoms = Vec::new();
        self.explain(atom, reason, position, &mut atoms);
        let (audit, trail) = (self.audit.as_mut().expect("it is on"), &self.trail);
        audit.reasons += 1;
        // A reason may lean on the root's bounds as they are now, since events of the root are never resolved.
        assert!(
            atoms.iter().all(|&cause| trail.holds(cause) && (trail.level() == 0 || trail.locate(cause).0 < position)),
            "{reason:?} is not in the past"
        );
        for witness in &audit.witnesses {
            let applies = atoms.iter().all(|&cause| witness.satisfies(cause, trail));
            assert!(
                !applies || witness.satisfies(atom, trail),
                "{atoms:?} do not imply {atom:?}: {reason:?}, {witness:?}"
            );
        }
    }

    pub(super) fn audit_clause(&self, clause: &[Lit]) {
        for witness in self.audit.iter().flat_map(|audit| &audit.witnesses) {
            assert!(
                clause.iter().any(|&lit| witness.satisfies(lit.into(), &self.trail)),
                "{clause:?} cuts off {witness:?}"
            );
        }
    }
}

impl Solver<'_> {
    /// Makes random decisions on any variable and learns from the conflicts, which reaches states that search avoids.
    /// Shows `visit` each fixpoint.
    pub(crate) fn wander(&mut self, steps: usize, random: &mut Random, mut visit: impl FnMut(&Trail)) {
        for _ in 0..steps {
            if !self.propagate().expect("no limit") {
                if self.resolve_conflict(0).is_some() {
                    return assert!(self.audit.iter().all(|audit| audit.witnesses.is_empty()), "a solution is lost");
                }
                continue;
            }
            visit(&self.trail);
            let booleans = (0..self.trail.boolean_count()).map(Lit::positive);
            let booleans = booleans.filter(|&lit| self.trail.is_open(lit) && !self.is_transient[lit.variable()]);
            let mut open: Vec<Atom> = booleans.map(Atom::from).collect();
            for var in (0..self.trail.integer_count()).map(IntVar::positive).filter(|&var| !self.trail.is_fixed(var)) {
                open.push(Atom::AtLeast(var, random.i64(self.trail.lower(var) + 1..=self.trail.upper(var))));
            }
            match random.choice(open) {
                Some(atom) => self.decide(if random.bool() { atom } else { !atom }),
                None => self.backtrack(random.usize(..=self.trail.level() / 2)),
            }
        }
        while !self.propagate().expect("no limit") && self.resolve_conflict(0).is_none() {}
        self.backtrack(0);
    }
}
