//! Successors that make one cycle, with every other node its own successor. They must also be all different.
//!
//! It follows the chains of fixed successors (Caseau and Laburthe, 1997). A chain may not close while a node outside it
//! must be visited, and once one is closed every node outside it stays put.

use super::{Context, Propagator, Wake};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::store::{Store, Var};

pub(crate) struct Circuit {
    successors: Vec<Var>,
}

impl Circuit {
    pub(crate) fn new(successors: Vec<Var>, store: &mut Store) -> Filtering<Self> {
        ensure(successors.len() > 1)?;
        successors.iter().try_for_each(|&var| store.keep_integers(var, 0, successors.len() as i128 - 1))?;
        Ok(Self { successors })
    }

    /// The node after `node`, if that is decided and is another.
    fn next(&self, node: usize, store: &Store) -> Option<usize> {
        let var = self.successors[node];
        store.is_fixed(var).then(|| store.integer_bounds(var).0 as usize).filter(|&next| next != node)
    }
}

impl Propagator for Circuit {
    fn scope(&self) -> &[Var] {
        &self.successors
    }

    fn wake(&self) -> Wake {
        Wake::Late
    }

    fn propagate(&self, store: &mut Store, context: &mut Context<'_>) -> Filtering {
        const ENTERED: usize = 1;
        const CHAINED: usize = 2;

        let nodes = 0..self.successors.len();
        context.meter.spend_steps(3 * nodes.len())?;
        let may_stay = |node: usize, store: &Store| store.contains_integer(self.successors[node], node as i64);
        let must_stay = |node: usize| store.is_fixed(self.successors[node]) && may_stay(node, store);
        ensure(!nodes.clone().all(must_stay))?;
        let required = nodes.clone().filter(|&node| !may_stay(node, store)).count();
        let marks = &mut context.indexes;
        marks.clear();
        marks.resize(nodes.len(), 0);
        for next in nodes.clone().filter_map(|node| self.next(node, store)) {
            ensure(std::mem::replace(&mut marks[next], ENTERED) != ENTERED)?;
        }

        // No node is entered twice, so the walk from one that is not entered ends. Removals wait, or they would change it.
        context.integers.clear();
        for first in nodes.clone() {
            if marks[first] != 0 || self.next(first, store).is_none() {
                continue;
            }
            let (mut last, mut required_inside) = (first, 0);
            for node in std::iter::successors(Some(first), |&node| self.next(node, store)) {
                (marks[node], last) = (CHAINED, node);
                required_inside += usize::from(!may_stay(node, store));
            }
            if required_inside < required {
                context.integers.extend([last as i64, first as i64]);
            }
        }

        // A node that is entered and on no chain is on a cycle.
        if let Some(start) = marks.iter().position(|&mark| mark == ENTERED) {
            marks.fill(0);
            let mut node = start;
            while std::mem::replace(&mut marks[node], CHAINED) == 0 {
                node = self.next(node, store).expect("a cycle goes on");
            }
            let mut outside = nodes.filter(|&node| marks[node] == 0);
            return outside.try_for_each(|node| store.keep_integers(self.successors[node], node as i128, node as i128));
        }
        context.integers.chunks(2).try_for_each(|arc| store.remove_integer(self.successors[arc[0] as usize], arc[1]))
    }
}
