//! Depth-first search below one node, with binary branches, conflict weights and last conflict. It can be paused.

use csp_core::Cost;

use crate::engine::{Decision, Engine};
use crate::solve::Stake;

/// Last conflict is for variables with more values than this. On smaller ones it doubles the tree of random networks.
const SMALL_DOMAIN: usize = 16;

/// A decision on the current branch.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) decision: Decision,
    /// The bound of the node at which it was taken.
    pub(super) bound: Cost,
    /// Its negation has yet to be explored.
    pub(super) pending: bool,
    /// The engine was saved before it. A second branch needs no save, as nothing comes after it.
    saved: bool,
}

pub(super) struct Diver<'a> {
    /// At the root, except during a dive.
    pub(super) engine: Box<dyn Engine<'a> + 'a>,
    pub(super) stack: Vec<Frame>,
    /// The best known value of each variable.
    pub(super) guide: Vec<Option<u32>>,
    /// The bound of the node that the dive started from.
    floor: Cost,
    pub(super) backtracks: u64,
    pub(super) solutions: u64,
    /// Nodes that the stake has not been told of.
    nodes: u64,
    /// Whether the engine's node is worth branching on.
    alive: bool,
    last_conflict: Option<usize>,
    split: bool,
    /// Take the variables in DAC order, in which the cheapest value of each has the costs of the later ones in it.
    pub(super) in_order: bool,
}

impl<'a> Diver<'a> {
    pub(super) fn new(engine: Box<dyn Engine<'a> + 'a>, guide: Vec<Option<u32>>, split: bool) -> Self {
        let (floor, stack) = (Cost::ZERO, Vec::new());
        Self {
            engine,
            stack,
            guide,
            floor,
            backtracks: 0,
            solutions: 0,
            nodes: 0,
            alive: false,
            last_conflict: None,
            split,
            in_order: false,
        }
    }

    /// Another diver at the root, with the conflict weights learnt so far.
    pub(super) fn fork(&self) -> Self {
        Self::new(self.engine.fork_at_root(), self.guide.clone(), self.split)
    }

    /// Goes from the root to the node that `path` leads to. The root itself never changes, so that paths stay valid.
    pub(super) fn start(&mut self, path: impl IntoIterator<Item = Decision>, floor: Cost) {
        self.engine.save();
        let decided = path.into_iter().try_for_each(|decision| self.engine.decide(decision));
        self.alive = decided.and_then(|()| self.engine.propagate()).is_ok();
        (self.floor, self.backtracks) = (floor, 0);
        self.nodes += 1;
    }

    /// Goes back to the root, whatever is left.
    pub(super) fn surface(&mut self) {
        for _ in self.stack.drain(..).filter(|frame| frame.saved) {
            self.engine.restore();
        }
        self.engine.restore();
    }

    /// Whether the stack's pending branches are all that is left of the dive.
    pub(super) fn is_at_dead_end(&self) -> bool {
        !self.alive
    }

    /// No solution that is left in the dive costs less.
    pub(super) fn bound(&self) -> Cost {
        let pending = self.stack.iter().find(|frame| frame.pending).map(|frame| frame.bound);
        pending.unwrap_or(if self.alive { self.engine.bound().max(self.floor) } else { Cost::FORBIDDEN })
    }

    /// Tells the stake of the nodes visited, and learns of better solutions found elsewhere.
    pub(super) fn sync(&mut self, stake: Stake<'_>) {
        stake.add_nodes(std::mem::take(&mut self.nodes));
        self.engine.tighten(stake.upper());
    }

    /// Visits one node, or returns false if none is left.
    #[inline]
    pub(super) fn step(&mut self, stake: Stake<'_>) -> bool {
        let decision = if self.alive {
            let conflicting = self.last_conflict.filter(|&variable| self.engine.is_open(variable));
            let Some(variable) = conflicting.or_else(|| self.next_variable()) else {
                self.record_solution(stake);
                return true;
            };
            let decision = self.engine.branch(variable, self.guide[variable], self.split);
            let bound = self.engine.bound().max(self.stack.last().map_or(self.floor, |frame| frame.bound));
            self.stack.push(Frame { decision, bound, pending: true, saved: true });
            self.engine.save();
            decision
        } else {
            let Some(decision) = self.backtrack() else { return false };
            decision
        };
        self.nodes += 1;
        self.alive = self.engine.decide(decision).and_then(|()| self.engine.propagate()).is_ok();
        if !self.alive {
            let variable = decision.variable as usize;
            self.last_conflict = (self.engine.initial_size(variable) > SMALL_DOMAIN).then_some(variable);
        } else if self.last_conflict.is_some_and(|variable| !self.engine.is_open(variable)) {
            self.last_conflict = None;
        }
        true
    }

    fn next_variable(&mut self) -> Option<usize> {
        if !self.in_order {
            return self.engine.heaviest();
        }
        let last = self.stack.last().map_or(0, |frame| frame.decision.variable as usize);
        self.engine.next_open(last).or_else(|| self.engine.next_open(0))
    }

    /// Undoes the branch up to its deepest pending decision, and returns the negation of that.
    fn backtrack(&mut self) -> Option<Decision> {
        self.backtracks += 1;
        loop {
            let frame = self.stack.pop()?;
            if frame.saved {
                self.engine.restore();
            }
            if frame.pending {
                let decision = frame.decision.negated();
                self.stack.push(Frame { decision, pending: false, saved: false, ..frame });
                return Some(decision);
            }
        }
    }

    fn record_solution(&mut self, stake: Stake<'_>) {
        let assignment = self.engine.assignment();
        self.sync(stake);
        stake.offer(&self.engine.problem_assignment(&assignment), self.engine.lower());
        self.engine.tighten(stake.upper());
        self.guide = assignment.into_iter().map(Some).collect();
        self.solutions += 1;
        (self.alive, self.last_conflict) = (false, None);
    }
}
