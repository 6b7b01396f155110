//! Subtour elimination: a circuit that visits a node inside a set and a node outside it has an arc that leaves the set.
//!
//! The sets that are tried are those that appear as nodes are merged along the heaviest arcs first, as in Kruskal's
//! algorithm. They include the components of the solution, so no integer subtour goes unnoticed.

use csp_state::{Meter, Stopped};

use super::Literal;
use crate::tuning::{INTEGRALITY, SEPARATION_WORK};
use crate::{Lp, Row};

/// The arcs of a single circuit. A node that takes its loop is not visited.
#[derive(Debug)]
pub struct Circuit {
    /// For each node, the other nodes that may follow it, and the literal that says so.
    successors: Vec<Vec<(usize, Literal)>>,
    loops: Vec<Option<Literal>>,
}

impl Circuit {
    /// A circuit on `nodes` nodes. Every arc that it may take must be among `arcs`, as (tail, head, literal).
    pub fn new(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize, Literal)>) -> Self {
        let mut circuit = Self { successors: vec![Vec::new(); nodes], loops: vec![None; nodes] };
        for (tail, head, literal) in arcs {
            if tail == head {
                circuit.loops[tail] = Some(literal);
            } else {
                circuit.successors[tail].push((head, literal));
            }
        }
        circuit
    }

    /// Finds sets that too little leaves.
    pub fn separate(&self, lp: &Lp, cuts: &mut Vec<Row>, meter: &mut Meter) -> Result<(), Stopped> {
        let (nodes, deadline) = (self.loops.len(), meter.work() + SEPARATION_WORK);
        let mut support: Vec<(f64, usize, usize)> = Vec::new();
        for (tail, successors) in self.successors.iter().enumerate() {
            let arcs = successors.iter().map(|&(head, literal)| (literal.value(lp), tail, head));
            support.extend(arcs.filter(|arc| arc.0 > INTEGRALITY));
            meter.charge(4 * successors.len() as u64);
        }
        support.sort_by(|a, b| b.0.total_cmp(&a.0));
        let skipped = |node: &usize| self.loops[*node].map_or(0.0, |literal| literal.value(lp));
        let mut set_of: Vec<usize> = (0..nodes).collect();
        for &(_, tail, head) in &support {
            let (set, merged) = (set_of[tail], set_of[head]);
            if set == merged || meter.work() > deadline {
                continue;
            }
            meter.spend(4 * (support.len() + 2 * nodes) as u64)?;
            set_of.iter_mut().filter(|other| **other == merged).for_each(|other| *other = set);
            let inside = |node: usize| set_of[node] == set;
            let most_visited = |side: bool| {
                (0..nodes).filter(|&node| inside(node) == side).min_by(|a, b| skipped(a).total_cmp(&skipped(b)))
            };
            let (Some(a), Some(b)) = (most_visited(true), most_visited(false)) else { break };
            let leaving: f64 = support.iter().filter(|arc| inside(arc.1) && !inside(arc.2)).map(|arc| arc.0).sum();
            if leaving + skipped(&a) + skipped(&b) < 1.0 - 100.0 * INTEGRALITY {
                let arcs = (0..nodes).filter(|&node| inside(node)).flat_map(|node| &self.successors[node]);
                let literals = arcs.filter(|arc| !inside(arc.0)).map(|arc| arc.1);
                cuts.extend(Literal::count(literals.chain(self.loops[a]).chain(self.loops[b]), Some(1), None));
                meter.charge(10 * (nodes * nodes) as u64);
            }
        }
        Ok(())
    }
}
