//! Why a network cannot be taken.

/// The domains are too large to keep a cost for each value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyValues {
    /// The values of all variables.
    pub values: usize,
    /// The most that the engine takes.
    pub limit: usize,
}
