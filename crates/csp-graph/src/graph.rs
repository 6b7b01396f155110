//! The constraint graph: variables with their domain sizes, joined where they share a term.

use csp_state::{Meter, Stopped};

/// The work of listing, sorting and deduplicating one neighbour.
const NEIGHBOUR_WORK: u64 = 10;

/// An undirected graph on some of the numbers below `sizes.len()`.
#[derive(Clone, Debug)]
pub struct Graph {
    vertices: Vec<usize>,
    sizes: Vec<usize>,
    /// Each list is increasing.
    neighbours: Vec<Vec<usize>>,
    /// Whether each vertex must be eliminated after all those that are not so marked.
    postponed: Vec<bool>,
}

impl Graph {
    /// The graph on `vertices` in which each scope is a clique. `sizes` has a domain size for every number in use.
    ///
    /// A scope of r variables takes r² work and memory, which are charged first.
    pub fn from_scopes<S: AsRef<[usize]>>(
        vertices: Vec<usize>,
        sizes: Vec<usize>,
        scopes: impl IntoIterator<Item = S>,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stopped> {
        let mut neighbours = vec![Vec::new(); sizes.len()];
        for scope in scopes {
            let scope = scope.as_ref();
            for &vertex in scope {
                meter.spend(NEIGHBOUR_WORK * scope.len() as u64)?;
                neighbours[vertex].extend(scope.iter().filter(|&&other| other != vertex));
            }
        }
        for list in &mut neighbours {
            meter.spend(NEIGHBOUR_WORK * list.len() as u64)?;
            list.sort_unstable();
            list.dedup();
        }
        Ok(Self { vertices, postponed: vec![false; sizes.len()], sizes, neighbours })
    }

    /// Makes every order that is found end with `vertices`, as marginal MAP needs of those that it maximises.
    pub fn postpone(&mut self, vertices: impl IntoIterator<Item = usize>) {
        vertices.into_iter().for_each(|vertex| self.postponed[vertex] = true);
    }

    /// The vertices that take part.
    pub fn vertices(&self) -> &[usize] {
        &self.vertices
    }

    /// The domain size of every number in use.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The neighbours of `vertex`, in increasing order.
    pub fn neighbours(&self, vertex: usize) -> &[usize] {
        &self.neighbours[vertex]
    }

    pub(crate) fn is_postponed(&self, vertex: usize) -> bool {
        self.postponed[vertex]
    }

    /// The number of assignments of `vertices`.
    pub fn tuples(&self, vertices: &[usize]) -> f64 {
        vertices.iter().map(|&vertex| self.sizes[vertex] as f64).product()
    }

    /// The binary logarithm of the number of complete assignments.
    pub fn bits(&self) -> f64 {
        self.vertices.iter().map(|&vertex| (self.sizes[vertex] as f64).log2()).sum()
    }

    /// Calls `visit`, for as long as it returns true, with each vertex of `order` and its *separator*: the neighbours
    /// that it has when its turn comes, listed in the order's order. Returns whether it saw them all.
    pub fn for_each_separator(&self, order: &[usize], mut visit: impl FnMut(usize, &[usize]) -> bool) -> bool {
        let mut ranks = vec![0; self.sizes.len()];
        order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex] = rank);
        // A separator is a clique, so handing it to its first vertex passes it on to all the others in turn.
        let mut inherited: Vec<Vec<usize>> = vec![Vec::new(); self.sizes.len()];
        order.iter().all(|&vertex| {
            let mut separator = std::mem::take(&mut inherited[vertex]);
            separator.extend(self.neighbours[vertex].iter().filter(|&&other| ranks[other] > ranks[vertex]));
            separator.sort_unstable_by_key(|&other| ranks[other]);
            separator.dedup();
            if let Some((&parent, rest)) = separator.split_first() {
                inherited[parent].extend(rest);
            }
            visit(vertex, &separator)
        })
    }
}
