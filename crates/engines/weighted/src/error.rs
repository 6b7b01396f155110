//! Why work ends early.

use csp_state::Stopped;

/// The domains are too large to keep a cost for each value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyValues {
    /// The values of all variables.
    pub values: usize,
    /// The most that the engine takes.
    pub limit: usize,
}

/// The lower bound has reached the upper bound, or a domain is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wipeout;

/// Why metered work on a node or a problem did not come to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// It holds no solution below the upper bound.
    Wipeout,
    /// The meter has stopped. That proves nothing, and whatever was being changed is unfit for use.
    Stopped,
}

impl From<Wipeout> for Halt {
    fn from(_: Wipeout) -> Self {
        Self::Wipeout
    }
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Whether a step ended without a wipe-out, for a search that goes on after one.
#[inline]
pub(crate) fn survives(step: Result<(), Halt>) -> Result<bool, Stopped> {
    match step {
        Ok(()) => Ok(true),
        Err(Halt::Wipeout) => Ok(false),
        Err(Halt::Stopped) => Err(Stopped),
    }
}
