//! Conflict analysis: resolution to the first unique implication point (UIP).
//!
//! The conflict is a set of true atoms that cannot all hold. The latest atom is replaced by its reason until one alone
//! is left from the conflict's level. An atom is known by the event that made it true, together with the bound that is
//! *needed* of that event, which may be weaker than the one it set. Asking for a weaker bound gives a weaker reason, and
//! so a stronger clause. Only the atoms that end up in the clause get literals.

use super::clauses::Quality;
use super::{Atom, Lit, Position, Reason, Solver};
use crate::tuning;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    Unseen,
    /// In the conflict, with the bound in `needed`.
    Seen,
    /// Not in the conflict, and found to follow from it, or not to.
    Implied,
    NotImplied,
}

/// The buffers of analysis. Between conflicts every mark is `Unseen`.
#[derive(Debug, Default)]
pub(super) struct Analysis {
    /// For each position of the trail.
    pub marks: Vec<Mark>,
    pub needed: Vec<i64>,
    marked: Vec<Position>,
    /// The atoms of the conflict that are below its level.
    pub earlier: Vec<Position>,
    /// Reasons being read, one after the other.
    atoms: Vec<Atom>,
    /// For each level, the last `stamp` at which it was met.
    pub level_stamps: Vec<u64>,
    pub stamp: u64,
    /// The atoms of one level that shrinking has yet to resolve, in order, each with the bound needed.
    pub frontier: Vec<(Position, i64)>,
    pub clause: Vec<Lit>,
}

impl Analysis {
    /// Whether `level` is met for the first time since the stamp changed.
    pub(super) fn meets_first(&mut self, level: usize) -> bool {
        std::mem::replace(&mut self.level_stamps[level], self.stamp) != self.stamp
    }

    pub(super) fn mark(&mut self, position: Position, mark: Mark) {
        self.marks[position.index()] = mark;
        self.marked.push(position);
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|position| self.marks[position.index()] = Mark::Unseen);
        self.earlier.clear();
    }
}

impl Solver<'_> {
    /// Adds to `atoms` the reason why `atom` held at `position`.
    pub(super) fn explain(&mut self, atom: Atom, reason: Reason, position: Position, atoms: &mut Vec<Atom>) {
        let before = atoms.len();
        match (reason, atom) {
            (Reason::Decision, _) => {}
            (Reason::Implied(lit), _) => atoms.push(lit.into()),
            (Reason::Clause(clause), _) => {
                atoms.extend(self.clauses.literals(clause)[1..].iter().map(|&lit| Atom::Lit(!lit)));
            }
            (Reason::ValuePassed(..) | Reason::ValueLeft(..) | Reason::ValuesRemoved, _) => {
                self.domains.explain(atom, reason, position, &self.trail, atoms);
            }
            (Reason::Edge(edge), Atom::AtLeast(_, needed)) => self.differences.explain_push(edge, needed, atoms),
            (Reason::Edge(_), Atom::Lit(_)) => unreachable!("an edge pushes a bound"),
            (Reason::BrokenEdge(edge), _) => self.differences.explain_broken(edge, position, &self.trail, atoms),
            (Reason::Row(row, _) | Reason::BrokenRow(row), _) => {
                let limited = if let Reason::Row(_, term) = reason { Some((term, atom)) } else { None };
                self.rows.explain(row, limited, position, &self.trail, atoms);
                self.trail.charge(self.rows.row(row).terms.len() * tuning::WORK_PER_TERM);
            }
            (Reason::Lazy(id, note), _) => self.agenda.propagator(id).explain(note, atom, position, &self.trail, atoms),
            (Reason::Stored(start, end), _) => atoms.extend_from_slice(self.trail.stored(start, end)),
        }
        self.trail.charge((atoms.len() - before + 1) * tuning::WORK_PER_REASON_ATOM);
    }

    /// Adds to `atoms` the reason why the event at `position` gave the bound `needed`, or its literal.
    pub(super) fn explain_event(&mut self, position: Position, needed: i64, atoms: &mut Vec<Atom>) {
        let (atom, reason) = (self.trail.atom_at(position, needed), self.trail.events[position.index()].reason);
        self.explain(atom, reason, position, atoms);
    }

    /// The true atoms that propagation has just found to be contradictory.
    pub(super) fn conflict_atoms(&mut self) -> Vec<Atom> {
        let (atom, reason) = self.trail.conflict;
        let mut atoms = std::mem::take(&mut self.analysis.atoms);
        atoms.clear();
        atoms.push(!atom);
        self.explain(atom, reason, self.trail.now(), &mut atoms);
        self.analysis.marks.resize(self.analysis.marks.len().max(self.trail.events.len()), Mark::Unseen);
        self.analysis.needed.resize(self.analysis.marks.len(), 0);
        atoms
    }

    pub(super) fn level_at(&self, position: Position) -> usize {
        self.trail.events[position.index()].level as usize
    }

    /// Puts `atom` in the conflict, and returns its position if that is new there.
    #[inline(always)]
    fn see(&mut self, atom: Atom) -> Option<Position> {
        let (position, bound) = self.trail.locate(atom);
        let needed = &mut self.analysis.needed[position.index()];
        if self.analysis.marks[position.index()] == Mark::Seen {
            *needed = bound.max(*needed);
            return None;
        }
        *needed = bound;
        (position != Position::ROOT).then(|| {
            self.analysis.mark(position, Mark::Seen);
            position
        })
    }

    /// Learns a clause from the conflict `atoms`, whose latest is on `level`. Backjumps, no further than it takes for the
    /// clause to propagate, and returns its literal block distance (LBD).
    pub(super) fn learn(&mut self, mut atoms: Vec<Atom>, level: usize) -> u32 {
        self.analysis.level_stamps.resize(self.analysis.level_stamps.len().max(self.trail.level() + 1), 0);
        self.note_use(self.trail.conflict.1);
        let (mut index, mut unresolved) = (self.trail.events.len(), 0);
        let uip = loop {
            for atom in atoms.drain(..) {
                let Some(position) = self.see(atom) else { continue };
                self.branching.bump(atom, &self.trail);
                if self.level_at(position) == level {
                    unresolved += 1;
                } else {
                    self.analysis.earlier.push(position);
                }
            }
            // Resolve on the latest atom, unless it is the only one of its level.
            index = (0..index).rfind(|&at| self.analysis.marks[at] == Mark::Seen).expect("the level has an atom");
            unresolved -= 1;
            if unresolved == 0 {
                break Position::from_index(index);
            }
            self.note_use(self.trail.events[index].reason);
            self.explain_event(Position::from_index(index), self.analysis.needed[index], &mut atoms);
        };
        self.minimise(&mut atoms);
        self.shrink(&mut atoms);
        self.analysis.atoms = atoms;

        let mut clause = std::mem::take(&mut self.analysis.clause);
        let (lbd, backjump) = self.write_clause(uip, &mut clause);
        #[cfg(test)]
        self.audit_clause(&clause);
        self.export_clause(&clause, lbd);
        self.analysis.clear();
        self.backtrack(backjump);
        let reason = if clause.len() == 1 { Reason::Decision } else { self.clauses.add(&clause, Quality::learnt(lbd)) };
        self.trail.assign_open(clause[0], reason);
        self.analysis.clause = clause;
        lbd
    }

    /// Writes the negation of the conflict, with the literals to watch first. Returns the LBD and the second level.
    fn write_clause(&mut self, uip: Position, clause: &mut Vec<Lit>) -> (u32, usize) {
        let mut earlier = std::mem::take(&mut self.analysis.earlier);
        earlier.push(uip);
        earlier.sort_unstable_by(|a, b| b.cmp(a));
        self.analysis.stamp += 1;
        let (mut lbd, mut backjump) = (0, 0);
        clause.clear();
        for &position in &earlier {
            // A bound is left out when a later one on the same variable, and so a stronger one, is in the clause.
            let is_subsumed = self.analysis.marks[position.index()] != Mark::Seen;
            let atom = self.trail.atom_at(position, self.analysis.needed[position.index()]);
            if is_subsumed {
                continue;
            }
            let lit = self.transient_literal(atom);
            if let Atom::AtLeast(var, _) = atom {
                self.branching.bump_literal_once(lit);
                let mut weaker = self.trail.change_before(var, position);
                while weaker.position != Position::ROOT {
                    self.analysis.marks[weaker.position.index()] = Mark::Unseen;
                    weaker = &self.trail.changes[weaker.previous as usize];
                }
            }
            clause.push(!lit);
            lbd += u32::from(self.analysis.meets_first(self.level_at(position)));
            if clause.len() == 2 {
                backjump = self.level_at(position);
            }
        }
        self.analysis.earlier = earlier;
        (lbd, backjump)
    }

    /// Protects a learnt clause that took part in a conflict from the next reduction, and lowers its LBD if that fell.
    fn note_use(&mut self, reason: Reason) {
        let Reason::Clause(clause) = reason else { return };
        let mut quality = self.clauses.quality(clause);
        if quality.lbd > tuning::LBD_KEPT_FOR_EVER && quality.grace < 2 {
            self.analysis.stamp += 1;
            let levels = self.clauses.literals(clause)[1..].iter().map(|&lit| self.trail.level_of((!lit).into()));
            let lbd = levels.filter(|&level| self.analysis.meets_first(level)).count();
            quality.lbd = quality.lbd.min(lbd as u32 + 1);
            quality.grace = if quality.lbd <= tuning::LBD_KEPT_WHILE_USED { 3 } else { 2 };
            self.clauses.set_quality(clause, quality);
        }
    }

    /// The decisions, as the literals that were decided, from which the true `atoms` follow.
    pub(super) fn decisions_behind(&mut self, mut atoms: Vec<Atom>) -> Vec<Lit> {
        self.analysis.marks.resize(self.analysis.marks.len().max(self.trail.events.len()), Mark::Unseen);
        self.analysis.needed.resize(self.analysis.marks.len(), 0);
        let (mut decisions, mut index) = (Vec::new(), self.trail.events.len());
        loop {
            for atom in atoms.drain(..) {
                self.see(atom);
            }
            let Some(latest) = (0..index).rfind(|&at| self.analysis.marks[at] == Mark::Seen) else { break };
            index = latest;
            let position = Position::from_index(index);
            if self.trail.events[index].reason == Reason::Decision {
                decisions.push(self.transient_literal(self.trail.atom_at(position, i64::MAX)));
            } else {
                self.explain_event(position, self.analysis.needed[index], &mut atoms);
            }
        }
        self.analysis.atoms = atoms;
        self.analysis.clear();
        decisions
    }
}
