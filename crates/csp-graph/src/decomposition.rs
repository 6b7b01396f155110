//! The tree decomposition of an elimination order, which is also its pseudo-tree.
//!
//! Each vertex has one cluster: itself and its separator. Its parent is the first vertex of the separator to be
//! eliminated. Every edge of the graph then joins a vertex to an ancestor, so once a separator is assigned, the subtree
//! below it is a problem of its own.

use crate::Graph;

/// A forest with one cluster for each vertex of an order.
#[derive(Clone, Debug)]
pub struct TreeDecomposition {
    separators: Vec<Vec<usize>>,
    children: Vec<Vec<usize>>,
    roots: Vec<usize>,
    height: usize,
}

impl TreeDecomposition {
    /// The clusters that eliminating the vertices of `graph` in `order` makes.
    pub fn new(graph: &Graph, order: &[usize]) -> Self {
        let lists = vec![Vec::new(); graph.sizes().len()];
        let mut heights = vec![1; lists.len()];
        let mut tree = Self { separators: lists.clone(), children: lists, roots: Vec::new(), height: 0 };
        graph.for_each_separator(order, |vertex, separator| {
            tree.separators[vertex] = separator.to_vec();
            tree.height = tree.height.max(heights[vertex]);
            if let Some(&parent) = separator.first() {
                tree.children[parent].push(vertex);
                heights[parent] = heights[parent].max(heights[vertex] + 1);
            } else {
                tree.roots.push(vertex);
            }
            true
        });
        tree
    }

    /// The ancestors of `vertex` that its subtree touches, from the nearest.
    #[inline]
    pub fn separator(&self, vertex: usize) -> &[usize] {
        &self.separators[vertex]
    }

    /// The vertex just above `vertex`.
    #[inline]
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        self.separators[vertex].first().copied()
    }

    /// The vertices just below `vertex`, in elimination order.
    #[inline]
    pub fn children(&self, vertex: usize) -> &[usize] {
        &self.children[vertex]
    }

    /// The last vertex of each connected component.
    pub fn roots(&self) -> &[usize] {
        &self.roots
    }

    /// The most vertices on a path down from a root.
    pub fn height(&self) -> usize {
        self.height
    }
}
