//! Linear relaxations whose bounds are proved in integers.
//!
//! An [`Lp`] has bounded integer columns and integer rows. A dual simplex solves it in floating point, and starts from
//! its last basis after bounds change or rows arrive. Nothing that it computes is trusted: its duals are rounded and
//! used to add up the rows exactly, which gives a [`Proof`] that holds whatever the duals were. The [`cuts`] are
//! derived in integers too.
//!
//! The simplex is our own because search needs what `microlp` 0.7 does not offer: duals and infeasibility rays, a basis
//! that survives an infeasible node, changes to many bounds at once, removal of rows, and a limit in counted work.
//!
//! This crate promises no API. Depend on `arcwise` instead.

pub mod cuts;
mod pool;
mod program;
mod proof;
mod row;
mod simplex;
mod tuning;

pub use program::Lp;
pub use proof::Proof;
pub use row::{Bounds, Column, Row};
pub use simplex::Status;
