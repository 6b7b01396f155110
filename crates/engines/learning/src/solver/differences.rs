//! Difference constraints, `condition → to ≥ from + offset`, which make up most of a schedule.
//!
//! Each is two edges of a graph on the signed variables: one that pushes the lower bound of `to`, and its mirror from
//! `-to` to `-from`, which pushes the upper bound of `from`. An edge whose condition is open pushes nothing, but makes
//! the condition false once the bounds rule the edge out.

use super::literal::{Atom, IntVar, Lit};
use super::reason::{Propagation, Reason};
use super::trail::{Position, Trail};
use crate::tuning;

/// An edge, by the variable that it leaves and its place among that variable's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeRef {
    pub from: IntVar,
    index: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub to: IntVar,
    pub condition: Lit,
    pub offset: i64,
}

#[derive(Debug, Default)]
pub(crate) struct Differences {
    outgoing: Vec<Vec<Edge>>,
    /// The variables with edges that have never been propagated.
    fresh: Vec<IntVar>,
}

impl Differences {
    pub(super) fn add_variable(&mut self) {
        self.outgoing.extend([Vec::new(), Vec::new()]);
    }

    /// Adds one edge. The caller adds its mirror.
    pub(super) fn add(&mut self, from: IntVar, edge: Edge) -> EdgeRef {
        self.fresh.push(from);
        self.outgoing[from.index()].push(edge);
        EdgeRef { from, index: self.outgoing[from.index()].len() as u32 - 1 }
    }

    #[inline]
    pub(crate) fn edge(&self, edge: EdgeRef) -> Edge {
        self.outgoing[edge.from.index()][edge.index as usize]
    }

    pub(crate) fn edges_from(&self, from: IntVar) -> &[Edge] {
        &self.outgoing[from.index()]
    }

    /// Follows the edges that leave `from`, whose lower bound has risen.
    #[inline]
    pub(super) fn propagate_from(&self, from: IntVar, trail: &mut Trail) -> Propagation {
        let (lower, edges) = (trail.lower(from), &self.outgoing[from.index()]);
        trail.charge(edges.len() * tuning::WORK_PER_EDGE);
        for (index, edge) in (0..).zip(edges) {
            let bound = lower.saturating_add(edge.offset);
            if trail.is_true(edge.condition) {
                trail.raise(edge.to, bound, Reason::Edge(EdgeRef { from, index }))?;
            } else if bound > trail.upper(edge.to) && trail.is_open(edge.condition) {
                trail.assign_open(!edge.condition, Reason::BrokenEdge(EdgeRef { from, index }));
            }
        }
        Ok(())
    }

    /// Follows an edge whose condition has become true.
    #[inline]
    pub(super) fn activate(&self, edge: EdgeRef, trail: &mut Trail) -> Propagation {
        let Edge { to, offset, .. } = self.edge(edge);
        trail.raise(to, trail.lower(edge.from).saturating_add(offset), Reason::Edge(edge))
    }

    /// Follows new edges in topological order, as far as there is one. In any other order a chain is quadratic.
    pub(super) fn propagate_fresh(&mut self, trail: &mut Trail) -> Propagation {
        if self.fresh.is_empty() {
            return Ok(());
        }
        let mut visited = vec![false; self.outgoing.len()];
        let (mut finished, mut path) = (Vec::new(), Vec::new());
        for start in std::mem::take(&mut self.fresh) {
            if !std::mem::replace(&mut visited[start.index()], true) {
                path.push((start, self.outgoing[start.index()].iter()));
            }
            while let Some((var, edges)) = path.last_mut() {
                match edges.find(|edge| trail.is_true(edge.condition) && !visited[edge.to.index()]) {
                    Some(edge) => {
                        visited[edge.to.index()] = true;
                        path.push((edge.to, self.outgoing[edge.to.index()].iter()));
                    }
                    None => {
                        finished.push(*var);
                        path.pop();
                    }
                }
            }
        }
        finished.into_iter().rev().try_for_each(|var| self.propagate_from(var, trail))
    }

    /// Why the target of `edge` is at least `needed`.
    #[inline]
    pub(super) fn explain_push(&self, edge: EdgeRef, needed: i64, reason: &mut Vec<Atom>) {
        let Edge { condition, offset, .. } = self.edge(edge);
        reason.extend([condition.into(), Atom::AtLeast(edge.from, needed.saturating_sub(offset))]);
    }

    /// Why `edge` could not hold before `position`. The later of the two bounds is weakened as far as it can be.
    pub(super) fn explain_broken(&self, edge: EdgeRef, position: Position, trail: &Trail, reason: &mut Vec<Atom>) {
        let Edge { to, offset, .. } = self.edge(edge);
        let (mut earlier, mut later) = (edge.from, -to);
        if trail.change_before(earlier, position).position > trail.change_before(later, position).position {
            (earlier, later) = (later, earlier);
        }
        // The edge is broken when `earlier + later + offset ≥ 1`.
        let partner = |bound: i64| (1 - i128::from(offset) - i128::from(bound)).max(i64::MIN.into()) as i64;
        let weakened = partner(trail.lower_before(earlier, position)).max(trail.root_lower(later));
        reason.extend([Atom::AtLeast(later, weakened), Atom::AtLeast(earlier, partner(weakened))]);
    }
}
