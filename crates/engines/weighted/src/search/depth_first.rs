//! Depth-first branch and bound below one node, with binary branches and last conflict (Lecoutre, Sais, Tabary and
//! Vidal, 2009). It goes one step at a time, so that its callers decide when a dive ends.

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use crate::bounds::Bounds;
use crate::error::{Halt, survives};
use crate::propagation::{Decision, Propagator};
use crate::tuning;

/// A decision on the current branch.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) decision: Decision,
    /// The bound of the node at which it was taken.
    pub(super) bound: Cost,
    /// Its negation has yet to be explored.
    pub(super) pending: bool,
    /// The state was saved before it. A second branch needs no save, as nothing comes after it.
    saved: bool,
}

pub(crate) struct DepthFirst<'a> {
    /// At the root, except during a dive.
    pub(crate) propagator: Box<dyn Propagator<'a> + 'a>,
    pub(super) stack: Vec<Frame>,
    /// The value to try first for each variable: that of the best solution.
    pub(crate) guide: Vec<Option<u32>>,
    /// The bound of the node that the dive started from.
    floor: Cost,
    /// Those of this dive.
    pub(crate) backtracks: u64,
    /// Those of all dives.
    pub(crate) solutions: u64,
    /// Whether the current node is worth branching on.
    alive: bool,
    last_conflict: Option<usize>,
    splits_domains: bool,
    /// Take the variables in DAC order, in which the cheapest value of each has the costs of the later ones in it.
    in_dac_order: bool,
}

impl<'a> DepthFirst<'a> {
    /// A search over a propagator whose root is propagated.
    pub(crate) fn new(propagator: Box<dyn Propagator<'a> + 'a>, splits_domains: bool) -> Self {
        Self {
            guide: vec![None; propagator.variable_count()],
            propagator,
            stack: Vec::new(),
            floor: Cost::ZERO,
            backtracks: 0,
            solutions: 0,
            alive: false,
            last_conflict: None,
            splits_domains,
            in_dac_order: false,
        }
    }

    pub(crate) fn in_dac_order(self) -> Self {
        Self { in_dac_order: true, ..self }
    }

    /// Another search at the root, with the guide and the conflict weights learnt so far.
    pub(crate) fn fork(&self, meter: &mut Meter<'_>) -> Self {
        Self { guide: self.guide.clone(), ..Self::new(self.propagator.fork_at_root(meter), self.splits_domains) }
    }

    /// From now on, tries these values of the problem's variables first.
    pub(crate) fn follow(&mut self, values: &[Option<u32>]) {
        // If it found that solution itself, it also knows the values of the hidden variables.
        let hints = self.propagator.hints(values);
        if hints.iter().zip(&self.guide).any(|(hint, known)| hint.is_some() && hint != known) {
            self.guide = hints;
        }
    }

    /// Goes from the root to the node that `path` leads to. The root itself never changes, so that paths stay valid.
    pub(crate) fn start(
        &mut self,
        path: impl IntoIterator<Item = Decision>,
        floor: Cost,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        debug_assert!(self.stack.is_empty());
        (self.floor, self.backtracks) = (floor, 0);
        self.propagator.save();
        self.visit(path, meter)
    }

    #[inline]
    fn visit(&mut self, decisions: impl IntoIterator<Item = Decision>, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        meter.count_node();
        let decided = decisions.into_iter().try_for_each(|decision| self.propagator.decide(decision));
        self.alive = survives(decided.map_err(Halt::from).and_then(|()| self.propagator.propagate(meter)))?;
        Ok(())
    }

    /// Goes back to the root, whatever is left.
    pub(crate) fn return_to_root(&mut self) {
        for _ in self.stack.drain(..).filter(|frame| frame.saved) {
            self.propagator.restore();
        }
        self.propagator.restore();
    }

    /// Whether the stack's pending branches are all that is left of the dive.
    pub(super) fn is_at_dead_end(&self) -> bool {
        !self.alive
    }

    /// No solution that is left in the dive costs less.
    pub(super) fn bound(&self) -> Cost {
        let pending = self.stack.iter().find(|frame| frame.pending).map(|frame| frame.bound);
        pending.unwrap_or(if self.alive { self.propagator.bound().max(self.floor) } else { Cost::FORBIDDEN })
    }

    /// Visits one node, or returns false if none is left.
    #[inline]
    pub(crate) fn step(&mut self, bounds: Bounds<'_>, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let decision = if !self.alive {
            let Some(decision) = self.backtrack() else { return Ok(false) };
            decision
        } else if let Some(variable) = self.next_variable() {
            self.branch(variable)
        } else {
            self.record_solution(bounds, meter);
            return Ok(true);
        };
        self.visit([decision], meter)?;
        if !self.alive {
            let variable = decision.variable as usize;
            self.last_conflict =
                (self.propagator.initial_size(variable) > tuning::LAST_CONFLICT_ABOVE).then_some(variable);
        } else if self.last_conflict.is_some_and(|variable| !self.propagator.is_open(variable)) {
            self.last_conflict = None;
        }
        Ok(true)
    }

    fn next_variable(&mut self) -> Option<usize> {
        if let Some(variable) = self.last_conflict.filter(|&variable| self.propagator.is_open(variable)) {
            return Some(variable);
        }
        if !self.in_dac_order {
            return self.propagator.heaviest_variable();
        }
        let last = self.stack.last().map_or(0, |frame| frame.decision.variable as usize);
        self.propagator.next_open(last).or_else(|| self.propagator.next_open(0))
    }

    /// Opens a level on `variable`, and returns its first decision.
    fn branch(&mut self, variable: usize) -> Decision {
        let decision = self.propagator.branch(variable, self.guide[variable], self.splits_domains);
        let bound = self.propagator.bound().max(self.stack.last().map_or(self.floor, |frame| frame.bound));
        self.stack.push(Frame { decision, bound, pending: true, saved: true });
        self.propagator.save();
        decision
    }

    /// Undoes the branch up to its deepest pending decision, and returns the negation of that.
    fn backtrack(&mut self) -> Option<Decision> {
        self.backtracks += 1;
        loop {
            let frame = self.stack.pop()?;
            if frame.saved {
                self.propagator.restore();
            }
            if frame.pending {
                let decision = frame.decision.negated();
                self.stack.push(Frame { decision, pending: false, saved: false, ..frame });
                return Some(decision);
            }
        }
    }

    fn record_solution(&mut self, bounds: Bounds<'_>, meter: &mut Meter<'_>) {
        let assignment = self.propagator.assignment();
        meter.charge(20 * assignment.len() as u64);
        bounds.offer(&self.propagator.problem_assignment(&assignment), self.propagator.lower(), meter);
        self.propagator.tighten(bounds.upper());
        self.guide = assignment.into_iter().map(Some).collect();
        self.solutions += 1;
        (self.alive, self.last_conflict) = (false, None);
    }
}
