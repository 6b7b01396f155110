//! Elimination orders, tree decompositions and cliques for the engines of arcwise. Nothing here knows about costs.
//!
//! | You want | Call |
//! | --- | --- |
//! | The constraint graph | [`Graph::from_scopes`] |
//! | A narrow elimination order | [`EliminationOrder::find`], then [`EliminationOrder::improve`] if it is worth more work |
//! | The clusters of that order | [`TreeDecomposition::new`], or [`Graph::for_each_separator`] to keep none |
//! | A large clique around some vertices | [`grow_clique`] |
//! | Cliques that hold every edge | [`cover_edges`] |
//!
//! This crate promises no API. Depend on `arcwise` instead.

mod clique;
mod decomposition;
mod graph;
mod min_fill;
mod order;

pub use clique::{Growth, cover_edges, grow_clique};
pub use decomposition::TreeDecomposition;
pub use graph::Graph;
pub use order::EliminationOrder;
