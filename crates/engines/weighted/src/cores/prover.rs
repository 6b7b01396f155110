//! Finding one core: arc consistency on the free values and pairs, and the reasons for its wipe-out.

use std::ops::Range;

use bytemuck::Zeroable;

use super::sketch::{Field, Line, MOST_WORDS, Places, Sketch};
use crate::bits::Ones;
use crate::kernel::{Level, vectorised};

/// A variable with more free values than this is not tried value by value.
const MOST_TRIED: usize = 4;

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
pub(super) struct Prover {
    revisions: Vec<Revision>,
    /// A row for each revision, with the values that it removed.
    removed: Vec<Line>,
    /// For each value tried, the variable that it emptied and the revisions that led there.
    branches: Vec<(Field, Range<usize>)>,
    /// The variables with a value that is known to empty no domain. That stays so, since nothing becomes costly.
    harmless: Places,
    core: Core,
}

impl Prover {
    pub(super) fn new() -> Self {
        let (revisions, removed, branches, core) = Default::default();
        Self { revisions, removed, branches, harmless: [0; MOST_WORDS], core }
    }

    /// Gets ready for a new sketch.
    pub(super) fn start(&mut self) {
        self.harmless = [0; MOST_WORDS];
    }

    pub(super) fn next_core(&mut self, sketch: &Sketch, level: Level, work: &mut u64) -> Option<&Core> {
        let found = match sketch.width {
            4 => self.search::<4>(sketch, level, work),
            8 => self.search::<8>(sketch, level, work),
            16 => self.search::<16>(sketch, level, work),
            32 => self.search::<32>(sketch, level, work),
            _ => self.search::<MOST_WORDS>(sketch, level, work),
        };
        found.then_some(&self.core)
    }

    #[inline(never)]
    fn search<const W: usize>(&mut self, sketch: &Sketch, level: Level, work: &mut u64) -> bool {
        vectorised!(level, {
            let rows = bytemuck::cast_slice(&sketch.clashes).as_chunks().0;
            let mut search = Search::<W> { prover: self, sketch, rows, recorded: 0, work: 0 };
            let found = search.run();
            *work += search.work;
            found
        })
    }
}

/// A prover at work on rows of `W` words. Sets of variables hold the top bits of their fields.
struct Search<'s, const W: usize> {
    prover: &'s mut Prover,
    sketch: &'s Sketch,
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
    let word = Ones(used_words(set)).next()?;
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
        let lows = self.sketch.lows[at];
        ((values & lows).wrapping_add(lows) | values) & self.sketch.tops[at]
    }

    /// `values` without the lowest one of each variable, in one word. Every variable must have one.
    #[inline(always)]
    fn rest(&self, at: usize, values: u64) -> u64 {
        values & values.wrapping_sub(self.sketch.bottoms[at])
    }

    #[inline(always)]
    fn run(&mut self) -> bool {
        let sketch = self.sketch;
        let mut root: [u64; W] = words(|at| sketch.free[at]);
        let mut needed = [0; W];
        let mut tried = None;
        self.prover.branches.clear();
        // One loop serves the root and the trials, so that propagation is compiled once.
        let (mut domains, mut pending) = (root, words(|at| self.occupied(at, sketch.live[at] & !root[at])));
        let (mut root_end, mut untried) = (0, 0);
        loop {
            let start = self.recorded;
            if let Some(emptied) = self.propagate(&mut domains, pending) {
                self.prover.branches.push((emptied, start..self.recorded));
                if untried == 0 {
                    break;
                }
            } else {
                if tried.is_none() {
                    (root, root_end) = (domains, self.recorded);
                }
                self.note_harmless(&domains);
                self.prover.branches.clear();
                self.recorded = root_end;
                let Some(field) = self.next_to_try(&root) else { return false };
                (tried, untried) = (Some(field), root[usize::from(field.word)] & field.live);
            }
            let Some(field) = tried else { break };
            let (word, value) = (usize::from(field.word), untried & untried.wrapping_neg());
            untried &= !value;
            domains = words(|at| if at == word { root[at] & !field.live | value } else { root[at] });
            pending = words(|at| if at == word { 1 << field.live.ilog2() } else { 0 });
        }

        self.prover.core.pairs.clear();
        let (word, live) = tried.map_or((0, 0), |field| (usize::from(field.word), field.live));
        while let Some((emptied, revisions)) = self.prover.branches.pop() {
            needed[usize::from(emptied.word)] |= emptied.live;
            self.explain(&mut needed, revisions);
            needed[word] &= !(root[word] & live);
        }
        needed[word] |= live & !root[word];
        self.explain(&mut needed, 0..root_end);
        self.prover.core.values.clear();
        for word in Ones(used_words(&needed)) {
            self.prover.core.values.extend(Ones(needed[word]).map(|bit| (word * 64 + bit) as u16));
        }
        true
    }

    /// A value that stands alone in arc consistent domains can empty none.
    #[inline(always)]
    fn note_harmless(&mut self, domains: &[u64; W]) {
        for (at, &values) in domains.iter().enumerate() {
            let alone = self.sketch.tops[at] & !self.occupied(at, self.rest(at, values));
            self.prover.harmless[at] |= alone;
        }
    }

    /// A variable with no harmless value, and with few values, since those give the small cores.
    #[inline(always)]
    fn next_to_try(&mut self, domains: &[u64; W]) -> Option<Field> {
        let candidates: [u64; W] = words(|at| self.sketch.triable[at] & !self.prover.harmless[at]);
        let mut rest: [u64; W] = words(|at| self.rest(at, domains[at]));
        for _ in 1..MOST_TRIED {
            if is_empty(&candidates) {
                break;
            }
            self.work += 4 * Self::ROW_WORK;
            // A field with no value left would borrow from the next, so it is given its top bit.
            rest = words(|at| self.rest(at, rest[at] | (self.sketch.tops[at] & !self.occupied(at, rest[at]))));
            let smallest: [u64; W] = words(|at| candidates[at] & !self.occupied(at, rest[at]));
            if let Some(top) = first(&smallest) {
                return Some(self.sketch.field_at(top));
            }
        }
        None
    }

    /// Revises from the `pending` variables in waves, those with one value first. Gives a variable that this empties.
    #[inline(always)]
    fn propagate(&mut self, domains: &mut [u64; W], mut pending: [u64; W]) -> Option<Field> {
        let sketch = self.sketch;
        while !is_empty(&pending) {
            let (before, mut after) = (*domains, *domains);
            let alone: [u64; W] = words(|at| pending[at] & !self.occupied(at, self.rest(at, before[at])));
            let wave = if is_empty(&alone) { pending } else { alone };
            self.make_room(self.recorded + sketch.fields.len() + 1);
            let removed: &mut [[u64; W]] = bytemuck::cast_slice_mut(&mut self.prover.removed).as_chunks_mut().0;
            for word in Ones(used_words(&wave)) {
                for top in Ones(wave[word]) {
                    let live = sketch.field_at(word * 64 + top).live;
                    let domain = before[word] & live;
                    let mut gone = after;
                    for bit in Ones(domain) {
                        let row = &self.rows[word * 64 + bit];
                        gone = words(|at| gone[at] & row[at]);
                    }
                    after = words(|at| after[at] ^ gone[at]);
                    removed[self.recorded] = gone;
                    self.prover.revisions[self.recorded] = Revision { word, live, domain };
                    self.recorded += usize::from(!is_empty(&gone));
                    self.work += 3 + Self::ROW_WORK * u64::from(2 + domain.count_ones());
                }
            }
            self.work += 10 + 4 * Self::ROW_WORK;
            let emptied: [u64; W] = words(|at| sketch.tops[at] & !self.occupied(at, after[at]));
            if !is_empty(&emptied) {
                return first(&emptied).map(|top| sketch.field_at(top));
            }
            pending = words(|at| pending[at] & !wave[at] | self.occupied(at, before[at] ^ after[at]));
            *domains = after;
        }
        None
    }

    #[inline(always)]
    fn make_room(&mut self, revisions: usize) {
        if self.prover.revisions.len() < revisions || self.prover.removed.len() * 8 < revisions * W {
            self.prover.revisions.resize(2 * revisions, Revision { word: 0, live: 0, domain: 0 });
            self.prover.removed.resize(revisions * W / 4 + 1, Line::zeroed());
        }
    }

    /// Replaces each `needed` value that these revisions removed by the pairs and the values that made it go.
    #[inline(always)]
    fn explain(&mut self, needed: &mut [u64; W], revisions: Range<usize>) {
        let removed: &[[u64; W]] = bytemuck::cast_slice(&self.prover.removed).as_chunks().0;
        self.work += 2 * Self::ROW_WORK * revisions.len() as u64;
        for at in revisions.rev() {
            let explained: [u64; W] = words(|word| needed[word] & removed[at][word]);
            if is_empty(&explained) {
                continue;
            }
            let Revision { word: source, live, domain } = self.prover.revisions[at];
            let places =
                || Ones(used_words(&explained)).flat_map(|word| Ones(explained[word]).map(move |bit| word * 64 + bit));
            *needed = words(|word| needed[word] ^ explained[word]);
            needed[source] |= places().fold(0, |partners, place| partners | live & !self.rows[place][source]);
            // A value whose removal is needed anyway spares its pairs.
            let clashing = live & !needed[source] | domain;
            for bit in Ones(clashing) {
                let other = (source * 64 + bit) as u16;
                places().for_each(|place| self.prover.core.pairs.push([place as u16, other]));
            }
            self.work += 20;
        }
    }
}
