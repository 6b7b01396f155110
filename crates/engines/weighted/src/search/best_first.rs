//! Hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki): short dives from the open node with
//! the lowest bound, so that the proved bound rises while solutions keep coming.

use csp_core::Cost;

use super::POLL_EVERY;
use super::dive::Diver;
use super::frontier::{Frontier, Path};
use crate::engine::{Decision, Engine};
use crate::solve::Stake;
use crate::{Options, Technique};

/// Past this many steps of 16 bytes, the frontier stops growing and every dive runs to its end.
const LARGEST_FRONTIER: usize = 1 << 18;
/// Going back to a node should stay this small a part of the work done there.
const DIVE_PER_REPLAY: u64 = 50;

pub(crate) struct BestFirst<'a> {
    pub(super) diver: Diver<'a>,
    frontier: Frontier,
    /// Where the dive under way started.
    diving: Option<Path>,
    /// A dive ends after this many backtracks.
    patience: u64,
    frontier_room: usize,
    /// The work of one call of `advance`.
    slice: u64,
    /// The engine's work when the last dive started, and when it had reached its node.
    dive_work: [u64; 2],
}

impl<'a> BestFirst<'a> {
    /// A search with no open node yet, over an engine whose root is propagated.
    ///
    /// `guide` has the values to try first, by the problem's variables.
    pub(crate) fn new(engine: Box<dyn Engine<'a> + 'a>, guide: &[Option<u32>], options: &Options) -> Self {
        let room = if options.uses(Technique::BestFirst) { LARGEST_FRONTIER.min(options.budget_entries()) } else { 0 };
        let guide = engine.engine_hints(guide);
        Self::over(
            Diver::new(engine, guide, options.uses(Technique::Splitting)),
            room,
            POLL_EVERY.min(options.first_turn),
        )
    }

    fn over(diver: Diver<'a>, frontier_room: usize, slice: u64) -> Self {
        Self {
            diver,
            frontier: Frontier::default(),
            diving: None,
            patience: 1,
            frontier_room,
            slice,
            dive_work: [0; 2],
        }
    }

    /// Another search from the same root, with no open node.
    pub(crate) fn fork(&self) -> Self {
        Self::over(self.diver.fork(), self.frontier_room, self.slice)
    }

    pub(crate) fn work(&self) -> u64 {
        self.diver.engine.work()
    }

    /// The last solution that it found, on the variables of the problem.
    pub(crate) fn best_values(&self) -> Option<Vec<u32>> {
        let values: Option<Vec<u32>> = self.diver.guide.iter().copied().collect();
        values.filter(|_| self.diver.solutions > 0).map(|values| self.diver.engine.problem_assignment(&values))
    }

    /// From now on, tries these values of the problem's variables first.
    pub(crate) fn follow(&mut self, guide: &[Option<u32>]) {
        self.diver.guide = self.diver.engine.engine_hints(guide);
    }

    /// Takes on the node that `path` leads to.
    pub(crate) fn open(&mut self, path: impl IntoIterator<Item = Decision>, bound: Cost) {
        if self.is_idle() {
            self.frontier = Frontier::default();
        }
        let path = path.into_iter().fold(Path::ROOT, |path, decision| self.frontier.extend(path, decision));
        self.frontier.push(path, bound);
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.diving.is_none() && self.frontier.bound().is_forbidden()
    }

    /// Gives up the most promising node that it can spare. Its path is never empty.
    pub(super) fn spare(&mut self, upper: Cost) -> Option<(Vec<Decision>, Cost)> {
        let origin = self.diving?;
        let (start, below, bound) = match self.frontier.pop(upper) {
            Some((path, bound)) => (path, Vec::new(), bound),
            None => {
                let depth = self.diver.stack.iter().position(|frame| frame.pending)?;
                self.diver.stack[depth].pending = false;
                let above = self.diver.stack[..depth].iter().map(|frame| frame.decision);
                let frame = self.diver.stack[depth];
                (origin, above.chain([frame.decision.negated()]).collect(), frame.bound)
            }
        };
        let mut path: Vec<Decision> = self.frontier.decisions(start).collect();
        path.reverse();
        path.extend(below);
        Some((path, bound))
    }

    /// No solution in the nodes that it holds costs less.
    pub(crate) fn bound(&self) -> Cost {
        self.diving.map_or(Cost::FORBIDDEN, |_| self.diver.bound()).min(self.frontier.bound())
    }

    /// Searches for a short while, or less if `wanted` asks for it.
    pub(crate) fn advance(&mut self, stake: Stake<'_>, wanted: impl Fn() -> bool) {
        self.diver.sync(stake);
        let end = self.work() + self.slice;
        while self.diving.is_some() || self.start_dive(stake.upper()) {
            if !self.diver.step(stake) {
                self.end_dive();
            } else if self.diver.backtracks >= self.patience
                && self.diver.is_at_dead_end()
                && self.frontier.len() < self.frontier_room
            {
                self.spill();
            }
            if self.work() >= end || wanted() {
                break;
            }
        }
        self.diver.sync(stake);
    }

    /// Follows one branch to its end in DAC order, within `budget`.
    pub(crate) fn dive_once(&mut self, stake: Stake<'_>, budget: u64) {
        let end = self.work() + budget;
        self.diver.in_order = true;
        while !self.is_idle()
            && self.diver.solutions == 0
            && self.patience < 8
            && self.diver.backtracks < 8
            && self.work() < end
            && !stake.should_stop()
        {
            self.advance(stake, || true);
        }
    }

    fn start_dive(&mut self, upper: Cost) -> bool {
        let Some((path, bound)) = self.frontier.pop(upper) else { return false };
        let before = self.work();
        self.diver.start(self.frontier.decisions(path), bound);
        self.dive_work = [before, self.work()];
        self.diving = Some(path);
        true
    }

    fn end_dive(&mut self) {
        self.diver.surface();
        self.diving = None;
    }

    /// Ends the dive, and leaves its pending branches to the frontier.
    fn spill(&mut self) {
        let Some(mut path) = self.diving else { return };
        for frame in &self.diver.stack {
            if frame.pending {
                let other = self.frontier.extend(path, frame.decision.negated());
                self.frontier.push(other, frame.bound);
            }
            path = self.frontier.extend(path, frame.decision);
        }
        let (replay, dive) = (self.dive_work[1] - self.dive_work[0], self.work() - self.dive_work[1]);
        if dive < replay * DIVE_PER_REPLAY {
            self.patience *= 2;
        } else if dive > replay * 4 * DIVE_PER_REPLAY {
            self.patience = self.patience.div_ceil(2);
        }
        self.end_dive();
    }
}
