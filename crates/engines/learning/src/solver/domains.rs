//! Ties the bounds of a variable to the literals `x = v` of all its values.
//!
//! A true literal fixes the bounds and makes the other literals false. A bound makes false the literals that it passes,
//! and moves on while the literal of its own value is false. When the bounds meet, that literal is true. No literal
//! `x ≥ v` is needed for any of this.

use super::literal::{Atom, IntVar, Lit};
use super::reason::{Propagation, Reason};
use super::trail::{Position, Trail};
use crate::tuning;

#[derive(Debug, Default)]
pub(crate) struct Domains {
    /// For each variable and each opposite, its values in increasing order. There are none if it lacks the literals.
    values: Vec<Box<[(i64, Lit)]>>,
    /// For each Boolean variable, the first value that it stands for. Any further one has a subscription.
    meanings: Vec<Meaning>,
}

/// `lit` is `var = value`. For a variable that stands for no value, `lit` is a constant.
#[derive(Clone, Copy, Debug)]
struct Meaning {
    lit: Lit,
    var: IntVar,
    value: i64,
}

impl Domains {
    pub(super) fn add_variable(&mut self) {
        self.values.extend([Box::default(), Box::default()]);
    }

    pub(super) fn add_boolean(&mut self) {
        self.meanings.push(Meaning { lit: Lit::TRUE, var: IntVar::ZERO, value: 0 });
    }

    /// Records that `lit` is `var = value`, unless it stands for some value already. Says whether it did.
    pub(super) fn give_meaning(&mut self, lit: Lit, var: IntVar, value: i64) -> bool {
        let meaning = &mut self.meanings[lit.variable()];
        let is_first = meaning.lit == Lit::TRUE;
        if is_first {
            *meaning = Meaning { lit, var, value };
        }
        is_first
    }

    /// Hears that `lit` is true, and follows the meaning that it was given.
    #[inline(always)]
    pub(super) fn on_literal(&self, lit: Lit, trail: &mut Trail) -> Propagation {
        let meaning = self.meanings[lit.variable()];
        if meaning.lit == !lit {
            self.on_removed(meaning.var, meaning.value, trail)
        } else if meaning.lit == lit {
            self.on_taken(meaning.var, meaning.value, lit, trail)
        } else {
            Ok(())
        }
    }

    pub(super) fn set_values(&mut self, var: IntVar, values: &[(i64, Lit)]) {
        self.values[var.index()] = values.into();
        self.values[(-var).index()] = values.iter().rev().map(|&(value, lit)| (-value, lit)).collect();
    }

    /// The values of `var`, in increasing order with their literals, or none if it does not have them all.
    #[inline]
    pub(crate) fn values(&self, var: IntVar) -> &[(i64, Lit)] {
        &self.values[var.index()]
    }

    /// The place of the first value that is at least `bound`.
    #[inline]
    fn place(&self, var: IntVar, bound: i64) -> usize {
        let values = self.values(var);
        let guess = bound.wrapping_sub(values[0].0) as usize;
        match values.get(guess) {
            Some(value) if value.0 == bound => guess,
            _ => values.partition_point(|value| value.0 < bound),
        }
    }

    /// The values of `var` that are within its bounds.
    pub(super) fn within_bounds(&self, var: IntVar, trail: &Trail) -> &[(i64, Lit)] {
        &self.values(var)[self.place(var, trail.lower(var))..self.place(var, trail.upper(var) + 1)]
    }

    /// Hears that `lit`, which is `var = value`, is true.
    pub(super) fn on_taken(&self, var: IntVar, value: i64, lit: Lit, trail: &mut Trail) -> Propagation {
        let others = self.within_bounds(var, trail);
        trail.charge(others.len() * tuning::WORK_PER_TERM);
        for other in others.iter().filter(|other| other.0 != value) {
            trail.assign(!other.1, Reason::Implied(lit))?;
        }
        trail.raise(var, value, Reason::Implied(lit))?;
        trail.raise(-var, -value, Reason::Implied(lit))
    }

    /// Hears that `var = value` is false.
    #[inline(always)]
    pub(super) fn on_removed(&self, var: IntVar, value: i64, trail: &mut Trail) -> Propagation {
        if value == trail.lower(var) {
            self.skip_removed(var, self.place(var, value), trail)
        } else if value == trail.upper(var) {
            self.skip_removed(-var, self.place(-var, -value), trail)
        } else {
            Ok(())
        }
    }

    /// Hears that the lower bound of `var` has risen from `old`.
    pub(super) fn on_rise(&self, var: IntVar, old: i64, trail: &mut Trail) -> Propagation {
        let (values, lower, first) = (self.values(var), trail.lower(var), self.place(var, old));
        let mut place = first;
        while let Some(&(_, lit)) = values.get(place).filter(|value| value.0 < lower) {
            trail.assign(!lit, Reason::ValuePassed(var, place as u32))?;
            place += 1;
        }
        trail.charge((place - first) * tuning::WORK_PER_TERM);
        self.skip_removed(var, place, trail)
    }

    /// Moves the lower bound to the first value that is left from `place` on, and takes that if it is the last.
    fn skip_removed(&self, var: IntVar, place: usize, trail: &mut Trail) -> Propagation {
        let (values, upper) = (self.values(var), trail.upper(var));
        let left = (place..values.len()).find(|&at| values[at].0 > upper || !trail.is_false(values[at].1));
        trail.raise(var, left.map_or(upper + 1, |at| values[at].0), Reason::ValuesRemoved)?;
        match left {
            Some(at) if values[at].0 == upper => trail.assign(values[at].1, Reason::ValueLeft(var, at as u32)),
            _ => Ok(()),
        }
    }

    /// Adds to `atoms` why `atom` held at `position`, for one of the three reasons that are given here.
    pub(super) fn explain(&self, atom: Atom, reason: Reason, position: Position, trail: &Trail, atoms: &mut Vec<Atom>) {
        match (reason, atom) {
            (Reason::ValuePassed(var, place), _) => {
                // The next value stands for the whole gap before it, if the bound had got that far.
                let next = self.values(var).get(place as usize + 1).map_or(i64::MAX, |next| next.0);
                let is_gap = next > self.values(var)[place as usize].0 + 1;
                atoms.push(Atom::AtLeast(var, if is_gap { next.min(trail.lower_before(var, position)) } else { next }));
            }
            (Reason::ValueLeft(var, place), _) => {
                let value = self.values(var)[place as usize].0;
                atoms.extend([Atom::AtLeast(var, value), Atom::AtLeast(-var, -value)]);
            }
            (Reason::ValuesRemoved, Atom::AtLeast(var, needed)) => {
                let lower = trail.lower_before(var, position);
                let removed = self.values(var)[self.place(var, lower)..].iter().take_while(|value| value.0 < needed);
                atoms.extend(removed.map(|value| Atom::Lit(!value.1)).chain([Atom::AtLeast(var, lower)]));
            }
            _ => unreachable!("{reason:?} is not a reason of a domain"),
        }
    }
}
