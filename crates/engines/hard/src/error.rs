//! The one kind of network that the engine refuses.

use csp_core::{Network, VarId};

/// A domain has too many values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DomainTooLarge {
    /// The first such variable.
    pub variable: VarId,
    /// The most values that it may have.
    pub limit: usize,
}

impl DomainTooLarge {
    pub(crate) fn check(network: &Network, limit: usize) -> Result<(), Self> {
        let variable = network.variables().find(|&variable| network.domain(variable).len() > limit);
        variable.map_or(Ok(()), |variable| Err(Self { variable, limit }))
    }
}

/// Says whether the engine can search `network`. On one that it cannot, every search ends at once, as if stopped.
///
/// # Errors
/// If a domain has all 2^32 values, which is one more than a size can count.
pub fn accepts(network: &Network) -> Result<(), DomainTooLarge> {
    DomainTooLarge::check(network, u32::MAX as usize)
}
