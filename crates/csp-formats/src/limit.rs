//! The sizes past which an input is refused.

use crate::{ReadError, ReadErrorKind};

/// A size past which an input is refused, so that a few bytes cannot ask for all memory.
///
/// [`ReadOptions::limit`](crate::ReadOptions::limit) changes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The number of variables.
    Variables,
    /// The number of values of one variable.
    DomainSize,
    /// The number of constraints and cost functions.
    Terms,
    /// The number of costs, tuple cells, scope places and listed values that the network stores, all together.
    TableEntries,
    /// The bytes of one file, after decompression.
    Bytes,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] = &[Self::Variables, Self::DomainSize, Self::Terms, Self::TableEntries, Self::Bytes];

    /// The limit with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|limit| limit.name() == name)
    }

    /// The name by which messages call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Variables => "variables",
            Self::DomainSize => "domain-size",
            Self::Terms => "terms",
            Self::TableEntries => "table-entries",
            Self::Bytes => "bytes",
        }
    }

    /// The most that is accepted unless the options say otherwise. A later release may raise it.
    pub fn default_value(self) -> u64 {
        match self {
            Self::Variables => 2_000_000,
            Self::DomainSize => 10_000_000,
            Self::Terms => 3_000_000,
            Self::TableEntries => 100_000_000,
            Self::Bytes => 1_000_000_000,
        }
    }

    fn counted(self) -> &'static str {
        match self {
            Self::Variables => "variables",
            Self::DomainSize => "values in one domain",
            Self::Terms => "constraints and cost functions",
            Self::TableEntries => "table entries",
            Self::Bytes => "bytes of text",
        }
    }
}

/// The value of each limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|at| Limit::ALL[at].default_value()))
    }
}

impl Limits {
    pub(crate) fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    pub(crate) fn set(&mut self, limit: Limit, most: u64) {
        self.0[limit as usize] = most;
    }

    /// Gives `count` back if it is within `limit`.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, count: u64) -> Result<usize, ReadError> {
        match usize::try_from(count) {
            Ok(accepted) if count <= self.get(limit) => Ok(accepted),
            _ => Err(self.exceeded(limit)),
        }
    }

    #[cold]
    fn exceeded(&self, limit: Limit) -> ReadError {
        let (most, counted, name) = (self.get(limit), limit.counted(), limit.name());
        let message = format!("more than {most} {counted}; raise the limit `{name}` if the file is right");
        ReadError::new(ReadErrorKind::Limit, message).past(limit)
    }
}
