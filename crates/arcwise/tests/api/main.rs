//! The facade, through its public API.

mod answers;
mod errors;
mod limits;
mod shares;
mod threads;
mod variants;
