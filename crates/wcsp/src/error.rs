//! Why a network cannot be taken.

use crate::Consistency;

/// The network is beyond what this crate can do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The domains are too large to keep a cost for each value.
    #[error("the domains have {values} values in all, and the soft engine takes at most {limit}")]
    #[non_exhaustive]
    TooManyValues {
        /// The values of all variables.
        values: usize,
        /// The most that it takes.
        limit: usize,
    },
    /// The [paper's code](crate::paper) is needed, and a term has more than two variables.
    #[error("term {label} has {arity} variables, and the paper's algorithms and their orders take at most two")]
    #[non_exhaustive]
    NotBinary {
        /// The term's [label](csp_core::Network::term_label).
        label: String,
        /// Its number of variables.
        arity: usize,
    },
    /// The [paper's code](crate::paper) is needed, and its tables would pass the memory budget.
    #[error("the paper's algorithms would need {} MiB for their tables, which passes the memory budget", bytes >> 20)]
    #[non_exhaustive]
    TablesTooLarge {
        /// What they would take.
        bytes: usize,
    },
    /// An order was chosen for a consistency that is not the paper's.
    #[error("the orders of `{}` cannot be chosen", consistency.name())]
    #[non_exhaustive]
    FixedOrders {
        /// The consistency.
        consistency: Consistency,
    },
    /// A [DAC order of your own](crate::Options::own_dac_order) leaves out a variable, or lists one twice.
    #[error("the DAC order must list each variable of the network once")]
    #[non_exhaustive]
    BadOrder,
}

impl Error {
    pub(crate) fn from_engine(error: arcwise_weighted::TooManyValues) -> Self {
        Self::TooManyValues { values: error.values, limit: error.limit }
    }
}
