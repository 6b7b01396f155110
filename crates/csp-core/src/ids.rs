//! Handles to the variables and terms of a network.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;

/// A variable of a [`Network`](crate::Network). Handles compare by position.
///
/// One that [`add_variable`](crate::Network::add_variable) gave remembers the variable's name, so that another network
/// refuses it unless it has the same name at the same position, as a copy does.
#[derive(Clone, Copy)]
pub struct VarId {
    index: u32,
    name_hash: Option<NonZeroU32>,
}

impl VarId {
    /// The handle of the item that was added at this position, counting from 0.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self { index: narrow(index), name_hash: None }
    }

    /// The position at which the item was added, counting from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    pub(crate) fn named(index: usize, name: &str) -> Self {
        Self { index: narrow(index), name_hash: Some(hash_name(name)) }
    }

    /// Whether both handles know a name, and not the same one.
    pub(crate) fn contradicts(self, other: Self) -> bool {
        self.name_hash.zip(other.name_hash).is_some_and(|(own, other)| own != other)
    }

    /// Whether it may stand for the variable whose `name` this gives, which is asked only if the handle knows one.
    pub(crate) fn fits<'a>(self, name: impl FnOnce() -> &'a str) -> bool {
        self.name_hash.is_none_or(|hash| hash == hash_name(name()))
    }
}

impl PartialEq for VarId {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for VarId {}

impl PartialOrd for VarId {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for VarId {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.index.cmp(&other.index)
    }
}

impl Hash for VarId {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Debug for VarId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VarId").field(&self.index).finish()
    }
}

/// A term of a [`Network`](crate::Network).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    /// The handle of the item that was added at this position, counting from 0.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(narrow(index))
    }

    /// The position at which the item was added, counting from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// No network reaches `u32::MAX` items, so an index too large names nothing.
#[inline]
fn narrow(index: usize) -> u32 {
    u32::try_from(index).unwrap_or(u32::MAX)
}

/// FNV-1a.
fn hash_name(name: &str) -> NonZeroU32 {
    let hash = name.bytes().fold(0x811c_9dc5, |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    NonZeroU32::new(hash).unwrap_or(NonZeroU32::MIN)
}
