//! Local search, which finds good solutions and proves nothing.

mod annealing;
mod neighbourhood;
mod tabu;

pub(crate) use annealing::anneal;
pub(crate) use neighbourhood::Neighbourhoods;
pub(crate) use tabu::{responders, search_switches};
