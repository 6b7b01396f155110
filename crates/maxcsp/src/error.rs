//! Why a search cannot take a network.

use csp_core::{Cost, Network, TermId};

use crate::{Algorithm, VariableOrder};

/// The network is no binary Max-CSP, or the options do not fit together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term has more than two variables.
    #[error("term `{label}` has {arity} variables, and the Max-CSP algorithms take at most 2; {USE_WCSP}")]
    #[non_exhaustive]
    NotBinary {
        /// The term.
        term: TermId,
        /// Its [label](Network::term_label).
        label: String,
        /// Its number of variables.
        arity: usize,
    },
    /// A term forbids something.
    #[error(
        "term `{label}` is hard, and the Max-CSP algorithms take only costs of 0 and 1; let it be broken at cost 1 with \
         `Network::to_max_csp`, or else {USE_WCSP}"
    )]
    #[non_exhaustive]
    Hard {
        /// The term.
        term: TermId,
        /// Its [label](Network::term_label).
        label: String,
    },
    /// A term has a cost other than 0 and 1.
    #[error("term `{label}` has a cost other than 0 and 1, which the Max-CSP algorithms do not take; {USE_WCSP}")]
    #[non_exhaustive]
    Weighted {
        /// The term.
        term: TermId,
        /// Its [label](Network::term_label).
        label: String,
        /// That cost.
        cost: Cost,
    },
    /// The algorithm keeps no domains, from which a dynamic order could choose.
    #[error("`{algorithm}` needs a static variable order; `pfc`, `pfc-dac` and `pfc-rdac` can follow `{order}`")]
    #[non_exhaustive]
    DynamicOrder {
        /// The algorithm.
        algorithm: Algorithm,
        /// The order.
        order: VariableOrder,
    },
    /// The counts would take many gigabytes.
    #[error("the Max-CSP algorithms keep counts for each value, and there are too many values; {USE_WCSP}")]
    #[non_exhaustive]
    TooLarge,
    /// An [order of your own](crate::Options::static_order) leaves out a variable, or lists one twice.
    #[error("the static order must list each variable of the network once")]
    #[non_exhaustive]
    BadOrder,
}

const USE_WCSP: &str = "use the `wcsp` crate, which takes any network";

impl Error {
    pub(crate) fn cost(network: &Network, term: TermId, cost: Cost) -> Self {
        let label = network.term_label(term);
        if cost.is_forbidden() { Self::Hard { term, label } } else { Self::Weighted { term, label, cost } }
    }
}
