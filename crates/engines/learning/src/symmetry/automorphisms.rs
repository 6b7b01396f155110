//! Finds automorphisms of a graph by individualisation and refinement, as nauty does (McKay and Piperno, 2014).
//!
//! A first descent picks *base* vertices until every cell has one vertex. Then, from the last base vertex to the first,
//! each other vertex of its cell is picked in its place, and the descent is made again. Where both end alike, the two
//! orders of the vertices give a permutation, which is checked edge by edge. A descent that goes astray is not retried, so
//! some automorphisms may be missed, but none is wrong.

use csp_state::{Meter, Stopped};

use super::graph::{Graph, Vertex};
use super::partition::Partition;
use crate::tuning;

/// The vertices that it moves, each with its image.
pub(super) type Permutation = Vec<(Vertex, Vertex)>;

#[derive(Debug, Default)]
pub(super) struct Automorphisms {
    pub generators: Vec<Permutation>,
    /// Base vertices, each with others to which it can be mapped while all earlier base vertices stay.
    pub orbits: Vec<(Vertex, Vec<Vertex>)>,
    /// Whether the work sufficed.
    pub is_finished: bool,
}

/// One step of the first descent.
struct Level {
    base: Vertex,
    cell: u32,
    mark: usize,
    trace: u64,
}

/// Looks for about `work` units. `order` lists the vertices of interest, and the base is taken from it greedily: each one
/// is a base vertex, or is fixed by all that fixes the base vertices before it.
pub(super) fn find(
    graph: &Graph,
    order: &[Vertex],
    work: u64,
    meter: &mut Meter<'_>,
) -> Result<Automorphisms, Stopped> {
    let (deadline, count) = (meter.work().saturating_add(work), graph.vertex_count() as Vertex);
    let mut ranks: Vec<usize> = (order.len()..).take(count as usize).collect();
    order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex as usize] = rank);
    let mut partition = Partition::new(graph);
    let mut has_time = |partition: &mut Partition<'_>| {
        meter.spend(std::mem::take(&mut partition.steps) * tuning::WORK_PER_REFINEMENT_STEP)?;
        Ok(meter.work() < deadline)
    };

    let mut levels = Vec::new();
    for base in order.iter().copied().chain(0..count) {
        let (cell, mark) = (partition.start_of(base), partition.mark());
        if partition.cell(cell).len() > 1 {
            levels.push(Level { base, cell, mark, trace: partition.individualise(base) });
            has_time(&mut partition)?;
        }
    }

    let (first_leaf, mut found) = (partition.vertices.clone(), Automorphisms::default());
    let (mut images, mut roots): (Vec<Vertex>, Vec<Vertex>) = ((0..count).collect(), (0..count).collect());
    for (depth, level) in levels.iter().enumerate().rev().filter(|(_, level)| ranks[level.base as usize] < order.len())
    {
        partition.undo(level.mark);
        let mut cell = partition.cell(level.cell).to_vec();
        cell.sort_unstable_by_key(|&vertex| ranks[vertex as usize]);
        partition.steps += cell.len() as u64;
        let mut failures: Vec<Vertex> = Vec::new();
        for &candidate in &cell {
            let own = root(&mut roots, candidate);
            if failures.iter().chain([&level.base]).any(|&known| root(&mut roots, known) == own) {
                continue;
            } else if failures.len() > tuning::MOST_FAILURES_PER_ORBIT || !has_time(&mut partition)? {
                break;
            }
            let permutation = descend(&mut partition, &levels[depth..], candidate, &ranks).then(|| {
                first_leaf
                    .iter()
                    .copied()
                    .zip(partition.vertices.iter().copied())
                    .filter(|(from, to)| from != to)
                    .collect()
            });
            partition.steps += u64::from(count) / 4;
            partition.undo(level.mark);
            match permutation.filter(|permutation| is_automorphism(graph, permutation, &mut images)) {
                Some(permutation) => {
                    for &(from, to) in &permutation {
                        partition.steps += graph.edges(from).len() as u64;
                        let from = root(&mut roots, from);
                        roots[from as usize] = root(&mut roots, to);
                    }
                    found.generators.push(permutation);
                }
                None => failures.push(candidate),
            }
        }
        let own = root(&mut roots, level.base);
        cell.retain(|&vertex| vertex != level.base && root(&mut roots, vertex) == own);
        found.orbits.push((level.base, cell));
        if !has_time(&mut partition)? {
            return Ok(found);
        }
    }
    Ok(Automorphisms { is_finished: true, ..found })
}

/// Repeats the first descent with `candidate` for its first base vertex. Says whether each step split as it did then.
fn descend(partition: &mut Partition<'_>, levels: &[Level], candidate: Vertex, ranks: &[usize]) -> bool {
    partition.individualise(candidate) == levels[0].trace
        && levels[1..].iter().all(|level| {
            if partition.mark() != level.mark
                || partition.start_of(partition.vertices[level.cell as usize]) != level.cell
            {
                return false;
            }
            // Keeping the base vertex, or else taking the one that it displaced, tends to move few vertices.
            let mut vertex = level.base;
            if partition.start_of(vertex) != level.cell {
                partition.steps += partition.cell(level.cell).len() as u64;
                vertex =
                    *partition.cell(level.cell).iter().min_by_key(|&&vertex| ranks[vertex as usize]).expect("a vertex");
            }
            partition.individualise(vertex) == level.trace
        })
}

/// `images` is the identity before and after.
fn is_automorphism(graph: &Graph, permutation: &Permutation, images: &mut [Vertex]) -> bool {
    permutation.iter().for_each(|&(from, to)| images[from as usize] = to);
    let moved: Vec<Vertex> = permutation.iter().map(|pair| pair.0).collect();
    let is_automorphism = graph.is_automorphism(images, &moved);
    moved.into_iter().for_each(|vertex| images[vertex as usize] = vertex);
    is_automorphism
}

/// The representative of an orbit, in a union-find forest.
fn root(roots: &mut [Vertex], mut vertex: Vertex) -> Vertex {
    while roots[vertex as usize] != vertex {
        roots[vertex as usize] = roots[roots[vertex as usize] as usize];
        vertex = roots[vertex as usize];
    }
    vertex
}
