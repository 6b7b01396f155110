//! An ordered partition of a graph's vertices, refined until vertices of one cell look alike to every cell.
//!
//! A cell is a range of one array, and is named by its start. Nothing here depends on the numbers of the vertices, so an
//! automorphism that maps one partition to another also maps their refinements, cell for cell.

use std::collections::VecDeque;

use super::graph::{Graph, Vertex};

/// Scatters the bits of a number (the finaliser of SplitMix64), so that sums of the results seldom collide.
fn scatter(number: u64) -> u64 {
    let number = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ number >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ number >> 31
}

#[derive(Debug)]
pub(super) struct Partition<'g> {
    graph: &'g Graph,
    pub vertices: Vec<Vertex>,
    places: Vec<u32>,
    /// For each vertex the start of its cell, and for each start the end.
    starts: Vec<u32>,
    ends: Vec<u32>,
    /// The start of each cell that was split off, in order.
    splits: Vec<u32>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// For each vertex, a hash of its edges to the cell in use. It is 0 for those that are not in `touched`.
    signatures: Vec<u64>,
    touched: Vec<Vertex>,
    /// How many edges and vertices have been read.
    pub steps: u64,
}

impl<'g> Partition<'g> {
    /// The refinement of the partition by colour.
    pub(super) fn new(graph: &'g Graph) -> Self {
        let count = graph.vertex_count();
        let mut vertices: Vec<Vertex> = (0..count as Vertex).collect();
        vertices.sort_by_key(|&vertex| graph.colour(vertex));
        let (mut places, mut starts, mut ends) = (vec![0; count], vec![0; count], vec![0; count]);
        let (mut queue, mut is_queued, mut start) = (VecDeque::new(), vec![false; count], 0);
        for cell in vertices.chunk_by(|&a, &b| graph.colour(a) == graph.colour(b)) {
            for (place, &vertex) in (start..).zip(cell) {
                (places[vertex as usize], starts[vertex as usize]) = (place, start);
            }
            queue.push_back(start);
            (ends[start as usize], is_queued[start as usize]) = (start + cell.len() as u32, true);
            start += cell.len() as u32;
        }
        let (splits, signatures, touched) = (Vec::new(), vec![0; count], Vec::new());
        let mut partition =
            Self { graph, vertices, places, starts, ends, splits, queue, is_queued, signatures, touched, steps: 0 };
        partition.refine();
        partition
    }

    pub(super) fn start_of(&self, vertex: Vertex) -> u32 {
        self.starts[vertex as usize]
    }

    pub(super) fn cell(&self, start: u32) -> &[Vertex] {
        &self.vertices[start as usize..self.ends[start as usize] as usize]
    }

    /// The state to [`undo`](Self::undo) to.
    pub(super) fn mark(&self) -> usize {
        self.splits.len()
    }

    /// Merges the cells that were split since `mark`. The order within a cell is not restored, and means nothing.
    pub(super) fn undo(&mut self, mark: usize) {
        for start in self.splits.drain(mark..).rev() {
            let (parent, end) = (self.starts[self.vertices[start as usize - 1] as usize], self.ends[start as usize]);
            self.vertices[start as usize..end as usize]
                .iter()
                .for_each(|&vertex| self.starts[vertex as usize] = parent);
            self.ends[parent as usize] = end;
            self.steps += u64::from(end - start);
        }
    }

    /// Gives `vertex` a cell of its own and refines. Returns a hash of all that was split, which an automorphism keeps.
    pub(super) fn individualise(&mut self, vertex: Vertex) -> u64 {
        self.signatures[vertex as usize] = 1;
        self.split(self.start_of(vertex), &[vertex]);
        self.signatures[vertex as usize] = 0;
        self.refine()
    }

    fn refine(&mut self) -> u64 {
        let (mut trace, mut touched) = (0, std::mem::take(&mut self.touched));
        while let Some(start) = self.queue.pop_front() {
            self.is_queued[start as usize] = false;
            for place in start..self.ends[start as usize] {
                let edges = self.graph.edges(self.vertices[place as usize]);
                self.steps += 1 + edges.len() as u64;
                for &(neighbour, colour) in edges {
                    let (own, signature) = (self.starts[neighbour as usize], &mut self.signatures[neighbour as usize]);
                    if self.ends[own as usize] - own > 1 {
                        if *signature == 0 {
                            touched.push(neighbour);
                        }
                        // The terms are positive and have 32 bits, so the sum never comes back to 0.
                        *signature += scatter(u64::from(colour) + 1) >> 32 | 1;
                    }
                }
            }
            self.steps += 4 * touched.len() as u64;
            touched.sort_unstable_by_key(|&vertex| (self.starts[vertex as usize], self.signatures[vertex as usize]));
            let mut rest = &touched[..];
            while let Some(&first) = rest.first() {
                let own = self.start_of(first);
                let members;
                (members, rest) =
                    rest.split_at(rest.iter().take_while(|&&vertex| self.start_of(vertex) == own).count());
                trace = scatter(trace ^ u64::from(own) << 32 ^ self.signatures[first as usize]) ^ members.len() as u64;
                self.split(own, members);
            }
            touched.drain(..).for_each(|vertex| self.signatures[vertex as usize] = 0);
        }
        self.touched = touched;
        trace
    }

    /// Moves `members` of the cell at `start`, which are sorted by signature, to its end, as one cell for each signature.
    fn split(&mut self, start: u32, members: &[Vertex]) {
        let (end, first_new) = (self.ends[start as usize], self.splits.len());
        let first = end - members.len() as u32;
        for (place, &vertex) in (first..).zip(members) {
            let (from, displaced) = (self.places[vertex as usize], self.vertices[place as usize]);
            self.vertices.swap(from as usize, place as usize);
            (self.places[displaced as usize], self.places[vertex as usize]) = (from, place);
        }
        let mut own = start;
        for (place, &vertex) in (first..).zip(members) {
            let signature_at = |place: u32| self.signatures[self.vertices[place as usize] as usize];
            if place > start && signature_at(place - 1) != signature_at(place) {
                (self.ends[own as usize], self.ends[place as usize], own) = (place, end, place);
                self.splits.push(place);
            }
            self.starts[vertex as usize] = own;
        }

        // If the whole cell has been used, what one part would tell follows from the others (Hopcroft's rule).
        let parts = std::iter::once(start).chain(self.splits[first_new..].iter().copied());
        let largest = parts.clone().max_by_key(|&part| self.ends[part as usize] - part);
        let spared = if self.is_queued[start as usize] { Some(start) } else { largest };
        for part in parts.filter(|&part| Some(part) != spared) {
            self.is_queued[part as usize] = true;
            self.queue.push_back(part);
        }
    }
}
