//! Clauses, and unit propagation with two watched literals.
//!
//! Long clauses lie in one arena, each behind a short header. A watch carries a *blocker*, another literal of its
//! clause, whose truth spares a visit to the arena. A binary clause is nothing but its two watches.
//!
//! The first two literals of a clause are the watched ones, and a clause that is a reason has the implied literal first.

use super::literal::Lit;
use super::reason::{Propagation, Reason};
use super::trail::Trail;
use crate::tuning;

/// Where a clause starts in the arena. It is valid until the next [`Clauses::collect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(u32);

const BINARY: ClauseRef = ClauseRef(u32::MAX);

/// The words before the literals: the length, the [`Quality`], and where the last search for a watch ended.
const HEADER: usize = 3;

/// What decides whether a clause is kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quality {
    /// The literal block distance: the number of decision levels among its literals. It is 0 for a clause of the model.
    pub lbd: u32,
    /// How many more reductions it survives without being used.
    pub grace: u32,
    /// Whether vivification has tried it.
    pub vivified: bool,
}

impl Quality {
    pub(super) const PERMANENT: Self = Self { lbd: 0, grace: 0, vivified: false };

    pub(super) fn learnt(lbd: u32) -> Self {
        Self { lbd: lbd.clamp(1, u32::MAX >> 3), grace: 1, vivified: false }
    }

    fn pack(self) -> Lit {
        Lit(self.lbd << 3 | u32::from(self.vivified) << 2 | self.grace)
    }

    fn unpack(word: Lit) -> Self {
        Self { lbd: word.0 >> 3, grace: word.0 & 3, vivified: word.0 & 4 != 0 }
    }
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    blocker: Lit,
    clause: ClauseRef,
}

#[derive(Debug, Default)]
pub(crate) struct Clauses {
    arena: Vec<Lit>,
    /// For each literal, the clauses to visit when it becomes true.
    watches: Vec<Vec<Watch>>,
    binary_count: usize,
}

impl Clauses {
    pub(super) fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Adds a clause of two literals or more, and returns it as a reason for the first.
    pub(super) fn add(&mut self, lits: &[Lit], quality: Quality) -> Reason {
        if let [first, second] = *lits {
            self.watch(first, second, BINARY);
            self.binary_count += 1;
            return Reason::Implied(!second);
        }
        let clause = ClauseRef(u32::try_from(self.arena.len()).expect("the memory budget limits the arena"));
        self.arena.extend([Lit(lits.len() as u32), quality.pack(), Lit(2)]);
        self.arena.extend_from_slice(lits);
        self.watch(lits[0], lits[1], clause);
        Reason::Clause(clause)
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: ClauseRef) {
        self.watches[(!first).index()].push(Watch { blocker: second, clause });
        self.watches[(!second).index()].push(Watch { blocker: first, clause });
    }

    #[inline]
    pub(crate) fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.arena[start + HEADER..][..self.arena[start].index()]
    }

    #[inline]
    pub(super) fn quality(&self, clause: ClauseRef) -> Quality {
        Quality::unpack(self.arena[clause.0 as usize + 1])
    }

    #[inline]
    pub(super) fn set_quality(&mut self, clause: ClauseRef, quality: Quality) {
        self.arena[clause.0 as usize + 1] = quality.pack();
    }

    /// Every clause of three literals or more, oldest first.
    pub(crate) fn long(&self) -> impl Iterator<Item = ClauseRef> {
        let next =
            |clause: &ClauseRef| Some(ClauseRef(clause.0 + HEADER as u32 + self.arena.get(clause.0 as usize)?.0));
        std::iter::successors(Some(ClauseRef(0)), next).take_while(|clause| (clause.0 as usize) < self.arena.len())
    }

    /// The long clauses that were not learnt.
    pub(crate) fn permanent(&self) -> impl Iterator<Item = ClauseRef> {
        self.long().filter(|&clause| self.quality(clause).lbd == 0)
    }

    /// The literals that `lit` implies through binary clauses, learnt ones included.
    pub(crate) fn implications(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        self.watches[lit.index()].iter().filter(|watch| watch.clause == BINARY).map(|watch| watch.blocker)
    }

    /// Whether some clause watches the variable of `lit`.
    pub(super) fn is_watched(&self, lit: Lit) -> bool {
        !self.watches[lit.index()].is_empty() || !self.watches[(!lit).index()].is_empty()
    }

    /// Visits the clauses in which the negation of `lit`, which has become true, is watched.
    #[inline]
    pub(super) fn propagate(&mut self, lit: Lit, trail: &mut Trail) -> Propagation {
        if self.watches[lit.index()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches[lit.index()]);
        let (falsified, mut kept, mut next, mut visits) = (!lit, 0, 0, 0);
        let mut result = Ok(());
        while result.is_ok()
            && let Some(&watch) = watches.get(next)
        {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if trail.is_true(watch.blocker) {
                continue;
            }
            if watch.clause == BINARY {
                result = trail.assign(watch.blocker, Reason::Implied(lit));
                continue;
            }

            // The other watched literal may satisfy the clause, and is then a better blocker.
            visits += 1;
            let start = watch.clause.0 as usize;
            let len = self.arena[start].index();
            let (header, lits) = self.arena[start..start + HEADER + len].split_at_mut(HEADER);
            let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
            if trail.is_true(other) {
                watches[kept - 1].blocker = other;
                continue;
            }

            // Look for a literal that is not false. Going on from the last find keeps a long clause linear (Gent, 2013).
            (lits[0], lits[1]) = (other, falsified);
            let resume = header[2].index();
            let mut found = (resume..len).find(|&at| !trail.is_false(lits[at]));
            if found.is_none() {
                found = (2..resume).find(|&at| !trail.is_false(lits[at]));
            }
            match found {
                Some(at) => {
                    header[2] = Lit(at as u32);
                    lits.swap(1, at);
                    self.watches[(!lits[1]).index()].push(Watch { blocker: other, clause: watch.clause });
                    kept -= 1;
                }
                None => result = trail.assign(other, Reason::Clause(watch.clause)),
            }
        }
        if kept < next {
            watches.copy_within(next.., kept);
            watches.truncate(watches.len() - (next - kept));
        }
        self.watches[lit.index()] = watches;
        trail.charge(next * tuning::WORK_PER_WATCH + visits * tuning::WORK_PER_CLAUSE);
        result
    }

    /// At a fixpoint of the root, drops the clauses that `keep` refuses or that are satisfied, and the false literals.
    /// `keep` sees the long clauses in order, and may change their quality.
    pub(super) fn collect(&mut self, trail: &mut Trail, mut keep: impl FnMut(ClauseRef, &mut Quality) -> bool) {
        self.binary_count = 0;
        for (index, watches) in self.watches.iter_mut().enumerate() {
            let is_open = trail.is_open(Lit(index as u32));
            watches.retain(|watch| is_open && watch.clause == BINARY && trail.is_open(watch.blocker));
            self.binary_count += watches.len();
        }
        self.binary_count /= 2;
        trail.charge(4 * (self.watches.len() + self.arena.len()));

        let old = Self { arena: std::mem::take(&mut self.arena), ..Self::default() };
        self.arena.reserve(old.arena.len());
        let mut open = Vec::new();
        for clause in old.long() {
            let (lits, mut quality) = (old.literals(clause), old.quality(clause));
            if keep(clause, &mut quality) && !lits.iter().any(|&lit| trail.is_true(lit)) {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| trail.is_open(lit)));
                self.add(&open, quality);
            }
        }
    }

    /// About how much memory the clauses take.
    pub(super) fn bytes(&self) -> usize {
        2 * size_of_val(&self.arena[..]) + 4 * size_of::<Watch>() * self.binary_count
    }
}
