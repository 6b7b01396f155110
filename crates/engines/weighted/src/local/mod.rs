//! Local search, which finds good solutions and proves nothing.

mod annealing;
mod blocks;
mod neighbourhood;
mod tabu;

pub(crate) use annealing::anneal;
pub(crate) use blocks::BlockDescent;
pub(crate) use neighbourhood::Neighbourhoods;
pub(crate) use tabu::{responders, search_switches};
