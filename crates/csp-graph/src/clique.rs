//! Cliques, grown greedily. A graph is given as the neighbours of each vertex, in increasing order.

use csp_state::{Meter, Stopped};
use rustc_hash::FxHashSet;

/// The work of testing one pair of vertices for an edge.
const TEST_WORK: u64 = 8;

/// Which candidate joins a clique next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    /// The first that is left, so that the caller's order decides. A step is linear in the candidates.
    InOrder,
    /// The one that leaves the most candidates. A step is quadratic in them.
    MostCandidates,
}

/// Adds to the clique `members` as many of `candidates` as it can, up to `largest` members in all.
///
/// The candidates may come in any order, and those that are not adjacent to every member are passed over. Unless it has
/// `largest` members, the result is maximal among them. It lists the members in the order in which they joined.
pub fn grow_clique(
    neighbours: &[Vec<usize>],
    mut members: Vec<usize>,
    mut candidates: Vec<usize>,
    growth: Growth,
    largest: usize,
    meter: &mut Meter<'_>,
) -> Result<Vec<usize>, Stopped> {
    let adjacent = |vertex: usize, other: &usize| neighbours[vertex].binary_search(other).is_ok();
    for &member in &members {
        meter.spend(TEST_WORK * candidates.len() as u64)?;
        candidates.retain(|other| adjacent(member, other));
    }
    while members.len() < largest {
        let next = match growth {
            Growth::InOrder => candidates.first(),
            Growth::MostCandidates => {
                meter.spend(TEST_WORK * (candidates.len() as u64).pow(2))?;
                candidates.iter().max_by_key(|&&next| candidates.iter().filter(|other| adjacent(next, other)).count())
            }
        };
        let Some(&next) = next else { break };
        meter.spend(TEST_WORK * candidates.len() as u64)?;
        members.push(next);
        candidates.retain(|other| adjacent(next, other));
    }
    Ok(members)
}

/// Maximal cliques, each in increasing order, that together hold every edge.
///
/// Once `budget` work is spent it returns those found so far, and the other edges stay uncovered.
pub fn cover_edges(neighbours: &[Vec<usize>], budget: u64, meter: &mut Meter<'_>) -> Result<Vec<Vec<usize>>, Stopped> {
    let end = meter.work().saturating_add(budget);
    let (mut cliques, mut covered) = (Vec::new(), FxHashSet::default());
    for (first, adjacent) in neighbours.iter().enumerate() {
        for &second in adjacent.iter().filter(|&&second| first < second) {
            if meter.work() >= end {
                return Ok(cliques);
            }
            if covered.contains(&(first, second)) {
                continue;
            }
            let mut clique =
                grow_clique(neighbours, vec![second, first], adjacent.clone(), Growth::InOrder, usize::MAX, meter)?;
            clique.sort_unstable();
            for (at, &vertex) in clique.iter().enumerate() {
                meter.spend(TEST_WORK * (clique.len() - at) as u64)?;
                covered.extend(clique[at + 1..].iter().map(|&other| (vertex, other)));
            }
            cliques.push(clique);
        }
    }
    Ok(cliques)
}
