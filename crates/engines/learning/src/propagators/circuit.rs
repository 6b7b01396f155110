//! One cycle through the nodes that are not their own successor. An all-different makes the arcs a permutation.
//!
//! [`Subtours`] keeps a path from closing while some other node must be visited. [`Connectivity`] leaves out the nodes
//! that a node of the cycle cannot reach, or be reached from.

use crate::solver::{Atom, Lit, Operand, Priority, Propagation, Propagator, PropagatorId, Shape, Trail, role_of_lit};
use crate::tuning;

/// A directed graph with a literal on each arc.
#[derive(Clone, Debug)]
pub(crate) struct Arcs {
    /// For each node, its arcs to other nodes, by increasing head.
    pub outgoing: Vec<Vec<(usize, Lit)>>,
    /// For each node, that it is its own successor.
    pub loops: Vec<Lit>,
}

impl Arcs {
    fn literals(&self) -> impl Iterator<Item = Lit> {
        self.outgoing.iter().flatten().map(|arc| arc.1)
    }
}

/// `condition →` the true arcs make no cycle that misses a node whose loop is false.
pub(crate) struct Subtours {
    condition: Lit,
    arcs: Arcs,
    /// The tail, head and literal of each arc, in the order of the triggers.
    triggers: Vec<(usize, usize, Lit)>,
    /// For each node, the arc out of it and the arc into it that were last true. They are checked when they are read.
    next: Vec<(usize, Lit)>,
    previous: Vec<(usize, Lit)>,
    /// The tails of the arcs that have become true since the last call.
    changed: Vec<usize>,
    /// For each node, the number of the last path that went through it.
    paths: Vec<u64>,
    path_count: u64,
}

impl Subtours {
    pub(crate) fn new(condition: Lit, arcs: Arcs, trail: &Trail) -> Self {
        let triggers: Vec<_> = (arcs.outgoing.iter().enumerate())
            .flat_map(|(tail, arcs)| arcs.iter().map(move |&(head, lit)| (tail, head, lit)))
            .collect();
        let none = vec![(0, Lit::FALSE); arcs.loops.len()];
        let (next, previous, paths) = (none.clone(), none, vec![0; arcs.loops.len()]);
        let mut subtours =
            Self { condition, arcs, triggers, next, previous, changed: Vec::new(), paths, path_count: 0 };
        for trigger in 0..subtours.triggers.len() {
            if trail.is_true(subtours.triggers[trigger].2) {
                subtours.notify(trigger, trail);
            }
        }
        subtours
    }

    /// Looks at the path or cycle of true arcs that goes through `node`.
    fn follow(&mut self, node: usize, trail: &mut Trail) -> Propagation {
        self.path_count += 1;
        self.paths[node] = self.path_count;
        let mut reason: Vec<Atom> = vec![self.condition.into()];
        let (mut first, mut last, mut is_closed) = (node, node, false);
        for (end, links) in [(&mut last, &self.next), (&mut first, &self.previous)] {
            while !is_closed && trail.is_true(links[*end].1) {
                reason.push(links[*end].1.into());
                *end = links[*end].0;
                is_closed = std::mem::replace(&mut self.paths[*end], self.path_count) == self.path_count;
            }
        }
        trail.charge(reason.len() * 2 * tuning::WORK_PER_TERM);
        let mut outside = (self.arcs.loops.iter().zip(&self.paths))
            .filter(|(_, path)| **path != self.path_count)
            .map(|(lit, _)| *lit);
        if is_closed {
            let stored = trail.store(reason);
            return outside.try_for_each(|lit| trail.assign(lit, stored));
        }
        let arcs = &self.arcs.outgoing[last];
        if let Ok(closing) = arcs.binary_search_by_key(&first, |arc| arc.0)
            && let Some(visited) = outside.find(|&lit| trail.is_false(lit))
        {
            reason.push((!visited).into());
            trail.infer((!arcs[closing].1).into(), reason)?;
        }
        Ok(())
    }
}

impl Propagator for Subtours {
    fn triggers(&self) -> Vec<Operand> {
        self.arcs.literals().chain([self.condition]).map(Operand::Lit).collect()
    }

    fn shape(&self) -> Option<Shape> {
        let lits = self.arcs.literals().chain(self.arcs.loops.iter().copied()).chain([self.condition]);
        Some(Shape { kind: None, head: lits.map(role_of_lit).collect(), parts: Vec::new() })
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn notify(&mut self, trigger: usize, trail: &Trail) -> bool {
        match self.triggers.get(trigger) {
            Some(&(tail, head, lit)) => {
                (self.next[tail], self.previous[head]) = ((head, lit), (tail, lit));
                if trail.is_true(self.condition) {
                    self.changed.push(tail);
                }
            }
            None => self.changed.extend(0..self.next.len()),
        }
        trail.is_true(self.condition)
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        let before = self.path_count;
        while trail.is_true(self.condition)
            && let Some(node) = self.changed.pop()
        {
            if self.paths[node] <= before && trail.is_true(self.next[node].1) {
                self.follow(node, trail)?;
            }
        }
        Ok(())
    }
}

/// Implied by a circuit on these arcs.
pub(crate) struct Connectivity {
    /// The arcs out of each node, and those into it.
    directions: [Vec<Vec<(usize, Lit)>>; 2],
    loops: Vec<Lit>,
}

impl Connectivity {
    pub(crate) fn new(arcs: Arcs) -> Self {
        let mut incoming = vec![Vec::new(); arcs.loops.len()];
        for (tail, arcs) in arcs.outgoing.iter().enumerate() {
            arcs.iter().for_each(|&(head, lit)| incoming[head].push((tail, lit)));
        }
        Self { directions: [arcs.outgoing, incoming], loops: arcs.loops }
    }
}

impl Propagator for Connectivity {
    fn triggers(&self) -> Vec<Operand> {
        let arcs = self.directions[0].iter().flatten().map(|arc| arc.1);
        arcs.chain(self.loops.iter().copied()).map(|lit| Operand::Lit(!lit)).collect()
    }

    fn priority(&self) -> Priority {
        Priority::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: PropagatorId) -> Propagation {
        let Some(root) = self.loops.iter().position(|&lit| trail.is_false(lit)) else { return Ok(()) };
        for neighbours in &self.directions {
            let (mut is_reached, mut stack) = (vec![false; self.loops.len()], vec![root]);
            is_reached[root] = true;
            while let Some(node) = stack.pop() {
                trail.charge((1 + neighbours[node].len()) * 2 * tuning::WORK_PER_TERM);
                for &(other, _) in neighbours[node].iter().filter(|arc| !trail.is_false(arc.1)) {
                    if !std::mem::replace(&mut is_reached[other], true) {
                        stack.push(other);
                    }
                }
            }
            let is_cut_off = |&node: &usize| !is_reached[node] && !trail.is_true(self.loops[node]);
            let cut_off: Vec<usize> = (0..self.loops.len()).filter(is_cut_off).collect();
            if !cut_off.is_empty() {
                let reached = (0..self.loops.len()).filter(|&node| is_reached[node]);
                let cut = reached.flat_map(|node| &neighbours[node]).filter(|arc| !is_reached[arc.0]).map(|arc| arc.1);
                let reason = trail.store(cut.chain([self.loops[root]]).map(|lit| (!lit).into()));
                cut_off.into_iter().try_for_each(|node| trail.assign(self.loops[node], reason))?;
            }
        }
        Ok(())
    }
}
