//! The state that all the soft consistencies share.
//!
//! Tables are never written. The cost of a pair is its entry minus the offsets of its two values, so the state that
//! moves takes O(ed) space.

use std::sync::Arc as Shared;

use csp_core::Cost;

use super::Tactics;
use super::groups::Groups;
use super::layout::Layout;
use super::links::{Arc, Links};
use super::trail::{Mark, Trailed};
use crate::bits::{Agenda, ones};
use crate::cores::{Cores, Thrift};
use crate::kernel::{Block, Lane, Level, lanes, lanes_mut};

/// The lower bound has reached the upper bound, or a domain is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wipeout;

pub(super) type Step<T = ()> = Result<T, Wipeout>;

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
    pub(super) shared: Shared<Vec<B>>,
    pub(super) own: Vec<B>,
    pub(super) own_len: usize,
}

impl<B> Tables<B> {
    /// The table of `arc`, and whatever follows it.
    #[inline(always)]
    pub(super) fn rows(&self, arc: Arc) -> &[B] {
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
    pub(super) shrunk: Agenda,
    /// Variables with a value that cost nothing and now costs or is gone: the paper's R.
    pub(super) raised: Agenda,
    /// The same, for the existential supports around them.
    pub(super) disturbed: Agenda,
    /// Variables that need a new existential support.
    pub(super) unsupported: Agenda,
    /// Variables with few enough edges to be eliminated.
    pub(super) loose: Agenda,
}

impl Pending {
    pub(super) fn new(variables: usize) -> Self {
        let agenda = Agenda::new(variables);
        Self {
            decided: Vec::new(),
            fixed: Vec::new(),
            shrunk: agenda.clone(),
            raised: agenda.clone(),
            disturbed: agenda.clone(),
            unsupported: agenda.clone(),
            loose: agenda,
        }
    }

    fn clear(&mut self) {
        self.decided.clear();
        self.fixed.clear();
        for agenda in [&mut self.shrunk, &mut self.raised, &mut self.disturbed, &mut self.unsupported, &mut self.loose]
        {
            agenda.clear();
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    cells: Mark,
    words: Mark,
    links: usize,
    groups: usize,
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
    pub(super) layout: Shared<Layout<'a>>,
    pub(super) level: Level,
    pub(super) tactics: Tactics,
    pub(super) variables: Vec<Variable>,
    pub(super) tables: Tables<B>,
    pub(super) links: Links,
    /// Unary costs and offsets.
    pub(super) cells: Trailed<B>,
    /// One bit for each open variable, then each variable's words, then a count for each lazy term.
    pub(super) words: Trailed<u64>,
    pub(super) lazy_counts: usize,
    /// The paper's C∅, less the problem's constant.
    pub(super) lower: u64,
    /// The paper's ⊤, less the problem's constant.
    pub(super) upper: u64,
    /// No live value costs more than this.
    pub(super) pruned_to: u64,
    pub(super) eliminated: Vec<u32>,
    pub(super) frames: Vec<Frame>,
    pub(super) pending: Pending,
    pub(super) groups: Groups,
    /// Made when it is first needed.
    pub(super) cores: Option<Box<Cores<B>>>,
    pub(super) thrift: Thrift,
    /// The field of each open variable in the last sketch.
    pub(super) fields: Vec<u16>,
    /// What cores have raised `lower` to at this node.
    pub(super) foreseen: u64,
    /// Conflict weights are not trailed: they only steer the search.
    pub(super) weights: Vec<f32>,
    /// The edge that moved a cost last, which a failure is blamed on.
    pub(super) culprit: Option<Arc>,
    /// What is about to be projected on a variable.
    pub(super) minima: Vec<B>,
    /// What to take from each row before the minimum.
    pub(super) discounts: Vec<B>,
    /// Roughly nanoseconds, but the same on every run.
    pub(super) work: u64,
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
        ones(&self.words[self.live_words(variable)])
    }

    /// Whether `variable` is neither assigned nor eliminated.
    #[inline(always)]
    pub(super) fn is_open(&self, variable: usize) -> bool {
        self.words[variable / 64] >> (variable % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn close(&mut self, variable: usize) {
        self.words.set(variable / 64, self.words[variable / 64] & !(1 << (variable % 64)));
        self.groups.touch(variable);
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
    pub(super) fn pair(&self, arc: Arc, from_value: usize, to_value: usize) -> B::Lane {
        let entry = lanes(self.tables.rows(arc))[from_value * self.blocks(arc.to as usize) * B::LANES + to_value];
        entry.wrapping_sub(self.cell(arc.from_offsets, from_value)).wrapping_sub(self.cell(arc.to_offsets, to_value))
    }

    /// A value that costs this much or more cannot improve on the upper bound.
    #[inline(always)]
    pub(super) fn gap(&self) -> u64 {
        self.upper.saturating_sub(self.lower)
    }

    pub(super) fn lower_bound(&self) -> Cost {
        self.layout.constant + Cost::new(self.lower)
    }

    pub(super) fn save_state(&mut self) {
        let frame = Frame {
            cells: self.cells.save(),
            words: self.words.save(),
            links: self.links.save(),
            groups: self.groups.save(),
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
        self.links.restore(frame.links);
        self.groups.restore(frame.groups);
        self.tables.own_len = frame.own_tables;
        self.eliminated.truncate(frame.eliminated);
        (self.lower, self.pruned_to) = (frame.lower, frame.pruned_to);
        self.foreseen = 0;
        self.thrift.surface(self.frames.len(), self.work);
        self.pending.clear();
        self.culprit = None;
    }
}
