//! The `.wcsp` format: variables by number, and tables of integer costs.

mod parameters;
mod read;
mod repeats;
mod scan;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
