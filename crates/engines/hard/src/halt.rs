//! How filtering ends early: by a wipe-out, or because the work meter says to stop.

use csp_state::{Meter, Stopped};

use crate::tuning;

/// Why filtering did not reach a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The current domains hold no solution.
    Wipeout,
    /// A limit was reached, or the scheduler dropped the engine.
    Stopped,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// The result of a step that may wipe out a domain or meet a limit.
pub(crate) type Filtering<T = ()> = Result<T, Halt>;

/// Fails with a wipe-out unless `holds`.
#[inline(always)]
pub(crate) fn ensure(holds: bool) -> Filtering {
    if holds { Ok(()) } else { Err(Halt::Wipeout) }
}

/// Charging the meter in the steps that this engine's loops count.
pub(crate) trait SpendSteps {
    fn spend_steps(&mut self, steps: usize) -> Filtering;
}

impl SpendSteps for Meter<'_> {
    #[inline(always)]
    fn spend_steps(&mut self, steps: usize) -> Filtering {
        Ok(self.spend(steps as u64 * tuning::STEP_WORK)?)
    }
}
