//! `result` is at least one of its candidates, so it is at least the least of their lower bounds.
//!
//! A candidate may have a literal that selects it, as the entries of an element have, and is then out once that is
//! false. With no literals this is the half of a minimum that precedences cannot say. There, when only one candidate can
//! still be at most the result, it must be.

use crate::solver::{
    Atom, Lit, Operand, Position, Priority, Propagation, Propagator, PropagatorId, Reason, Shape, Trail, View,
    role_of_lit, role_of_view,
};
use crate::tuning;

/// The note of a bound on the result. Any other is the place of the candidate whose bound it is.
const RESULT: u32 = u32::MAX;

/// For some candidate whose literal is true, `view ≤ result`.
pub(crate) struct Hull {
    result: View,
    candidates: Vec<(Lit, View)>,
    /// Whether the literals select, in which case precedences on them bound the candidates.
    is_selected: bool,
    /// A candidate that was last seen to support the lower bound of the result.
    support: usize,
    /// With no literals, another candidate that was last seen able to be at most the result.
    spare: usize,
}

impl Hull {
    pub(crate) fn new(result: View, candidates: Vec<(Lit, View)>) -> Self {
        let is_selected = candidates.iter().any(|candidate| candidate.0 != Lit::TRUE);
        Self { result, candidates, is_selected, support: 0, spare: 0 }
    }

    fn is_supported(&self, trail: &Trail) -> bool {
        let (lit, view) = self.candidates[self.support];
        !trail.is_false(lit) && trail.lower(view) <= trail.lower(self.result)
    }

    fn is_able(&self, at: usize, trail: &Trail) -> bool {
        trail.lower(self.candidates[at].1) <= trail.upper(self.result)
    }

    /// All places, going round from `start`. A search that goes on where the last one ended is linear along a branch.
    fn places_from(&self, start: usize) -> impl Iterator<Item = usize> + use<> {
        (start..self.candidates.len()).chain(0..start)
    }

    fn raise_result(&mut self, trail: &mut Trail, id: PropagatorId) -> Propagation {
        let mut least = i64::MAX;
        for at in self.places_from(self.support) {
            let (lit, view) = self.candidates[at];
            trail.charge(tuning::WORK_PER_TERM);
            if !trail.is_false(lit) && trail.lower(view) < least {
                (least, self.support) = (trail.lower(view), at);
                if least <= trail.lower(self.result) {
                    return Ok(());
                }
            }
        }
        trail.set(self.result.at_least(least), Reason::Lazy(id, RESULT))
    }

    fn limit_last_candidate(&mut self, trail: &mut Trail, id: PropagatorId) -> Propagation {
        let other = self.places_from(self.spare).position(|at| at != self.support && self.is_able(at, trail));
        trail.charge(other.unwrap_or(self.candidates.len()) * tuning::WORK_PER_TERM);
        if let Some(steps) = other {
            self.spare = (self.spare + steps) % self.candidates.len();
            return Ok(());
        }
        let limit = self.candidates[self.support].1.at_most(trail.upper(self.result));
        trail.set(limit, Reason::Lazy(id, self.support as u32))
    }

    /// Adds why each candidate but the one at `spared` was out or at least `bound`.
    fn explain_others(&self, spared: u32, bound: i64, position: Position, trail: &Trail, reason: &mut Vec<Atom>) {
        for (_, &(lit, view)) in (0..).zip(&self.candidates).filter(|(at, _)| *at != spared) {
            let always_was = trail.root_lower(view.var) + view.offset >= bound;
            if !always_was {
                reason.push(if trail.was_true(!lit, position) { (!lit).into() } else { view.at_least(bound) });
            }
        }
    }
}

impl Propagator for Hull {
    fn triggers(&self) -> Vec<Operand> {
        let candidates = self.candidates.iter().flat_map(|&(lit, view)| [Operand::Lit(!lit), Operand::Int(view.var)]);
        candidates.chain((!self.is_selected).then_some(Operand::Int(-self.result.var))).collect()
    }

    fn shape(&self) -> Option<Shape> {
        let parts = self.candidates.iter().map(|&(lit, view)| vec![role_of_lit(lit), role_of_view(view)]).collect();
        Some(Shape { kind: Some("hull"), head: vec![role_of_view(self.result)], parts })
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn notify(&mut self, _: usize, trail: &Trail) -> bool {
        // The support is able, so one more is enough. With none, there is nothing to do while the support is within bounds.
        !self.is_supported(trail)
            || !(self.is_selected
                || (self.spare != self.support && self.is_able(self.spare, trail))
                || trail.upper(self.candidates[self.support].1) <= trail.upper(self.result))
    }

    fn propagate(&mut self, trail: &mut Trail, id: PropagatorId) -> Propagation {
        self.raise_result(trail, id)?;
        if self.is_selected { Ok(()) } else { self.limit_last_candidate(trail, id) }
    }

    fn explain(&mut self, note: u32, atom: Atom, position: Position, trail: &Trail, reason: &mut Vec<Atom>) {
        let Atom::AtLeast(_, bound) = atom else { unreachable!("it infers only bounds") };
        if note == RESULT {
            return self.explain_others(RESULT, bound + self.result.offset, position, trail, reason);
        }
        let upper = -trail.lower_before(-self.result, position);
        reason.push(self.result.at_most(upper));
        self.explain_others(note, upper + 1, position, trail, reason);
    }
}
