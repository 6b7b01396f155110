//! Sets of decisions that cannot all hold, recorded at restarts (Lecoutre, Saïs, Tabary and Vidal, 2007).
//!
//! A nogood is a negated clause, and is propagated as clauses are: two literals that do not hold are watched, each with a
//! blocker. When all its literals but one hold, that one is made false.

use csp_parallel::{Branch, Decision};
use csp_state::Meter;

use crate::halt::{Filtering, Halt, SpendSteps};
use crate::literal::Literal;
use crate::store::{Store, Var};
use crate::tuning;

#[derive(Clone, Copy, Debug)]
struct Watch {
    literal: Decision,
    /// While this is false, the nogood need not be read.
    blocker: Decision,
    start: u32,
    end: u32,
}

#[derive(Debug)]
pub(crate) struct Nogoods {
    /// The first two literals of each nogood are watched.
    literals: Vec<Decision>,
    /// By variable. Not trailed: a literal that does not hold still does not after backtracking.
    watches: Vec<Vec<Watch>>,
    /// Whether some literal is no equality, and so can come true before its variable is fixed.
    watches_bounds: bool,
}

impl Nogoods {
    pub(crate) fn new(variable_count: usize) -> Self {
        Self { literals: Vec::new(), watches: vec![Vec::new(); variable_count], watches_bounds: false }
    }

    /// A mark for [`Nogoods::forget_since`].
    pub(crate) fn mark(&self) -> usize {
        self.literals.len()
    }

    pub(crate) fn forget_since(&mut self, mark: usize) {
        for literal in self.literals.drain(mark..) {
            self.watches[literal.variable()].retain(|watch| (watch.start as usize) < mark);
        }
    }

    pub(crate) fn has_room_for(&self, literals: usize) -> bool {
        self.literals.len() + literals <= tuning::NOGOOD_LITERALS
    }

    /// Records a nogood, which must be forgotten before the store's current level is popped.
    pub(crate) fn add(&mut self, nogood: &[Decision], store: &mut Store) -> Filtering {
        if nogood.iter().any(|literal| literal.negated().holds(store)) {
            return Ok(());
        }
        self.watches_bounds |= nogood.iter().any(|literal| literal.branch() != Branch::Eq);
        let start = self.literals.len();
        self.literals.extend(nogood.iter().rev().filter(|literal| !literal.holds(store)));
        let end = self.literals.len();
        if let [first, second, ..] = self.literals[start..] {
            for (literal, blocker) in [(first, second), (second, first)] {
                self.watches[literal.variable()].push(Watch { literal, blocker, start: start as u32, end: end as u32 });
            }
            return Ok(());
        }
        // With one literal left there is nothing to watch, and with none the nogood is broken.
        self.literals.drain(start..).next().map_or(Err(Halt::Wipeout), |last| last.negated().impose(store))
    }

    /// Filters after a change to `var`.
    #[inline(always)]
    pub(crate) fn notify(&mut self, var: Var, store: &mut Store, meter: &mut Meter<'_>) -> Filtering {
        // `x = a` can only come true when `x` is fixed.
        let may_wake = store.is_fixed(var) || self.watches_bounds;
        if may_wake && !self.watches[var].is_empty() { self.propagate(var, store, meter) } else { Ok(()) }
    }

    fn propagate(&mut self, var: Var, store: &mut Store, meter: &mut Meter<'_>) -> Filtering {
        meter.spend_steps(self.watches[var].len())?;
        let (low, high) = store.bounds(var);
        let wakes = |watch: &Watch| match watch.literal.branch() {
            Branch::Eq => low == high && low == watch.literal.value(),
            _ => watch.literal.admits(low) && watch.literal.admits(high),
        };
        let mut at = 0;
        while let Some(skipped) = self.watches[var][at..].iter().position(wakes) {
            let watch = self.watches[var][at + skipped];
            at += skipped + 1;
            if watch.blocker.negated().holds(store) {
                continue;
            }
            // Put the literal that came true second, and look for another to watch in its place.
            let nogood = &mut self.literals[watch.start as usize..watch.end as usize];
            if nogood[0] == watch.literal {
                nogood.swap(0, 1);
            }
            let blocker = nogood[0];
            let Some(free) = (2..nogood.len()).find(|&other| !nogood[other].holds(store)) else {
                // All but the other watched literal hold.
                blocker.negated().impose(store)?;
                continue;
            };
            nogood.swap(1, free);
            at -= 1;
            self.watches[var].swap_remove(at);
            self.watches[nogood[1].variable()].push(Watch { literal: nogood[1], blocker, ..watch });
        }
        Ok(())
    }
}
