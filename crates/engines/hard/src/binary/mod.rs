//! Binary constraints as bit matrices, and two layouts that revise many arcs with each vector instruction.
//!
//! Both rest on one fact: the values that a domain supports in a neighbour are the union of its values' rows. Arcs that
//! fit neither layout get the `Revise` propagator.

mod blocked;
mod matrix;
mod packed;
mod promise;

pub(crate) use blocked::BlockedArcs;
pub(crate) use matrix::{Matrix, Rows};
pub(crate) use packed::PackedArcs;
pub(crate) use promise::Promise;

use crate::store::Var;

/// A binary constraint, seen from the variable whose values give support.
#[derive(Debug)]
pub(crate) struct Outgoing {
    pub(crate) target: Var,
    pub(crate) matrix: Matrix,
    /// The arc removes nothing while its source has more values than this. See [`Matrix::max_conflicts`].
    pub(crate) max_conflicts: usize,
}

/// The words in a cache line, and in the widest vector.
const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct CacheLine([u64; LANES]);
