//! What the counted algorithms share: hard networks of binary constraints, seen as arcs.
//!
//! | To | Use |
//! | --- | --- |
//! | read what an algorithm left | [`Filtered`] |
//! | choose, propagate and undo, or watch each step | [`Session`] |
//! | replay any counted algorithm, check by check | [`Step`] |
//! | write an algorithm | [`Propagator`], which works through a [`Context`] |
//!
//! The algorithms are in `ac-classic` and `ac-lazy`. Values are named by their [indexes](crate#values-and-indexes).
//!
//! # What counts as a check
//!
//! A check is one test of one pair of values against the constraint between their variables, and only [`Context`] can
//! make one. All terms on one pair of variables are one constraint. Unary terms are applied first and are not counted.

mod context;
mod domains;
mod error;
mod event;
mod filtered;
mod matrix;
mod propagator;
mod session;
mod step;
mod trailed;
mod view;

pub use context::Context;
pub use domains::{Domains, Removal};
pub use error::{FilterError, Halt};
pub use event::{Cause, Event};
pub use filtered::Filtered;
pub use propagator::Propagator;
pub use session::Session;
pub use step::{Label, Pending, Step};
pub use trailed::Trailed;
pub use view::{ArcId, ArcView};

/// The values in one word of a bit set.
const WORD: usize = u64::BITS as usize;
