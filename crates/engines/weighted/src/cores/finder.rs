//! Finding one core: arc consistency on the free values and pairs, and the reasons for its wipe-out.
//!
//! If arc consistency empties no domain, each value of one variable is probed in turn. A variable whose values all fail
//! gives a core too, as a failed literal does in Max-SAT (Li, Manyà and Planes, 2006). Every revision is recorded with
//! what it removed, and walking the records backwards from the emptied domain collects the costs that it rests on.

use std::ops::Range;

use bytemuck::Zeroable;
use csp_state::bits::ones;

use super::hard_network::{Field, HardNetwork, Line, MOST_WORDS, Places};
use crate::kernel::{Level, vectorised};
use crate::tuning;

/// Costly values and pairs, by their places, of which every assignment has at least one.
#[derive(Clone, Default)]
pub(super) struct Core {
    pub(super) values: Vec<u16>,
    pub(super) pairs: Vec<[u16; 2]>,
}

/// A variable removed the values that clash with all those of its `domain`.
#[derive(Clone, Copy)]
struct Revision {
    word: usize,
    live: u64,
    domain: u64,
}

#[derive(Clone)]
pub(super) struct CoreFinder {
    revisions: Vec<Revision>,
    /// A row for each revision, with the values that it removed.
    removed: Vec<Line>,
    /// For each value probed, the variable that it emptied and the revisions that led there.
    branches: Vec<(Field, Range<usize>)>,
    /// The variables with a value that is known to empty no domain. That stays so, since nothing becomes costly.
    passed: Places,
    core: Core,
}

impl CoreFinder {
    pub(super) fn new() -> Self {
        let (revisions, removed, branches, core) = Default::default();
        Self { revisions, removed, branches, passed: [0; MOST_WORDS], core }
    }

    /// Gets ready for a new hard network.
    pub(super) fn start(&mut self) {
        self.passed = [0; MOST_WORDS];
    }

    pub(super) fn next_core(&mut self, hard: &HardNetwork, level: Level, work: &mut u64) -> Option<&Core> {
        let found = match hard.width {
            4 => self.search::<4>(hard, level, work),
            8 => self.search::<8>(hard, level, work),
            16 => self.search::<16>(hard, level, work),
            32 => self.search::<32>(hard, level, work),
            _ => self.search::<MOST_WORDS>(hard, level, work),
        };
        found.then_some(&self.core)
    }

    #[inline(never)]
    fn search<const W: usize>(&mut self, hard: &HardNetwork, level: Level, work: &mut u64) -> bool {
        vectorised!(level, {
            let rows = bytemuck::cast_slice(&hard.conflicts).as_chunks().0;
            let mut search = Search::<W> { finder: self, hard, rows, recorded: 0, work: 0 };
            let found = search.run();
            *work += search.work;
            found
        })
    }
}

/// A finder at work on rows of `W` words. Sets of variables hold the top bits of their fields.
struct Search<'s, const W: usize> {
    finder: &'s mut CoreFinder,
    hard: &'s HardNetwork,
    rows: &'s [[u64; W]],
    recorded: usize,
    work: u64,
}

/// One bit for each word of `set` that is not zero.
#[inline(always)]
fn used_words<const W: usize>(set: &[u64; W]) -> u64 {
    let mut used = 0;
    for (at, &word) in set.iter().enumerate() {
        used |= u64::from(word != 0) << at;
    }
    used
}

#[inline(always)]
fn is_empty<const W: usize>(set: &[u64; W]) -> bool {
    set.iter().fold(0, |any, word| any | word) == 0
}

#[inline(always)]
fn first<const W: usize>(set: &[u64; W]) -> Option<usize> {
    let word = ones(used_words(set)).next()?;
    Some(word * 64 + set[word].trailing_zeros() as usize)
}

#[inline(always)]
fn words<const W: usize>(word: impl Fn(usize) -> u64) -> [u64; W] {
    let mut set = [0; W];
    for (at, slot) in set.iter_mut().enumerate() {
        *slot = word(at);
    }
    set
}

impl<const W: usize> Search<'_, W> {
    /// The work of going once through a row.
    const ROW_WORK: u64 = (W as u64).div_ceil(8);

    /// The variables that have a value among `values`, in one word.
    #[inline(always)]
    fn occupied(&self, at: usize, values: u64) -> u64 {
        let lows = self.hard.lows[at];
        ((values & lows).wrapping_add(lows) | values) & self.hard.tops[at]
    }

    /// `values` without the lowest one of each variable, in one word. Every variable must have one.
    #[inline(always)]
    fn rest(&self, at: usize, values: u64) -> u64 {
        values & values.wrapping_sub(self.hard.bottoms[at])
    }

    /// Looks for a core, and leaves it with the finder.
    #[inline(always)]
    fn run(&mut self) -> bool {
        let hard = self.hard;
        let mut root: [u64; W] = words(|at| hard.free[at]);
        let shrunk = words(|at| self.occupied(at, hard.live[at] & !root[at]));
        let emptied = self.propagate(&mut root, shrunk);
        let at_root = 0..self.recorded;
        self.finder.core.pairs.clear();
        // The values whose absence the wipe-out rests on.
        let mut needed = [0; W];
        if let Some(emptied) = emptied {
            needed[usize::from(emptied.word)] = emptied.live;
        } else if let Some(failed) = self.find_failed_variable(&root) {
            self.explain_probes(failed, &root, &mut needed);
        } else {
            return false;
        }
        self.explain(&mut needed, at_root);
        // No revision removed those that are left, so they are costly themselves.
        self.finder.core.values.clear();
        for word in ones(used_words(&needed)) {
            self.finder.core.values.extend(ones(needed[word]).map(|bit| (word * 64 + bit) as u16));
        }
        true
    }

    /// A variable whose every value in the arc consistent domains `root` empties a domain.
    #[inline(always)]
    fn find_failed_variable(&mut self, root: &[u64; W]) -> Option<Field> {
        let (root_end, mut survivor) = (self.recorded, *root);
        'variables: loop {
            self.note_harmless(&survivor);
            self.finder.branches.clear();
            self.recorded = root_end;
            let field = self.next_to_probe(root)?;
            let word = usize::from(field.word);
            for value in ones(root[word] & field.live) {
                let start = self.recorded;
                survivor = words(|at| if at == word { root[at] & !field.live | 1 << value } else { root[at] });
                let shrunk = words(|at| if at == word { 1 << field.live.ilog2() } else { 0 });
                let Some(emptied) = self.propagate(&mut survivor, shrunk) else { continue 'variables };
                self.finder.branches.push((emptied, start..self.recorded));
            }
            return Some(field);
        }
    }

    /// Explains the wipe-out under each value of `failed`, down to what was already missing at the `root`.
    #[inline(always)]
    fn explain_probes(&mut self, failed: Field, root: &[u64; W], needed: &mut [u64; W]) {
        let word = usize::from(failed.word);
        while let Some((emptied, revisions)) = self.finder.branches.pop() {
            needed[usize::from(emptied.word)] |= emptied.live;
            self.explain(needed, revisions);
            // The probe itself removed the other values, which needs no reason.
            needed[word] &= !(root[word] & failed.live);
        }
        needed[word] |= failed.live & !root[word];
    }

    /// A value that stands alone in arc consistent domains can empty none.
    #[inline(always)]
    fn note_harmless(&mut self, domains: &[u64; W]) {
        for (at, &values) in domains.iter().enumerate() {
            let alone = self.hard.tops[at] & !self.occupied(at, self.rest(at, values));
            self.finder.passed[at] |= alone;
        }
    }

    /// A variable with no passed value, and with few values, since those give the small cores.
    #[inline(always)]
    fn next_to_probe(&mut self, domains: &[u64; W]) -> Option<Field> {
        let candidates: [u64; W] = words(|at| self.hard.probeable[at] & !self.finder.passed[at]);
        let mut rest: [u64; W] = words(|at| self.rest(at, domains[at]));
        for _ in 1..tuning::MOST_PROBED_VALUES {
            if is_empty(&candidates) {
                break;
            }
            self.work += 4 * Self::ROW_WORK;
            // A field with no value left would borrow from the next, so it is given its top bit.
            rest = words(|at| self.rest(at, rest[at] | (self.hard.tops[at] & !self.occupied(at, rest[at]))));
            let smallest: [u64; W] = words(|at| candidates[at] & !self.occupied(at, rest[at]));
            if let Some(top) = first(&smallest) {
                return Some(self.hard.field_at(top));
            }
        }
        None
    }

    /// Revises from the `pending` variables in waves, those with one value first. Gives a variable that this empties.
    #[inline(always)]
    fn propagate(&mut self, domains: &mut [u64; W], mut pending: [u64; W]) -> Option<Field> {
        let hard = self.hard;
        while !is_empty(&pending) {
            let (before, mut after) = (*domains, *domains);
            let alone: [u64; W] = words(|at| pending[at] & !self.occupied(at, self.rest(at, before[at])));
            let wave = if is_empty(&alone) { pending } else { alone };
            self.make_room(self.recorded + hard.fields.len() + 1);
            let removed: &mut [[u64; W]] = bytemuck::cast_slice_mut(&mut self.finder.removed).as_chunks_mut().0;
            for word in ones(used_words(&wave)) {
                for top in ones(wave[word]) {
                    let live = hard.field_at(word * 64 + top).live;
                    let domain = before[word] & live;
                    // A value goes if it conflicts with every value of this variable.
                    let mut gone = after;
                    for bit in ones(domain) {
                        let row = &self.rows[word * 64 + bit];
                        gone = words(|at| gone[at] & row[at]);
                    }
                    after = words(|at| after[at] ^ gone[at]);
                    removed[self.recorded] = gone;
                    self.finder.revisions[self.recorded] = Revision { word, live, domain };
                    // A revision that removed nothing is overwritten by the next.
                    self.recorded += usize::from(!is_empty(&gone));
                    self.work += 3 + Self::ROW_WORK * u64::from(2 + domain.count_ones());
                }
            }
            self.work += 10 + 4 * Self::ROW_WORK;
            let emptied: [u64; W] = words(|at| hard.tops[at] & !self.occupied(at, after[at]));
            if !is_empty(&emptied) {
                return first(&emptied).map(|top| hard.field_at(top));
            }
            pending = words(|at| pending[at] & !wave[at] | self.occupied(at, before[at] ^ after[at]));
            *domains = after;
        }
        None
    }

    #[inline(always)]
    fn make_room(&mut self, revisions: usize) {
        if self.finder.revisions.len() < revisions || self.finder.removed.len() * 8 < revisions * W {
            self.finder.revisions.resize(2 * revisions, Revision { word: 0, live: 0, domain: 0 });
            self.finder.removed.resize(revisions * W / 4 + 1, Line::zeroed());
        }
    }

    /// Replaces each `needed` value that these revisions removed by the pairs and the values that made it go.
    #[inline(always)]
    fn explain(&mut self, needed: &mut [u64; W], revisions: Range<usize>) {
        let removed: &[[u64; W]] = bytemuck::cast_slice(&self.finder.removed).as_chunks().0;
        self.work += 2 * Self::ROW_WORK * revisions.len() as u64;
        for at in revisions.rev() {
            let explained: [u64; W] = words(|word| needed[word] & removed[at][word]);
            if is_empty(&explained) {
                continue;
            }
            let Revision { word: source, live, domain } = self.finder.revisions[at];
            let places =
                || ones(used_words(&explained)).flat_map(|word| ones(explained[word]).map(move |bit| word * 64 + bit));
            *needed = words(|word| needed[word] ^ explained[word]);
            needed[source] |= places().fold(0, |partners, place| partners | live & !self.rows[place][source]);
            // A value whose removal is needed anyway spares its pairs.
            let clashing = live & !needed[source] | domain;
            for bit in ones(clashing) {
                let other = (source * 64 + bit) as u16;
                places().for_each(|place| self.finder.core.pairs.push([place as u16, other]));
            }
            self.work += 20;
        }
    }
}
