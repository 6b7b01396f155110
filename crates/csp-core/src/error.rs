//! What can go wrong while building or evaluating a network.

/// A network, a term or an assignment is malformed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// Two variables have one name.
    #[error("there are two variables named `{name}`")]
    #[non_exhaustive]
    DuplicateVariable {
        /// The name.
        name: String,
    },
    /// A domain lists a value twice.
    #[error("the domain lists `{value}` twice")]
    #[non_exhaustive]
    DuplicateValue {
        /// The value.
        value: String,
    },
    /// A domain is empty or has more than [`Domain::MAX_WIDE_LEN`](crate::Domain::MAX_WIDE_LEN) values.
    #[error("variable `{name}` has {len} values, and needs from 1 to {}", crate::Domain::MAX_WIDE_LEN)]
    #[non_exhaustive]
    DomainSize {
        /// The variable.
        name: String,
        /// Its number of values.
        len: usize,
    },
    /// The network has as many variables or terms as ids can name.
    #[error("a network holds fewer than 2^32 variables and terms")]
    TooLarge,
    /// A variable is not one of this network.
    #[error("the network has no variable number {index}")]
    #[non_exhaustive]
    UnknownVariable {
        /// The index of the variable.
        index: usize,
    },
    /// A handle was made by another network.
    #[error("variable number {index} comes from another network: in this one, that number is `{name}`")]
    #[non_exhaustive]
    ForeignVariable {
        /// The index of the variable.
        index: usize,
        /// What this network calls its variable of that index.
        name: String,
    },
    /// A scope lists a variable twice.
    #[error("variable `{name}` stands twice in one scope")]
    #[non_exhaustive]
    RepeatedVariable {
        /// The variable.
        name: String,
    },
    /// A table or an assignment uses a value that its variable does not have.
    #[error("variable `{name}` has no value {value}")]
    #[non_exhaustive]
    UnknownValue {
        /// The variable.
        name: String,
        /// The value, or its index.
        value: String,
    },
    /// A count is wrong: the entries of a table, the variables of a scope, the values of an assignment.
    #[error("expected {expected} {what}, found {found}")]
    #[non_exhaustive]
    WrongCount {
        /// What was counted.
        what: &'static str,
        /// The right number.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// An expression is malformed, or can leave the range of its type.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidExpression {
        /// What is wrong with it.
        reason: String,
    },
    /// The parts of a relation do not fit together.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidRelation {
        /// What is wrong with it.
        reason: String,
    },
    /// A cost unit has more than [`Units::MAX_DECIMALS`](crate::Units::MAX_DECIMALS) decimals.
    #[error("costs have at most {} decimals, not {decimals}", crate::Units::MAX_DECIMALS)]
    #[non_exhaustive]
    Precision {
        /// The number asked for.
        decimals: u32,
    },
}

impl ModelError {
    pub(crate) fn expression(reason: impl Into<String>) -> Self {
        Self::InvalidExpression { reason: reason.into() }
    }

    pub(crate) fn relation(reason: impl Into<String>) -> Self {
        Self::InvalidRelation { reason: reason.into() }
    }

    pub(crate) fn expect_count(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::WrongCount { what, expected, found }) }
    }
}
