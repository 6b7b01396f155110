//! The queue of arcs that AC-3 and the algorithms built on it share.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt;

use csp_core::VarId;
use csp_core::binary::{ArcId, ArcView, Context, Halt, Step};

/// Which waiting arc is revised next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArcHeuristic {
    /// The one that has waited longest. At the start arcs wait by source, then by target.
    Fifo,
    /// The least source, then the least target.
    Lexicographic,
    /// Van Dongen's: the least size of the source, degree of the source, size of the target and degree of the target,
    /// in that order and with sizes as they stand. Ties go as in `Lexicographic`.
    SmallestDomains,
}

impl ArcHeuristic {
    /// Every heuristic.
    pub const ALL: &[Self] = &[Self::Fifo, Self::Lexicographic, Self::SmallestDomains];

    /// Its name, as for a command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fifo => "fifo",
            Self::Lexicographic => "lexicographic",
            Self::SmallestDomains => "smallest-domains",
        }
    }

    /// The heuristic with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|heuristic| heuristic.name() == name)
    }
}

impl fmt::Display for ArcHeuristic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A user's rank for a waiting arc. The least goes first.
pub(crate) type ArcRank = fn(&Context<'_>, ArcId) -> u64;

/// Three pairs of 32-bit numbers, compared in order.
type Rank = [u64; 3];

/// A set of arcs. An entry counts only while its ticket is its arc's, so removing or re-ranking searches for nothing.
#[derive(Clone, Debug)]
pub(crate) struct ArcQueue {
    heuristic: ArcHeuristic,
    /// Overrides the heuristic.
    own_rank: Option<ArcRank>,
    /// For each arc the ticket of its entry, or 0 if it is not waiting.
    tickets: Vec<u64>,
    issued: u64,
    line: VecDeque<(ArcId, u64)>,
    heap: BinaryHeap<Reverse<(Rank, ArcId, u64)>>,
}

impl ArcQueue {
    pub(crate) fn new(heuristic: ArcHeuristic) -> Self {
        let (line, heap) = (VecDeque::new(), BinaryHeap::new());
        Self { heuristic, own_rank: None, tickets: Vec::new(), issued: 0, line, heap }
    }

    pub(crate) fn ranked_by(rank: ArcRank) -> Self {
        Self { own_rank: Some(rank), ..Self::new(ArcHeuristic::Lexicographic) }
    }

    pub(crate) fn prepare(&mut self, view: &ArcView<'_>) {
        *self = Self { tickets: vec![0; view.arc_count()], own_rank: self.own_rank, ..Self::new(self.heuristic) };
    }

    /// Starts over with every arc, or with those into the variable that `changed`.
    pub(crate) fn start(&mut self, context: &Context<'_>, changed: Option<VarId>) {
        let left = self.line.drain(..).map(|entry| entry.0).chain(self.heap.drain().map(|entry| entry.0.1));
        left.for_each(|arc| self.tickets[arc.index()] = 0);
        match changed {
            Some(variable) => context.view().arcs_to(variable).for_each(|arc| self.enter(context, arc)),
            None => context.view().arcs().for_each(|arc| self.enter(context, arc)),
        }
    }

    /// The loop of AC-3, from the [start](Self::start).
    pub(crate) fn run(
        &mut self,
        context: &mut Context<'_>,
        changed: Option<VarId>,
        mut revise: impl FnMut(&mut Context<'_>, ArcId) -> Result<bool, Halt>,
    ) -> Result<(), Halt> {
        self.start(context, changed);
        while let Some(arc) = self.pop(context) {
            if revise(context, arc)? {
                self.wake(context, arc);
            }
        }
        Ok(())
    }

    /// The source of `revised` lost values: queues the arcs into it, but for the one from the target.
    pub(crate) fn wake(&mut self, context: &Context<'_>, revised: ArcId) {
        let ranks_moved = self.heuristic == ArcHeuristic::SmallestDomains || self.own_rank.is_some();
        for arc in context.view().arcs_to(context.view().source(revised)) {
            if if self.has(arc) { ranks_moved } else { arc != revised.reversed() } {
                self.enter(context, arc);
            }
            if ranks_moved && self.has(arc.reversed()) {
                self.enter(context, arc.reversed());
            }
        }
        // Dropping dead entries keeps the space in O(e).
        if self.heap.len() > 2 * self.tickets.len() {
            self.heap.retain(|&Reverse((_, arc, ticket))| self.tickets[arc.index()] == ticket);
        }
    }

    pub(crate) fn pop(&mut self, context: &Context<'_>) -> Option<ArcId> {
        loop {
            let ranked = || self.heap.pop().map(|Reverse((_, arc, ticket))| (arc, ticket));
            let (arc, ticket) = self.line.pop_front().or_else(ranked)?;
            if self.tickets[arc.index()] == ticket {
                self.take(context, arc);
                return Some(arc);
            }
        }
    }

    /// Removes `arc`, and says whether it was waiting.
    pub(crate) fn take(&mut self, context: &Context<'_>, arc: ArcId) -> bool {
        let was_waiting = std::mem::take(&mut self.tickets[arc.index()]) != 0;
        if was_waiting {
            context.trace_arc(Step::Dequeued, arc);
        }
        was_waiting
    }

    fn has(&self, arc: ArcId) -> bool {
        self.tickets[arc.index()] != 0
    }

    fn enter(&mut self, context: &Context<'_>, arc: ArcId) {
        if !self.has(arc) {
            context.trace_arc(Step::Queued, arc);
        }
        self.issued += 1;
        self.tickets[arc.index()] = self.issued;
        let view = context.view();
        let pair = |high: usize, low: usize| (high as u64) << 32 | low as u64;
        let weight = |variable: VarId| pair(context.domains().size(variable), view.degree(variable));
        let place = || pair(view.source(arc).index(), view.target(arc).index());
        let rank = match self.heuristic {
            ArcHeuristic::Fifo => return self.line.push_back((arc, self.issued)),
            ArcHeuristic::Lexicographic => [self.own_rank.map_or(0, |rank| rank(context, arc)), place(), 0],
            ArcHeuristic::SmallestDomains => [weight(view.source(arc)), weight(view.target(arc)), place()],
        };
        self.heap.push(Reverse((rank, arc, self.issued)));
    }
}
