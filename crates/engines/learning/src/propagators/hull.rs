//! `result` is at least one of its candidates, so it is at least the least of their lower bounds.
//!
//! A candidate may have a literal that selects it, as the entries of an element have, and is then out once that is
//! false. With no literals this is the half of a minimum that precedences cannot say. There, when only one candidate can
//! still be at most the result, it must be.

use crate::solver::{
    Atom, Lit, Operand, Position, Priority, Propagation, Propagator, PropagatorId, Reason, Trail, View,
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
}

impl Hull {
    pub(crate) fn new(result: View, candidates: Vec<(Lit, View)>) -> Self {
        let is_selected = candidates.iter().any(|candidate| candidate.0 != Lit::TRUE);
        Self { result, candidates, is_selected, support: 0 }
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

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn notify(&mut self, _: usize, trail: &Trail) -> bool {
        let (lit, view) = self.candidates[self.support];
        !self.is_selected || trail.is_false(lit) || trail.lower(view) > trail.lower(self.result)
    }

    fn propagate(&mut self, trail: &mut Trail, id: PropagatorId) -> Propagation {
        trail.charge(self.candidates.len() * tuning::WORK_PER_TERM);
        let (mut least, mut second) = (i64::MAX, i64::MAX);
        for (at, &(_, view)) in self.candidates.iter().enumerate().filter(|(_, candidate)| !trail.is_false(candidate.0))
        {
            let lower = trail.lower(view);
            if lower < least {
                (least, second, self.support) = (lower, least, at);
            } else {
                second = second.min(lower);
            }
        }
        trail.set(self.result.at_least(least), Reason::Lazy(id, RESULT))?;
        let upper = trail.upper(self.result);
        if !self.is_selected && second > upper {
            trail.set(self.candidates[self.support].1.at_most(upper), Reason::Lazy(id, self.support as u32))?;
        }
        Ok(())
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
