//! The state that all the soft consistencies share.
//!
//! Tables are never written. The cost of a pair is its entry minus the offsets of its two values, so the state that
//! moves takes O(ed) space.
//!
//! # Invariants
//! - An assignment of live values costs `lower`, plus its unary costs, plus its pairs on the attached edges, plus the
//!   active wide terms. None of those is negative.
//! - A value is live exactly if its bit is set, and exactly if its unary cost is not [`Lane::DEAD`].
//! - Attached edges and active wide terms join open variables only.

use std::sync::Arc;

use csp_state::bits::members;
use csp_state::{BitQueue, Mark, Meter, Stopped, Trailed};

use super::adjacency::{Adjacency, DirectedArc};
use super::interface::Settings;
use super::layout::Layout;
use super::summaries::Summaries;
use crate::cores::{Cores, Payoff};
use crate::error::Wipeout;
use crate::kernel::{Block, Lane, Level, lanes, lanes_mut};
use crate::tuning;

pub(super) type Step<T = ()> = Result<T, Wipeout>;

/// The term that moved a cost last. A wipe-out adds to its weight.
#[derive(Clone, Copy)]
pub(super) enum Culprit {
    Edge { weight: u32, ends: [u32; 2] },
    WideTerm(u32),
}

impl Culprit {
    #[inline(always)]
    pub(super) fn of(arc: DirectedArc) -> Self {
        Self::Edge { weight: arc.weight, ends: [arc.from, arc.to] }
    }
}

/// Where a variable's data is.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// The first block of its unary costs, in `cells`.
    pub(super) unary: u32,
    pub(super) blocks: u32,
    /// The first of its words: the domain size, the existential support, then one bit for each live value.
    pub(super) words: u32,
    /// The size of its domain at the start.
    pub(super) values: u32,
}

pub(super) const SIZE: usize = 0;
pub(super) const SUPPORT: usize = 1;
pub(super) const LIVE: usize = 2;

/// The tables of the edges. Those that eliminations make during search are numbered after the shared ones.
#[derive(Clone)]
pub(super) struct Tables<B> {
    pub(super) shared: Arc<Vec<B>>,
    pub(super) own: Vec<B>,
    pub(super) own_len: usize,
}

impl<B> Tables<B> {
    /// The table of `arc`, and whatever follows it.
    #[inline(always)]
    pub(super) fn rows(&self, arc: DirectedArc) -> &[B] {
        let at = arc.rows as usize;
        if at < self.shared.len() { &self.shared[at..] } else { &self.own[at - self.shared.len()..] }
    }
}

/// The work that propagation has left to do.
#[derive(Clone)]
pub(super) struct Pending {
    /// Variables that a decision may have left without a value of cost zero.
    pub(super) decided: Vec<u32>,
    /// Variables with one value, whose edges are yet to be projected.
    pub(super) fixed: Vec<u32>,
    /// Variables that lost a value: the paper's Q.
    pub(super) shrunk: BitQueue,
    /// Variables with a value that cost nothing and now costs or is gone: the paper's R.
    pub(super) raised: BitQueue,
    /// The same, for the existential supports around them.
    pub(super) eac_to_check: BitQueue,
    /// Variables that need a new existential support.
    pub(super) unsupported: BitQueue,
    /// Variables with few enough edges to be eliminated.
    pub(super) low_degree: BitQueue,
}

impl Pending {
    pub(super) fn new(variables: usize) -> Self {
        let queue = BitQueue::new(variables);
        Self {
            decided: Vec::new(),
            fixed: Vec::new(),
            shrunk: queue.clone(),
            raised: queue.clone(),
            eac_to_check: queue.clone(),
            unsupported: queue.clone(),
            low_degree: queue,
        }
    }

    fn clear(&mut self) {
        self.decided.clear();
        self.fixed.clear();
        for queue in
            [&mut self.shrunk, &mut self.raised, &mut self.eac_to_check, &mut self.unsupported, &mut self.low_degree]
        {
            queue.clear();
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    cells: Mark,
    words: Mark,
    adjacency: usize,
    summaries: usize,
    own_tables: usize,
    eliminated: usize,
    lower: u64,
    pruned_to: u64,
}

/// A binary network under propagation. Variables are numbered in DAC order, and costs flow to the lower numbers.
///
/// With `ONE`, every domain fits in one block, and the loops over blocks compile away.
#[derive(Clone)]
pub(super) struct State<'a, B: Block, const ONE: bool> {
    pub(super) layout: Arc<Layout<'a>>,
    pub(super) level: Level,
    pub(super) settings: Settings,
    pub(super) variables: Vec<Variable>,
    pub(super) tables: Tables<B>,
    pub(super) adjacency: Adjacency,
    /// Unary costs and offsets.
    pub(super) cells: Trailed<B>,
    /// One bit for each open variable, then each variable's words, then those of each wide term.
    pub(super) words: Trailed<u64>,
    pub(super) first_wide_word: usize,
    /// The paper's C∅, less the problem's constant.
    pub(super) lower: u64,
    /// The paper's ⊤, less the problem's constant.
    pub(super) upper: u64,
    /// No live value costs more than this.
    pub(super) pruned_to: u64,
    pub(super) eliminated: Vec<u32>,
    pub(super) frames: Vec<Frame>,
    pub(super) pending: Pending,
    pub(super) summaries: Summaries,
    /// Made when it is first needed.
    pub(super) cores: Option<Box<Cores<B>>>,
    pub(super) payoff: Payoff,
    /// The field of each open variable in the last hard network of `cores`.
    pub(super) fields: Vec<u16>,
    /// What cores have raised `lower` to at this node.
    pub(super) core_bound: u64,
    /// Conflict weights are not trailed: they only steer the search.
    pub(super) weights: Vec<f32>,
    pub(super) wide_weights: Vec<f32>,
    pub(super) culprit: Option<Culprit>,
    /// What is about to be projected on a variable.
    pub(super) minima: Vec<B>,
    /// What to take from each row before the minimum.
    pub(super) discounts: Vec<B>,
    /// The work done so far, and the part of it that a meter has been told of.
    pub(super) work: u64,
    pub(super) charged: u64,
}

impl<B: Block, const ONE: bool> State<'_, B, ONE> {
    #[inline(always)]
    pub(super) fn blocks(&self, variable: usize) -> usize {
        if ONE { 1 } else { self.variables[variable].blocks as usize }
    }

    #[inline(always)]
    pub(super) fn size(&self, variable: usize) -> usize {
        self.words[self.variables[variable].words as usize + SIZE] as usize
    }

    #[inline(always)]
    pub(super) fn support(&self, variable: usize) -> usize {
        self.words[self.variables[variable].words as usize + SUPPORT] as usize
    }

    /// Where the bits of the live values are, in `words`.
    #[inline(always)]
    pub(super) fn live_words(&self, variable: usize) -> std::ops::Range<usize> {
        let Variable { words, values, .. } = self.variables[variable];
        let first = words as usize + LIVE;
        first..first + if ONE { 1 } else { (values as usize).div_ceil(64) }
    }

    #[inline(always)]
    pub(super) fn live(&self, variable: usize) -> impl Iterator<Item = usize> {
        members(&self.words[self.live_words(variable)])
    }

    /// Whether `variable` is neither assigned nor eliminated.
    #[inline(always)]
    pub(super) fn is_open(&self, variable: usize) -> bool {
        self.words[variable / 64] >> (variable % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn close(&mut self, variable: usize) {
        self.words.set(variable / 64, self.words[variable / 64] & !(1 << (variable % 64)));
        self.summaries.touch(variable);
    }

    /// The entry for `value` in the row of `cells` that starts at block `row`.
    #[inline(always)]
    pub(super) fn cell(&self, row: u32, value: usize) -> B::Lane {
        lanes(&self.cells)[row as usize * B::LANES + value]
    }

    pub(super) fn set_cell(&mut self, row: u32, value: usize, cost: B::Lane) {
        let at = row as usize + value / B::LANES;
        let mut block = [self.cells[at]];
        lanes_mut(&mut block)[value % B::LANES] = cost;
        self.cells.set(at, block[0]);
    }

    /// The unary cost of a value, which is [`Lane::DEAD`] once it is removed.
    #[inline(always)]
    pub(super) fn unary(&self, variable: usize, value: usize) -> B::Lane {
        self.cell(self.variables[variable].unary, value)
    }

    /// The cost of a pair of live values.
    #[inline(always)]
    pub(super) fn pair(&self, arc: DirectedArc, from_value: usize, to_value: usize) -> B::Lane {
        let entry = lanes(self.tables.rows(arc))[from_value * self.blocks(arc.to as usize) * B::LANES + to_value];
        entry.wrapping_sub(self.cell(arc.from_offsets, from_value)).wrapping_sub(self.cell(arc.to_offsets, to_value))
    }

    /// A value that costs this much or more cannot improve on the upper bound.
    #[inline(always)]
    pub(super) fn gap(&self) -> u64 {
        self.upper.saturating_sub(self.lower)
    }

    /// Tells the meter of the work done since the last call.
    #[inline(always)]
    pub(super) fn charge(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        meter.spend(self.work - std::mem::replace(&mut self.charged, self.work))
    }

    /// The same, for a hot loop.
    #[inline(always)]
    pub(super) fn charge_if_due(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        if self.work - self.charged < tuning::CHARGE_EVERY { Ok(()) } else { self.charge(meter) }
    }

    pub(super) fn save_state(&mut self) {
        let frame = Frame {
            cells: self.cells.save(),
            words: self.words.save(),
            adjacency: self.adjacency.save(),
            summaries: self.summaries.save(),
            own_tables: self.tables.own_len,
            eliminated: self.eliminated.len(),
            lower: self.lower,
            pruned_to: self.pruned_to,
        };
        self.frames.push(frame);
    }

    pub(super) fn restore_state(&mut self) {
        let frame = self.frames.pop().expect("a restore follows a save");
        self.cells.restore(frame.cells);
        self.words.restore(frame.words);
        self.adjacency.restore(frame.adjacency);
        self.summaries.restore(frame.summaries);
        self.tables.own_len = frame.own_tables;
        self.eliminated.truncate(frame.eliminated);
        (self.lower, self.pruned_to) = (frame.lower, frame.pruned_to);
        self.core_bound = 0;
        self.payoff.note_backtrack(self.frames.len(), self.work);
        self.pending.clear();
        self.culprit = None;
    }
}
