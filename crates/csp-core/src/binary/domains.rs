//! The values that are left, and the trail that brings removed ones back.

use std::ops::Range;

use super::WORD;
use crate::{Domain, Network, Value, VarId};

/// The values that each variable has left. Methods panic if a variable is out of range.
///
/// A variable takes one bit per value up to its last hole. Losing values at either end, or being assigned, takes none.
#[derive(Clone, Debug)]
pub struct Domains {
    live: Vec<Live>,
    trail: Vec<Change>,
    levels: Vec<usize>,
}

#[derive(Clone, Debug)]
struct Live {
    extent: Extent,
    /// A one for each value that was removed from between two others.
    holes: Vec<u64>,
    initial: Domain,
}

/// The least index left and one more than the greatest, which are equal if none is left.
#[derive(Clone, Copy, Debug)]
struct Extent {
    first: usize,
    end: usize,
    size: usize,
}

/// The extent that a variable had, and the hole that was then made in it, if any.
#[derive(Clone, Copy, Debug)]
struct Change {
    variable: VarId,
    extent: Extent,
    hole: Option<u32>,
}

#[inline]
fn is_hole(holes: &[u64], index: usize) -> bool {
    holes.get(index / WORD).is_some_and(|word| word >> (index % WORD) & 1 == 1)
}

impl Live {
    #[inline]
    fn kept(&self, word: usize) -> u64 {
        !self.holes.get(word).copied().unwrap_or(0)
    }

    #[inline]
    fn next(&self, from: usize) -> Option<usize> {
        let mut at = from.max(self.extent.first);
        while at < self.extent.end {
            let rest = self.kept(at / WORD) >> (at % WORD);
            if rest != 0 {
                return Some(at + rest.trailing_zeros() as usize);
            }
            at = (at / WORD + 1) * WORD;
        }
        None
    }

    fn previous(&self, before: usize) -> Option<usize> {
        let mut end = before.min(self.extent.end);
        while end > self.extent.first {
            let at = end - 1;
            let rest = self.kept(at / WORD) << (WORD - 1 - at % WORD);
            if rest != 0 {
                return Some(at - rest.leading_zeros() as usize);
            }
            end = at / WORD * WORD;
        }
        None
    }
}

impl Domains {
    pub(super) fn new(network: &Network) -> Self {
        let full = |variable: VarId| {
            let initial = network.domain(variable).clone();
            Live { extent: Extent { first: 0, end: initial.len(), size: initial.len() }, holes: Vec::new(), initial }
        };
        Self { live: network.variables().map(full).collect(), trail: Vec::new(), levels: Vec::new() }
    }

    /// The number of values left to `variable`.
    #[inline]
    pub fn size(&self, variable: VarId) -> usize {
        self.live[variable.index()].extent.size
    }

    /// The number of values removed from all variables.
    pub fn removed(&self) -> u64 {
        self.live.iter().map(|live| (live.initial.len() - live.extent.size) as u64).sum()
    }

    /// Whether `variable` still has the value at `index`.
    #[inline]
    pub fn contains(&self, variable: VarId, index: usize) -> bool {
        let live = &self.live[variable.index()];
        (live.extent.first..live.extent.end).contains(&index) && !is_hole(&live.holes, index)
    }

    /// The least index left that is at least `from`.
    #[inline]
    pub fn next(&self, variable: VarId, from: usize) -> Option<usize> {
        self.live[variable.index()].next(from)
    }

    /// The greatest index left that is less than `before`.
    pub fn previous(&self, variable: VarId, before: usize) -> Option<usize> {
        self.live[variable.index()].previous(before)
    }

    /// The 64 values from index `64 * word` on, as bits from the lowest up. A one is a value that is left.
    #[inline]
    pub fn word(&self, variable: VarId, word: usize) -> u64 {
        let live = &self.live[variable.index()];
        let below = |limit: usize| match limit.saturating_sub(word.saturating_mul(WORD)) {
            width @ ..WORD => (1 << width) - 1,
            _ => u64::MAX,
        };
        live.kept(word) & below(live.extent.end) & !below(live.extent.first)
    }

    /// The indexes left, in increasing order.
    pub fn indexes(&self, variable: VarId) -> impl Iterator<Item = usize> + Clone {
        let live = &self.live[variable.index()];
        std::iter::successors(live.next(0), |index| live.next(index + 1))
    }

    /// The integers left, in increasing order.
    pub fn integers(&self, variable: VarId) -> impl Iterator<Item = i64> + Clone {
        let initial = &self.live[variable.index()].initial;
        self.indexes(variable).map(|index| initial.integer(index))
    }

    /// The values left: symbols if the variable has them, else integers.
    pub fn values(&self, variable: VarId) -> impl Iterator<Item = Value<'_>> + Clone {
        let initial = &self.live[variable.index()].initial;
        self.indexes(variable).map(|index| initial.value(index))
    }

    pub(super) fn emptied(&self) -> Option<VarId> {
        self.live.iter().position(|live| live.extent.size == 0).map(VarId::from_index)
    }

    /// Removes a value that is left.
    pub(super) fn remove(&mut self, variable: VarId, index: usize) {
        let live = &mut self.live[variable.index()];
        let (old, mut hole) = (live.extent, None);
        if index == old.first {
            live.extent.first = live.next(index + 1).unwrap_or(old.end);
        } else if index + 1 == old.end {
            live.extent.end = live.previous(index).map_or(old.first, |last| last + 1);
        } else {
            live.holes.resize(live.holes.len().max(index / WORD + 1), 0);
            live.holes[index / WORD] |= 1 << (index % WORD);
            hole = Some(index as u32);
        }
        live.extent.size -= 1;
        self.record(Change { variable, extent: old, hole });
    }

    /// Removes the value at `index`, if it is left, and describes that in `removal`.
    pub(super) fn exclude(&mut self, variable: VarId, index: usize, removal: &mut Removal) {
        let count = usize::from(self.contains(variable, index));
        removal.holes.clear();
        (removal.variable, removal.span, removal.kept, removal.count) = (variable, index..index + count, None, count);
        if count > 0 {
            self.remove(variable, index);
        }
    }

    /// Removes all values but the one at `index`, and describes that in `removal`.
    pub(super) fn isolate(&mut self, variable: VarId, index: usize, removal: &mut Removal) {
        let size = usize::from(self.contains(variable, index));
        let live = &mut self.live[variable.index()];
        let old = std::mem::replace(&mut live.extent, Extent { first: index, end: index + size, size });
        removal.holes.clone_from(&live.holes);
        (removal.variable, removal.span, removal.kept, removal.count) =
            (variable, old.first..old.end, Some(index), old.size - size);
        self.record(Change { variable, extent: old, hole: None });
    }

    pub(super) fn save(&mut self) {
        self.levels.push(self.trail.len());
    }

    pub(super) fn restore(&mut self) {
        let Some(level) = self.levels.pop() else { return };
        for Change { variable, extent, hole } in self.trail.drain(level..).rev() {
            let live = &mut self.live[variable.index()];
            live.extent = extent;
            if let Some(hole) = hole {
                live.holes[hole as usize / WORD] &= !(1 << (hole as usize % WORD));
            }
        }
    }

    fn record(&mut self, change: Change) {
        if !self.levels.is_empty() {
            self.trail.push(change);
        }
    }
}

/// The values that one decision took from one variable. There is one at least, and the variable has one left.
#[derive(Clone, Debug)]
pub struct Removal {
    variable: VarId,
    /// The values are those of `span`, less the earlier `holes` and the one that was `kept`.
    span: Range<usize>,
    holes: Vec<u64>,
    kept: Option<usize>,
    count: usize,
}

impl Removal {
    pub(super) fn nothing() -> Self {
        Self { variable: VarId::from_index(0), span: 0..0, holes: Vec::new(), kept: None, count: 0 }
    }

    /// The value that was assigned, if the decision was an assignment.
    pub(super) fn kept(&self) -> Option<usize> {
        self.kept
    }

    /// The variable that lost them.
    pub fn variable(&self) -> VarId {
        self.variable
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Their indexes, in increasing order.
    pub fn indexes(&self) -> impl Iterator<Item = usize> + Clone {
        self.span.clone().filter(|&index| self.contains(index))
    }

    /// Whether `index` is one of them.
    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        self.span.contains(&index) && Some(index) != self.kept && !is_hole(&self.holes, index)
    }
}
