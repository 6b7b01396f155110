//! Elimination orders, tree decompositions and cliques for the engines of arcwise. Nothing here knows about costs.
//!
//! | You want | Call |
//! | --- | --- |
//! | The constraint graph | [`Graph::from_scopes`] |
//! | A narrow elimination order | [`EliminationOrder::find`], then [`EliminationOrder::improve`] if it is worth more work |
//! | The clusters of that order | [`TreeDecomposition::new`], or [`Graph::for_each_separator`] to keep none |
//! | A large clique around some vertices | [`grow_clique`] |
//! | Cliques that hold every edge | [`cover_edges`] |
//! | A maximum flow, or a minimum cut | [`FlowNetwork`] |
//! | The strongly connected components | [`strong_components`] |
//!
//! This crate promises no API. Depend on `arcwise` instead.

mod clique;
mod decomposition;
mod flow;
mod graph;
mod min_fill;
mod order;
mod strong;

pub use clique::{Growth, cover_edges, grow_clique};
pub use decomposition::TreeDecomposition;
pub use flow::FlowNetwork;
pub use graph::Graph;
pub use order::EliminationOrder;
pub use strong::strong_components;
