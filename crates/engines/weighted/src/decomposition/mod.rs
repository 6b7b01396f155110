//! Solving along an elimination order: exactly where the tables fit, and by search with recorded bounds where not.

mod and_or;
mod elimination;
mod lookups;
mod mini_buckets;
mod records;
mod tree;

pub(crate) use and_or::attempt;
pub(crate) use elimination::{eliminate_all, elimination_bytes, graph_of, is_eliminable};
pub(crate) use tree::Tree;
