//! What lets a costly method, such as a linear relaxation, take part in one search and not in the others.

use csp_state::Stopped;

use super::{Atom, Solver};

/// What search should do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Advice {
    /// Whatever it would have done.
    Nothing,
    /// Propagate, since the trail has grown.
    Propagate,
    /// Learn from the conflict that is on the trail.
    Conflict,
    /// Decide this, which is open.
    Decide(Atom),
}

pub(crate) trait Adviser {
    /// Is asked at each fixpoint before a decision. It may infer with reasons, decide and propagate, but not backtrack.
    fn advise(&mut self, solver: &mut Solver<'_>) -> Result<Advice, Stopped>;
}

/// Leaves everything to the solver.
pub(super) struct NoAdviser;

impl Adviser for NoAdviser {
    #[inline(always)]
    fn advise(&mut self, _: &mut Solver<'_>) -> Result<Advice, Stopped> {
        Ok(Advice::Nothing)
    }
}
