//! The steps that an observer is told of.

use std::fmt;

use crate::{Network, TermId, VarId};

/// One step of an algorithm, as given to [`Session::observe`](super::Session::observe).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Supports are about to be sought for values of a variable.
    #[non_exhaustive]
    Revision {
        /// The variable that may lose values.
        variable: VarId,
        /// The variable among whose values supports are sought.
        against: VarId,
    },
    /// A lazy algorithm took a value into its sub-domain.
    #[non_exhaustive]
    Activation {
        /// The variable.
        variable: VarId,
        /// The index of the value.
        index: usize,
    },
    /// A value was removed.
    #[non_exhaustive]
    Removal {
        /// The variable.
        variable: VarId,
        /// The index of the value.
        index: usize,
        /// Why it went.
        cause: Cause,
    },
    /// A variable lost its last value.
    #[non_exhaustive]
    Wipeout {
        /// The variable.
        variable: VarId,
    },
}

/// Why a value was removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// This unary term forbids it.
    Unary(TermId),
    /// No value left to this neighbour goes with it.
    NoSupport(VarId),
    /// The caller removed it, or assigned another value.
    Decision,
    /// The propagator ruled it out in a way of its own.
    Inference,
    /// With it, the lower bound would reach the upper bound.
    Bound,
}

impl Event {
    /// One line that tells the step in the names of `network`. The wording may change between releases.
    pub fn describe(&self, network: &Network) -> impl fmt::Display {
        let name = |variable: VarId| network.variable_name(variable);
        let value = |variable: VarId, index: usize| network.domain(variable).value(index);
        fmt::from_fn(move |f| match *self {
            Self::Revision { variable, against } => write!(f, "revise {} against {}", name(variable), name(against)),
            Self::Activation { variable, index } => {
                write!(f, "activate {} = {}", name(variable), value(variable, index))
            }
            Self::Removal { variable, index, cause } => {
                write!(f, "remove {} = {}: ", name(variable), value(variable, index))?;
                match cause {
                    Cause::Unary(term) => write!(f, "forbidden by {}", network.term_label(term)),
                    Cause::NoSupport(neighbour) => write!(f, "no support in {}", name(neighbour)),
                    Cause::Decision => f.write_str("by decision"),
                    Cause::Inference => f.write_str("by inference"),
                    Cause::Bound => f.write_str("by the bound"),
                }
            }
            Self::Wipeout { variable } => write!(f, "wipe-out: {} has no value left", name(variable)),
        })
    }
}
