//! The current assignment, and the order in which it came about.
//!
//! An *event* makes a Boolean literal true or raises the lower bound of an integer variable. Propagators work on bounds
//! and make no literal. A literal `x ≥ v`, called a *bound literal*, is made only when a clause needs it, and is no
//! event of its own: it is true exactly while the bound is at least `v`, and takes the position of the event that made
//! it so. Hence one can be made in the middle of search, and no clause ties it to its neighbours.
//!
//! A gap in a domain is a bound literal that stands for the whole gap, and a bound that enters the gap jumps over it.

use super::literal::{Atom, IntVar, Lit, Operand, View};
use super::reason::{Conflict, Propagation, Reason};

/// The place of an event on the trail. Whatever holds at the root has [`Position::ROOT`] once search has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(u32);

impl Position {
    pub(crate) const ROOT: Self = Self(0);

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(super) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    Lit(Lit),
    /// An index into the bound changes.
    Bound(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub subject: Subject,
    pub level: u32,
    pub reason: Reason,
}

/// A rise of a lower bound. Those of one variable form a list, latest first, which ends at change 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct BoundChange {
    pub var: IntVar,
    pub position: Position,
    pub previous: u32,
    /// How many earlier changes of the variable are on the same level.
    pub repeats: u32,
    pub old: i64,
    pub new: i64,
    /// What the reason implies. It is less than `new` if it fell into a gap.
    pub asked: i64,
}

/// `lit` means `x ≥ from`, and so `x ≥ to`, since the values between are not in the domain.
#[derive(Clone, Copy, Debug)]
struct Threshold {
    from: i64,
    to: i64,
    lit: Lit,
}

#[derive(Debug, Default)]
struct Integer {
    /// In increasing order. The first `passed` are true.
    thresholds: Vec<Threshold>,
    passed: u32,
    latest_change: u32,
    root_lower: i64,
}

#[derive(Clone, Copy, Debug)]
struct Boolean {
    position: Position,
    /// The variable that the positive literal bounds, or [`IntVar::ZERO`] for a plain Boolean.
    bounded: IntVar,
}

#[derive(Clone, Copy, Debug)]
struct LevelStart {
    events: usize,
    stored: usize,
}

#[derive(Debug)]
pub(crate) struct Trail {
    /// For each literal: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
    booleans: Vec<Boolean>,
    /// For each bound literal, the least bound that makes it true.
    literal_bounds: Vec<i64>,
    lower: Vec<i64>,
    integers: Vec<Integer>,
    pub(super) events: Vec<Event>,
    pub(super) changes: Vec<BoundChange>,
    levels: Vec<LevelStart>,
    stored: Vec<Atom>,
    /// The literals that became true and have not been propagated.
    pub(super) pending: Vec<Lit>,
    pub(super) conflict: (Atom, Reason),
    /// Work that has not reached the meter yet.
    pub(super) work: u64,
}

impl Trail {
    pub(super) fn new() -> Self {
        let root = Event { subject: Subject::Lit(Lit::TRUE), level: 0, reason: Reason::Decision };
        let (var, position) = (IntVar::ZERO, Position::ROOT);
        Self {
            values: vec![1, -1],
            booleans: vec![Boolean { position, bounded: var }],
            literal_bounds: vec![0; 2],
            lower: vec![0; 2],
            integers: vec![Integer::default(), Integer::default()],
            events: vec![root],
            changes: vec![BoundChange { var, position, previous: 0, repeats: 0, old: i64::MIN, new: 0, asked: 0 }],
            levels: Vec::new(),
            stored: Vec::new(),
            pending: Vec::new(),
            conflict: (Lit::FALSE.into(), Reason::Decision),
            work: 0,
        }
    }

    pub(super) fn add_boolean(&mut self) -> Lit {
        self.values.extend([0, 0]);
        self.literal_bounds.extend([0, 0]);
        self.booleans.push(Boolean { position: Position::ROOT, bounded: IntVar::ZERO });
        Lit::positive(self.booleans.len() - 1)
    }

    pub(super) fn add_integer(&mut self, lower: i64, upper: i64) -> IntVar {
        assert!(-IntVar::LIMIT <= lower && lower <= upper && upper <= IntVar::LIMIT);
        for root_lower in [lower, -upper] {
            self.lower.push(root_lower);
            self.integers.push(Integer { root_lower, ..Integer::default() });
        }
        IntVar::positive(self.lower.len() / 2 - 1)
    }

    pub(crate) fn boolean_count(&self) -> usize {
        self.booleans.len()
    }

    pub(crate) fn integer_count(&self) -> usize {
        self.lower.len() / 2
    }

    /// Counts work, in the units of the meter.
    #[inline(always)]
    pub(crate) fn charge(&mut self, work: usize) {
        self.work += work as u64;
    }

    // The present.

    #[inline(always)]
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    /// The position that the next event will have.
    #[inline(always)]
    pub(crate) fn now(&self) -> Position {
        Position::from_index(self.events.len())
    }

    #[inline(always)]
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline(always)]
    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline(always)]
    pub(crate) fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    #[inline(always)]
    pub(crate) fn lower(&self, view: impl Into<View>) -> i64 {
        let view = view.into();
        self.lower[view.var.index()] + view.offset
    }

    #[inline(always)]
    pub(crate) fn upper(&self, view: impl Into<View>) -> i64 {
        -self.lower(-view.into())
    }

    #[inline(always)]
    pub(crate) fn is_fixed(&self, view: impl Into<View>) -> bool {
        let view = view.into();
        self.lower(view) == self.upper(view)
    }

    #[inline]
    pub(crate) fn bounds(&self, operand: Operand) -> (i64, i64) {
        match operand {
            Operand::Lit(lit) => (self.is_true(lit).into(), (!self.is_false(lit)).into()),
            Operand::Int(var) => (self.lower(var), self.upper(var)),
        }
    }

    #[inline]
    pub(crate) fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Lit(lit) => self.is_true(lit),
            Atom::AtLeast(var, bound) => self.lower(var) >= bound,
        }
    }

    // The past.

    #[inline(always)]
    pub(crate) fn root_lower(&self, var: IntVar) -> i64 {
        self.integers[var.index()].root_lower
    }

    /// Whether `lit` was true before the event at `position`.
    #[inline]
    pub(crate) fn was_true(&self, lit: Lit, position: Position) -> bool {
        self.is_true(lit) && self.booleans[lit.variable()].position < position
    }

    /// The last change of `var` before `position`, which is change 0 if there is none.
    #[inline]
    pub(super) fn change_before(&self, var: IntVar, position: Position) -> &BoundChange {
        let mut change = &self.changes[self.integers[var.index()].latest_change as usize];
        while change.position >= position {
            change = &self.changes[change.previous as usize];
        }
        change
    }

    /// The lower bound before the event at `position`.
    #[inline]
    pub(crate) fn lower_before(&self, view: impl Into<View>, position: Position) -> i64 {
        let view = view.into();
        let mut lower = self.lower[view.var.index()];
        let mut change = &self.changes[self.integers[view.var.index()].latest_change as usize];
        while change.position >= position {
            lower = change.old;
            change = &self.changes[change.previous as usize];
        }
        lower + view.offset
    }

    /// The event that made a true atom true, and the bound that the atom needs of it.
    #[inline(always)]
    pub(super) fn locate(&self, atom: Atom) -> (Position, i64) {
        debug_assert!(self.holds(atom), "a reason has only true atoms");
        match atom {
            Atom::Lit(lit) => {
                let boolean = self.booleans[lit.variable()];
                let bound = if boolean.bounded == IntVar::ZERO { 0 } else { self.literal_bounds[lit.index()] };
                (boolean.position, bound)
            }
            Atom::AtLeast(var, bound) => {
                let mut change = &self.changes[self.integers[var.index()].latest_change as usize];
                while change.old >= bound && change.position != Position::ROOT {
                    change = &self.changes[change.previous as usize];
                }
                (change.position, bound)
            }
        }
    }

    /// The level on which a true atom became true.
    pub(crate) fn level_of(&self, atom: Atom) -> usize {
        self.events[self.locate(atom).0.index()].level as usize
    }

    /// What the event at `position` made true. A bound is weakened to `needed`.
    #[inline]
    pub(super) fn atom_at(&self, position: Position, needed: i64) -> Atom {
        match self.events[position.index()].subject {
            Subject::Lit(lit) => Atom::Lit(lit),
            Subject::Bound(change) => {
                let change = &self.changes[change as usize];
                Atom::AtLeast(change.var, needed.min(change.asked))
            }
        }
    }

    /// What has become true since `start`, in order.
    pub(crate) fn atoms_since(&self, start: Position) -> impl Iterator<Item = Atom> {
        (start.index()..self.events.len()).map(|index| self.atom_at(Position::from_index(index), i64::MAX))
    }

    pub(super) fn stored(&self, start: u32, end: u32) -> &[Atom] {
        &self.stored[start as usize..end as usize]
    }

    // Events.

    /// Keeps true atoms as a reason, until search backtracks.
    pub(crate) fn store(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Reason {
        let start = self.stored.len();
        self.stored.extend(atoms);
        debug_assert!(self.stored[start..].iter().all(|&atom| self.holds(atom)));
        self.charge(2 * (self.stored.len() - start));
        Reason::Stored(start as u32, self.stored.len() as u32)
    }

    /// Makes `atom` true because all of `atoms` are.
    pub(crate) fn infer(&mut self, atom: Atom, atoms: impl IntoIterator<Item = Atom>) -> Propagation {
        if self.holds(atom) {
            return Ok(());
        }
        let reason = self.store(atoms);
        self.set(atom, reason)
    }

    /// Reports that `atoms`, which are true, cannot all hold.
    pub(crate) fn fail(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Propagation {
        self.infer(Lit::FALSE.into(), atoms)
    }

    #[inline]
    pub(crate) fn set(&mut self, atom: Atom, reason: Reason) -> Propagation {
        match atom {
            Atom::Lit(lit) => self.assign(lit, reason),
            Atom::AtLeast(var, bound) => self.raise(var, bound, reason),
        }
    }

    #[inline(always)]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) -> Propagation {
        match self.values[lit.index()] {
            0 => self.assign_open(lit, reason),
            1 => {}
            _ => {
                self.conflict = (lit.into(), reason);
                return Err(Conflict);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn assign_open(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_open(lit));
        let bounded = self.booleans[lit.variable()].bounded;
        if bounded == IntVar::ZERO {
            self.mark_true(lit);
            self.events.push(Event { subject: Subject::Lit(lit), level: self.level() as u32, reason });
        } else {
            self.record_rise(IntVar(bounded.0 ^ (lit.0 & 1)), self.literal_bounds[lit.index()], reason);
        }
    }

    #[inline(always)]
    fn mark_true(&mut self, lit: Lit) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.booleans[lit.variable()].position = self.now();
        self.pending.push(lit);
    }

    #[inline(always)]
    pub(crate) fn raise(&mut self, var: IntVar, bound: i64, reason: Reason) -> Propagation {
        if bound <= self.lower(var) {
            return Ok(());
        }
        if bound > self.upper(var) {
            // The two bounds overlap by more than a conflict needs. A lazy reason can use that to say less, and a stored
            // one cannot, so there it weakens the upper bound.
            let bound = if matches!(reason, Reason::Stored(..)) { bound } else { self.upper(var) + 1 };
            self.conflict = (Atom::AtLeast(var, bound), reason);
            return Err(Conflict);
        }
        self.record_rise(var, bound, reason);
        Ok(())
    }

    fn record_rise(&mut self, var: IntVar, asked: i64, reason: Reason) {
        let (mut new, mut passed) = (asked, self.integers[var.index()].passed);
        while let Some(&threshold) = self.integers[var.index()].thresholds.get(passed as usize)
            && threshold.from <= new
        {
            new = new.max(threshold.to);
            self.mark_true(threshold.lit);
            passed += 1;
        }
        debug_assert!(new <= self.upper(var), "an upper bound is never in a gap");

        let (position, index) = (self.now(), self.changes.len() as u32);
        let integer = &mut self.integers[var.index()];
        integer.passed = passed;
        let level_start = self.levels.last().map_or(1, |start| start.events);
        if self.levels.is_empty() {
            integer.root_lower = new;
        }
        let previous = std::mem::replace(&mut integer.latest_change, index);
        let before = &self.changes[previous as usize];
        let repeats = if before.position.index() >= level_start { before.repeats + 1 } else { 0 };
        let old = std::mem::replace(&mut self.lower[var.index()], new);
        self.changes.push(BoundChange { var, position, previous, repeats, old, new, asked });
        self.events.push(Event { subject: Subject::Bound(index), level: self.level() as u32, reason });
    }

    // Levels.

    /// The number of events below `level`, which is not the root.
    pub(super) fn length_before(&self, level: usize) -> usize {
        self.levels[level - 1].events
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push(LevelStart { events: self.events.len(), stored: self.stored.len() });
    }

    /// Undoes all levels above `level`, and tells `undone` of each literal and variable that they had changed.
    pub(super) fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        let start = self.levels[level];
        let mut reopen = |values: &mut [i8], lit: Lit| {
            values[lit.index()] = 0;
            values[(!lit).index()] = 0;
            undone(lit);
        };
        for event in self.events.drain(start.events..).rev() {
            let Subject::Lit(lit) = event.subject else {
                let change = self.changes.pop().expect("each bound event has its change");
                let integer = &mut self.integers[change.var.index()];
                while let Some(threshold) = integer.thresholds[..integer.passed as usize].last()
                    && threshold.from > change.old
                {
                    reopen(&mut self.values, threshold.lit);
                    integer.passed -= 1;
                }
                integer.latest_change = change.previous;
                self.lower[change.var.index()] = change.old;
                continue;
            };
            reopen(&mut self.values, lit);
        }
        self.levels.truncate(level);
        self.stored.truncate(start.stored);
        self.pending.clear();
    }

    /// Drops the events of the root, which are never undone or explained. All must have been propagated.
    pub(super) fn forget_root(&mut self) {
        debug_assert!(self.levels.is_empty() && self.pending.is_empty());
        for event in self.events.drain(1..) {
            if let Subject::Lit(lit) = event.subject {
                self.booleans[lit.variable()].position = Position::ROOT;
            }
        }
        for change in self.changes.drain(1..) {
            let integer = &mut self.integers[change.var.index()];
            integer.latest_change = 0;
            let first = integer.thresholds.partition_point(|threshold| threshold.from <= change.old);
            for threshold in integer.thresholds[first..].iter().take_while(|threshold| threshold.from <= change.new) {
                self.booleans[threshold.lit.variable()].position = Position::ROOT;
            }
        }
        self.stored.clear();
    }

    // Bound literals.

    /// What a literal says of an integer variable, if it is a bound literal.
    #[inline]
    pub(crate) fn meaning(&self, lit: Lit) -> Option<(IntVar, i64)> {
        let bounded = self.booleans[lit.variable()].bounded;
        (bounded != IntVar::ZERO).then(|| (IntVar(bounded.0 ^ (lit.0 & 1)), self.literal_bounds[lit.index()]))
    }

    /// The gaps within the bounds of `var`, each from its first value up to the value after it.
    pub(crate) fn gaps(&self, var: IntVar) -> impl Iterator<Item = (i64, i64)> {
        let thresholds = self.integers[var.index()].thresholds.iter();
        thresholds.filter(|gap| gap.from < gap.to && self.is_open(gap.lit)).map(|gap| (gap.from, gap.to))
    }

    /// The literal for `var ≥ bound`, if there is one or the root decides it.
    pub(crate) fn find_literal(&self, var: IntVar, bound: i64) -> Option<Lit> {
        if bound <= self.root_lower(var) || bound > -self.root_lower(-var) {
            return Some(Lit::constant(bound <= self.root_lower(var)));
        }
        let thresholds = &self.integers[var.index()].thresholds;
        let threshold = thresholds.get(thresholds.partition_point(|threshold| threshold.to < bound))?;
        (threshold.from <= bound).then_some(threshold.lit)
    }

    /// Makes `lit`, an unused Boolean variable, mean `var ≥ from`, and takes the values below `to` out of the domain.
    /// It gets the truth and the position that the bounds give it.
    pub(super) fn bind(&mut self, lit: Lit, var: IntVar, from: i64, to: i64) {
        debug_assert!(lit.is_positive() && self.is_open(lit) && var != IntVar::ZERO);
        self.booleans[lit.variable()].bounded = var;
        for (var, threshold) in
            [(var, Threshold { from, to, lit }), (-var, Threshold { from: 1 - to, to: 1 - from, lit: !lit })]
        {
            self.literal_bounds[threshold.lit.index()] = threshold.from;
            let thresholds = &mut self.integers[var.index()].thresholds;
            let place = thresholds.partition_point(|other| other.from < threshold.from);
            thresholds.insert(place, threshold);
            self.work += (thresholds.len() - place) as u64;
            if self.lower(var) >= threshold.from {
                self.integers[var.index()].passed += 1;
                self.values[threshold.lit.index()] = 1;
                self.values[(!threshold.lit).index()] = -1;
                self.booleans[lit.variable()].position = self.locate(Atom::AtLeast(var, threshold.from)).0;
            }
        }
    }

    /// Binds `lits` to the gaps of a new variable, given in increasing order as the two values on either side.
    pub(super) fn bind_gaps(&mut self, var: IntVar, gaps: &[(i64, i64)], lits: &[Lit]) {
        for (&(below, above), &lit) in gaps.iter().zip(lits) {
            self.booleans[lit.variable()].bounded = var;
            for (var, from, to, lit) in [(var, below + 1, above, lit), (-var, 1 - above, -below, !lit)] {
                self.literal_bounds[lit.index()] = from;
                self.integers[var.index()].thresholds.push(Threshold { from, to, lit });
            }
        }
        self.integers[(-var).index()].thresholds.reverse();
    }

    /// At the root, turns the bound literals that `is_unused` picks back into open Booleans with no meaning.
    pub(super) fn unbind(&mut self, is_unused: impl Fn(Lit) -> bool) {
        debug_assert!(self.levels.is_empty());
        for integer in &mut self.integers {
            integer.thresholds.retain(|threshold| {
                let unused = is_unused(threshold.lit);
                if unused {
                    self.values[threshold.lit.index()] = 0;
                    self.booleans[threshold.lit.variable()].bounded = IntVar::ZERO;
                }
                !unused
            });
            integer.passed =
                integer.thresholds.partition_point(|threshold| threshold.from <= integer.root_lower) as u32;
        }
    }

    /// About how much memory the events take.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.events[..]) + size_of_val(&self.changes[..]) + size_of_val(&self.stored[..])
    }
}
