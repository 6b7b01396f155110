//! A graph with colours on its vertices and edges.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(super) type Vertex = u32;
pub(super) type Colour = u32;

/// Numbers things in the order in which they first come.
#[derive(Debug)]
pub(super) struct Palette<Key>(FxHashMap<Key, Colour>);

impl<Key: Hash + Eq> Palette<Key> {
    pub(super) fn new() -> Self {
        Self(FxHashMap::default())
    }

    pub(super) fn colour(&mut self, key: Key) -> Colour {
        let next = self.0.len() as Colour;
        *self.0.entry(key).or_insert(next)
    }
}

/// Undirected, with the edges of each vertex sorted.
#[derive(Debug)]
pub(super) struct Graph {
    colours: Vec<Colour>,
    offsets: Vec<usize>,
    edges: Vec<(Vertex, Colour)>,
}

impl Graph {
    /// An edge that is given twice counts once.
    pub(super) fn new(colours: Vec<Colour>, given: &[(Vertex, Vertex, Colour)]) -> Self {
        let both_ways = given.iter().flat_map(|&(from, to, colour)| [(from, to, colour), (to, from, colour)]);
        let mut arcs: Vec<_> = both_ways.collect();
        arcs.sort_unstable();
        arcs.dedup();
        let mut offsets = vec![0; colours.len() + 1];
        arcs.iter().for_each(|arc| offsets[arc.0 as usize + 1] += 1);
        (0..colours.len()).for_each(|vertex| offsets[vertex + 1] += offsets[vertex]);
        Self { colours, offsets, edges: arcs.into_iter().map(|(_, to, colour)| (to, colour)).collect() }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.colours.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len() / 2
    }

    pub(super) fn colour(&self, vertex: Vertex) -> Colour {
        self.colours[vertex as usize]
    }

    pub(super) fn edges(&self, vertex: Vertex) -> &[(Vertex, Colour)] {
        &self.edges[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]]
    }

    /// Whether the permutation `images`, which moves only the vertices of `moved`, keeps every colour and edge.
    pub(super) fn is_automorphism(&self, images: &[Vertex], moved: &[Vertex]) -> bool {
        moved.iter().all(|&vertex| {
            let image = images[vertex as usize];
            let is_kept = |&(to, colour): &(Vertex, Colour)| {
                self.edges(image).binary_search(&(images[to as usize], colour)).is_ok()
            };
            self.colour(vertex) == self.colour(image) && self.edges(vertex).iter().all(is_kept)
        })
    }
}
