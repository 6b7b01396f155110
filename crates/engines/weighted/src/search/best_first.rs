//! Hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki, 2015): short dives from the open node
//! with the lowest bound, so that the proved bound rises while solutions keep coming.
//!
//! # Invariant
//! Every wanted solution below the nodes that were opened is below a node of the frontier, or in what is left of the dive.

use csp_core::Cost;
use csp_state::{Meter, Stopped};

use super::depth_first::DepthFirst;
use super::frontier::{Frontier, Path};
use crate::bounds::Bounds;
use crate::options::{Options, Technique};
use crate::propagation::Decision;
use crate::tuning;

pub(crate) struct BestFirst<'a> {
    pub(crate) depth_first: DepthFirst<'a>,
    frontier: Frontier,
    dive: Option<Dive>,
    /// A dive ends after this many backtracks.
    backtrack_limit: u64,
    frontier_room: usize,
    /// The work of one call of `advance`.
    slice: u64,
}

/// The dive under way.
#[derive(Clone, Copy)]
struct Dive {
    origin: Path,
    /// The work of going from the root to its origin, and all its work since.
    replay_work: u64,
    work: u64,
}

impl<'a> BestFirst<'a> {
    /// A search with no open node yet.
    pub(crate) fn new(depth_first: DepthFirst<'a>, options: &Options) -> Self {
        let room = tuning::LARGEST_FRONTIER.min(options.budget_entries());
        let room = if options.uses(Technique::BestFirst) { room } else { 0 };
        Self::with(depth_first, room, tuning::SYNC_EVERY.min(options.first_turn))
    }

    fn with(depth_first: DepthFirst<'a>, frontier_room: usize, slice: u64) -> Self {
        Self { depth_first, frontier: Frontier::default(), dive: None, backtrack_limit: 1, frontier_room, slice }
    }

    /// Another search from the same root, with no open node.
    pub(crate) fn fork(&self, meter: &mut Meter<'_>) -> Self {
        Self::with(self.depth_first.fork(meter), self.frontier_room, self.slice)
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
        self.dive.is_none() && self.frontier.bound().is_forbidden()
    }

    /// Gives up the most promising node that it can spare. Its path is never empty.
    pub(super) fn spare(&mut self, upper: Cost) -> Option<(Vec<Decision>, Cost)> {
        let origin = self.dive?.origin;
        let (start, below, bound) = match self.frontier.pop(upper) {
            Some((path, bound)) => (path, Vec::new(), bound),
            None => {
                let stack = &mut self.depth_first.stack;
                let depth = stack.iter().position(|frame| frame.pending)?;
                stack[depth].pending = false;
                let above = stack[..depth].iter().map(|frame| frame.decision);
                (origin, above.chain([stack[depth].decision.negated()]).collect(), stack[depth].bound)
            }
        };
        let mut path: Vec<Decision> = self.frontier.decisions(start).collect();
        path.reverse();
        path.extend(below);
        Some((path, bound))
    }

    /// No wanted solution in the nodes that it holds costs less. It means nothing once the meter has stopped the search.
    pub(crate) fn bound(&self) -> Cost {
        self.dive.map_or(Cost::FORBIDDEN, |_| self.depth_first.bound()).min(self.frontier.bound())
    }

    /// Searches for a short while, or less if `is_interrupted` says so.
    pub(crate) fn advance(
        &mut self,
        bounds: Bounds<'_>,
        is_interrupted: impl Fn() -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        self.depth_first.propagator.tighten(bounds.upper());
        let end = meter.work() + self.slice;
        loop {
            let Some(dive) = &mut self.dive else {
                if self.start_dive(bounds.upper(), meter)? {
                    continue;
                }
                return Ok(());
            };
            let before = meter.work();
            let is_left = self.depth_first.step(bounds, meter)?;
            dive.work += meter.work() - before;
            if !is_left {
                self.end_dive();
            } else if self.has_dived_enough() {
                self.spill();
            }
            if meter.work() >= end || is_interrupted() {
                return Ok(());
            }
        }
    }

    /// Dives from the root until there is a solution, or too many backtracks, or the meter's work reaches `end`.
    pub(crate) fn dive_once(&mut self, bounds: Bounds<'_>, end: u64, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        while !self.is_idle()
            && self.depth_first.solutions == 0
            && self.backtrack_limit.max(self.depth_first.backtracks) < tuning::ROOT_DIVE_BACKTRACKS
            && meter.work() < end
        {
            self.advance(bounds, || true, meter)?;
        }
        Ok(())
    }

    fn start_dive(&mut self, upper: Cost, meter: &mut Meter<'_>) -> Result<bool, Stopped> {
        let Some((origin, bound)) = self.frontier.pop(upper) else { return Ok(false) };
        let before = meter.work();
        self.depth_first.start(self.frontier.decisions(origin), bound, meter)?;
        self.dive = Some(Dive { origin, replay_work: meter.work() - before, work: 0 });
        Ok(true)
    }

    fn has_dived_enough(&self) -> bool {
        self.depth_first.backtracks >= self.backtrack_limit
            && self.depth_first.is_at_dead_end()
            && self.frontier.len() < self.frontier_room
    }

    fn end_dive(&mut self) {
        self.depth_first.return_to_root();
        self.dive = None;
    }

    /// Ends the dive, leaves its pending branches to the frontier, and adapts the backtrack limit.
    fn spill(&mut self) {
        let Some(Dive { origin: mut path, replay_work, work }) = self.dive else { return };
        for frame in &self.depth_first.stack {
            if frame.pending {
                let other = self.frontier.extend(path, frame.decision.negated());
                self.frontier.push(other, frame.bound);
            }
            path = self.frontier.extend(path, frame.decision);
        }
        if work < replay_work * tuning::DIVE_PER_REPLAY.start() {
            self.backtrack_limit *= 2;
        } else if work > replay_work * tuning::DIVE_PER_REPLAY.end() {
            self.backtrack_limit = self.backtrack_limit.div_ceil(2);
        }
        self.end_dive();
    }
}
