//! Bit-parallel AC-3 with residues.

use std::collections::BTreeMap;

use csp_core::binary::{ArcId, ArcView, Context, FilterError, Filtered, Halt, Propagator, Removal, Session};
use csp_core::{Network, VarId};
use fixedbitset::FixedBitSet;

use crate::revise::revise_with;
use crate::slots::{NONE, Slots, source_len};
use crate::variable_queue::VariableQueue;

const WORD: usize = u64::BITS as usize;
/// The rows of all matrices together take at most this many words, which is 256 MiB.
const MOST_WORDS: usize = 1 << 25;

/// Bit-parallel AC-3: reaches arc consistency by testing a value against 64 others in one instruction, starting at the
/// word where it last found a support. It is the one to pick for speed, above all in search.
///
/// From Lecoutre and Vion, *Enforcing arc consistency using bitwise operations*, 2008. We fill each word of a row when it
/// is first needed, and constraints with the same matrix share their rows. The checks counted are the pairs tested to fill
/// them, so they do not compare with those of the other algorithms. Matrices that do not fit in 256 MiB are not stored:
/// their values keep a residual support and seek the next one check by check.
///
/// Time O(ed³/64) and O(ed²) checks, space O(ed²/64).
///
#[doc = example!(ac3bit, 50)]
pub fn ac3bit(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac3Bit::new())?.finish())
}

/// [`ac3bit`] as a [`Propagator`].
#[derive(Clone, Debug, Default)]
pub struct Ac3Bit {
    queue: VariableQueue,
    supports: Supports,
}

impl Ac3Bit {
    /// A propagator that has seen no network yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Propagator for Ac3Bit {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        *self = Self { supports: Supports::new(view, MOST_WORDS)?, queue: VariableQueue::new(view) };
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        self.queue.run(context, context.view().network().variables(), |context, arc| self.supports.revise(context, arc))
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.queue.run(context, [removal.variable()], |context, arc| self.supports.revise(context, arc))
    }
}

/// Nothing here is trailed: rows are facts about the network, and a residue is tested before it is believed.
#[derive(Clone, Debug, Default)]
struct Supports {
    /// Where each arc's rows lie in `words`, if they are stored.
    layouts: Vec<Option<Layout>>,
    /// A word that is not filled yet is zero, so a support that is found in one is always real.
    words: Vec<u64>,
    filled: FixedBitSet,
    slots: Slots,
    /// The word of the last support, or for an arc with no rows the support itself.
    residues: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Layout {
    start: usize,
    /// The words in a row.
    stride: usize,
}

impl Supports {
    fn new(view: &ArcView<'_>, most_words: usize) -> Result<Self, FilterError> {
        let slots = Slots::new(view, "bit-parallel AC-3", 4)?;
        let (mut layouts, mut shared, mut len) = (vec![None; view.arc_count()], BTreeMap::new(), 0);
        for arc in view.arcs() {
            layouts[arc.index()] = *shared.entry(view.matrix_key(arc)).or_insert_with(|| {
                let layout = Layout { start: len, stride: source_len(view, arc.reversed()).div_ceil(WORD) };
                len += source_len(view, arc).checked_mul(layout.stride).filter(|&words| words <= most_words - len)?;
                Some(layout)
            });
        }
        let needs_residues = layouts.iter().any(|layout| layout.is_none_or(|layout| layout.stride > 1));
        let residues = vec![NONE; if needs_residues { slots.len() } else { 0 }];
        Ok(Self { layouts, words: vec![0; len], filled: FixedBitSet::with_capacity(len), slots, residues })
    }

    fn revise(&mut self, context: &mut Context<'_>, arc: ArcId) -> Result<bool, Halt> {
        let target = context.view().target(arc);
        match self.layouts[arc.index()] {
            Some(Layout { start, stride: 1 }) => self.revise_narrow(context, arc, start),
            Some(layout) => revise_with(context, arc, |context, a| self.scan_row(context, arc, target, layout, a)),
            None => revise_with(context, arc, |context, a| {
                let residue = &mut self.residues[self.slots.at(arc, a)];
                Ok(context.domains().contains(target, *residue as usize)
                    || context.find_support(arc, a, 0)?.inspect(|&b| *residue = b as u32).is_some())
            }),
        }
    }

    /// The target fits in one word, so there is nothing for a residue to remember.
    fn revise_narrow(&mut self, context: &mut Context<'_>, arc: ArcId, start: usize) -> Result<bool, Halt> {
        context.report_revision(arc);
        let (source, domains) = (context.view().source(arc), context.domains());
        let (left, mut removed) = (domains.word(context.view().target(arc), 0), false);
        for word in 0..=domains.previous(source, usize::MAX).unwrap_or(0) / WORD {
            let mut values = context.domains().word(source, word);
            while values != 0 {
                let a = word * WORD + values.trailing_zeros() as usize;
                values &= values - 1;
                if self.words[start + a] & left == 0 && self.fill(context, arc, a, 0, start + a)? & left == 0 {
                    context.remove_unsupported(arc, a)?;
                    removed = true;
                }
            }
        }
        Ok(removed)
    }

    fn scan_row(
        &mut self,
        context: &mut Context<'_>,
        arc: ArcId,
        target: VarId,
        layout: Layout,
        a: usize,
    ) -> Result<bool, Halt> {
        let (row, slot) = (layout.start + a * layout.stride, self.slots.at(arc, a));
        let residue = self.residues[slot] as usize;
        if residue < layout.stride && self.words[row + residue] & context.domains().word(target, residue) != 0 {
            return Ok(true);
        }
        for word in 0..layout.stride {
            let left = context.domains().word(target, word);
            if left != 0 && self.fill(context, arc, a, word, row + word)? & left != 0 {
                self.residues[slot] = word as u32;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// One word of the row of `a`, which is stored at `at`.
    #[inline]
    fn fill(&mut self, context: &mut Context<'_>, arc: ArcId, a: usize, word: usize, at: usize) -> Result<u64, Halt> {
        if !self.filled.contains(at) {
            self.words[at] = context.check_word(arc, a, word)?;
            self.filled.insert(at);
        }
        Ok(self.words[at])
    }
}

#[cfg(test)]
mod tests {
    use csp_testkit::{binary, check_networks};

    use super::*;

    #[test]
    fn matrices_past_the_budget_are_revised_check_by_check() {
        let draw = |g: &mut _| binary::network(g, 6, 5);
        check_networks(200, draw, |network, _| {
            let mut session = Session::new(network, crate::Nc::new()).unwrap();
            let queue = VariableQueue::new(session.view());
            let mut tight = Ac3Bit { queue, supports: Supports::new(session.view(), 12).unwrap() };
            assert!(tight.supports.words.len() <= 12);
            let result = session.step(|_, context| tight.enforce(context));
            let left = result.ok().map(|()| binary::left(network, session.domains()));
            assert_eq!(left, binary::closure(network, binary::full(network)));
        });
    }
}
